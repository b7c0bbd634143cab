//! The entries of a table that may move, as the unknowns of its conditions.

use std::collections::HashMap;

use num_rational::BigRational;
use num_traits::Signed;

use crate::analysis::reading::tolerant::{Rounding, SECOND_ORDER};
use crate::exact::ball::{Ball, Exact};
use crate::exact::number::Number;
use crate::exact::scalar::Scalar;
use crate::tableau::array::Entry;
use crate::tableau::part::{Part, Position, Role};
use crate::tableau::precision::Precision;
use crate::tableau::sheet::Sheet;

#[derive(Clone)]
enum Slot {
    Fixed(Number),
    /// An unknown, or its negative.
    Unknown(usize, bool),
}

pub(crate) struct Unknown {
    /// Its first entry.
    pub at: Position,
    pub written: Number,
    /// log₁₀ of its uncertainty.
    pub place: f64,
    /// A node or a diagonal entry. The others are often rational functions of these.
    pub is_parameter: bool,
    /// It does not look rounded, so its author may well have chosen it.
    pub is_short: bool,
}

pub(crate) struct Unknowns {
    slots: Sheet<Slot>,
    pub all: Vec<Unknown>,
    /// Nodes that the table does not give.
    added: Vec<Part>,
}

impl Unknowns {
    /// Zeros stay, with all that counts as zero. If `is_faithful`, so do short entries, and entries of equal size stay equal.
    pub fn new(
        entries: &Sheet<Entry>,
        precision: &Precision,
        rounding: &Rounding,
        row_sums: bool,
        is_faithful: bool,
    ) -> Self {
        let floor = if rounding.raised { rounding.log_tolerance } else { f64::MIN };
        let values = entries.map_placed(|at, entry| {
            let is_noise = |place: f64| {
                entry.value.enclose(16).gap().log10() <= place.max(floor) + SECOND_ORDER
            };
            if precision.place(at).is_some_and(is_noise) {
                Number::zero()
            } else {
                entry.value.clone()
            }
        });
        let missing = values.sections().into_iter().map(|section| section.part(Role::C));
        let added: Vec<Part> =
            missing.filter(|&part| part.exists() && values.rows(part).is_none()).collect();
        let nodes =
            added.iter().map(|&part| (part, vec![values.converted(part.section).row_sums()]));
        let with_nodes = values.clone().with(nodes.collect());
        let of_matrix = values.iter().filter(|(at, _)| at.part.is_required());
        let coarsest = of_matrix.filter_map(|(at, _)| precision.place(at)).reduce(f64::max);
        let moves = |at: Position| {
            precision.place(at).filter(|_| !is_faithful || precision.looks_rounded(at))
        };
        let (mut all, mut by_size) = (Vec::<Unknown>::new(), HashMap::new());
        let slots = with_nodes.map_placed(|at, x| {
            let is_node = at.part.role == Role::C;
            let place = match added.contains(&at.part) {
                true => coarsest.map(|place| place + 1.0).filter(|_| !x.is_exactly_zero()),
                false => moves(at).filter(|_| (row_sums || !is_node) && !x.is_exactly_zero()),
            };
            let Some(place) = place else { return Slot::Fixed(x.clone()) };
            let size = x.as_rational().filter(|_| is_faithful && !is_node).map(BigRational::abs);
            let k =
                size.map_or(all.len(), |size| *by_size.entry(size.into_raw()).or_insert(all.len()));
            if k == all.len() {
                let is_short = precision.is_short(at);
                all.push(Unknown { at, written: x.clone(), place, is_parameter: false, is_short });
            }
            let is_diagonal = at.part.is_matrix() && at.part.is_required() && at.row == at.column;
            all[k].is_parameter |=
                is_node || is_diagonal || matches!(at.part.role, Role::Gamma | Role::Drifts);
            Slot::Unknown(k, x.is_below_zero() != all[k].written.is_below_zero())
        });
        Self { slots, all, added }
    }

    /// The table with these values of the unknowns, and with nodes.
    pub fn sheet<S: Scalar>(&self, x: &[S], fixed: impl Fn(&Number) -> S) -> Sheet<S> {
        self.slots.map(|slot| match slot {
            Slot::Fixed(value) if value.is_plain_zero() => S::zero(),
            Slot::Fixed(value) => fixed(value),
            Slot::Unknown(k, true) => x[*k].negated(),
            Slot::Unknown(k, false) => x[*k].clone(),
        })
    }

    /// With only the parts that were written.
    pub fn table(&self, x: &[Number]) -> Sheet<Number> {
        let sheet = self.sheet(x, Number::clone);
        Sheet::new(sheet.renamed(|part| (!self.added.contains(&part)).then_some(part)))
    }

    pub fn written(&self, bits: u32) -> Vec<Ball> {
        self.all.iter().map(|unknown| unknown.written.enclose(bits).center()).collect()
    }

    pub fn is_rational(&self) -> bool {
        self.slots.iter().all(|(_, slot)| !matches!(slot, Slot::Fixed(Number::Algebraic(..))))
    }
}
