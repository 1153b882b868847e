//! The `dsect` command.

// Building and printing syntax trees is mostly small allocations.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    dsect::cli::main()
}
