"""From users' files to a closing, and back to a closing folder."""
