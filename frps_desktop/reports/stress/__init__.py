"""The stress tests, as tables, charts and JSON."""
