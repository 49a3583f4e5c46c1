CREATE TABLE swaptions (
    dataset INTEGER NOT NULL REFERENCES datasets (id),
    line INTEGER NOT NULL,
    expiry REAL,
    tenor REAL,
    volatility REAL,
    PRIMARY KEY (dataset, line)
) WITHOUT ROWID;

CREATE TABLE rating_transitions (
    dataset INTEGER NOT NULL REFERENCES datasets (id),
    line INTEGER NOT NULL,
    rating TEXT,
    aaa REAL,
    aa REAL,
    a REAL,
    bbb REAL,
    bb REAL,
    b REAL,
    ccc REAL,
    defaulted REAL,
    PRIMARY KEY (dataset, line)
) WITHOUT ROWID;

CREATE TABLE economic_scenarios (
    dataset INTEGER NOT NULL REFERENCES datasets (id),
    line INTEGER NOT NULL,
    scenario REAL,
    year REAL,
    deflator REAL,
    equity REAL,
    property REAL,
    inflation REAL,
    rate_1 REAL,
    rate_2 REAL,
    rate_3 REAL,
    rate_4 REAL,
    rate_5 REAL,
    rate_7 REAL,
    rate_10 REAL,
    rate_12 REAL,
    rate_15 REAL,
    rate_20 REAL,
    rate_25 REAL,
    rate_30 REAL,
    rate_40 REAL,
    rate_50 REAL,
    PRIMARY KEY (dataset, line)
) WITHOUT ROWID;
