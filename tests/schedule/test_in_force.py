from slc_desktop.schedule.in_force import rules_in_force
from tests.mines import tiny, unit

UNITS = [unit("A"), unit("B", level="L2")]
LINKS = [{"before": "A", "after": "B", "kind": "vertical"}]


def test_a_rule_that_is_off_is_not_listed():
    mine = tiny(UNITS, sequence=LINKS, limits={"mining": {"min": 0, "max": [None] * 3}})
    assert rules_in_force(mine) == ["Reserves", "Draw rates", "Sequencing"]


def test_a_rule_that_is_on_is_listed():
    mine = tiny(UNITS, sequence=LINKS, rules={"stay_behind": True}, limits={"max_starts": 0})
    assert {"Stay behind", "Active units"} < set(rules_in_force(mine))
