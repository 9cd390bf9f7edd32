"""Ways to find good schedules. They prove nothing."""
