//! The reading of a rounded table: f counts as zero if |f| ≤ Σ|∂f/∂xⱼ|·uⱼ.
//!
//! Floats appear here only to compare sizes, and every verdict that rests on them is labelled
//! approximate. All sizes are logarithms to base 10. `docs/rounded-tables.md` gives the reasons.

use std::cell::{Cell, RefCell};
use std::f64::consts::LOG10_2;

use num_rational::BigRational;

use super::uncertain::{Reach, Uncertain};
use super::{Reading, Slack};
use crate::analysis::order::trees::space::PackedSpace;
use crate::analysis::order::trees::sweep::Condition;
use crate::exact::ball::packed::Packed;
use crate::exact::ball::{Ball, Exact};
use crate::exact::linear::{Matrix, Vector};
use crate::exact::number::value::Value;
use crate::exact::polynomial::Polynomial;
use crate::exact::rational::decimal;
use crate::exact::scalar::Scalar;
use crate::tableau::array::Entry;
use crate::tableau::claims::Property;
use crate::tableau::precision::Precision;
use crate::tableau::sheet::Sheet;

const NONE: f64 = f64::NEG_INFINITY;
/// Two sizes are told apart if they differ by a factor of 100.
pub(crate) const CLEAR: f64 = 2.0;
/// A table is worse than it prints if it needs one digit more, or holds to 10⁻⁹.
const LAST_DIGIT: f64 = 1.0;
const CEILING: f64 = -9.0;
/// True residuals of Gauss and Radau methods fall below the ceiling above this order.
const LAST_LENIENT_ORDER: usize = 16;
/// The bound is of first order, and a digit that was cut can attain it.
pub(crate) const SECOND_ORDER: f64 = 0.005;

/// What it took to accept the conditions of a rounded table.
#[derive(Clone, Debug)]
pub struct Rounding {
    /// The largest relative residual is below 10^−digits.
    pub digits: u32,
    /// log₁₀ of how far the entries were allowed to be off.
    pub log_tolerance: f64,
    /// The digits that the table prints, unless the tolerance was given.
    pub printed: Option<u32>,
    /// The tolerance had to go above what the printed digits explain.
    pub raised: bool,
    /// How many times the rounding the worst residual is, or 0 if it is less.
    pub(crate) excess: f64,
    /// The verdicts for which the digits may be too few.
    pub doubtful: Vec<Property>,
}

impl Rounding {
    /// How far an entry with the uncertainty `place` may lie from its method. A table that was solved
    /// for until its residuals were lost in its rounding can be further off than those.
    pub(crate) fn leash(&self, place: f64) -> f64 {
        let explained = -f64::from(self.digits) - self.excess;
        (place + LAST_DIGIT).max((explained + CLEAR).min(CEILING))
    }

    /// The excess, if it is a clear one.
    pub(crate) fn loss(&self) -> Option<f64> {
        Some(self.excess).filter(|&excess| excess > CLEAR)
    }
}

#[derive(Clone, Copy)]
struct Record {
    /// If the table is worse than it prints: by how much of max(1, |x|) each entry may be off.
    floor: f64,
    /// The largest accepted: multiple of the rounding, relative residual, and that of a tree.
    multiple: f64,
    relative: f64,
    of_order: f64,
    /// Something was accepted that may well not be zero.
    is_loose: bool,
    /// Something failed, but not clearly; so what passed before it may have failed unseen.
    is_narrow: bool,
}

const BLANK: Record = Record {
    floor: NONE,
    multiple: NONE,
    relative: NONE,
    of_order: NONE,
    is_loose: false,
    is_narrow: false,
};

pub(crate) struct Tolerant {
    precision: Precision,
    /// A tolerance that was given in place of the digits.
    given: Option<f64>,
    record: Cell<Record>,
    /// The least floor that would have let a failure pass.
    nearest_miss: Cell<f64>,
    /// While set, only clear failures count.
    is_generous: Cell<bool>,
    /// While set, the floor stays where it is, since no report would show that it rose.
    is_strict: Cell<bool>,
    doubtful: RefCell<Vec<Property>>,
}

impl Tolerant {
    pub fn printed(precision: Precision) -> Self {
        Self::new(precision, None, NONE)
    }

    /// Each entry may be off by `tolerance` times max(1, |x|).
    pub fn given(entries: &Sheet<Entry>, tolerance: &BigRational) -> Self {
        let log = Ball::from_rational(tolerance, 0).size().log10();
        Self::new(Precision::uniform(entries, log), Some(log), NONE)
    }

