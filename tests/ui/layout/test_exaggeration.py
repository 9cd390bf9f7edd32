import pytest
from PySide6.QtWidgets import QApplication

from tests.mines import tiny, unit


def choose(hand, text):
    box = hand.page.heights
    box.setCurrentText(text)
    box.activated.emit(box.currentIndex())


def drawn_shape(hand):
    left, top, right, bottom = hand.canvas.camera.pixels(hand.canvas.picture.section.rects[0])
    return (bottom - top) / (right - left)


def test_a_small_mine_is_true_to_scale_until_an_exaggeration_is_chosen(hand):
    true = drawn_shape(hand)
    assert hand.canvas.camera.exaggeration == 1
    choose(hand, "×3")
    assert drawn_shape(hand) == pytest.approx(3 * true)
    assert hand.canvas.camera.holds(hand.canvas.picture.section.bounds)
    assert hand.page.cross.camera.exaggeration == 1
    hand.click("MU8")
    assert hand.selected == {"MU8"}


def test_a_long_thin_mine_is_exaggerated_unless_true_scale_is_chosen(hand):
    hand.document.open(tiny([unit(f"U{n}", x=50 * n, width=50) for n in range(120)]))
    QApplication.processEvents()
    camera = hand.canvas.camera
    assert camera.exaggeration > 1
    assert camera.holds(hand.canvas.picture.section.bounds)
    hand.canvas.zoom(20)
    assert camera.exaggeration == 1
    choose(hand, "×1")
    assert hand.canvas.camera.exaggeration == 1
