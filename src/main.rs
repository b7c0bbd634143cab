//! The `kutta` command.

fn main() -> std::process::ExitCode {
    kutta::cli::run(std::env::args_os()).into()
}
