-- Database format 3. docs/architecture.md explains each table.
CREATE TABLE requests (
    size  INTEGER NOT NULL,
    class TEXT NOT NULL,
    PRIMARY KEY (size, class)
) WITHOUT ROWID;

CREATE TABLE latest_request (
    size INTEGER,
    pass INTEGER REFERENCES passes
);

CREATE TABLE laws (
    meaning TEXT PRIMARY KEY,
    written TEXT NOT NULL
) WITHOUT ROWID;

CREATE TABLE passes (
    id        INTEGER PRIMARY KEY,
    method    TEXT NOT NULL,
    size      INTEGER NOT NULL,
    class     TEXT NOT NULL,
    first_job INTEGER NOT NULL,
    jobs      INTEGER NOT NULL,
    checksum  INTEGER NOT NULL,
    UNIQUE (method, size, class)
);

CREATE TABLE jobs (
    id     INTEGER PRIMARY KEY,
    pass   INTEGER NOT NULL REFERENCES passes,
    orbits INTEGER NOT NULL,
    fibres TEXT NOT NULL,
    base   TEXT NOT NULL,
    first  INTEGER NOT NULL,
    count  INTEGER NOT NULL,
    cost   INTEGER NOT NULL
);

CREATE TABLE workers (
    id      INTEGER PRIMARY KEY,
    name    TEXT NOT NULL,
    version TEXT NOT NULL,
    caught  INTEGER NOT NULL DEFAULT 0
);

CREATE TABLE results (
    job             INTEGER PRIMARY KEY REFERENCES jobs,
    partial_sum     TEXT NOT NULL,
    checksum        INTEGER NOT NULL,
    worker          INTEGER NOT NULL REFERENCES workers,
    cpu_nanoseconds INTEGER NOT NULL,
    auditor         INTEGER REFERENCES workers
);

CREATE TABLE disputes (
    job      INTEGER NOT NULL REFERENCES jobs,
    worker   INTEGER NOT NULL REFERENCES workers,
    checksum INTEGER NOT NULL
);

CREATE TABLE runs (
    id      INTEGER PRIMARY KEY,
    owner   TEXT NOT NULL,
    started TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
    outcome TEXT
);

CREATE TABLE set_aside (
    job    INTEGER PRIMARY KEY REFERENCES jobs,
    reason TEXT NOT NULL
);
