"""What several tests do to the window, and results that need no solver."""

from PySide6.QtCore import QEvent, QPoint, QPointF
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from slc_desktop.mine.inputs.digest import digest
from slc_desktop.schedule.result import verify
from slc_desktop.schedule.schedule import Schedule
from tests.mines import element, tiny, unit


def press(window, keys):
    window.activateWindow()
    assert QTest.qWaitForWindowActive(window)
    QTest.keySequence(window, QKeySequence(keys))


def tooltip(widget, point):
    event = QHelpEvent(QEvent.Type.ToolTip, point, widget.mapToGlobal(point))
    QApplication.sendEvent(widget, event)
    return QToolTip.text()


def point_on(chart_view, x, y):
    plot = chart_view.plot
    return plot.widget.mapToParent(plot.view.mapViewToScene(QPointF(x, y)).toPoint())


def choose_from_context_menu(widget, text):
    point = QPoint(40, 40)
    reason = QContextMenuEvent.Reason.Mouse
    QApplication.sendEvent(widget, QContextMenuEvent(reason, point, widget.mapToGlobal(point)))
    menu = QApplication.activePopupWidget()
    (action,) = [action for action in menu.actions() if action.text().replace("&", "") == text]
    menu.setActiveAction(action)
    QTest.keyClick(menu, "\r")


def edit(window, **changes):
    window.document.apply("Edit", window.document.project.model_copy(update=changes))


def result_of(project, **work):
    """Marked as proven optimal, so that tests can see the proof kept or dropped."""
    npv = verify(project, Schedule(**work)).npv
    schedule = Schedule(**work, status="optimal", npv=npv, bound=npv, gap=0, inputs=digest(project))
    result = verify(project, schedule)
    assert result.verified, result.violations
    return result


def small_result(**changes):
    """Cash flows of -100, 2,250 and 750, which halve each period: an NPV of 606.25."""
    project = tiny(
        [unit("<b>U1", 2.0), unit("U2", level="L2"), unit("U3", area="B")],
        development=[
            {"kind": "drift", "area": "A", "level": "L1", "length": 10, "cost_per_metre": 10}
        ],
        **{
            "elements": [element(head_grade={"min": 0.5, "max": 3})],
            "limits": {
                "processing": {"max": [2000, 1500, None]},
                "development": {"drift": {"max": 12}},
            },
            **changes,
        },
    )
    return result_of(
        project,
        draw={"<b>U1": (0, 1, 0), "U2": (0, 0.25, 0.75)},
        development=[{"kind": "drift", "area": "A", "level": "L1", "fractions": (1, 0, 0)}],
    )


def stockpiled_result():
    """Ore of 2% is stocked and comes back credited at 1%; the feed misses a target of 800 t."""
    project = tiny(
        [unit("U1", 2.0)],
        stockpiles=[{"id": "ROM", "reclaim_grades": {"Cu": 1.0}, "capacity": 600}],
        targets=[{"id": "Mill", "tonnes": [800, 800, None], "penalty": 2}],
    )
    return result_of(
        project,
        draw={"U1": (1, 0, 0)},
        stockpiles={"ROM": {"sent": {"U1": (0.5, 0, 0)}, "reclaimed": (0, 500, 0)}},
    )


def show_result(window, result):
    window.document.open(result.project, result)
    window.show_page("results")
    QApplication.processEvents()
    return window.results
