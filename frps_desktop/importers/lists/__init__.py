"""From a sheet to one of the closing's lists, such as its members."""
