"""The tuning numbers of the search. They decide how fast a solve is, never whether it is right."""

# Sizes of a model in variables. HiGHS gets a small one at once, and a medium one once the search
# has stalled. Dives are affordable up to the same size.
SMALL_MODEL, MEDIUM_MODEL = 3_000, 25_000
# Seconds of search before HiGHS gets the model: at the largest small size; at least, on a medium
# one; and since the last gain.
SMALL_SEARCH_SECONDS, MEDIUM_SEARCH_SECONDS, STALL_SECONDS = 2.0, 120.0, 60.0

# The relaxation: steps between two bounds, and the steps and tolerance for priorities and a bound.
STEPS_A_BOUND = 50
PRIORITY_STEPS, PRIORITY_TOLERANCE = 800, 3e-3
ROOT_STEPS, ROOT_TOLERANCE = 4_000, 5e-4
# A row weighs this many times its price, with this share of the mean price added.
PRICE_WEIGHT, PRICE_FLOOR = 5.0, 0.3
# Steps between two restarts: at first and at most, how they grow, and at first after a change.
EPOCH_STEPS, EPOCH_GROWTH, FORK_EPOCH_STEPS = (10, 200), 1.15, 40
# Hourglass cuts: the pivots that are tried and the cuts that are kept in a round, and the share of a
# capacity by which a cut must be broken.
MOST_PIVOTS, CUTS_A_ROUND, LEAST_CUT_EXCESS = 400, 100, 3e-3
# Any price gives the same proof of infeasibility; the relaxation gets there soonest near this one.
REFUTING_PRICE = 50.0

# Branching. A leaf is solved in strides, until it is within the tolerance.
STEPS_A_STRIDE, STRIDES_A_BRANCH, STRIDES_A_LEAF, LEAF_TOLERANCE = 100, 3, 12, 1e-3
TREE_BYTES = 300e6
# A decision at the end of the life weighs exp(-decay) of one at its start. A chain that opens
# units weighs 1, beside the end of the mine, another chain and a unit.
BRANCH_LIFE_WEIGHT = 0.3
BRANCH_DECAY, BRANCH_CHAIN_WEIGHT, BRANCH_UNIT_WEIGHT = 8.0, 0.3, 0.1
# A variable counts as undecided when it is further than this from a whole number.
BRANCH_FRACTIONAL, FRACTIONAL = 0.05, 0.1
# A dive makes this many decisions, comparing bounds with this much relative noise.
DIVE_DECISIONS, DIVE_NOISE = (4, 13), 7e-4

# Progressive rounding: schedules are built from every few rounds, once the point has hardened.
ROUNDS, STEPS_A_ROUND, FIRST_ROUND_BUILT, ROUNDS_A_BUILD = 24, 80, 7, 4
# The last round's pull on a start, that on a closing as a share of it, and the stiffening of rows.
ROUNDING_PULL, CLOSING_PULL, ROUNDING_STIFFENING = 2.0, 0.3, 4.0
# Noise on a chain's rounding threshold, and on due periods in repeated constructions.
THRESHOLD_NOISE, DUE_NOISE = 0.15, 0.3
# Constructions from one point: as many as cover this many unit-periods, within these counts.
CONSTRUCTION_CELLS, CONSTRUCTIONS = 60_000, (3, 12)

# A restart is searched for this many steps. It is dropped early if it is behind the best by more
# than a share that shrinks with each step.
RESTART_STEPS, RESTART_LEEWAY, RESTART_LEEWAY_DECAY = (3, 40), 0.012, 0.92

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
# The search for the nearest schedule of an infeasible project ends after this many failures.
NEAREST_FAILURES = 12
