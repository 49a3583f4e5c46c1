"""Files that others publish in a layout of their own: mortality tables, Webstat, EIOPA, a filed RC.28."""
