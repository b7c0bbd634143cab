//! The `kutta` command.

fn main() {}
