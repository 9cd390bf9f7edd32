"""The open project, and its file."""
