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
    rate_1 REAL, rate_2 REAL, rate_3 REAL, rate_4 REAL, rate_5 REAL, rate_6 REAL,
    rate_7 REAL, rate_8 REAL, rate_9 REAL, rate_10 REAL, rate_11 REAL, rate_12 REAL,
    rate_13 REAL, rate_14 REAL, rate_15 REAL, rate_16 REAL, rate_17 REAL, rate_18 REAL,
    rate_19 REAL, rate_20 REAL, rate_21 REAL, rate_22 REAL, rate_23 REAL, rate_24 REAL,
    rate_25 REAL, rate_26 REAL, rate_27 REAL, rate_28 REAL, rate_29 REAL, rate_30 REAL,
    rate_31 REAL, rate_32 REAL, rate_33 REAL, rate_34 REAL, rate_35 REAL, rate_36 REAL,
    rate_37 REAL, rate_38 REAL, rate_39 REAL, rate_40 REAL, rate_41 REAL, rate_42 REAL,
    rate_43 REAL, rate_44 REAL, rate_45 REAL, rate_46 REAL, rate_47 REAL, rate_48 REAL,
    rate_49 REAL, rate_50 REAL, rate_51 REAL, rate_52 REAL, rate_53 REAL, rate_54 REAL,
    rate_55 REAL, rate_56 REAL, rate_57 REAL, rate_58 REAL, rate_59 REAL, rate_60 REAL,
    PRIMARY KEY (dataset, line)
) WITHOUT ROWID;
