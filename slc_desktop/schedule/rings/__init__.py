"""A ring schedule: its accounts, its verifier and its tables."""
