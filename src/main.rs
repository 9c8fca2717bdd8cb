//! The program `knotary`.

fn main() -> std::process::ExitCode {
    knotary::cli::main(std::env::args_os()).into()
}
