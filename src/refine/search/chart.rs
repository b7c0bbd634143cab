//! Picks one solution: the unknowns that are free get short fractions, and Newton's method the rest.

use num_rational::BigRational;

use super::descent::Point;
use super::{bits, ten_to};
use crate::exact::ball::Ball;
use crate::exact::number::Number;
use crate::exact::rational::{add, simplest_between, sub};
use crate::exact::scalar::Scalar;
use crate::refine::matrices::{Inverse, Span, dot, largest, subtract};
use crate::refine::proof::conditions::Conditions;
use crate::refine::proof::jet::Jet;
use crate::refine::proof::unknowns::Unknown;
use crate::tableau::part::Role;

/// A fraction that falls so close by chance only once in 10^this times was the author's choice.
const CONSPICUOUS: f64 = 3.0;
/// An unknown that moves 10^this times less than the others would make a poor parameter.
const STIFF: f64 = 5.0;
const GUARD_DIGITS: f64 = 40.0;
const MOST_JACOBIANS: usize = 6;

/// The solutions near a point: which conditions are independent, and the directions that they forbid.
pub(crate) struct Tangent {
    rows: Vec<usize>,
    normals: Span,
}

/// After the nodes and the diagonal, which unknowns are fixed first.
#[derive(Clone, Copy)]
pub(crate) enum Choice {
    EarlyRows,
    Weights,
    LateRows,
    /// As the first, and even a conspicuous entry comes after them.
    Nodes,
    /// Stage by stage, so that the late nodes follow from the early entries.
    Stages,
}

/// A square system, and its solution.
pub(crate) struct Chart {
    pub x: Vec<Ball>,
    pub fixed: Vec<Option<BigRational>>,
    rows: Vec<usize>,
    inverse: Option<Inverse>,
}

impl Tangent {
    pub fn new(conditions: &Conditions<'_>, point: &Point) -> Self {
        let working = bits(point.digits + GUARD_DIGITS / 2.0);
        // A direction of no special kind that is kept tangent, and so shows a redundant row at once.
        let generic =
            |k: usize| Ball::one().with_precision(working).over(&Ball::integer(k * k + 7));
        let mut probe: Vec<Ball> = (0..point.x.len()).map(generic).collect();
        let mut tangent = Self { rows: Vec::new(), normals: Span::default() };
        for (i, row) in point.linearised(conditions, working).1.iter().enumerate() {
            let is_new = dot(row, &probe).size().log10() > point.least - STIFF;
            if let Some(rest) = is_new.then(|| tangent.normals.rest(row, point.least)).flatten() {
                tangent.normals.add(rest, &mut probe);
                tangent.rows.push(i);
            }
        }
        tangent
    }

    pub fn is_a_point(&self, point: &Point) -> bool {
        self.rows.len() == point.x.len()
    }

    /// `slack` is log₁₀ of how many times worse than it prints the table is.
    pub fn chart(
        &self,
        conditions: &Conditions<'_>,
        point: &Point,
        choice: Choice,
        slack: f64,
    ) -> Chart {
        let (all, n) = (&conditions.unknowns.all, point.x.len());
        let mut order: Vec<usize> = (0..n).collect();
        order.sort_by_key(|&k| {
            let (role, rank) = (all[k].at.part.role, k as isize);
            let rank = match choice {
                Choice::EarlyRows | Choice::Nodes | Choice::Stages => (role >= Role::B, rank),
                Choice::Weights => (role < Role::B, rank),
                Choice::LateRows => (role < Role::B, -rank),
            };
            (!all[k].is_parameter, role == Role::C, rank)
        });
        let (mut normals, mut x, mut fixed) =
            (self.normals.clone(), point.x.clone(), vec![None; n]);
        let (working, mut free) = (bits(point.digits), n - self.rows.len());
        // Together, the moves to the other fractions come to half an uncertainty.
        let share = -0.3 - (free.max(1) as f64).log10() / 2.0;
        let mut turns: Vec<_> =
            [true, false].into_iter().flat_map(|x| order.iter().map(move |&k| (x, k))).collect();
        turns.sort_by_key(|&(is_choosy, k)| {
            let Unknown { at, is_parameter, is_short, .. } = all[k];
            match (choice, at.part.role) {
                (Choice::Nodes, _) => usize::from(!is_parameter),
                (Choice::Stages, _) if is_choosy && is_parameter => 0,
                (Choice::Stages, Role::C) => 1 + at.column,
                (Choice::Stages, role) if role < Role::B => 1 + at.row,
                (Choice::Stages, _) => usize::MAX,
                _ => usize::from(!(is_choosy && is_short)),
            }
        });
        for (is_choosy, k) in turns {
            if free == 0 || fixed[k].is_some() {
                continue;
            }
            let near = |log: f64| {
                let (x, radius) = (x[k].midpoint(), ten_to(log, 0).midpoint());
                simplest_between(&sub(&x, &radius), &add(&x, &radius))
            };
            let (radius, simplest) = (all[k].place + slack + 0.5, near(all[k].place + slack + 0.5));
            let odds = 2.0 * Ball::integer(simplest.denom().clone()).size().log10() + radius;
            let chosen = all[k].written.as_rational().filter(|_| all[k].is_short);
            if is_choosy && chosen.is_none() && odds > -CONSPICUOUS {
                continue;
            }
            let unit: Vec<Ball> =
                (0..n).map(|j| Ball::integer(u8::from(j == k)).with_precision(working)).collect();
            let least = if is_choosy { point.place / 2.0 } else { -STIFF.min(-point.place / 3.0) };
            let Some(direction) = normals.rest(&unit, least) else { continue };
            // Moving this unknown by one uncertainty moves the table by 10^−freedom of them.
            let freedom = direction[k].size().log10() / 2.0;
            let value = match is_choosy {
                true => chosen.cloned().unwrap_or(simplest),
                false => near(all[k].place + freedom + share),
            };
            let gap = x[k].minus(&Ball::from_rational(&value, working));
            if is_choosy && gap.size().log10() - freedom > radius + 0.5 {
                continue;
            }
            let moves: Vec<Ball> =
                direction.iter().zip(&point.scales).map(|(x, s)| x.times(s)).collect();
            subtract(&mut x, &gap.over(&moves[k].center()), &moves);
            normals.add(direction, &mut []);
            (fixed[k], free) = (Some(value), free - 1);
        }
        Chart { x, fixed, rows: self.rows.clone(), inverse: None }
    }
}

