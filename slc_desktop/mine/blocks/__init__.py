"""From a block model to a mine."""
