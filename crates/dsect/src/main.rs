//! The `dsect` command.

fn main() -> std::process::ExitCode {
    dsect::cli::main()
}
