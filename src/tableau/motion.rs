//! Nyström and splitting methods as matrices and weights, which their conditions are made of.

use super::array::Array;
use super::part::{Part, Role, Section};
use super::sheet::Sheet;
use crate::exact::scalar::Scalar;

/// A step on y″ = f(t, y, y′).
pub(crate) struct Nystrom<S> {
    /// How far each stage drifts with the old velocity.
    pub c: Vec<S>,
    /// How far the result does: 1, but for a splitting method whose drifts miss it.
    pub drift: S,
    /// A with b.
    pub position: Array<S>,
    /// A′ with b′. The matrix has no rows if f does not depend on the velocity.
    pub velocity: Array<S>,
}

/// The flows of a splitting method in turn: a₁, b₁, a₂, …, and an a at the end.
pub(crate) fn flows<S: Clone>(sheet: &Sheet<S>) -> Vec<S> {
    let [a, b] = [Role::A, Role::B].map(|role| sheet.entries_of(Section::Splitting.part(role)));
    (0..a.len() + b.len()).map(|k| [a, b][k % 2][k / 2].clone()).collect()
}

/// A splitting method as a tableau with one stage a flow, and with the weights of each kind of flow.
///
/// A stage sees the earlier flows of the other kind, so the kinds alternate along the edges of a tree.
pub(crate) fn alternating<S: Scalar>(flows: &[S]) -> [Array<S>; 2] {
    let before = |end: usize, kind: usize| -> Vec<S> {
        let entry =
            |(j, x): (usize, &S)| if j < end && j % 2 == kind { x.clone() } else { S::zero() };
        flows.iter().enumerate().map(entry).collect()
    };
    let a: Vec<Vec<S>> = (0..flows.len()).map(|i| before(i, (i + 1) % 2)).collect();
    [0, 1].map(|kind| Array { a: a.clone(), b: before(flows.len(), kind), embedded: None, c: None })
}

impl<S: Scalar> Nystrom<S> {
    /// `None` for the other forms.
    pub fn of(sheet: &Sheet<S>) -> Option<Self> {
        match sheet.section() {
            Section::Nystrom => Some(Self::written(sheet)),
            Section::Splitting => Some(Self::of_flows(&flows(sheet))),
            _ => None,
        }
    }

    fn written(sheet: &Sheet<S>) -> Self {
        let part = |role| Section::Nystrom.part(role);
        let roles = [(Role::BPrimeHat, Part::B_HAT), (Role::BPrimeError, Part::B_ERROR)];
        let embedded = |(role, kind)| Some((kind, sheet.vector(part(role))?.clone()));
        Self {
            c: sheet.entries_of(part(Role::Drifts)).to_vec(),
            drift: S::one(),
            position: sheet.array(Section::Nystrom),
            velocity: Array {
                a: sheet.rows(part(Role::Second)).cloned().unwrap_or_default(),
                b: sheet.entries_of(part(Role::BPrime)).to_vec(),
                embedded: roles.into_iter().find_map(embedded),
                c: None,
            },
        }
    }

    /// With the first kind of flow as the drift, and the second as the kick.
    pub fn of_flows(flows: &[S]) -> Self {
        let kicks: Vec<S> = flows.iter().skip(1).step_by(2).cloned().collect();
        let mut c: Vec<S> = Vec::new();
        for drift in flows.iter().step_by(2) {
            c.push(c.last().map_or(drift.clone(), |sum| sum.plus(drift)));
        }
        let reached = |i: usize| -> Vec<S> {
            let entry =
                |j: usize| if j < i { kicks[j].times(&c[i].minus(&c[j])) } else { S::zero() };
            (0..kicks.len()).map(entry).collect()
        };
        let (a, b) = ((0..kicks.len()).map(reached).collect(), reached(kicks.len()));
        Self {
            drift: c.pop().unwrap_or_else(S::zero),
            c,
            position: Array { a, b, embedded: None, c: None },
            velocity: Array { a: Vec::new(), b: kicks, embedded: None, c: None },
        }
    }

    /// These all vanish in a symplectic method: bᵢ − b′ᵢ(1 − cᵢ), and b′ᵢ(bⱼ − Aᵢⱼ) − b′ⱼ(bᵢ − Aⱼᵢ) for j < i.
    pub fn symplectic_gaps(&self) -> impl Iterator<Item = ((usize, usize), S)> {
        let (Array { a, b, .. }, prime, m) = (&self.position, &self.velocity.b, self.c.len());
        let term = move |i: usize, j: usize| prime[i].times(&b[j].minus(&a[i][j]));
        let own = move |i: usize| b[i].minus(&prime[i].times(&S::one().minus(&self.c[i])));
        let pairs = (0..m).flat_map(|i| (0..i).map(move |j| (i, j)));
        let pairs = pairs.map(move |(i, j)| ((i, j), term(i, j).minus(&term(j, i))));
        (0..m).map(move |i| ((i, i), own(i))).chain(pairs)
    }

    /// The step that undoes a step of length −h.
    pub fn adjoint(&self) -> Self {
        let (b, prime) = (&self.position.b, &self.velocity.b);
        let c: Vec<S> = self.c.iter().map(|c| S::one().minus(c)).collect();
        let less = |x: &[S], y: &[S]| x.iter().zip(y).map(|(x, y)| x.minus(y)).collect::<Vec<_>>();
        let row = |(row, c): (&Vec<S>, &S)| {
            less(row, b).iter().zip(prime).map(|(x, prime)| x.plus(&prime.times(c))).collect()
        };
        let a = self.position.a.iter().zip(&c).map(row).collect();
        let a_prime = self.velocity.a.iter().map(|row| less(prime, row)).collect();
        Self {
            c,
            drift: self.drift.clone(),
            position: Array { a, b: less(prime, b), embedded: None, c: None },
            velocity: Array { a: a_prime, b: prime.clone(), embedded: None, c: None },
        }
    }

    /// What the rows miss of the usual sums: c²/2 for each row of A, and then c for each of A′.
    pub fn row_gaps(&self) -> Vec<S> {
        let half_square = |c: &S| c.times(c).over(&S::integer(2));
        let of_position = self.position.a.iter().zip(self.c.iter().map(half_square));
        let of_velocity = self.velocity.a.iter().zip(self.c.iter().cloned());
        of_position.chain(of_velocity).map(|(row, due)| S::sum(row).minus(&due)).collect()
    }
}
