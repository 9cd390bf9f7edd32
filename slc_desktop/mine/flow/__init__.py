"""Gravity flow: what each ring gives when it is drawn, and what it leaves to the levels below."""
