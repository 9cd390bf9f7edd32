import io
from xml.dom import minidom

import dxfgrabber
import numpy as np
import pytest

from slc_desktop.files.exports.dxf import design_bytes, dxf_bytes
from slc_desktop.files.exports.handover import hand_over
from slc_desktop.files.exports.project_xml import project_xml_bytes
from slc_desktop.files.project_file import ProjectFile
from slc_desktop.mine.problems import InputError
from tests.exported import FORMULA, current, mine, schedule, stale
from tests.mines import case


def drawing(saved):
    return dxfgrabber.read(io.StringIO(dxf_bytes(hand_over(saved)).decode(), newline=None))


def meshes(saved):
    return [entity for entity in drawing(saved).entities if entity.dxftype == "POLYFACE"]


def test_units_are_closed_boxes_in_world_coordinates_on_a_layer_a_period():
    found = meshes(current())
    first = "Period 01 Q3 2031"
    assert [mesh.layer for mesh in found] == [first, "Period 02 Q4 2031", first, "Not mined"]
    faces = np.array([list(face) for face in found[1]])
    # The strike runs north, so x is northing and y is easting. L2 is 110 to 120 m down.
    assert faces.min(axis=(0, 1)).tolist() == [500_000, 7_000_010, 280]
    assert faces.max(axis=(0, 1)).tolist() == [500_010, 7_000_020, 290]
    faces -= faces[0, 0].copy()
    volume = sum(np.linalg.det(face[[0, i, i + 1]]) for face in faces for i in (1, 2)) / 6
    assert volume == pytest.approx(1000)


def test_the_drawing_names_its_units_and_says_when_it_is_stale():
    texts = [entity.text for entity in drawing(stale()).entities if entity.dxftype == "TEXT"]
    assert texts[:2] == [FORMULA, "<b>007␁"]
    assert any(text.startswith("STALE") for text in texts)


def text_of(node, tag):
    return next(child for child in node.childNodes if child.nodeName == tag).firstChild.data


def tasks(saved):
    nodes = minidom.parseString(project_xml_bytes(hand_over(saved))).getElementsByTagName("Task")
    return {text_of(node, "Name"): node for node in nodes}


def test_tasks_have_calendar_dates_and_links():
    found = tasks(current())
    names = {text_of(node, "UID"): name for name, node in found.items()}
    lower = found["<b>007␁"]
    assert [text_of(lower, tag) for tag in ("Start", "Finish", "Duration")] == [
        "2031-10-01T08:00:00", "2032-03-31T17:00:00", f"PT{183 * 8}H0M0S",
    ]  # fmt: skip
    links = lower.getElementsByTagName("PredecessorLink")
    waits = {names[text_of(link, "PredecessorUID")]: text_of(link, "Type") for link in links}
    assert waits == {FORMULA: "1", "drift A L2": "1"}
    assert text_of(found["Reclaim @pile"], "Start").startswith("2032-04-01")
    assert next(iter(tasks(stale()))).startswith("STALE")


def test_dates_beyond_projects_range_are_refused():
    calendar = {"periods": 4, "periods_per_year": 4, "start_year": 2200}
    with pytest.raises(InputError, match="1984 to 2149"):
        tasks(ProjectFile(mine(calendar=calendar), schedule()))


def test_a_drawing_of_rings_says_that_the_flow_is_uncalibrated():
    assert b"The flow model is uncalibrated" in design_bytes(case("rings-tiny"))
