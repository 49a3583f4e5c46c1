"""Workbooks, taken at their word whichever program wrote them.

Each format has a reader that fills the `Contents` of a sheet. `WorkbookSheet` then treats them all alike.
"""
