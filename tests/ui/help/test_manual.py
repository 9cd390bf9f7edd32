import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage

from slc_desktop.bundled import MANUAL
from slc_desktop.ui.help.manual import Manual
from slc_desktop.ui.help.pages import anchor, local_file, read_page, read_pages
from slc_desktop.ui.help.typesetting import blocks, runs

FILLER = "A paragraph.\n\n" * 80


@pytest.fixture
def manual(qtbot, tmp_path):
    folder = tmp_path / "año docs"
    folder.mkdir()
    pages = {
        "tutorial.md": "# Start\n\n[rules](model.md#the-draw-rules) [web](https://example.invalid/a)"
        " [schema](schema.json) [outside](../notes.md)\n\n![wide](wide.png) ![far](../wide.png)",
        "model.md": f"# Model\n\n{FILLER}## The `draw` rules\n\nAn ore\npass.\n\n{FILLER}Ore pass.",
        "installing.md": "# Installing\n\nNo ore pass here.",
        "schema.json": '{"title": "<b>*x*"}',
        "../notes.md": "# Not of the manual",
    }
    for name, text in pages.items():
        (folder / name).write_text(text, encoding="utf-8")
    picture = QImage(3000, 300, QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.red)
    for place in (folder, tmp_path):
        picture.save(str(place / "wide.png"))
    widget = Manual(folder=folder)
    qtbot.addWidget(widget)
    widget.show()
    qtbot.waitExposed(widget)
    return widget


def click(qtbot, manual, word):
    cursor = manual.view.document().find(word, 0)
    cursor.setPosition(cursor.selectionStart() + 1)
    point = manual.view.cursorRect(cursor).center()
    qtbot.mouseClick(manual.view.viewport(), Qt.MouseButton.LeftButton, pos=point)


def test_a_link_goes_to_its_heading_and_back_returns(qtbot, manual):
    click(qtbot, manual, "rules")
    assert manual.contents.currentItem().text() == "Model"
    assert manual.view.cursorForPosition(QPoint(40, 20)).block().text() == "The draw rules"
    qtbot.mouseClick(manual.back, Qt.MouseButton.LeftButton)
    assert manual.view.page.title == "Start"
    assert not manual.back.isEnabled()


@pytest.mark.parametrize(("word", "address"), [("web", "example.invalid"), ("outside", "notes.md")])
def test_a_link_out_of_the_manual_is_shown_and_not_followed(qtbot, manual, word, address):
    click(qtbot, manual, word)
    assert not manual.view.openLinks()
    assert manual.view.page.title == "Start"
    assert address in manual.notice.text()


@pytest.mark.parametrize(
    "link", ["//server/model.md", "\\\\server\\model.md", "%5C%5Cserver/a.md", "file:model.md"]
)
def test_a_share_is_no_file_of_the_manual(tmp_path, link):
    page = tmp_path / "model.md"
    page.touch()
    assert local_file("model.md", page, tmp_path) == page.resolve()
    assert local_file(link, page, tmp_path) is None


def test_another_kind_of_file_is_shown_as_it_is(qtbot, manual):
    click(qtbot, manual, "schema")
    assert '{"title": "<b>*x*"}' in manual.view.toPlainText()


def test_pictures_fit_the_page_and_come_only_from_the_manual(qtbot, manual):
    manual.resize(700, 500)
    qtbot.waitUntil(lambda: manual.view.horizontalScrollBar().maximum() == 0)
    assert manual.view.loadResource(2, "wide.png").width() == 3000
    assert manual.view.loadResource(2, "../wide.png").width() == 1


def test_search_lists_the_pages_and_enter_walks_through_the_places(qtbot, manual):
    qtbot.keyClicks(manual.search, "ore pass")
    items = [manual.contents.item(row) for row in range(manual.contents.count())]
    assert [each.text() for each in items if not each.isHidden()] == ["Model (2)", "Installing (1)"]
    seen = []
    for _ in range(4):
        assert manual.view.viewport().rect().contains(manual.view.cursorRect())
        seen.append(manual.view.textCursor().block().text())
        qtbot.keyClick(manual.search, Qt.Key.Key_Return)
    assert seen == ["An ore pass.", "Ore pass.", "No ore pass here.", "An ore pass."]
    qtbot.keyClicks(manual.search, "x")
    assert "No page mentions" in manual.notice.text()


def test_anchors_are_named_as_on_github():
    assert anchor("slc solve: NPV, bound & gap") == "slc-solve-npv-bound--gap"


def test_every_link_and_picture_of_the_real_manual_leads_somewhere(qtbot):
    manual = Manual()
    qtbot.addWidget(manual)
    links = []
    for page in read_pages(MANUAL):
        manual.view.show_page(page)
        for block in blocks(manual.view.document()):
            for _, look in runs(block):
                links += [(page, look.anchorHref()), (page, look.toImageFormat().name())]
    assert links
    for page, link in links:
        if link and not link.startswith("http"):
            file = local_file(link, page.path, MANUAL)
            assert file, f"{page.path.name}: {link}"
            if heading := link.partition("#")[2]:
                manual.view.show_page(read_page(file))
                assert manual.view.go_to_heading(heading), f"{page.path.name}: {link}"


def test_f1_opens_one_manual_even_before_a_project(qtbot, empty_window):
    for _ in range(2):
        empty_window.activateWindow()
        qtbot.waitUntil(empty_window.isActiveWindow)
        qtbot.keyClick(empty_window, Qt.Key.Key_F1)
        [manual] = empty_window.findChildren(Manual)
        assert manual.isVisible()
        assert manual.pages[0].title in manual.view.toPlainText()
        manual.close()
