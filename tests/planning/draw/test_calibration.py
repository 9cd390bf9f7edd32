import numpy as np
import openpyxl
import pytest

from slc_desktop.cli import main
from slc_desktop.files.imports.tables.draw_records import read_draw_records
from slc_desktop.files.project_file import load_project
from slc_desktop.mine.flow.model import cave_of
from slc_desktop.mine.problems import InputError
from slc_desktop.planning.draw.calibration import DrawRecords, calibrate
from tests.mines import case, case_path
from tests.ring_mines import edited

TINY = case("rings-tiny")
TRUE = {"dilution_entry": 0.4, "waste_share": 0.3, "loss": 0.2}


def invented_records(noise, parcels=8, seed=0):
    """Each ring in equal parcels. A parcel's metal is what the flow adds, with that ring alone."""
    cave, flow = cave_of(TINY), edited(TINY, flow=TRUE).flow
    whole, random, rows = cave.table.extraction * 1.1, np.random.default_rng(seed), []
    for part in range(parcels):
        for ring in range(len(whole)):
            earlier, later = (
                cave.draw(flow, np.where(np.arange(48) == ring, whole * n / parcels, whole)).drawn
                for n in (part, part + 1)
            )
            tonnes, *content = (later - earlier)[:, ring]
            rows.append([ring, tonnes, *(content / tonnes * random.normal(1, noise, 2))])
    table = np.array(rows).T
    return DrawRecords(table[0].astype(int), table[1], table[2:])


def only(records, kept):
    return DrawRecords(records.rings[kept], records.tonnes[kept], records.assays[:, kept])


@pytest.mark.parametrize(("noise", "parcels", "within"), [(0, 1, 1e-3), (0.05, 8, 0.08)])
def test_known_parameters_are_recovered(noise, parcels, within):
    fit = calibrate(TINY, invented_records(noise, parcels))
    assert fit.project.flow.calibrated
    for key, value in TRUE.items():
        assert abs(getattr(fit.project.flow, key) - value) < min(within, 3 * fit.errors[key])
    assert fit.misfit(fit.fitted)[0] < 0.7 * fit.misfit(fit.before)[0]


def test_the_top_level_alone_cannot_calibrate_the_flow():
    records = invented_records(0.02)
    fit = calibrate(TINY, only(records, records.rings < 16))
    flow = fit.project.flow
    assert (flow.calibrated, flow.waste_share, flow.loss) == (False, 0.05, 0.05)
    assert flow.dilution_entry == pytest.approx(0.4, abs=0.02)
    assert "do not determine the loss" in fit.notes[1]


def test_assays_in_the_wrong_unit_or_too_few_change_nothing():
    records = invented_records(0.02, 1)
    fit = calibrate(TINY, records._replace(assays=records.assays * 100))
    assert fit.project == TINY
    assert "Check the units" in fit.notes[0]
    with pytest.raises(InputError, match="at least 10 assays, but has 4"):
        calibrate(TINY, only(records, slice(2)))


def test_the_command_reads_excel_and_ends_the_warning(tmp_path, capsys):
    records, table, book = invented_records(0.01, 2), cave_of(TINY).table, openpyxl.Workbook()
    book.active.append(["Date", "Drive", "Ring", "Tonnes", "Cu (ppm)", "Au"])
    for ring, tonnes, copper, gold in zip(
        records.rings, records.tonnes, *records.assays, strict=True
    ):
        name, number = TINY.drives[table.drive[ring]].id, int(table.number[ring]) + 1
        book.active.append(["May", name, number, tonnes, copper * 1e4, gold if ring % 2 else None])
    drawn, new = str(tmp_path / "draw.xlsx"), str(tmp_path / "new.slc")
    book.save(drawn)
    assert main(["calibrate", str(case_path("rings-tiny")), drawn, "-o", new]) == 0
    assert load_project(new).flow.dilution_entry == pytest.approx(0.4, abs=0.01)
    assert main(["check", new]) == 0
    assert "uncalibrated" not in capsys.readouterr().out


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("L9;1;100;1,5", "row 3: there is no drive 'L9'"),
        ("L1-1;6;100;1,5", "the last ring of L1-1 is number 5"),
        ("L1-1;1;-5;1,5", "tonnes: -5 is negative"),
        ("L1-1;1;;1,5", "needs a value for tonnes"),
        ("L1-1;1;100;high", "row 3, column 'Cu'"),
        ("L1-1;1;900000;1", "over 20 times its own tonnes"),
    ],
)
def test_a_bad_record_is_refused_with_its_place(tmp_path, row, fault):
    path = tmp_path / "draw.csv"
    path.write_text(f"drive;ring;tonnes;Cu\nL1-1;1;100;0,7\n{row}\n", encoding="utf-8")
    with pytest.raises(InputError, match=fault):
        read_draw_records(TINY, path)
