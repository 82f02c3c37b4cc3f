//! The `demon` command.

fn main() -> std::process::ExitCode {
    demon_cli::run(std::env::args_os().collect()).into()
}
