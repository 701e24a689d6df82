//! The `airtime` command.

fn main() -> std::process::ExitCode {
    airtime::cli::main(std::env::args_os(), None).into()
}
