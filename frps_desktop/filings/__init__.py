"""The supervisor's templates: how one is described, located in a workbook, read and written.

Only `rc28` knows a particular template. Another one needs a `Template`, and a `Filing` of its values.
"""
