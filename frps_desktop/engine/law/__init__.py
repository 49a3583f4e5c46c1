"""The legal formulas that the closing applies once, and a projection every year."""
