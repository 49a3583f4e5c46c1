"""The window: its shell, pages, widgets, plots and worker."""
