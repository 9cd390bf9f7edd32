"""Set-up and packaging. `bootstrap.py` is the way in."""
