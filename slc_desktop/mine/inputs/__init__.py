"""What the planner enters, as immutable values."""
