"""What protects an open study from other programs: those that read its file, and those that replace it."""
