//! The coordinator of a shellcount cluster: jobs, scheduling and the ledger.
