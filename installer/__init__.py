"""First-run set-up, and the Windows and Linux builds."""
