import io

import pypdf
import pytest
from PySide6.QtWidgets import QApplication, QLabel

from slc_desktop.files.exports.handover import hand_over
from slc_desktop.files.project_file import ProjectFile
from slc_desktop.mine.inputs.economics import Tax
from slc_desktop.ui.exporting.report import report_bytes
from tests.taxed import taxed_result
from tests.ui.driving import edit, show_result


def test_a_new_tax_shows_at_once_in_the_window_and_the_exports(window, messages, tmp_path):
    page = show_result(window, taxed_result())

    def cards():
        QApplication.processEvents()
        return [label.text() for label in page.cards.findChildren(QLabel)]

    assert {"USD 1,349", "USD 971"} < set(cards())
    assert page.basis.text().startswith("The NPV is before tax")
    edit(window, tax=Tax(rate=0.5, depreciation_years=5))
    assert not window.document.stale
    assert {"USD 1,349", "USD 592"} < set(cards())
    messages.paths.append(tmp_path / "out.csv")
    window.command("export.csv").trigger()
    lines = (tmp_path / "out-summary.csv").read_text("utf-8-sig").splitlines()
    (tax,) = [line.split(",")[-2] for line in lines if line.startswith('"Tax, undiscounted')]
    assert float(tax) == pytest.approx(1000)
    window.document.undo_stack.undo()
    assert "USD 971" in cards()


def test_the_report_has_the_money_and_its_assumptions():
    result = taxed_result()
    data = report_bytes(hand_over(ProjectFile(result.project, result.schedule)))
    pages = pypdf.PdfReader(io.BytesIO(data)).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    for expected in (
        "USD 971", "The NPV is before tax", "IRR after tax", "Peak funding", "Tax rate",
        "Closure cost (USD)", "Assumptions that vary by period", "Tax by year",
    ):  # fmt: skip
        assert expected in text
