//! Checks a hand-written stepper twice: from its arrays, and by probing the step itself.
//! The arrays are right. The loop that uses them is not, and only the probe can see that.
//!
//! `cargo run --example probe`

use kutta::{Arrays, Property};

/// Williamson's method of order 3, in two registers.
const A: [f64; 3] = [0.0, -5.0 / 9.0, -153.0 / 128.0];
const B: [f64; 3] = [1.0 / 3.0, 15.0 / 16.0, 8.0 / 15.0];
const C: [f64; 3] = [0.0, 1.0 / 3.0, 3.0 / 4.0];

fn step(f: impl Fn(f64, &[f64]) -> Vec<f64>, t: f64, y: &[f64], h: f64) -> Vec<f64> {
    let (mut y, mut q) = (y.to_vec(), vec![0.0; y.len()]);
    for i in 0..3 {
        // The slip: this should be C[i].
        let slope = f(t + C[i.min(1)] * h, &y);
        for n in 0..y.len() {
            q[n] = A[i] * q[n] + h * slope[n];
            y[n] += B[i] * q[n];
        }
    }
    y
}

fn main() -> kutta::Result<()> {
    let arrays = Arrays::new("the arrays").vector("williamson.A", &A).vector("williamson.B", &B);
    let table = kutta::verify(&arrays.vector("c", &C).tableau()?.expect("order=3")?)?;
    table.assert_claims();
    println!("The arrays are {:?}, of order {}.", table.known_as(), table.order());

    let probed = kutta::verify(&kutta::probe(2, step)?)?;
    println!("The step has order {} on y' = f(t, y).", probed.nonautonomous_order());
    if let Some(witness) = probed.witness(Property::RowSums) {
        println!("Witness: {witness}");
    }
    for suspect in probed.suspects() {
        println!("{} is {}, and should be {}.", suspect.entry, suspect.written, suspect.suggestion);
    }
    assert_eq!((probed.nonautonomous_order(), &*probed.suspects()[0].entry), (1, "c[3]"));
    Ok(())
}

#[test]
fn the_probe_finds_the_slip() -> kutta::Result<()> {
    main()
}
