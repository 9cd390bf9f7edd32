"""Each rule in a case worked by hand.

Money halves every period, and a unit earns 1,000 for each 1% of grade: drawn whole in periods
1, 2 or 3, a unit at 1% is worth 500, 250 or 125. Each case gives a mine, a change that brings the
rule in, and the optimum without and with it. The first optimum is then a broken schedule of
the changed mine, which the verifier must catch.
"""

from typing import NamedTuple

import pytest

from slc_desktop.mine.checks import check_project
from slc_desktop.mine.inputs.activity import Activity
from slc_desktop.mine.inputs.project import Project
from slc_desktop.optimize.model import cumulative
from slc_desktop.schedule import verifier
from slc_desktop.schedule.accounts import Accounts
from slc_desktop.schedule.objective import score
from slc_desktop.schedule.verifier import find_violations
from tests.mines import element, tiny, unit
from tests.optimize.solving import optimum, printed_optimum
from tests.optimize.test_false_results import blending


class Case(NamedTuple):
    rule: str
    mine: dict
    change: dict
    without: float
    with_rule: float

    def project(self, changed):
        return tiny(**(self.mine | self.change if changed else self.mine))


def link(kind, before="P", after="R"):
    return {"before": before, "after": after, "kind": kind}


def drift(level="L1", length=100, cost=1, kind="drift", **more):
    return {
        "kind": kind,
        "area": "A",
        "level": level,
        "length": length,
        "cost_per_metre": cost,
        **more,
    }


def plant(most, least=None, **more):
    return {"processing": {"min": least, "max": most}, **more}


def levels(**first):
    return [{"id": "L1", "depth": 0, "height": 9, **first}, {"id": "L2", "depth": 9, "height": 9}]


PAIR = {"units": [unit("P", 1), unit("R", 2)]}
ONE_AT_A_TIME = PAIR | {"limits": plant(1000)}
LOSS = unit("W", 0, cost_per_tonne=0.4)
DILUTED = [unit("P", 2, dilution=1), unit("R", 2)]

PAPER_CASES = {
    "mining max": Case("mining limit", PAIR, {"limits": {"mining": {"max": 1000}}}, 1500, 1250),
    "plant max": Case("processing limit", PAIR, {"limits": plant([500, 500, 1000])}, 1500, 875),
    "mining min": Case(
        "mining limit", PAIR, {"limits": {"mining": {"min": [0, 0, 1000]}}}, 1500, 1125
    ),
    "plant min": Case("processing limit", PAIR, {"limits": plant(None, [0, 400, 0])}, 1500, 1400),
    "active in the mine": Case("active units", PAIR, {"limits": {"max_active": 1}}, 1500, 1250),
    "active in an area": Case(
        "active units", PAIR, {"areas": [{"id": "A", "max_active": [0, 1, 1]}]}, 1500, 625
    ),
    "active on a level": Case("active units", PAIR, {"levels": levels(max_active=1)}, 1500, 1250),
    "max draw": Case("maximum draw", PAIR, {"rules": {"max_draw": 0.5}}, 1500, 1125),
    # 600 t and then 400 t become 550 t and 450 t.
    "min draw": Case(
        "minimum draw",
        {"units": [unit("P")], "limits": plant(600)},
        {"rules": {"min_draw": 0.45}},
        400,
        387.5,
    ),
    # The plant stands in period 2, so the half that is left is lost.
    "continuous": Case(
        "continuous mining",
        {"units": [unit("P")], "limits": plant([500, 0, 500]), "rules": {"min_draw": 0}},
        {"rules": {"min_draw": 0.05}},
        312.5,
        250,
    ),
    # At 1.5% the two are fed half and half.
    "grade max": Case(
        "head grade", ONE_AT_A_TIME, {"elements": [element(head_grade={"max": 1.5})]}, 1250, 1125
    ),
    # A quarter of the feed may be at 1%: a third of that unit.
    "grade min": Case(
        "head grade", PAIR, {"elements": [element(head_grade={"min": 1.75})]}, 1500, 1000 + 500 / 3
    ),
    # Diluted, P delivers 1%, so 1,000 t of its 2,000 t fit a blend at 1.5%.
    "grade basis": Case(
        "head grade",
        {
            "units": DILUTED,
            "elements": [element(head_grade={"min": 1.5})],
            "rules": {"head_grade_basis": "in_situ"},
        },
        {"rules": {"head_grade_basis": "delivered"}},
        2000,
        1500,
    ),
    # Period 1: 0.4 of P and 0.6 of R. Period 2: the rest.
    "vertical": Case(
        "vertical sequence",
        ONE_AT_A_TIME | {"rules": {"vertical_fraction": 0.4, "horizontal_fraction": 0.9}},
        {"sequence": [link("vertical")]},
        1250,
        1150,
    ),
    "horizontal": Case(
        "horizontal sequence",
        ONE_AT_A_TIME | {"rules": {"vertical_fraction": 0.4, "horizontal_fraction": 0.9}},
        {"sequence": [link("horizontal")]},
        1250,
        1025,
    ),
    # Half of the waste is drawn to free the ore, and the rest is left for good.
    "waste above": Case(
        "vertical sequence",
        {"units": [LOSS, unit("R", 2)]},
        {"sequence": [link("vertical", "W")]},
        1000,
        900,
    ),
}

