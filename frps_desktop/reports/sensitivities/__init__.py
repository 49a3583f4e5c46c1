"""The sensitivities, as tables, charts and JSON."""
