"""The window's part in going from year to year: its dialogs, its tabs and its card on the overview."""
