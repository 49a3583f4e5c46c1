"""Charts on screen, drawn by pyqtgraph."""
