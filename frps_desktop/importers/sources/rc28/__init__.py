"""A filed RC.28.01.01, read back into a closing."""
