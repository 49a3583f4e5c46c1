"""Fills a user's own blank workbook: start at `filling.py`.

The workbook is edited in its own XML, so that whatever we do not touch stays exactly as it was.
openpyxl only reads here: when it saves, it drops shapes, extensions and much else without a word.
"""
