//! Proves the order of Radau IIA, prints its Lemma 4.1 table, and predicts a rate.
//!
//! `cargo run --example verify`

use kutta::{Family, Rates, Tableau};

fn main() -> kutta::Result<()> {
    let findings = kutta::verify(&Tableau::family(Family::RadauIia, 5)?)?;
    println!("order {}, stage order {}", findings.order(), findings.stage_order());
    for defect in findings.defects().iter().filter(|defect| defect.beta == 0) {
        match &defect.leading_term {
            Some((order, coefficient)) => {
                println!("r_{},0 = {coefficient} z^{order} + …", defect.ell)
            }
            None => println!("r_{},0 = 0", defect.ell),
        }
    }
    let prediction = Rates::new(&findings, &kutta::rational("1/4")?).graph_norm;
    match prediction.rate {
        Ok(rate) => println!("graph-norm rate {rate}, by {}", prediction.theorem),
        Err(reason) => println!("no graph-norm rate: {reason}"),
    }
    Ok(())
}
