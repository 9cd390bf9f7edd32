import io
from collections import Counter

import ezdxf
import numpy as np
import pytest

from slc_desktop import api
from slc_desktop.cli import main
from slc_desktop.files.exports.dxf import design_bytes
from slc_desktop.files.imports.cad.importer import import_drives, import_references
from slc_desktop.files.imports.cad.reader import read_drawing
from slc_desktop.files.imports.tables.importer import import_table
from slc_desktop.files.imports.workbook.transfer import import_workbook, inputs_workbook_bytes
from slc_desktop.mine.blocks.building import refresh
from slc_desktop.mine.edits.records import changed
from slc_desktop.mine.edits.rows import rename
from slc_desktop.mine.inputs.reference import pack_reference, unpack_reference
from slc_desktop.mine.problems import InputError
from slc_desktop.mine.rings.outline import centre_lines
from tests.mines import case, case_path, shared_file
from tests.ring_blocks import deposit, lens, lens_text, ring_mine

MINE = ring_mine(azimuth=37.0)
LINES = centre_lines(MINE)


@pytest.fixture
def drawn(tmp_path):
    """Reads the drawing of a project, or of lines in the mine's own coordinates."""

    def read(content, fill=None, units=6):
        path = tmp_path / "site.dxf"
        if isinstance(content, bytes):
            path.write_bytes(content)
        else:
            document = ezdxf.new(units=units)
            for line in content:
                points = np.column_stack(MINE.survey.to_world(*np.transpose(line)))
                document.modelspace().add_polyline3d(points.tolist())
            if fill:
                fill(document)
            document.saveas(path)
        return read_drawing(path)

    return read


def places(project):
    return np.array([(d.x, d.width, d.y, d.step, len(d.tonnes)) for d in project.drives])


@pytest.mark.parametrize("project", [MINE, rename(case("rings-tiny"), "levels", 0, "9/0 Süd")])
def test_what_we_export_imports_again_to_the_same_drives(drawn, project):
    drawing = drawn(design_bytes(project, rings=True))
    again = import_drives(project, drawing)
    assert again.project == project
    assert not again.notes
    anew = import_drives(changed(project, drives=()), drawing).project
    assert places(anew) == pytest.approx(places(project), abs=1e-5)
    assert [(d.id, d.unit) for d in anew.drives] == [(d.id, d.unit) for d in project.drives]


def test_plain_lines_in_any_order_and_direction_give_the_same_drives(drawn):
    assert import_drives(MINE, drawn(LINES[::-1, ::-1])).project == MINE


def test_lines_that_cannot_be_drives_are_named_with_the_reason(drawn):
    (x, y, floor), far = LINES[0, 0], LINES[:, 0, 0].max() + 100
    bad = {
        "not parallel": [(far, y, floor), (far + 10, y - 50, floor)],
        "not straight": [(far, y, floor), (far + 5, y - 25, floor), (far, y - 50, floor)],
        "not level": [(far, y, floor), (far, y - 50, floor + 8)],
        "no level has its floor": [(far, y, floor - 12), (far, y - 50, floor - 12)],
        "only 2.0 m from": LINES[0] + (2, 0, 0),
        "ends where it starts": [(x, y, floor), (x, y, floor + 25)],
    }
    imported = import_drives(MINE, drawn([*LINES, *bad.values()]))
    assert imported.project == MINE
    assert len(imported.notes) == len(bad)
    for reason in bad:
        assert any(
            reason in note and note.startswith("The line on '0' from (5") for note in imported.notes
        )
    with pytest.raises(InputError, match=r"(?s)No line of the drawing.*not parallel"):
        import_drives(MINE, drawn([bad["not parallel"]]))


