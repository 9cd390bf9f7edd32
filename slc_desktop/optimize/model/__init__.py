"""The cumulative formulation, from Pyomo to a matrix, and HiGHS to solve it."""