DRIFTED = {"units": [unit("P")], "development": [drift()]}
TWO_KINDS = {
    "units": [unit("P")],
    "development": [drift(), drift(kind="raise")],
    "development_kinds": [
        {"id": "raise", "runs": "any", "fleet": "jumbo"},
        {"id": "drift", "runs": "any", "fleet": "jumbo", "opens_units": True},
    ],
}
AFTER_RAISE = {"before": "raise", "after": "drift", "join": "each_level"}
PILE = {"id": "S", "reclaim_grades": {"Cu": 1}}
# The mine can work in period 1 only, when the plant takes half of what it has.
RUSH = PAIR | {"limits": plant(1000, mining={"max": [2000, 0, 0]}), "stockpiles": [PILE]}

OTHER_CASES = {
    # 60 m in period 2 and 40 m in period 1 cost 15 + 20.
    "development max": Case(
        "development limit", DRIFTED, {"limits": {"development": {"drift": {"max": 60}}}}, 450, 215
    ),
    "development min": Case(
        "development limit",
        DRIFTED | {"development": [drift(), drift("L2")]},
        {"limits": {"development": {"drift": {"min": [0, 80, 0]}}}},
        450,
        430,
    ),
    "access": Case(
        "access", {"units": [unit("P")], "development": [drift(length=0)]}, DRIFTED, 500, 450
    ),
    "chain": Case(
        "development order",
        {"units": [unit("P", level="L2")], "development": [drift(), drift("L2")]},
        {"development_kinds": [{"id": "drift", "opens_units": True, "runs": "down"}]},
        450,
        400,
    ),
    "lag": Case(
        "development order", TWO_KINDS, {"development_links": [AFTER_RAISE | {"lag": 1}]}, 450, 175
    ),
    "shared fleet": Case(
        "development limit",
        TWO_KINDS | {"development_links": [AFTER_RAISE]},
        {"limits": {"development": {"jumbo": {"max": 100}}}},
        400,
        175,
    ),
    "work already done": Case("reserves", DRIFTED, {"development": [drift(done=0.8)]}, 450, 490),
    "already drawn": Case(
        "reserves",
        {"units": [unit("P")]},
        {"units": [unit("P", drawn=0.6, in_production=True)]},
        500,
        200,
    ),
    "closed for good": Case(
        "continuous mining", PAIR, {"units": [unit("P", drawn=0.1), unit("R", 2)]}, 1500, 1000
    ),
    "never mine": Case(
        "pin", PAIR, {"units": [unit("P", pin="never_mine"), unit("R", 2)]}, 1500, 1000
    ),
    "must mine": Case("pin", {"units": [LOSS]}, {"units": [LOSS | {"pin": "must_mine"}]}, 0, -50),
    "no earlier": Case(
        "pin", PAIR, {"units": [unit("P", earliest_start=3), unit("R", 2)]}, 1500, 1125
    ),
    # P gives its least, 5%, in period 1.
    "no later": Case(
        "pin", ONE_AT_A_TIME, {"units": [unit("P", latest_start=1), unit("R", 2)]}, 1250, 1237.5
    ),
    # The waste's second half goes as late as it can: 5% in period 2, 45% in period 3.
    "finish started": Case(
        "finish started units",
        {"units": [LOSS, unit("R", 2)], "sequence": [link("vertical", "W")]},
        {"rules": {"finish_started": True}},
        900,
        872.5,
    ),
    "vertical lag": Case(
        "vertical lag",
        PAIR | {"sequence": [link("vertical")]},
        {"rules": {"vertical_lag": 2}},
        1500,
        750,
    ),
    "new starts": Case("new starts", PAIR, {"limits": {"max_starts": 1}}, 1500, 1250),
    "frozen": Case(
        "frozen periods", PAIR, {"frozen": {"periods": 1, "draw": {"P": [0.5]}}}, 1500, 875
    ),
    "stockpile capacity": Case(
        "stockpile capacity", RUSH, {"stockpiles": [PILE | {"capacity": 400}]}, 1250, 1100
    ),
    # To average 1.5%, 500 t of each unit are stockpiled: 750 now and 375 later.
    "stockpile grade": Case(
        "stockpile grade",
        RUSH,
        {"stockpiles": [PILE | {"reclaim_grades": {"Cu": 1.5}}]},
        1250,
        1125,
    ),
    "opening stock": Case(
        "stockpile balance",
        {"units": [unit("P")], "stockpiles": [PILE | {"opening_tonnes": 600}]},
        {"stockpiles": [PILE | {"opening_tonnes": 200}]},
        800,
        600,
    ),
}
COLUMN = {
    "units": [unit("P", 1), unit("R", 3, level="L2")],
    "sequence": [link("vertical")],
    "limits": plant(1500),
}
THREE_DEEP = {
    "units": [unit("P"), unit("R"), unit("S")],
    "sequence": [link("vertical"), link("vertical", "R", "S")],
}
CAVE_CASES = {
    # Half of P and all of R come first. With the rule, 5/6 of P cover 2/3 of R.
    "stay behind": Case(
        "stay behind", COLUMN, {"rules": {"stay_behind": True}}, 1875, 17_000 / 12 + 7_000 / 24
    ),
    "two levels a year": Case(
        "levels a year", THREE_DEEP, {"rules": {"levels_per_year": 2}}, 1500, 1250
    ),
    "one level a year": Case(
        "levels a year", THREE_DEEP, {"rules": {"levels_per_year": 1}}, 1500, 875
    ),
    # The drift costs 50 in period 1, and the ore earns 250 in period 2.
    "development lead": Case(
        "development lead", DRIFTED, {"rules": {"development_lead": 1}}, 450, 200
    ),
}
CASES = PAPER_CASES | OTHER_CASES | CAVE_CASES

