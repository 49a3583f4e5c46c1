"""The pages, by subject. Each declares a `PAGE`, which `entries.py` lists."""
