"""New mines, and the values that they start with."""
