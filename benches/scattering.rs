//! Times the largest scattering study of the docs: `cargo bench --bench scattering`.

use std::time::Instant;

use kutta::output::{Format, convergence};

use kutta::problems::bem::Polygon;
use kutta::problems::scattering::{Scattering, Side};

/// The most resident memory so far, where Linux reports it.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

fn main() -> kutta::Result<()> {
    let start = Instant::now();
    let radau = kutta::load("radau-iia:5")?;
    let hollow = Polygon::built_in("hollow-square")?;
    let problem = Scattering::new(hollow, Side::Interior, Scattering::PANEL_LENGTH, 12)?;
    let steps = [16, 32, 64, 128, 256];
    let study = problem.study(&radau, &kutta::verify(&radau)?, &steps, &|_| ())?;
    let seconds = start.elapsed().as_secs_f64();

    println!("{}", convergence::render(&study, Format::Text));
    println!("{seconds:.1} s on {} threads", rayon::current_num_threads());
    if let Some(megabytes) = peak_megabytes() {
        println!("{megabytes:.0} MB at the peak");
    }
    Ok(())
}
