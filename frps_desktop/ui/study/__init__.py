"""The window's answers to what befalls the study's file, and to requests about personal data."""
