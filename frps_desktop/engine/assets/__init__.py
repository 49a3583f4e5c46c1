"""The assets at the closing: the TEC curve, bond arithmetic and each canton's portfolio."""
