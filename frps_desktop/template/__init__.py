"""Template RC.28.01.01 itself, for those who write it and those who read it."""
