"""The main window, which puts the pages together."""
