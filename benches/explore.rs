//! Times `explore` on the SDIRK families of Hairer and Wanner's Tables IV.6.3 and IV.6.4.

#[path = "../tests/support/sdirks.rs"]
mod sdirks;

use std::time::Instant;

fn main() -> kutta::Result<()> {
    println!("| stages | order = stages | one less, with r(∞) = 0 |\n|---|---|---|");
    for stages in [4, 6, 8, 10] {
        print!("| {stages} |");
        for damped in [false, true] {
            let (family, start) =
                (kutta::Parametric::parse(&sdirks::sdirk(stages, damped))?, Instant::now());
            let found = kutta::explore(&family)?;
            std::hint::black_box(kutta::output::exploration(
                &found,
                &kutta::rational("1/4")?,
                Default::default(),
            ));
            print!(" {:.2} s |", start.elapsed().as_secs_f64());
        }
        println!();
    }
    Ok(())
}
