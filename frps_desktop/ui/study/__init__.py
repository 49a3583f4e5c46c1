"""The open study as the window sees it: the session, its worker, and what is not yet saved."""
