"""Charts on the screen, in pictures and on paper."""
