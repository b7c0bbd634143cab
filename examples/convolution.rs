//! Solves a fractional differential equation by convolution quadrature.
//!
//! Run it with `cargo run --example convolution`, or name a method: `... -- sdirk4`.

use kutta::numeric::convolution::Quadrature;
use kutta::numeric::{Complex, Method, calculus};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let name = std::env::args().nth(1).unwrap_or_else(|| "radau-iia:3".to_owned());
    let method = Method::<f64>::new(&kutta::load(&name)?)?;

    // ∂^(1/2) x + x = g has the solution x = t⁵ for this g, as ∂^(1/2) t⁵ = Γ(6)/Γ(11/2) t^(9/2).
    let symbol = |s: &Complex<f64>| s.sqrt() + 1.0;
    let factor = 256.0 / (63.0 * std::f64::consts::PI.sqrt());
    let g = |t: &f64| vec![factor * t.abs().powf(4.5) + t.powi(5)];

    println!("steps  x(1)            error");
    for steps in [8, 16, 32, 64] {
        let k = 1.0 / steps as f64;
        let data = calculus::sample(&method, &k, steps, g);
        let stages = Quadrature::new(&method, k, steps)?.solve(symbol, &data)?;
        let x = calculus::post_process(&method, &stages)?[steps][0];
        println!("{steps:>5}  {x:.12}  {:.2e}", (x - 1.0).abs());
    }

    let weights = Quadrature::new(&method, 0.125, 8)?.weights(symbol)?;
    println!("\nthe weight W₁ for k = 1/8:");
    (0..method.stages()).for_each(|i| println!("{:10.6?}", weights[1].row(i)));
    Ok(())
}
