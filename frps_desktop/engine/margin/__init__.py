"""The solvency margin at the closing (R.385-1 to R.385-3)."""
