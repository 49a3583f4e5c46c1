"""The run of a calculation, and the arrays and figures that all its parts use."""
