"""Questions that take several solves or a closer look at one: why, and what if."""
