"""The Solver panel and the thread behind it."""
