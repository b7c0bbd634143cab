//! Whether a step of length −h undoes one of length h, as far as the coefficients show it.

use crate::analysis::reading::Reading;
use crate::analysis::structure::isomorphism::permutation;
use crate::analysis::witness::{Verdict, Witness};
use crate::exact::scalar::Scalar;
use crate::tableau::motion::Nystrom;

/// A length, and the place of its entry.
type Placed<R> = (usize, <R as Reading>::Scalar);

/// Once zeros are dropped and neighbours of one kind are joined, the flows must be a palindrome.
pub(super) fn of_flows<R: Reading>(reading: &R, flows: &[R::Scalar]) -> Verdict {
    // Each with the place of its first entry, whose parity is its kind.
    let mut joined: Vec<Placed<R>> = Vec::new();
    for (place, flow) in flows.iter().enumerate() {
        let before = joined.pop_if(|(last, _)| *last % 2 == place % 2);
        let next = before.map_or((place, flow.clone()), |(last, sum)| (last, sum.plus(flow)));
        joined.extend((!reading.is_zero(&next.1)).then_some(next));
    }
    let name = |place: usize| format!("{}[{}]", ["a", "b"][place % 2], place / 2 + 1);
    match &joined[..] {
        [(first, _), .., (last, _)] if first % 2 != last % 2 => {
            let (first, last) = (name(*first), name(*last));
            Verdict(Some(Witness::Said(format!("it starts with {first} and ends with {last}"))))
        }
        _ => palindrome(reading, &joined, name),
    }
}

/// A symmetric base method undoes itself, so neighbours w and −w drop out, as zeros do.
pub(super) fn of_steps<R: Reading>(reading: &R, weights: &[R::Scalar]) -> Verdict {
    let mut left: Vec<Placed<R>> = Vec::new();
    for (place, weight) in weights.iter().enumerate().filter(|(_, x)| !reading.is_zero(x)) {
        if left.pop_if(|(_, last)| reading.is_zero(&last.plus(weight))).is_none() {
            left.push((place, weight.clone()));
        }
    }
    palindrome(reading, &left, |place| format!("weights[{}]", place + 1))
}

fn palindrome<R: Reading>(
    reading: &R,
    lengths: &[Placed<R>],
    name: impl Fn(usize) -> String,
) -> Verdict {
    let witness = |((i, x), (j, y)): (&Placed<R>, &Placed<R>)| {
        let gap = x.minus(y);
        (!reading.is_zero(&gap)).then(|| Witness::Gap {
            subject: format!("{} − {}", name(*i), name(*j)),
            difference: reading.value(&gap),
        })
    };
    Verdict(reading.attempt(|| lengths.iter().zip(lengths.iter().rev()).find_map(&witness)))
}

/// Gives equal numbers the same label.
struct Labels<'a, R: Reading>(&'a R, Vec<Vec<R::Scalar>>);

impl<R: Reading> Labels<'_, R> {
    fn of(&mut self, numbers: Vec<R::Scalar>) -> usize {
        let Self(reading, known) = self;
        let differs = |(x, y): &(&R::Scalar, &R::Scalar)| !reading.is_zero(&x.minus(y));
        let is_same = |other: &Vec<R::Scalar>| {
            reading.attempt(|| other.iter().zip(&numbers).find(differs)).is_none()
        };
        known.iter().position(is_same).unwrap_or_else(|| {
            known.push(numbers);
            known.len() - 1
        })
    }
}

/// The adjoint must be the method with its stages in another order. `None` past the limit on the search.
pub(super) fn of_nystrom<R: Reading>(reading: &R, method: &Nystrom<R::Scalar>) -> Option<Verdict> {
    let (adjoint, m) = (method.adjoint(), method.c.len());
    let mut unlike = None;
    let undecided = reading.attempt(|| {
        let mut labels = Labels(reading, Vec::new());
        let colours = [method, &adjoint].map(|x| -> Vec<usize> {
            let stage = |i: usize| [&x.c, &x.position.b, &x.velocity.b].map(|x| x[i].clone());
            (0..m).map(|i| labels.of(stage(i).into())).collect()
        });
        if let Some(i) = (1..=m).find(|i| !colours[0].contains(&colours[1][i - 1])) {
            unlike = Some(format!(
                "no stage k has c[k] = 1 − c[{i}], b′[k] = b′[{i}] and b[k] = b′[{i}] − b[{i}]"
            ));
            return Some(false);
        }
        let mut labels = Labels(reading, Vec::new());
        let [own, mirrored] = [method, &adjoint].map(|x| -> Vec<Vec<usize>> {
            let matrices = || [&x.position.a, &x.velocity.a].into_iter().filter(|a| !a.is_empty());
            let mut label =
                |i: usize, j: usize| labels.of(matrices().map(|a| a[i][j].clone()).collect());
            (0..m).map(|i| (0..m).map(|j| label(i, j)).collect()).collect()
        });
        match permutation(&own, &mirrored, colours) {
            Ok(Some(_)) => None,
            Ok(None) => {
                unlike = Some("no order of the stages gives the matrices of the adjoint".into());
                Some(false)
            }
            Err(_) => Some(true),
        }
    });
    (undecided != Some(true)).then(|| Verdict(undecided.and(unlike).map(Witness::Said)))
}
