"""Steering a schedule: pins, frozen periods, and a mine that is already running."""
