"""The model written plainly, one member and one bond at a time. It shares only the tables with the engine."""
