"""The best estimate: `present_values.py` projects a canton, and `valuation.py` adds up the fund."""
