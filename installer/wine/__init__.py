"""Runs the self-test and the storage tests on Windows Python, under Wine."""
