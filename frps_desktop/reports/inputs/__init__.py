"""A closing's own inputs as tables and charts: its lists, its assets, its mortality tables and its keys."""