impl Chart {
    pub fn values(&self) -> Vec<Number> {
        let value = |(x, fixed): (&Ball, &Option<_>)| fixed.clone().unwrap_or_else(|| x.midpoint());
        self.x.iter().zip(&self.fixed).map(|x| value(x).into()).collect()
    }

    /// Goes on until all conditions hold to `digits` digits. A Jacobian serves for many steps.
    pub fn solve(&mut self, conditions: &Conditions<'_>, point: &Point, digits: f64) -> Option<()> {
        let full = bits(digits + GUARD_DIGITS);
        for (x, fixed) in self.x.iter_mut().zip(&self.fixed) {
            *x = fixed
                .as_ref()
                .map_or(x.clone(), |x| Ball::from_rational(x, full))
                .with_precision(full)
                .center();
        }
        let (mut before, mut gain, mut jacobians) = (0.0_f64, point.digits, 0);
        loop {
            let working = bits((2.0 * gain - before).min(digits) + GUARD_DIGITS);
            let residuals = conditions.at(&self.x, working);
            let own: Vec<Ball> = self.rows.iter().map(|&i| residuals[i].center()).collect();
            let size = largest(&own).max(-(2.0 * gain - before).min(digits + GUARD_DIGITS / 2.0));
            if size < -digits && working == full {
                return (largest(&residuals) < GUARD_DIGITS / 2.0 - digits).then_some(());
            }
            // A new Jacobian gains as many digits a step as the point has.
            let is_slow = before - size < (-size).min(point.digits).min(digits + size) / 4.0;
            if self.inverse.is_none() || is_slow {
                jacobians += 1;
                self.inverse =
                    Some(self.inverted(conditions, point).filter(|_| jacobians <= MOST_JACOBIANS)?);
            }
            let inverse = self.inverse.as_ref()?;
            for (&k, row) in inverse.columns.iter().zip(&inverse.rows) {
                let row: Vec<Ball> = row.iter().map(|x| x.with_precision(working)).collect();
                self.x[k] = self.x[k].minus(&dot(&row, &own).times(&point.scales[k])).center();
            }
            (before, gain) = (size, gain.max(before - size).min(point.digits));
        }
    }

    fn inverted(&self, conditions: &Conditions<'_>, point: &Point) -> Option<Inverse> {
        let working = bits(point.digits + GUARD_DIGITS / 2.0);
        let jet = |(k, x): (usize, &Ball)| match self.fixed[k] {
            Some(_) => Jet::constant(x.with_precision(working)),
            None => {
                Jet::variable(x.with_precision(working), k, point.scales[k].with_precision(working))
            }
        };
        let jets =
            conditions.jets(&self.x.iter().enumerate().map(jet).collect::<Vec<_>>(), working);
        let rows = self.rows.iter().map(|&i| jets[i].clone().gradient(self.x.len()));
        Inverse::new(&rows.collect(), point.least - STIFF)
    }
}
