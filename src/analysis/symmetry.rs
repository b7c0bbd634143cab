//! Symmetry: some permutation σ of the stages has b_σi = bᵢ and a_σi,σj + aᵢⱼ = bⱼ
//! (Hairer, Lubich and Wanner, Geometric Numerical Integration, V.2).

use super::reading::Reading;
use super::witness::{Verdict, Witness};
use crate::exact::scalar::Scalar;
use crate::tableau::algebra::{Algebra, Basis};

pub(super) fn symmetric<R: Reading>(reading: &R, method: &Algebra<R::Scalar>) -> Verdict {
    Verdict(reading.attempt(|| match method.basis {
        Basis::Stages => by_search(reading, method),
        Basis::Legendre => by_parity(reading, method),
    }))
}

fn by_search<R: Reading>(reading: &R, method: &Algebra<R::Scalar>) -> Option<Witness> {
    let (m, b) = (method.stages(), method.b.to_vec());
    let total = Scalar::sum(&b);
    let nodes: Vec<R::Scalar> = (0..m).map(|i| method.c.get(i, i)).collect();
    let mut mirrors = Vec::new();
    for stage in 0..m {
        let mirrors_it = |&k: &usize| {
            let sum = method.q.get(stage, stage).plus(&method.q.get(k, k));
            let conditions = [
                nodes[stage].plus(&nodes[k]).minus(&total),
                b[stage].minus(&b[k]),
                sum.minus(&b[stage]),
            ];
            reading.attempt(|| conditions.iter().find(|x| !reading.is_zero(x))).is_none()
        };
        mirrors.push((0..m).filter(mirrors_it).collect::<Vec<_>>());
        if mirrors[stage].is_empty() {
            return Some(Witness::NoMirror { stage });
        }
    }
    let mut clash = None;
    let found = extend(&mirrors, &mut Vec::new(), &mut |(i, j), (k, l)| {
        let residual = method.q.get(i, j).plus(&method.q.get(k, l)).minus(&b[j]);
        let holds = reading.is_zero(&residual);
        if !holds && clash.is_none() {
            clash = Some(Witness::MirrorEntry {
                entry: (i, j),
                mirror: (k, l),
                residual: reading.value(&residual),
            });
        }
        holds
    });
    (!found).then(|| clash.unwrap_or(Witness::NodesNotMirrored))
}

/// Backtracks, which only repeated nodes make necessary.
fn extend(
    mirrors: &[Vec<usize>],
    sigma: &mut Vec<usize>,
    holds: &mut impl FnMut((usize, usize), (usize, usize)) -> bool,
) -> bool {
    let i = sigma.len();
    let Some(candidates) = mirrors.get(i) else { return true };
    candidates.iter().any(|&k| {
        let fits = !sigma.contains(&k)
            && sigma
                .iter()
                .enumerate()
                .all(|(j, &l)| holds((i, j), (k, l)) && holds((j, i), (l, k)));
        sigma.push(k);
        let complete = fits && extend(mirrors, sigma, holds);
        sigma.pop();
        complete
    })
}

/// The mirror x ↦ 1 − x multiplies Pₖ by (−1)ᵏ. It must take c to 1 − c and Q to 1bᵀ − Q.
fn by_parity<R: Reading>(reading: &R, method: &Algebra<R::Scalar>) -> Option<Witness> {
    let m = method.stages();
    let even = || (0..m).flat_map(|k| (k % 2..m).step_by(2).map(move |l| (k, l)));
    let twice_minus = |x: R::Scalar, y: R::Scalar| x.times_integer(2).minus(&y);
    let node_fails = |(k, l)| {
        !reading.is_zero(&twice_minus(method.c.get(k, l), Scalar::integer(u8::from(k == l))))
    };
    if even().any(node_fails) {
        return Some(Witness::NodesNotMirrored);
    }
    even().find_map(|(k, l)| {
        let residual = twice_minus(method.q.get(k, l), method.one.get(k).times(&method.b.get(l)));
        (!reading.is_zero(&residual)).then(|| Witness::MirrorMode {
            k,
            l,
            residual: reading.value(&residual),
        })
    })
}
