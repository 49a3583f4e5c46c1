"""The sections of `closing.toml`. Each input is declared once, with its label, unit and range."""
