"""The Solvency II comparison, as tables, charts and JSON."""
