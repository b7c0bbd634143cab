//! Times convergence studies, and shows how the time grows with the steps and the unknowns.
//!
//! Run it with `cargo bench --bench converge`. Each figure is the best of three runs, and includes
//! reading and verifying the method.

use std::time::Instant;

use kutta::numeric::Precision;
use kutta::problems::matrix::{Options, study};

const L_SHAPE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/l-shape/manufactured.toml");

fn seconds(problem: &str, method: &str, adjust: impl Fn(&mut Options)) -> kutta::Result<f64> {
    let mut options = Options::default();
    adjust(&mut options);
    let mut best = f64::INFINITY;
    for _ in 0..3 {
        let start = Instant::now();
        let tableau = kutta::load(method)?;
        std::hint::black_box(study(problem, &tableau, &kutta::verify(&tableau)?, &options)?);
        best = best.min(start.elapsed().as_secs_f64());
    }
    Ok(best)
}

fn main() -> kutta::Result<()> {
    println!("| Default study | Method | f64 | double-double |\n|---|---|---|---|");
    for problem in ["heat-dirichlet", "heat-neumann", "wave", L_SHAPE] {
        for method in ["radau-iia:3", "sdirk4"] {
            let plain = seconds(problem, method, |_| {})?;
            let extended = seconds(problem, method, |o| o.precision = Precision::DoubleDouble)?;
            let name = if problem == L_SHAPE { "L-shape" } else { problem };
            println!("| {name} | {method} | {plain:.3} s | {extended:.3} s |");
        }
    }

    println!("\n| One run of heat-dirichlet, radau-iia:3 | Time | Growth |\n|---|---|---|");
    let run = |steps: usize, cells: usize| {
        seconds("heat-dirichlet", "radau-iia:3", |o| {
            (o.steps, o.cells) = (vec![steps], Some(cells))
        })
    };
    let base = run(200, 2000)?;
    for (steps, cells, time) in
        [(200, 2000, base), (2000, 2000, run(2000, 2000)?), (200, 20_000, run(200, 20_000)?)]
    {
        println!("| {steps} steps, {cells} cells | {time:.3} s | {:.1} |", time / base);
    }
    Ok(())
}
