"""The launcher for a checkout, and the scripts that package a release."""
