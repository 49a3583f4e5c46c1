"""What stops an import, grouped by cause, with the rules that would mend each."""
