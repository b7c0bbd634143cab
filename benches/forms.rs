//! Times reading and verifying a method of each form, the best of 20 runs.

use std::time::{Duration, Instant};

fn main() {
    for name in [
        "ark548l2sa",
        "rodas5p",
        "kennedy-carpenter-lewis-5-4-9c",
        "owren-zennaro-5-4",
        "dormand-prince-5-4",
        "dprkn-12-10",
        "sofroniou-spaletta-10",
    ] {
        let time = |_| {
            let start = Instant::now();
            kutta::verify(&kutta::load(name).unwrap()).unwrap().assert_claims();
            start.elapsed()
        };
        println!("{name}: {:.1?}", (0..20).map(time).min().unwrap_or(Duration::ZERO));
    }
}