    fn new(precision: Precision, given: Option<f64>, floor: f64) -> Self {
        Self {
            precision,
            given,
            record: Cell::new(Record { floor, ..BLANK }),
            nearest_miss: Cell::new(f64::INFINITY),
            is_generous: Cell::new(false),
            is_strict: Cell::new(false),
            doubtful: RefCell::default(),
        }
    }

    /// With all that it has learnt about the table, and nothing accepted yet.
    pub fn afresh(&self) -> Self {
        Self::new(self.precision.clone(), self.given, self.record.get().floor)
    }

    /// False if it has turned something down that it would accept by now.
    pub fn is_settled(&self) -> bool {
        self.nearest_miss.get() > self.record.get().floor
    }

    pub fn precision(&self) -> &Precision {
        &self.precision
    }

    /// The bits that the finest part carries.
    pub fn data_bits(&self) -> u32 {
        self.precision.finest() * 10 / 3
    }

    /// The entries with their uncertainties, carried with `extra` bits beyond their own.
    pub fn read(&self, entries: &Sheet<Entry>, extra: u32) -> Sheet<Uncertain> {
        entries.map_placed(|at, entry| {
            let x = entry.value.enclose(self.data_bits() + extra);
            match self.precision.place(at) {
                Some(place) => Uncertain::entry(x, place),
                None => Uncertain::certain(x),
            }
        })
    }

    /// `None` if nothing but zeros was accepted, so that the literal reading says the same.
    pub fn rounding(&self) -> Option<Rounding> {
        let Record { floor, multiple, relative, .. } = self.record.get();
        let printed = self.precision.coarsest();
        let held = if relative > NONE { -relative } else { f64::from(printed) - multiple.max(0.0) };
        (multiple > NONE).then(|| Rounding {
            digits: held.max(0.0) as u32,
            log_tolerance: self.given.unwrap_or(floor.max(-f64::from(printed))),
            printed: self.given.is_none().then_some(printed),
            raised: floor > NONE,
            excess: if self.given.is_some() { 0.0 } else { multiple.max(0.0) },
            doubtful: self.doubtful.borrow().clone(),
        })
    }

    fn bound(&self, reach: Reach) -> f64 {
        reach.by_rounding.max(self.record.get().floor + reach.by_size) + SECOND_ORDER
    }

    fn note(&self, change: impl FnOnce(&mut Record)) {
        let mut record = self.record.get();
        change(&mut record);
        self.record.set(record);
    }
}

impl Reading for Tolerant {
    type Scalar = Uncertain;
    type Screen = PackedSpace;

    fn vanishes(&self, x: &Uncertain, slack: Slack<'_, Uncertain>) -> bool {
        if x.written().may_be_zero() {
            return true;
        }
        let (size, reach) = (x.written().size().log10(), x.reach());
        let (scale, is_lenient) = match slack {
            Slack::None => (None, false),
            Slack::Relative => (Some(0.0), false),
            Slack::Order(order) => (Some(0.0), order <= LAST_LENIENT_ORDER),
            Slack::Beside(other) => (Some(other.written().size().log10()), true),
        };
        let is_order = matches!(slack, Slack::Relative | Slack::Order(_));
        let is_below = |limit: f64| scale.is_some_and(|scale| size - scale <= limit);
        let multiple = size - reach.by_rounding;
        // The order conditions show how good the table is, so no floor can excuse them.
        let bound = match self.given {
            Some(tolerance) if is_order => tolerance,
            None if is_order && is_lenient => reach.by_rounding + SECOND_ORDER,
            _ => self.bound(reach),
        };
        let is_sloppy = is_order && is_lenient && multiple <= LAST_DIGIT && is_below(-2.0 * CLEAR);
        // A power of a small node is tiny too, but no tiny change of the entries makes it zero.
        let is_damage = is_order || size - reach.by_size <= CEILING;
        let is_excused = match self.given {
            Some(tolerance) => is_below(tolerance),
            None if self.is_strict.get() && size > self.bound(reach) => false,
            // Where no rounded entry matters, the residual is real.
            None => {
                is_sloppy || (is_lenient && is_below(CEILING) && is_damage && multiple.is_finite())
            }
        };
        if size > bound && !is_excused {
            let is_narrow = size < bound + CLEAR && self.given.is_none();
            if !(is_order && is_lenient) {
                self.nearest_miss.update(|floor| floor.min(size - reach.by_size));
            }
            self.note(|record| record.is_narrow |= is_narrow);
            return is_narrow && self.is_generous.get();
        }
        self.note(|record| {
            if size > bound && self.given.is_none() && !self.is_strict.get() {
                // Other quantities will feel the same damage, some of them more.
                record.floor = record.floor.max(size - reach.by_size + LAST_DIGIT);
                record.is_loose |= !is_below(CEILING);
            }
            record.is_loose |= self.given.is_none() && scale.is_some_and(|x| bound + CLEAR > x);
            record.multiple = record.multiple.max(multiple.min(f64::MAX));
            if let Some(scale) = scale.filter(|_| is_order || size > bound) {
                record.relative = record.relative.max(size - scale);
            }
            if is_order {
                record.of_order = record.of_order.max(size);
            }
        });
        true
    }