# Without these costs R earns 1,000 in period 1, and P 250 in period 2.
COSTS = {
    "fixed cost": ({"economics": {"fixed_cost": 400}}, 1250 - 200 - 100),
    "fixed cost ends the mine": ({"economics": {"fixed_cost": 1200}}, 1000 - 600),
    "no period pays": ({"economics": {"fixed_cost": 2500}}, 0),
    "capital": ({"economics": {"capital": [600, 0, 9999]}}, 1250 - 300),
    "closure": ({"economics": {"fixed_cost": 400, "closure_cost": 200}}, 950 - 50),
    # The least draw of P waits for period 3: that loses 6.25, and saves 100 of the closure.
    "closure put off": ({"economics": {"closure_cost": 800}}, 1250 - 6.25 - 100),
    "middle": ({"economics": {"discounting": "middle"}}, 1250 * 2**0.5),
    # A tonne of metal earns (100 x 0.9 - 10) x 0.75 = 60.
    "payable and royalty": (
        {"elements": [element(payable=0.9, selling_cost=10, royalty=0.25)]},
        750,
    ),
}


@pytest.mark.parametrize("name", COSTS)
def test_the_optimiser_and_the_accounts_both_see_each_cost(name):
    change, npv = COSTS[name]
    project = tiny(**ONE_AT_A_TIME | change)
    value, work = optimum(project)
    assert (value, Accounts(project, work).npv) == pytest.approx((npv, npv), abs=1e-3)


