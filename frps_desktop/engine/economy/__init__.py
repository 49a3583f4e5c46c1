"""The risk-free curve, and risk-neutral scenarios that fit it."""
