"""Pyomo, imported so that it also loads in a process that has imported Qt."""

from pyomo.common.dependencies import ModuleUnavailable

# Qt's import hook asks every module for `__wrapped__`. Pyomo's stand-in for a missing optional
# module answers that with an ImportError unless the name is listed here.
ModuleUnavailable._getattr_raises_attributeerror.add("__wrapped__")

from pyomo import environ as pyo  # noqa: E402
from pyomo.repn.plugins.standard_form import (  # noqa: E402
    LinearStandardFormCompiler,
    StandardFormFormat,
)

__all__ = ["LinearStandardFormCompiler", "StandardFormFormat", "pyo"]
