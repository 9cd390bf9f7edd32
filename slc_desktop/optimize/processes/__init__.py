"""The worker processes of a solve, and what each of them does."""
