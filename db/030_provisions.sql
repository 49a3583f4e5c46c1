CREATE TABLE bond_sales (
    dataset INTEGER NOT NULL REFERENCES datasets (id),
    line INTEGER NOT NULL,
    id TEXT,
    canton REAL,
    sale_date TEXT,
    sale_price REAL,
    carrying_value REAL,
    nominal REAL,
    coupon_rate REAL,
    maturity_date TEXT,
    purchase_date TEXT,
    purchase_price REAL,
    index_ratio REAL,
    impairment REAL,
    floating TEXT,
    PRIMARY KEY (dataset, line)
) WITHOUT ROWID;

CREATE TABLE tme_history (
    dataset INTEGER NOT NULL REFERENCES datasets (id),
    line INTEGER NOT NULL,
    month TEXT,
    rate REAL,
    known_rate REAL,
    known_short_rate REAL,
    PRIMARY KEY (dataset, line)
) WITHOUT ROWID;

CREATE TABLE contracts (
    dataset INTEGER NOT NULL REFERENCES datasets (id),
    line INTEGER NOT NULL,
    id TEXT,
    canton REAL,
    kind TEXT,
    sex TEXT,
    age REAL,
    term REAL,
    premium_years REAL,
    elapsed REAL,
    capital REAL,
    technical_rate REAL,
    "table" TEXT,
    death_timing TEXT,
    theta REAL,
    g1 REAL,
    g2 REAL,
    alpha REAL,
    beta REAL,
    surrender_value REAL,
    PRIMARY KEY (dataset, line)
) WITHOUT ROWID;
