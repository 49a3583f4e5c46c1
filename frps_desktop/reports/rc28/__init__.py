"""Template RC.28.01.01 as files: our workbook, a flat list of cells, or the user's own workbook filled in."""
