//! Stages that a method could do without (Hairer and Wanner, Solving ODEs II, IV.12).

use crate::analysis::reading::Reading;
use crate::exact::scalar::Scalar;
use crate::tableau::algebra::{Algebra, Basis};

/// Stages that a method could do without, counted from 0.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reducibility {
    /// Stages with no influence on the result (Dahlquist and Jeltsch).
    pub unused: Vec<usize>,
    /// Groups of stages that always have the same value (Hundsdorfer and Spijker).
    pub equal: Vec<Vec<usize>>,
}

pub(super) fn reducibility<R: Reading>(
    reading: &R,
    method: &Algebra<R::Scalar>,
    pattern: &[Vec<bool>],
) -> Reducibility {
    // This basis exists for distinct nodes, and its positive form means positive weights.
    if method.basis == Basis::Legendre {
        return Reducibility::default();
    }
    let m = method.stages();
    let mut used: Vec<usize> = (0..m).filter(|&i| !reading.is_zero(&method.b.get(i))).collect();
    let mut next = 0;
    while let Some(&i) = used.get(next) {
        used.extend((0..m).filter(|&j| pattern[i][j] && !used.contains(&j)).collect::<Vec<_>>());
        next += 1;
    }
    let equal = equal_stages(reading, method).into_iter().filter(|group| group.len() > 1).collect();
    Reducibility { unused: (0..m).filter(|i| !used.contains(i)).collect(), equal }
}

/// The coarsest partition in which stages of one group have equal sums over every group.
fn equal_stages<R: Reading>(reading: &R, method: &Algebra<R::Scalar>) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = vec![(0..method.stages()).collect()];
    loop {
        let sum = |i: usize, group: &Vec<usize>| {
            Scalar::sum(&group.iter().map(|&j| method.q.get(i, j)).collect::<Vec<_>>())
        };
        let alike = |i: usize, k: usize| {
            groups.iter().all(|g| reading.is_zero(&sum(i, g).minus(&sum(k, g))))
        };
        let mut finer: Vec<Vec<usize>> = Vec::new();
        for group in &groups {
            let start = finer.len();
            for &i in group {
                match finer[start..].iter_mut().find(|part| alike(part[0], i)) {
                    Some(part) => part.push(i),
                    None => finer.push(vec![i]),
                }
            }
        }
        if finer.len() == groups.len() {
            return groups;
        }
        groups = finer;
    }
}
