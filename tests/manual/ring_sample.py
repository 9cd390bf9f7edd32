"""Makes the ring sample again, from the invented block model.

python -m tests.manual.ring_sample
"""

from slc_desktop.bundled import SAMPLES
from slc_desktop.files.imports.blocks.scripted import ring_mine_from
from slc_desktop.files.project_file import save_project
from slc_desktop.mine.edits.records import changed
from slc_desktop.planning.draw.rules import draw_by_level

PATH = SAMPLES / "rings.slc"
NOTES = (
    "An invented copper and gold lens with drives and rings. Gravity flow gives its dilution, and "
    "the page Rings finds its draw and schedules it by month. Every figure is invented."
)


def project():
    settings = {"name": "Ring mine (sample)", "drives_per_unit": 2}
    made, _ = ring_mine_from(SAMPLES / "invented-blocks.csv", ["Cu (%)", "Au (g/t)"], {}, settings)
    design = changed(made.design, placeholders=())
    return changed(draw_by_level(made), notes=NOTES, design=design)


if __name__ == "__main__":
    save_project(project(), PATH)
