from PySide6.QtCore import Qt

from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.inputs.mine_grid import MineGrid
from slc_desktop.mine.templates.blueprint import Blueprint, build_mine


def start(planner, sheet, **changes):
    mine = changed(build_mine(Blueprint(levels=2)), **changes)
    planner.document.open(mine)
    planner.window.show_page("tables")
    planner.open(sheet)
    return mine


def test_placeholders_are_marked_until_edited_or_confirmed(planner, qtbot):
    def marked(key):
        index = planner.page.rows.model.index(0, planner.column(key))
        return "placeholder" in (index.data(Qt.ItemDataRole.ToolTipRole) or "")

    def listed():
        return any(problem.table == "elements" for problem in planner.problems.problems)

    start(planner, "Elements")
    qtbot.waitUntil(listed)
    assert (marked("price"), marked("payable"), marked("id")) == (True, True, False)
    planner.click(0, "price")
    planner.type("9100")
    qtbot.waitUntil(lambda: not marked("price"))
    assert marked("payable")
    planner.press_button(planner.page.confirm)
    qtbot.waitUntil(lambda: not listed())
    assert not marked("payable")
    assert not planner.page.confirm.isVisible()


def test_a_new_period_length_offers_to_convert(planner, messages, qtbot):
    mine = start(planner, "Project")
    for asked, (answer, per_year, share) in enumerate(
        [("Cancel", 1, 1), ("Convert", 4, 0.25), ("Keep the Numbers", 4, 1)], start=1
    ):
        planner.document.undo_stack.setIndex(0)
        messages.answers.append(answer)
        planner.click_setting("periods_per_year")
        planner.type("4")
        qtbot.waitUntil(lambda asked=asked: len(messages.shown) == asked)
        assert planner.project.calendar.periods_per_year == per_year
        assert planner.project.limits.mining.max == mine.limits.mining.max * share
        assert len(planner.steps) == (answer != "Cancel")


def test_the_front_step_is_a_setting_that_the_links_follow(planner):
    mine = start(planner, "Design, survey")
    planner.click_setting("front_step")
    planner.type("2")
    assert len(planner.project.sequence) == len(mine.sequence) - 16


def test_levels_show_and_take_their_elevation(planner):
    start(planner, "Levels", survey=MineGrid(surface=1000))
    assert planner.texts("elevation") == ["775", "750"]
    planner.click(1, "elevation")
    planner.type("740")
    assert [level.depth for level in planner.project.levels] == [200, 235]
