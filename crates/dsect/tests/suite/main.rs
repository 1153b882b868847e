//! Tests of the whole product, through the command and through the code that it generates.

mod diagnostics;
mod generation;
mod hlasm;
mod kit;
mod nvme;
mod snapshots;