def test_an_edited_level_replaces_only_that_level_and_a_refresh_fills_it(drawn):
    top = LINES[LINES[:, 0, 2] == LINES[0, 0, 2]].copy()
    top[1, 0, 1] += 26
    imported = import_drives(MINE, drawn([*top[1:], top[-1] + (15, 0, 0)]))
    new = imported.project
    assert imported.summary.startswith("Drives: 1 added, 1 changed, 1 removed")
    assert "only estimated" in imported.notes[-1]
    longer = new.drives[0]
    assert longer.id == MINE.drives[1].id
    assert longer.grades["Cu"][:10] == (0,) * 10
    assert longer.tonnes[10:] == pytest.approx(MINE.drives[1].tonnes)
    assert len(new.units) == len(MINE.units)
    assert new.development != MINE.development
    assert any(link.after == new.drives[-1].unit for link in new.sequence)
    centres, grades = lens()
    assert (
        refresh(new, deposit(centres, 10, grades + 0.1, 37.0)).project.drives[0].grades["Cu"][9] > 0
    )
    running = changed(MINE, units=(changed(MINE.units[0], drawn=0.5), *MINE.units[1:]))
    with pytest.raises(InputError, match="MU1, which has started"):
        import_drives(running, drawn(top[1:]))


def test_a_sites_lines_set_the_strike_and_levels_of_a_new_design(tmp_path, capsys):
    blocks, lines, project = (str(tmp_path / name) for name in ("b.csv", "l.dxf", "p.slc"))
    (tmp_path / "b.csv").write_text(lens_text(), encoding="utf-8")
    document, noise = ezdxf.new(), np.random.default_rng(0).normal
    for level, z in enumerate((88, 66, 44)):
        for x in 40 + 14 * np.arange(6) + 7 * (level % 2):
            ends = np.array([(x, 20, z), (x + 12, 80, z + 1)]) + noise(0, 0.03, (2, 3))
            document.modelspace().add_line(*ends.tolist(), {"layer": "XC"})
    document.modelspace().add_line((0, 0, 0), (0, 90, 0), {"layer": "Grid"})
    document.saveas(lines)
    flags = ["--grade", "cu_pct", "--rings", "--drives", lines, "--layer", "xc", "-o", project]
    assert main(["blocks", blocks, *flags]) == 0
    assert "414 rings in 18 drives" in capsys.readouterr().out
    mine = api.load_project(project)
    assert mine.survey.azimuth % 180 == pytest.approx(101.31, abs=0.05)
    assert [mine.survey.floor_of(level) for level in mine.levels] == pytest.approx(
        [88.5, 66.5, 44.5], abs=0.05
    )
    assert places(mine)[:, 1] == pytest.approx(14 * np.cos(np.arctan(0.2)), abs=0.1)


def test_surfaces_and_strings_of_every_kind_become_references(drawn):
    square = [(0, 0, 5), (10, 0, 5), (10, 10, 5), (0, 10, 5)]
    hollow = [(0, 0, 0), (10, 0, 0), (10, 10, 0), (5, 5, 0), (0, 10, 0)]

    def fill(document):
        space, topo = document.modelspace(), {"layer": "Topo"}
        document.layers.add("Topo", color=1)
        space.add_3dface(square, topo)
        space.add_polyface(topo).append_face(square)
        with space.add_mesh(topo).edit_data() as mesh:
            mesh.add_face(hollow)
        document.blocks.new("Pad").add_3dface(square[:3])
        space.add_blockref("Pad", (50, 0, 0), topo | {"xscale": 2})
        space.add_lwpolyline([p[:2] for p in square], close=True, dxfattribs={"elevation": 7})
        space.add_arc((0, 0), 100, 0, 90)
        space.add_text("Portal")

    drawing = drawn([], fill)
    assert drawing.layers["Topo"].area == pytest.approx(100 + 100 + 75 + 100)
    assert drawing.layers["0"].length == pytest.approx(40 + 50 * np.pi, abs=0.1)
    once = import_references(MINE, drawing)
    assert "1 TEXT" in once.notes[0]
    assert "km from the mine" in once.notes[1]
    topo, strings = import_references(once.project, drawing).project.references
    assert (topo.name, topo.colour) == ("site: Topo", "#ff0000")
    assert (unpack_reference(strings).strings[0][:, 2] == 7).all()
    assert drawn([], fill, units=2).layers["Topo"].area == pytest.approx(375 * 0.3048**2)


