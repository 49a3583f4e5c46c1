"""The closing provisions, as tables, charts and JSON."""
