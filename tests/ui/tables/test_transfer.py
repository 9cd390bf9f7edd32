import pytest
from PySide6.QtCore import QLocale
from PySide6.QtGui import QGuiApplication

from slc_desktop.mine.checks import find_errors


@pytest.fixture
def german():
    QLocale.setDefault(QLocale("de_DE"))
    yield
    QLocale.setDefault(QLocale.system())


@pytest.mark.parametrize(
    "block",
    [
        "81,000\t1.25\t5%\r\n1,082,000.5\t1.5%\t0.1\r\n",
        "81.000\t1,25\t5 %\n1.082.000,5\t1,5\t0,1",
        "Ore (t)\tCu grade (%)\tDilution (0–100%)\n81 000\t1,25\t5%\n1 082 000,5\t1,5\t10%\n",
    ],
)
def test_a_block_from_excel_is_one_step(planner, block):
    planner.click(1, "ore_tonnes")
    planner.paste(block)
    got = [(u.ore_tonnes, u.grades["Cu"], u.dilution) for u in planner.project.units[1:3]]
    assert got == [(81_000, 1.25, 0.05), (1_082_000.5, 1.5, 0.1)]
    assert planner.steps == ["Paste 6 cells"]


@pytest.mark.parametrize(
    ("answer", "tonnes"), [("81500", 81_500), ("81.5", 81.5), ("Cancel", 78_760)]
)
def test_a_doubtful_number_is_asked_about(planner, messages, answer, tonnes):
    messages.answers.append(answer)
    planner.click(0, "ore_tonnes")
    planner.paste("81,500\n82,500")
    assert "What does 81,500 mean?" in messages.shown[0]
    assert planner.project.units[0].ore_tonnes == tonnes


@pytest.mark.parametrize(
    ("block", "reason"),
    [("1\t2\n3\tx", "'x' is not a number"), ("1.5\n2,5", "mix"), ("1\t" * 9, "do not fit")],
)
def test_one_bad_cell_refuses_the_whole_block(planner, block, reason):
    planner.click(0, "ore_tonnes")
    planner.paste(block)
    assert reason in planner.refusal
    assert planner.steps == []


def test_copy_gives_exact_numbers_in_the_system_notation_and_pastes_back(planner, german):
    planner.click(1, "ore_tonnes")
    planner.extend(1, "recovery")
    planner.press("Ctrl+C")
    assert QGuiApplication.clipboard().text() == "83110\t1,118\t0%\t90%\n"
    planner.click(5, "ore_tonnes")
    planner.press("Ctrl+V")
    assert planner.project.units[5].grades["Cu"] == 1.118


def test_copied_names_are_marked_as_text(planner):
    planner.click(0, "id")
    planner.type("=1+1<b>")
    planner.click(0, "id")
    planner.press("Ctrl+C")
    assert "\\@\"'>=1+1&lt;b&gt;</td>" in QGuiApplication.clipboard().mimeData().html()


def test_lines_with_ids_find_their_rows_and_new_ids_add_rows(planner):
    planner.click(0, "id")
    planner.paste(
        "MU2\tA1\tL1\t25\t25\t50\t222\nMU1\tA1\tL1\t0\t25\t50\t111\nNA\tA3\tL1\t150\t25\t50\t333\n"
    )
    units = planner.project.units
    assert [(u.id, u.ore_tonnes) for u in (*units[:2], units[-1])] == [
        ("MU1", 111), ("MU2", 222), ("NA", 333),
    ]  # fmt: skip
    assert len(units) == 19
    assert not find_errors(planner.project)


def test_a_pasted_column_of_names_renames(planner):
    links = {(link.before, link.after) for link in planner.project.sequence}
    planner.click(0, "id")
    planner.paste("MU2\nMU1\nthird")
    names = {"MU1": "MU2", "MU2": "MU1", "MU3": "third"}
    expected = {(names.get(a, a), names.get(b, b)) for a, b in links}
    assert {(link.before, link.after) for link in planner.project.sequence} == expected


def test_fill_down(planner):
    planner.click(0, "grades.Cu")
    planner.extend(3, "grades.Cu")
    planner.press("Ctrl+D")
    planner.click(4, "grades.Cu")
    planner.press("Ctrl+D")
    assert [unit.grades["Cu"] for unit in planner.project.units[:6]] == [1.34] * 5 + [1.242]
    assert len(planner.steps) == 2
