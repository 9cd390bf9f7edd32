import numpy as np
import pytest

from slc_desktop.files.project_file import load_project, project_to_data, save_project
from slc_desktop.mine.inputs.digest import digest
from slc_desktop.mine.inputs.reference import pack_reference, unpack_reference
from tests.mines import case

SITE = np.array([512_000, 7_400_000, 900])
TRIANGLES = SITE + np.random.default_rng(1).uniform(-500, 500, (40, 3, 3))
STRINGS = [TRIANGLES[0], TRIANGLES[1:5, 0]]


def test_a_reference_is_saved_to_the_millimetre_and_leaves_the_schedule_current(tmp_path):
    plain = case("vein-18")
    reference = pack_reference("Topography", "#00aa00", TRIANGLES, STRINGS)
    project = plain.model_copy(update={"references": (reference,)})
    save_project(project, tmp_path / "mine.slc")
    shape = unpack_reference(load_project(tmp_path / "mine.slc").references[0])
    assert np.abs(shape.triangles - TRIANGLES).max() <= 0.00051
    assert [len(string) for string in shape.strings] == [3, 4]
    assert np.abs(shape.strings[1] - STRINGS[1]).max() <= 0.00051
    assert digest(project) == digest(plain)
    assert project_to_data(project)["version"] == 2


def test_an_empty_reference_has_no_shape():
    shape = unpack_reference(pack_reference("Nothing", "#000000"))
    assert (shape.triangles.shape, shape.strings) == ((0, 3, 3), [])


@pytest.mark.parametrize("key", ["triangles", "strings", "string_sizes"])
def test_damage_is_found(key):
    whole = pack_reference("Fault", "#000000", TRIANGLES, STRINGS)
    with pytest.raises(ValueError, match="cut short"):
        unpack_reference(whole.model_copy(update={key: getattr(whole, key)[:8]}))


def test_a_point_that_is_nowhere_is_refused():
    with pytest.raises(ValueError, match="not a number"):
        pack_reference("Fault", "#000000", TRIANGLES * np.nan)
