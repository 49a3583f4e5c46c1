"""The study: one SQLite file that holds every closing of a fund."""
