//! Tests of the whole product, through the command and through the code that it generates.

mod c;
mod code_pages;
mod corpus;
mod corrections;
mod decode;
mod diagnostics;
mod diff;
mod faults;
mod forms;
mod generation;
mod hlasm;
mod interface;
mod kit;
mod manual;
mod meaning;
mod mutants;
mod names;
mod nvme;
mod readings;
mod regeneration;
mod round_trip;
mod samples;
mod saved;
mod snapshots;
mod source;
mod source_sets;
