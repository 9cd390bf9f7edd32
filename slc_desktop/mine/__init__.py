"""The mine as immutable values: what the planner enters, and the checks on it."""
