"""From results to JSON, tables, charts, workbooks and PDF."""
