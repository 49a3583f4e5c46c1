-- A closing as it was filed. It is locked until its filing gets a reason for unlocking.
CREATE TABLE filings (
    id          INTEGER PRIMARY KEY,
    year        INTEGER NOT NULL,
    at          TEXT NOT NULL,
    user        TEXT NOT NULL,
    version     TEXT NOT NULL, -- of the application
    fingerprint TEXT NOT NULL, -- of the inputs
    headlines   TEXT NOT NULL, -- JSON: the main figures
    results     TEXT NOT NULL, -- JSON, as `frps run --json` gives it
    rules       TEXT NOT NULL, -- JSON: each legal figure used
    unlocked_at TEXT,
    unlocked_by TEXT,
    reason      TEXT
);
CREATE UNIQUE INDEX one_lock_a_year ON filings (year) WHERE unlocked_at IS NULL;

-- The closing's rows of `inputs` on that day. The datasets that they name are never deleted.
CREATE TABLE filed_inputs (
    filing  INTEGER NOT NULL REFERENCES filings (id),
    section TEXT NOT NULL,
    item    TEXT NOT NULL,
    name    TEXT NOT NULL,
    value   NOT NULL,
    PRIMARY KEY (filing, section, item, name)
) WITHOUT ROWID;

CREATE TABLE notes (
    year   INTEGER NOT NULL,
    page   TEXT NOT NULL,
    canton TEXT NOT NULL, -- its number, or empty for a page of the whole fund
    text   TEXT NOT NULL,
    PRIMARY KEY (year, page, canton)
);
