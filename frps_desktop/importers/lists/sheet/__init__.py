"""Where a list lies in a sheet: its headers, its units, its blocks, and the rows that hold data."""
