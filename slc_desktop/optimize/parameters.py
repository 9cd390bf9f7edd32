"""The tuning numbers of the search. They decide how fast a solve is, never whether it is right."""

# Sizes of a model in variables. HiGHS gets a small one at once, and a medium one once the search
# has stalled.
SMALL_MODEL, MEDIUM_MODEL = 3_000, 25_000
# Seconds of search before HiGHS gets the model: at the largest small size; at least, on a medium
# one; and since the last gain.
SMALL_SEARCH_SECONDS, MEDIUM_SEARCH_SECONDS, STALL_SECONDS = 2.0, 120.0, 60.0
# With least deviation: the share of the time, and the most seconds, for meeting the targets
# exactly; and the share by which the least deviation must be found, to leave time for the NPV.
EXACT_TARGETS_SHARE, EXACT_TARGETS_SECONDS, DEVIATION_SHARE = 0.4, 60.0, 0.75

# Counted work. A worker reports its count this often, and hears of the others this much later.
SECONDS_AN_EFFORT, TICK_SECONDS, MESSAGE_DELAY = 10.0, 0.1, 1.0
# Nominal seconds: to start anything; for an entry of the matrix in a step of the relaxation, and in
# building it or passing it to HiGHS; and for a step of a construction.
WORK_A_CALL, WORK_AN_ENTRY, WORK_TO_BUILD_AN_ENTRY, WORK_A_TAKE = 3e-5, 2.2e-9, 2e-7, 1.5e-5
# Nominal seconds in HiGHS: for a run, an entry, a row at each callback, and a simplex iteration.
HIGHS_WORK = (0.008, 1e-6, 9e-7, 1.5e-4)

# The relaxation: steps between two bounds, and the steps and tolerance for priorities and a bound.
STEPS_A_BOUND = 50
PRIORITY_STEPS, PRIORITY_TOLERANCE = 800, 3e-3
ROOT_STEPS, ROOT_TOLERANCE = 8_000, 1e-3
# A row weighs this many times its price, with this share of the mean price added.
PRICE_WEIGHT, PRICE_FLOOR = 5.0, 0.3
# Steps between two restarts: at first and at most, how they grow, and at first after a change.
EPOCH_STEPS, EPOCH_GROWTH, FORK_EPOCH_STEPS = (10, 200), 1.15, 60
# A row is left out after this many restarts at which it had no price and was not broken.
IDLE_RESTARTS = 3
# Each span of periods is this many times the last. Its row may have this many times the entries.
SPAN_GROWTH, SPAN_ENTRIES = 3, 1.3
# Hourglass cuts: the pivots that are tried and the cuts that are kept in a round, and the share of
# a capacity by which a cut must be broken. Rounds end when one finds few.
MOST_PIVOTS, CUTS_A_ROUND, LEAST_CUT_EXCESS = 2_000, 1_000, 3e-3
CUT_ROUNDS, STEPS_A_CUT_ROUND, FEW_CUTS = 12, 150, 10
STEPS_A_PROOF_CUT_ROUND = 500
# Any price gives the same proof of infeasibility; the relaxation gets there soonest near this one.
REFUTING_PRICE = 50.0

# Branching. A leaf is solved in strides, until it is within the tolerance.
STEPS_A_STRIDE, STRIDES_A_LEAF, LEAF_TOLERANCE, TREE_BYTES = 120, 5, 1e-3, 500e6
# A decision at the end of the life weighs exp(-decay) of one at its start. A chain that opens units
# weighs 1, beside another chain, a unit, and the end of the mine, whose weight does not decay.
BRANCH_DECAY, BRANCH_CHAIN_WEIGHT, BRANCH_UNIT_WEIGHT, BRANCH_LIFE_WEIGHT = 20.0, 0.3, 0.5, 2.0
# A variable counts as undecided when it is further than this from a whole number.
BRANCH_FRACTIONAL, FRACTIONAL = 0.05, 0.1
# The other workers get the point of the best leaf this often.
SECONDS_A_REFERENCE = 4.0

