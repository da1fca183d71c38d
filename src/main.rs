//! The `qlayer` command.

fn main() {
    qlayer::cli::main()
}
