"""The widgets in which the user types: editors, forms and grids."""
