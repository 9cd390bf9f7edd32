from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from installer.bootstrap import RUN_PINS, read_list
from slc_desktop import __version__
from slc_desktop.ui.help import licences
from slc_desktop.ui.help.about import About


def test_every_pinned_library_has_the_text_of_its_licence():
    pinned = {line.partition("==")[0] for line in read_list(RUN_PINS)}
    assert pinned == {*licences.DISTRIBUTIONS, "PySide6_Essentials", "shiboken6"}
    found = licences.components()
    assert len(found) == len(pinned)
    assert [component.name for component in found if len(component.text) < 200] == []


def test_a_frozen_build_reads_the_list_that_was_made_for_it(tmp_path, monkeypatch):
    listed = [licences.Component("ICU", "73", "Unicode", "© Unicode")]
    monkeypatch.setattr(licences, "FROZEN_LIST", tmp_path / "components.json")
    licences.FROZEN_LIST.write_text(licences.as_json(listed), encoding="utf-8")
    assert licences.components() == listed


def test_about_shows_the_version_and_each_licence(qtbot, empty_window):
    empty_window.command("help.about").trigger()
    about = empty_window.findChild(About)
    assert f"SLC Desktop {__version__}" in [label.text() for label in about.findChildren(QLabel)]
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in about.text.toPlainText()
    [highs] = about.names.findItems("HiGHS", Qt.MatchFlag.MatchStartsWith)
    point = about.names.visualItemRect(highs).center()
    qtbot.mouseClick(about.names.viewport(), Qt.MouseButton.LeftButton, pos=point)
    assert "Licence: MIT" in about.text.toPlainText()
    qtbot.keyClick(about, Qt.Key.Key_Escape)
