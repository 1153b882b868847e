//! Prints a JOB block through accessors that `build.rs` has generated.

use zerocopy::FromBytes;

mod blocks {
    include!(concat!(env!("OUT_DIR"), "/blocks.rs"));
}

fn main() {
    let bytes = b"\xD4\xC1\xC9\xD5\xE3\x40\x80\x05";
    let job = blocks::job::Job::ref_from_bytes(bytes).expect("a JOB has eight bytes");
    println!("{job:?}");
}
