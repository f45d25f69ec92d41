//! The worker of a shellcount cluster.
