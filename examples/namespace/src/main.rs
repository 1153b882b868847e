//! Prints the capacity, LBA format and reservation capabilities in an Identify Namespace file.
//!
//! `sample.bin`, beside `Cargo.toml`, is a made-up namespace to try it on.

use std::process::ExitCode;
use std::{env, fs};

use zvm_nvme::idnds::Idnds;
use zvm_nvme::support::Block;

fn main() -> ExitCode {
    let path = env::args().nth(1).ok_or("usage: namespace FILE".to_owned());
    match path.and_then(|path| report(&path).map_err(|cause| format!("{path}: {cause}"))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn report(path: &str) -> Result<(), Box<dyn std::error::Error>> {
    let bytes = fs::read(path)?;
    let (namespace, _) = Idnds::parse(&bytes)?;

    let index = namespace.formatted_lba_size().format_index();
    let format = &namespace.lba_formats()[usize::from(index)];
    let block_size =
        1_u64.checked_shl(format.data_size_log2().into()).ok_or("its block size is absurd")?;
    let blocks = namespace.namespace_capacity();

    println!(
        "capacity:     {blocks} blocks, {} bytes",
        u128::from(blocks) * u128::from(block_size)
    );
    println!(
        "LBA format:   {index}, {block_size} bytes and {} of metadata",
        format.metadata_size()
    );
    println!("reservations: {:?}", namespace.reservation_capabilities());
    Ok(())
}
