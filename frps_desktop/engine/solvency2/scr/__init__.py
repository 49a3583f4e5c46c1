"""The standard formula: `losses.py` applies the shocks, `basic.py` adds them, `total.py` gives the SCR."""
