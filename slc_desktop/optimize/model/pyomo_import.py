"""Pyomo, imported quickly, and so that it also loads in a process that has imported Qt."""

from pyomo.common import dependencies

# Qt's import hook asks every module for `__wrapped__`. Pyomo's stand-in for a missing optional
# module answers that with an ImportError unless the name is listed here.
dependencies.ModuleUnavailable._getattr_raises_attributeerror.add("__wrapped__")
# Pyomo follows the first import of SciPy with half a second of SciPy's statistics.
if isinstance(dependencies.scipy, dependencies.DeferredImportModule):
    dependencies.scipy._indicator_flag._callback = None

from pyomo import core as pyo  # noqa: E402
from pyomo.repn import generate_standard_repn  # noqa: E402
from pyomo.repn.plugins.lp_writer import LPWriter  # noqa: E402
from pyomo.repn.plugins.mps import ProblemWriter_mps as MPSWriter  # noqa: E402
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat  # noqa: E402

__all__ = [
    "LPWriter",
    "LinearStandardFormCompiler",
    "MPSWriter",
    "StandardFormFormat",
    "generate_standard_repn",
    "pyo",
]