@pytest.mark.parametrize(
    ("above", "npv", "words"),
    [
        # R is 50% ahead and may stay so: the last 40% of it need 20% more of P, which loses money.
        ({"in_production": True}, 600 - 20, "no further ahead"),
        ({}, 600, "the rule is off for this link"),
    ],
)
def test_a_running_mine_that_is_already_ahead_still_solves_and_says_so(above, npv, words):
    units = [
        unit("P", 0, cost_per_tonne=0.2, drawn=0.3, **above),
        unit("R", 3, level="L2", drawn=0.6, in_production=True, pin="must_mine"),
    ]
    project = tiny(units, sequence=[link("vertical")], rules={"stay_behind": True})
    value, work = optimum(project)
    assert value == pytest.approx(npv)
    assert find_violations(Accounts(project, work)) == ()
    assert [words in problem.message for problem in check_project(project)] == [True]


@pytest.mark.parametrize("name", CASES)
def test_the_rule_changes_the_optimum_and_the_verifier_catches_its_breach(name):
    case = CASES[name]
    free, ruled = case.project(False), case.project(True)
    value, careless = optimum(free)
    assert value == pytest.approx(case.without, abs=1e-3)
    value, careful = optimum(ruled)
    assert value == pytest.approx(case.with_rule, abs=1e-3)
    assert Accounts(ruled, careful).npv == pytest.approx(case.with_rule, abs=1e-3)
    assert find_violations(Accounts(ruled, careful)) == ()
    assert case.rule in {violation.rule for violation in find_violations(Accounts(ruled, careless))}


def behind_free_shafts(value, key=""):
    """Unlisted, the shaft scheme takes four periods, in which nothing is asked for."""
    if isinstance(value, dict):
        return {key: behind_free_shafts(item, key) for key, item in value.items()}
    if isinstance(value, tuple) and value and isinstance(value[0], float):
        return (0, 0, 0, 0, *value)
    if isinstance(value, tuple):
        return [behind_free_shafts(item) for item in value]
    return value + 4 if key == "periods" else value


@pytest.mark.parametrize("name", PAPER_CASES)
def test_the_equations_as_printed_give_the_same_answer(name):
    case = PAPER_CASES[name]
    data = behind_free_shafts(case.project(True).model_dump(exclude={"development_kinds"}))
    assert printed_optimum(Project.model_validate(data)) * 16 == pytest.approx(
        case.with_rule, abs=0.01
    )


def test_every_rule_of_the_verifier_is_broken_in_some_case():
    broken = [
        Accounts(case.project(True), optimum(case.project(False))[1]) for case in CASES.values()
    ]
    pile = {"S": {"sent": {"P": [1, 0, 0]}, "reclaimed": [0, 1000, 0]}}
    broken.append(Accounts(blending(), Activity(draw={"P": (1, 0, 0)}, stockpiles=pile)))
    assert [rule for rule in verifier.RULES if not any(list(rule(a)) for a in broken)] == []