@pytest.mark.parametrize(
    ("name", "totals"),
    [("caseron", "20 triangles, 10,392.20 m²"), ("polyline3d", "3 strings, 15,251.65 m")],
)
def test_the_public_drawings_have_their_known_totals(name, totals, tmp_path, capsys):
    path, new = shared_file(f"data/blastsight_{name}.dxf"), tmp_path / "new.slc"
    command = ["import", str(case_path("small-1")), str(path), "--table", "references"]
    assert main([*command, "-o", str(new)]) == 0
    assert totals in capsys.readouterr().out
    a, b, c = unpack_reference(*api.load_project(new).references).triangles.transpose(1, 0, 2)
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
    assert area == pytest.approx(10_392.20 * (name == "caseron"), abs=0.1)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"AC1032\0\0\0\0\0", "is a DWG drawing"),
        (b"", "not a DXF drawing"),
        (design_bytes(case("rings-tiny"))[:30_000], "its end is missing"),
        (b"0\nSECTION\n2\nENTITIES\n0\nLINE\n10\nten\n0\nENDSEC\n0\nEOF\n", "damaged"),
        (
            b"0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n1e30\n20\n0\n0\nENDSEC\n0\nEOF\n",
            "not on the earth",
        ),
        (b"0\nSECTION\n2\nENTITIES\n0\nENDSEC\n0\nEOF\n", "no surface and no string"),
    ],
    ids=["dwg", "empty", "cut short", "text", "far", "blank"],
)
def test_a_file_that_is_no_drawing_is_refused_with_the_cause(drawn, content, cause):
    with pytest.raises(InputError, match=cause):
        drawn(content)


def test_a_ring_schedule_goes_out_on_layers_by_level_with_its_dates(tmp_path):
    files = [str(case_path(name)) for name in ("rings-tiny", "rings-tiny.schedule")]
    assert main(["export", *files, "--ring-outlines", "-o", str(tmp_path / "out.dxf")]) == 0
    document = ezdxf.read(io.StringIO((tmp_path / "out.dxf").read_text(encoding="utf-8")))
    audit = document.audit()
    assert not audit.errors
    assert not audit.fixes
    lines = [e for e in document.modelspace().query("POLYLINE") if e.is_3d_polyline]
    assert max(int(e.dxf.handle, 16) for e in lines) < int(document.header["$HANDSEED"], 16)
    layers = Counter(line.dxf.layer for line in lines)
    assert layers["L2 Drives"] == 3
    assert layers["L3 Development"] > 3
    assert sum(layers[f"L{n} Rings"] for n in (1, 2, 3)) == 48
    marks = [dict(t.value.split("=", 1) for t in line.get_xdata("SLC_DESKTOP")) for line in lines]
    step = api.load_ring_schedule(files[1]).drives["L1-1"].first_step - 1
    drive, ring, *_ = (mark for mark in marks if mark.get("drive") == "L1-1")
    assert drive["first"] == ring["first"] == f"month {step % 12 + 1} of year {step // 12 + 1}"
    assert next(mark for mark in marks if "heading" in mark)["first"] == "1"


def test_a_large_surface_stays_out_of_the_workbook_and_outlasts_its_import(tmp_path):
    triangles = np.random.default_rng(0).uniform(0, 100, (9000, 3, 3))
    project = MINE.model_copy(
        update={"references": (pack_reference("Topo", "#888888", triangles),)}
    )
    (path := tmp_path / "inputs.xlsx").write_bytes(inputs_workbook_bytes(project))
    assert import_workbook(project, path).project == project
    (path := tmp_path / "settings.csv").write_text("key,value\ndiscount_rate,0.07\n", "utf-8")
    assert import_table(project, path, "settings").project.references == project.references
