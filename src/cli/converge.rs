//! `converge`

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args) -> kutta::Result<u8> {
    Ok(2)
}
