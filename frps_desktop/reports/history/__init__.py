"""A study's past as tables: its audit trail, and the results that were filed."""
