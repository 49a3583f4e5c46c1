"""The calculations. They take a closing and return results, and touch nothing else."""
