CREATE TABLE curve (
    dataset INTEGER NOT NULL REFERENCES datasets (id),
    line INTEGER NOT NULL,
    maturity REAL,
    rate REAL,
    rate_with_va REAL,
    PRIMARY KEY (dataset, line)
) WITHOUT ROWID;
