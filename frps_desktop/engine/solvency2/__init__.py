"""The same fund under Solvency II: a comparison, not a filing."""
