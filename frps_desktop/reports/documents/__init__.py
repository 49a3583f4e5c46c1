"""The documents that are written for a reader."""
