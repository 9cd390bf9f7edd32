"""The optimiser: formulations, bound, search and the processes that run them."""
