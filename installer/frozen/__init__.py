"""The application as one folder that needs no Python, made with PyInstaller."""
