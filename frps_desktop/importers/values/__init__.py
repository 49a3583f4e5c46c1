"""From cells to numbers, dates and codes."""
