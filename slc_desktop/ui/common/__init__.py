"""What every page uses: dialogs, colours, icons and background work."""
