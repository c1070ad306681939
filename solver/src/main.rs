//! The `varsmt` program.

fn main() -> std::process::ExitCode {
    varsmt::main()
}
