"""Block model files."""
