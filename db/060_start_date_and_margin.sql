ALTER TABLE members ADD COLUMN start_date TEXT;
ALTER TABLE assets ADD COLUMN floating_margin REAL;
