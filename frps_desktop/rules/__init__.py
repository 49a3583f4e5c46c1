"""Legal figures by date, and the regulatory mortality tables, read from `resources/`."""
