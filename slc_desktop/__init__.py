"""Life-of-mine scheduling of sublevel caving mines.

The public Python API is ``slc_desktop.api``. Every other module is internal.
"""

__version__ = "1.0.0"
