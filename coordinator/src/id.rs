//! The numbers that name things.

use std::fmt;

use serde::{Deserialize, Serialize};

macro_rules! id {
    ($(#[$doc:meta])* $Name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub(crate) struct $Name(pub u64);

        impl fmt::Display for $Name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(formatter)
            }
        }
    };
}

id! {
    /// Rising, and never used twice in a ledger.
    JobId
}

id! {
    /// Rising within a job.
    UnitId
}

id! {
    /// One connection of a worker.
    SessionId
}

id! {
    /// A worker's process, across its sessions.
    ProcessId
}
