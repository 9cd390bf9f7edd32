"""A schedule as a value: its accounts, its tables and the independent verifier."""
