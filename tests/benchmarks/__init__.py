"""The speed goals, measured. See docs/performance.md."""
