"""The inputs of one year end, immutable and validated."""
