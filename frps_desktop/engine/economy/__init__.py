"""The risk-free curve, and risk-neutral scenarios that fit it. `market.py` calls the other files."""
