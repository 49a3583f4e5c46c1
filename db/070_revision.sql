-- One row, drawn anew by each write. It tells an open study from another version put in its place.
CREATE TABLE revision (token TEXT NOT NULL);
INSERT INTO revision VALUES (lower(hex(randomblob(16))));