    fn attempt<F>(&self, mut search: impl FnMut() -> Option<F>) -> Option<F> {
        let before = self.record.get();
        self.note(|record| record.is_narrow = false);
        let mut found = search();
        let mut is_narrow = self.record.get().is_narrow;
        if found.is_some() {
            // One clear failure leaves no doubt, and makes the better witness.
            if is_narrow && !self.is_generous.replace(true) {
                let clear = search();
                self.is_generous.set(false);
                (is_narrow, found) = (clear.is_none(), clear.or(found));
            }
            self.record.set(before);
        }
        self.note(|record| record.is_narrow = before.is_narrow || is_narrow);
        found
    }

    fn strictly<T>(&self, decide: impl FnOnce() -> T) -> T {
        let was_strict = self.is_strict.replace(true);
        let verdict = decide();
        self.is_strict.set(was_strict);
        verdict
    }

    fn aside<T>(&self, decide: impl FnOnce() -> T) -> T {
        let (record, nearest_miss) = (self.record.get(), self.nearest_miss.get());
        let verdict = self.strictly(decide);
        self.record.set(record);
        self.nearest_miss.set(nearest_miss);
        verdict
    }

    fn about<T>(&self, property: Property, decide: impl FnOnce() -> T) -> T {
        let (verdict, record) = (decide(), self.record.get());
        self.record.set(Record { is_loose: false, is_narrow: false, ..record });
        if record.is_loose || record.is_narrow {
            let mut doubtful = self.doubtful.borrow_mut();
            let is_new = !doubtful.contains(&property);
            doubtful.extend(is_new.then_some(property));
        }
        verdict
    }

    fn doubt(&self) {
        self.note(|record| record.is_loose = true);
    }

    fn margin(&self, x: &Uncertain) -> BigRational {
        let bound = self.bound(x.reach());
        if bound > NONE { decimal::above(bound) } else { BigRational::default() }
    }

    fn screen(&self, q: &Matrix<Uncertain>) -> PackedSpace {
        let row = |i| (0..q.size()).map(|j| q.get(i, j).written().clone()).collect();
        PackedSpace::new(&(0..q.size()).map(row).collect::<Vec<Vec<Ball>>>(), self.data_bits())
    }

    fn screen_vector(&self, x: &Vector<Uncertain>) -> Packed {
        let balls: Vec<Ball> = x.to_vec().iter().map(|x| x.written().clone()).collect();
        Packed::new(&balls, self.data_bits())
    }

    /// Only a residual that is larger than all that rounding has explained gets a bound of its own.
    fn passes_screen(&self, condition: &Condition<'_, PackedSpace>) -> bool {
        let ([side, rest], explained) = (condition.halves, self.record.get().of_order);
        if side.rough_residual(rest, condition.density).size.bits() as f64 * LOG10_2 <= explained {
            return true;
        }
        let residual = condition.residual();
        let size = residual.size.log10();
        size <= explained || (residual.may_be_zero && size < -f64::from(self.precision.finest()))
    }

    fn value(&self, x: &Uncertain) -> Value {
        let ball = x.written().with_precision(self.data_bits() + 64);
        let number = if ball.may_be_zero() { Ball::zero() } else { ball }.midpoint().into();
        Value { number, digits: Some(self.precision.coarsest().clamp(6, 12) as usize) }
    }

    fn common_factor(
        &self,
        a: &Polynomial<Uncertain>,
        b: &Polynomial<Uncertain>,
    ) -> Polynomial<Uncertain> {
        let written = |p: &Polynomial<Uncertain>| p.map(|c| c.written().clone());
        let (a, b) = (written(a), written(b));
        let factor = a.euclid(&b).0;
        // A remainder also seems to vanish when the enclosures have merely grown too wide.
        let sharp = factor.coefficients().iter().all(|c| c.is_accurate_to(self.data_bits() + 16));
        let divides =
            |p: &Polynomial<Ball>| p.divide(&factor).1.coefficients().iter().all(Ball::may_be_zero);
        match !factor.is_zero() && sharp && divides(&a) && divides(&b) {
            true => factor.map(|c| Uncertain::certain(c.clone())),
            false => Polynomial::constant(Uncertain::one()),
        }
    }
}
