"""The asset-liability projection. Its state is arrays whose last axis is the scenario.

`year` is 1 for the year after the closing. A `date` is a 31 December, in years from the closing.
"""
