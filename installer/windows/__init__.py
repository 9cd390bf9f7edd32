"""The setup program and the portable zip."""
