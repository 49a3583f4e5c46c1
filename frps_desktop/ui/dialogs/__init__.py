"""The dialogs and message boxes that the menus and the pages open."""
