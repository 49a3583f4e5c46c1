"""The widgets that pages are made of. `page.py` says what a page is.

`inputs/` draws the inputs from their declarations. `VerdictCard`, `TableCard`, `ChartCard`, `Blocks` and
`MessageList` show results. A widget that is no longer wanted goes through `basic.discard` or `basic.clear`.
"""
