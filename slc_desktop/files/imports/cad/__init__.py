"""Surfaces, strings and drive centre lines from DXF drawings."""
