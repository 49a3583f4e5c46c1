-- When members of a filed closing were last pseudonymised or erased. Either gives it a new fingerprint.
ALTER TABLE filings ADD COLUMN pseudonymised_at TEXT;
ALTER TABLE filings ADD COLUMN erased_at TEXT;
