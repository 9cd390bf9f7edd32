"""The Results page: headline figures, the Gantt, the plots and the period table."""
