"""Proofs of how much any schedule can be worth."""
