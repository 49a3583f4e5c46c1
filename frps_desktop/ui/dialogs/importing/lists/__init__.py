"""The dialog that imports a list, in which every cause of error is mended."""
