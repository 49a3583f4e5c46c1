"""The window around the pages: its start, its menus and commands, its tree and its bars."""