def test_every_family_of_constraints_decides_some_case(monkeypatch):
    def is_missed(project, npv):
        value = optimum(project, cuts=False)[0]
        return value is None or abs(value - npv) > 1e-3

    cases = [(case.project(True), case.with_rule) for case in CASES.values()]
    cases += [(tiny(**ONE_AT_A_TIME | change), npv) for change, npv in COSTS.values()]
    families = cumulative.FAMILIES
    for family in set(families) - {cumulative.whole_periods}:
        monkeypatch.setattr(cumulative, "FAMILIES", [f for f in families if f is not family])
        assert any(is_missed(*case) for case in cases), family.__name__


KINDS = {
    "shaft": 10,
    "shaft_vent": 20,
    "manway": 30,
    "manway_vent": 40,
    "orepass": 50,
    "operational": 60,
}


def shaft_mine(**changes):
    headings = [
        drift(level, 10, cost, kind, area=None if kind.startswith("shaft") else "A")
        for kind, cost in KINDS.items()
        for level in ("L1", "L2")
    ]
    units = [unit("P", level="L2", ore_tonnes=1e6)]
    return tiny(
        units, 7, development_kinds=[], development=headings, areas=[{"id": "A"}], **changes
    )


def test_the_six_kinds_follow_each_other_to_first_ore_in_period_five():
    costs = 200 / 2 + 400 / 4 + 600 / 8 + (800 + 1000) / 16 + 1200 / 32
    for found in (optimum(shaft_mine())[0], printed_optimum(shaft_mine())):
        assert found == pytest.approx(1e6 / 32 - costs)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_has_its_own_limit_and_its_place_in_the_order(kind):
    slow = shaft_mine(limits={"development": {kind: {"max": 10}}})
    value, work = optimum(slow)
    assert Accounts(slow, work).producing == range(5, 6)
    assert printed_optimum(slow) == pytest.approx(value)
    quick = optimum(shaft_mine())[1]
    assert {v.rule for v in find_violations(Accounts(slow, quick))} == {"development limit"}
    late = [h for h in work.development if h.kind == kind]
    mixed = quick.model_copy(
        update={"development": (*(h for h in quick.development if h.kind != kind), *late)}
    )
    rule = "access" if kind == "operational" else "development order"
    assert rule in {violation.rule for violation in find_violations(Accounts(slow, mixed))}


def test_stockpiled_ore_pays_for_processing_and_rehandling_when_it_is_reclaimed():
    units = [unit("P", 1, cost_per_tonne=0.5), unit("R", 2, cost_per_tonne=0.5)]
    pile = PILE | {"processing_cost": 0.4, "rehandling_cost": 0.1}
    project = tiny(**RUSH | {"units": units, "stockpiles": [pile]})
    value, work = optimum(project)
    assert Accounts(project, work).cash_flow == pytest.approx(
        [2000 - 500 - 100, 1000 - 400 - 100, 0]
    )
    assert value == pytest.approx(1400 / 2 + 500 / 4)


@pytest.mark.parametrize(("penalty", "npv", "penalties"), [(0.1, 1500, 75), (1, 1250, 0)])
def test_a_soft_target_is_met_when_that_is_cheaper_than_its_penalty(penalty, npv, penalties):
    project = tiny(**PAIR, targets=[{"id": "T", "tonnes": [1000, 1000, None], "penalty": penalty}])
    value, work = optimum(project)
    accounts = Accounts(project, work)
    assert (accounts.npv, accounts.discounted_penalty) == pytest.approx((npv, penalties), abs=1e-6)
    assert value == pytest.approx(score(accounts))


def test_least_deviation_follows_the_targets_of_each_ore_type():
    project = tiny(
        [unit("P", ore_type="B1"), unit("R", 9, ore_type="D3")],
        rules={"objective": "deviation"},
        targets=[
            {"id": "low", "ore_type": "B1", "tonnes": 400},
            {"id": "high", "ore_type": "D3", "tonnes": [0, 0, 700]},
        ],
    )
    value, work = optimum(project)
    assert value == pytest.approx(-200)
    assert work.draw["R"] == pytest.approx((0, 0, 0.7))
