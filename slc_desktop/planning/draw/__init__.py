"""How much to draw from each ring: by level, by shut-off value, or optimised for NPV."""
