"""Development as a network: what waits for what, and how soon it can be complete."""