# Progressive rounding: schedules are built from every few rounds.
ROUNDS, STEPS_A_ROUND, ROUNDS_A_BUILD = 12, 50, 4
# The last round's pull on a start, that on a closing as a share of it, and the stiffening of rows.
ROUNDING_PULL, CLOSING_PULL, ROUNDING_STIFFENING = 1.5, 0.3, 2.0
# The relaxation is rounded again each time that cuts have lowered it by this share.
ROUND_AGAIN_SHARE = 0.02
# Noise on a chain's rounding threshold.
THRESHOLD_NOISE = 0.15
# A unit is due when the relaxation has started this much of it. A low share follows the part of a
# mixture that sinks first.
START_THRESHOLDS, THRESHOLD_WIDTH = (0.15, 0.3, 0.5), 0.4

# Reordering. It ends after this share of the solve without a worthwhile gain, but after no fewer
# and no more tries than these.
REORDER_SHARE, REORDER_GAIN, REORDER_TRIES = 0.06, 3e-4, (50, 200)
# A move shifts units by at least and on average this much, and their cone by this much a level.
# All are in halves of the time that a unit takes to draw.
LEAST_SHIFT, MEAN_SHIFT, SHIFT_A_LEVEL = 0.3, 1.2, 0.3
# The chances that a move changes the style, or which units are wanted; that it moves a single unit;
# and that it leaps to the earliest start. More units than this move without their cones.
RESTYLE_CHANCE, REWANT_CHANCE, SINGLE_UNIT_CHANCE, LEAP_CHANCE = 0.05, 0.12, 0.3, 0.3
MOST_MOVED_CONES = 500
# The first moves try this many ways to open the mine. Each pair of levels moves this share as far.
MOST_OPENINGS, OPENING_DECAY = 12, 0.5
# A slower style of construction is used only if it is better by this share.
SLOW_STYLE_GAIN = 3e-3
# An idle period makes the units that start soon after it this much more likely to be moved.
IDLE_PULL = 10.0
# A restart is searched for this many steps. It is dropped early if it is behind the best by more
# than a share that shrinks with each step.
RESTART_STEPS, RESTART_LEEWAY, RESTART_LEEWAY_DECAY = (3, 60), 0.02, 0.92
# Restarts get this much time for each second of search: at least, when neither gains, and at most.
RESTART_SHARES = (0.15, 1.5, 8.0)
# Likewise the search of the worker that bounds, for each second of bounding.
LEAD_SEARCH_SHARES = (0.1, 0.4, 1.5)
# Each is judged by its gain in about this many of its last seconds. A smaller share of the value
# a second counts as no gain.
RECENT_SECONDS, SLIGHT_GAIN = 5.0, 2e-5

# Seconds for one neighbourhood: shorter after a gain of this share, and longer without one.
PATIENCE, WORTHWHILE_GAIN, PATIENCE_AFTER_GAIN, PATIENCE_AFTER_NONE = (0.3, 6.0), 5e-5, 0.85, 1.04
# A neighbourhood grows if it is solved within this share of its time, and shrinks if not in all.
QUICK_SHARE, GROWTH, SHRINKING = 0.6, 1.12, 0.9
# Neighbourhoods are chosen by their recent gain a second, plus this even chance.
RECORD_DECAY, EVEN_CHANCE = 0.8, 0.15
# The chance that a neighbourhood is centred on a broken limit, and the price of breaking one as a
# multiple of the best unit's value.
FOCUS_CHANCE, PENALTY_FACTOR = 0.8, 100.0
# A neighbourhood is solved to this share of the whole value.
NEIGHBOURHOOD_GAP = 2e-6
POLISH_SECONDS, MOST_DISPUTES, DISPUTE_SECONDS = 30.0, 150, 0.6
# Units that each neighbourhood frees at first, and the most whose draws are also free.
NEIGHBOURHOOD_SIZES = {"window": 30, "shift": 40, "swap": 20, "dispute": 40, "exchange": 12}
MOST_FREE_DRAWS = 400
# With more whole numbers than this, HiGHS does not get past the first linear program.
MOST_FREE_DECISIONS = 2_500
# The search for the nearest schedule of an infeasible project ends after this many failures.
NEAREST_FAILURES = 12
