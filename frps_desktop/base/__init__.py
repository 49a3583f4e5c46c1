"""What every other package uses: errors, figures, units, the language, progress and files."""
