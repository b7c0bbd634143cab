//! Symmetry: some permutation σ of the stages has b_σi = bᵢ and a_σi,σj + aᵢⱼ = bⱼ
//! (Hairer, Lubich and Wanner, Geometric Numerical Integration, V.2).

use super::isomorphism::{self, OutOfWork};
use crate::analysis::reading::Reading;
use crate::analysis::witness::{Verdict, Witness};
use crate::exact::scalar::Scalar;
use crate::tableau::algebra::{Algebra, Basis};

/// `None` if the search for σ runs out of work.
pub(in crate::analysis) fn symmetric<R: Reading>(
    reading: &R,
    method: &Algebra<R::Scalar>,
) -> Option<Verdict> {
    let against = reading.attempt(|| match method.basis {
        Basis::Stages => by_search(reading, method).transpose(),
        Basis::Legendre => by_parity(reading, method).map(Ok),
    });
    against.transpose().ok().map(Verdict)
}

fn by_search<R: Reading>(
    reading: &R,
    method: &Algebra<R::Scalar>,
) -> Result<Option<Witness>, OutOfWork> {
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
            return Ok(Some(Witness::NoMirror { stage }));
        }
    }
    let clash = |sigma: &[usize]| {
        let mut pairs = (0..m).flat_map(|i| (0..i).flat_map(move |j| [(i, j), (j, i)]));
        pairs.find_map(|(i, j)| {
            let residual = method.q.get(i, j).plus(&method.q.get(sigma[i], sigma[j])).minus(&b[j]);
            (!reading.is_zero(&residual)).then(|| Witness::MirrorEntry {
                entry: (i, j),
                mirror: (sigma[i], sigma[j]),
                residual: reading.value(&residual),
            })
        })
    };
    let mut first: Vec<usize> = Vec::new();
    for candidates in &mirrors {
        let Some(&free) = candidates.iter().find(|k| !first.contains(k)) else {
            return Ok(Some(Witness::NodesNotMirrored));
        };
        first.push(free);
    }
    let witness = reading.attempt(|| clash(&first));
    // Only repeated nodes leave a choice.
    if witness.is_none() || mirrors.iter().all(|candidates| candidates.len() == 1) {
        return Ok(witness);
    }
    let mut labels: Vec<R::Scalar> = Vec::new();
    let mut label = |x: R::Scalar| {
        let known = labels.iter().position(|known| {
            reading.attempt(|| (!reading.is_zero(&x.minus(known))).then_some(())).is_none()
        });
        known.unwrap_or_else(|| (labels.len(), labels.push(x)).0)
    };
    let mut array = |entry: &dyn Fn(usize, usize) -> R::Scalar| {
        (0..m).map(|i| (0..m).map(|j| label(entry(i, j))).collect()).collect::<Vec<Vec<usize>>>()
    };
    let (own, adjoint) =
        (array(&|i, j| method.q.get(i, j)), array(&|k, l| b[l].minus(&method.q.get(k, l))));
    let weights: Vec<usize> = b.iter().cloned().map(label).collect();
    Ok(isomorphism::permutation(&own, &adjoint, [weights.clone(), weights])?
        .map_or(witness, |sigma| clash(&sigma)))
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
