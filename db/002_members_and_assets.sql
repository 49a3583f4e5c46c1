-- A dataset's table has its name and its columns, after `dataset` and `line`. A blank is NULL; dates are ISO.
CREATE TABLE members (
    dataset INTEGER NOT NULL REFERENCES datasets (id),
    line INTEGER NOT NULL,
    id TEXT,
    product TEXT,
    phase TEXT,
    sex TEXT,
    birth_date TEXT,
    count REAL,
    savings REAL,
    unit_linked REAL,
    premium REAL,
    unit_linked_share REAL,
    guaranteed_rate REAL,
    annuity REAL,
    technical_rate REAL,
    conversion_table TEXT,
    frequency REAL,
    timing TEXT,
    reversion_rate REAL,
    spouse_sex TEXT,
    spouse_birth_date TEXT,
    guaranteed_years REAL,
    retirement_age REAL,
    PRIMARY KEY (dataset, line)
) WITHOUT ROWID;

CREATE TABLE assets (
    dataset INTEGER NOT NULL REFERENCES datasets (id),
    line INTEGER NOT NULL,
    id TEXT,
    canton REAL,
    class TEXT,
    book_value REAL,
    market_value REAL,
    nominal REAL,
    coupon_rate REAL,
    maturity_date TEXT,
    cost REAL,
    issuer TEXT,
    "group" TEXT,
    rating TEXT,
    currency TEXT,
    listed TEXT,
    title TEXT,
    feature TEXT,
    PRIMARY KEY (dataset, line)
) WITHOUT ROWID;

CREATE TABLE mortality_tables (
    dataset INTEGER NOT NULL REFERENCES datasets (id),
    line INTEGER NOT NULL,
    table_name TEXT,
    birth_year REAL,
    age REAL,
    lx REAL,
    PRIMARY KEY (dataset, line)
) WITHOUT ROWID;
