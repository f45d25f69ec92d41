//! The gRPC protocol of a shellcount cluster.
