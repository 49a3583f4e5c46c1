-- Every input of every closing, one value a row. An input at its default has no row.
CREATE TABLE inputs (
    year    INTEGER NOT NULL,
    section TEXT NOT NULL, -- closing, market, canton, product...; data for a dataset's fingerprint
    item    TEXT NOT NULL, -- the canton's number or the product's name, else empty
    name    TEXT NOT NULL, -- the key within it, as in paf.payments[3]
    value   NOT NULL,
    PRIMARY KEY (year, section, item, name)
) WITHOUT ROWID;

-- Append-only history: an undo is itself an edit.
CREATE TABLE edits (
    id       INTEGER PRIMARY KEY,
    at       TEXT NOT NULL,
    user     TEXT NOT NULL,
    year     INTEGER,
    label_en TEXT NOT NULL,
    label_fr TEXT NOT NULL,
    state    TEXT NOT NULL CHECK (state IN ('done', 'undone', 'final'))
);

CREATE TABLE changes (
    edit    INTEGER NOT NULL REFERENCES edits (id),
    year    INTEGER NOT NULL,
    section TEXT NOT NULL,
    item    TEXT NOT NULL,
    name    TEXT NOT NULL,
    before,
    after
);
CREATE INDEX changes_by_edit ON changes (edit);

-- A dataset is never changed: closings that hold the same lines share it.
CREATE TABLE datasets (
    id          INTEGER PRIMARY KEY,
    kind        TEXT NOT NULL,
    fingerprint TEXT NOT NULL UNIQUE
);

CREATE TABLE preferences (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL -- JSON
);

-- Results that take too long to compute at each opening.
CREATE TABLE stored_results (
    year        INTEGER NOT NULL,
    part        TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    content     TEXT NOT NULL, -- JSON
    PRIMARY KEY (year, part)
);

CREATE VIEW closings AS
SELECT year, value AS fund FROM inputs WHERE section = 'closing' AND name = 'fund';

CREATE VIEW cantons AS
SELECT
    year,
    CAST(item AS INTEGER) AS number,
    max(value) FILTER (WHERE name = 'name') AS name,
    max(value) FILTER (WHERE name = 'paf.asset_yield') AS asset_yield,
    max(value) FILTER (WHERE name = 'paf.technical_interest') AS technical_interest,
    max(value) FILTER (WHERE name = 'paf.opening_pm') AS opening_pm,
    max(value) FILTER (WHERE name = 'paf.closing_pm') AS closing_pm,
    coalesce(max(value) FILTER (WHERE name = 'paf.method'), 1) AS method
FROM inputs WHERE section = 'canton' GROUP BY year, item;

CREATE VIEW paf_payments AS
SELECT year, CAST(item AS INTEGER) AS canton, year + CAST(substr(name, 14) AS INTEGER) AS paid_in, value AS amount
FROM inputs WHERE section = 'canton' AND name LIKE 'paf.payments[%';

CREATE VIEW closing_datasets AS
SELECT year, kind, id AS dataset FROM inputs JOIN datasets ON fingerprint = value WHERE section = 'data';
