"""A project as arrays, and a solution in the same terms."""
