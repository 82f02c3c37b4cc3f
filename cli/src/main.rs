//! The `demon` command.

fn main() -> std::process::ExitCode {
    demon_cli::main()
}
