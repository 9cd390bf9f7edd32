"""How a page takes its place in the main window."""
