"""The rings of all drives as arrays, and how they lie beside and above each other."""
