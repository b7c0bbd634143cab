//! SDIRK families with the stability functions of Hairer and Wanner, Solving ODEs II, IV.6.

use num_rational::BigRational;

/// A family with `stages` stages, g on the diagonal and 1 below it, whose r(z) matches e^z to order
/// `stages`; or to one less, with r(∞) = 0, if it is `damped`.
///
/// With w = z/(1 − gz), such a method has r = 1 + Σ dₖwᵏ, where dₖ = bₖ + … + bₛ. And
/// e^z = exp(w/(1 + gw)) has the coefficients dₖ = Σⱼ C(k−1, j−1)(−g)^(k−j)/j!.
pub fn sdirk(stages: usize, damped: bool) -> String {
    let ratio = |p: usize, q: usize| BigRational::new(p.into(), q.into());
    let d = |k: usize| {
        let terms = (1..=k).scan(ratio(1, 1), |factor, j| {
            let term = format!("{factor}*(-g)^{}", k - j);
            *factor *= ratio(k - j, j * (j + 1));
            Some(term)
        });
        terms.collect::<Vec<_>>().join(" + ")
    };
    // w(∞) = −1/g
    let damping = (1..stages)
        .fold(format!("-(-g)^{stages}"), |sum, k| format!("{sum} - d{k}*(-g)^{}", stages - k));
    let constant = |k: usize| {
        format!("d{k} = '{}'\n", if damped && k == stages { damping.clone() } else { d(k) })
    };
    let row = |i: usize| [vec!["0"; i.saturating_sub(1)], vec!["1"; i.min(1)], vec!["g"]].concat();
    format!(
        "parameter = 'g'\nA = {:?}\nb = {:?}\n[constants]\nd{} = 0\n{}",
        (0..stages).map(row).collect::<Vec<_>>(),
        (1..=stages).map(|k| format!("d{k} - d{}", k + 1)).collect::<Vec<_>>(),
        stages + 1,
        (1..=stages).map(constant).collect::<String>()
    )
}
