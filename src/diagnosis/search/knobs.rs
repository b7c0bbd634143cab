//! What one wrong number can have changed: an entry, its copies, or all that use a constant.

use super::trial::Condition;
use crate::analysis::order::scheme::{Equation, Weights};
use crate::diagnosis::constants::Constant;
use crate::diagnosis::repair::{Change, Place};
use crate::exact::ball::rough::Rough;
use crate::exact::scalar::Scalar;
use crate::tableau::array::Entry;
use crate::tableau::part::{Part, Position, Role, Section};
use crate::tableau::sheet::Sheet;

#[derive(Clone)]
pub(super) enum Knob {
    /// Each is marked if it has the other sign than the first.
    Entries(Vec<(Position, bool)>),
    Constant(Constant),
}

impl Knob {
    pub fn entry(at: Position) -> Self {
        Self::Entries(vec![(at, false)])
    }

    pub fn written<'a>(&'a self, entries: &'a Sheet<Entry>) -> &'a Entry {
        match self {
            Self::Entries(places) => entries.at(places[0].0),
            Self::Constant(constant) => &constant.entry,
        }
    }

    pub fn changes(&self, entries: &Sheet<Entry>, new: &Entry) -> Vec<Change> {
        let copy = |&(at, negated): &(Position, bool)| Change {
            place: Place::Entry(at),
            old: entries.at(at).clone(),
            new: new.negated_if(negated),
        };
        match self {
            Self::Entries(places) => places.iter().map(copy).collect(),
            Self::Constant(constant) => vec![Change {
                place: Place::Constant(constant.clone()),
                old: constant.entry.clone(),
                new: new.clone(),
            }],
        }
    }
}

pub(super) fn shifted<S: Scalar>(
    values: &Sheet<S>,
    places: &[(Position, bool)],
    shift: &S,
) -> Sheet<S> {
    let mut values = values.clone();
    for &(at, negated) in places {
        *values.at_mut(at) =
            if negated { values.at(at).minus(shift) } else { values.at(at).plus(shift) };
    }
    values
}

/// The entries that could cause the symptom alone. Where nodes are given, an entry of A shows in
/// its row sum; and none shows in a sum of weights.
pub(super) fn alone(entries: &Sheet<Entry>, symptom: &Condition, has_row_sums: bool) -> Vec<Knob> {
    let (last, sections) = (entries.stages() - 1, entries.sections());
    let is_triangular = entries.iter().all(|(at, x)| {
        at.part.role != Role::A
            || !at.part.is_matrix()
            || at.column <= at.row
            || x.value.is_plain_zero()
    });
    let matters = |at: &Position| {
        let Part { section, role } = at.part;
        let is_direct = section.is_butcher() && role == Role::A;
        let shows_in_row = has_row_sums && entries.vector(section.part(Role::C)).is_some();
        match *symptom {
            Condition::RowSum(half, _)
            | Condition::LastRow(half, _)
            | Condition::Continuity(half, _)
                if sections[half] != section =>
            {
                false
            }
            Condition::RowSum(_, i) if role == Role::C => at.column == i,
            Condition::RowSum(_, i) | Condition::SameNode(i) if section.is_butcher() => {
                is_direct && at.row == i
            }
            Condition::UsualSum(k) if role == Role::Drifts => at.column == k % (last + 1),
            Condition::UsualSum(k) => {
                role == [Role::A, Role::Second][k / (last + 1)]
                    && at.row == k % (last + 1)
                    && !(is_triangular && at.column > at.row)
            }
            Condition::AlphaSum(i) if section == Section::Ketcheson => {
                role < Role::B && at.column == i
            }
            Condition::AlphaSum(i) => role == Role::A && at.row == i,
            Condition::Continuity(_, j) => {
                (role == Role::Dense && at.row == j) || (role == Role::B && at.column == j)
            }
            _ if section == Section::Nystrom
                && is_triangular
                && at.part.is_matrix()
                && at.column > at.row =>
            {
                false
            }
            _ if role == Role::C
                || (is_direct
                    && (shows_in_row || (is_triangular && at.column > at.row && last > 2))) =>
            {
                false
            }
            Condition::LastRow(_, j) if section.is_butcher() => {
                at.column == j && (role == Role::B || (is_direct && at.row == last))
            }
            Condition::Order(ref equation) if is_direct && equation.tree.order() == 1 => false,
            Condition::Order(Equation { weights: Weights::Power(_), .. }) => {
                at.part.is_required() || role == Role::Dense
            }
            Condition::Order(Equation { weights: Weights::Embedded, .. }) => role != Role::Dense,
            _ => at.part.is_required(),
        }
    };
    entries
        .iter()
        .map(|(at, _)| at)
        .filter(|at| at.is_free() && matters(at))
        .map(Knob::entry)
        .collect()
}

/// Numbers that stand in several places, under a name or pasted with their slip.
pub(super) fn shared(entries: &Sheet<Entry>, constants: &[Constant]) -> Vec<Knob> {
    let last = entries.stages() - 1;
    let mut knobs: Vec<Knob> = constants.iter().cloned().map(Knob::Constant).collect();
    let is_pasted =
        |entry: &Entry| !entry.value.is_plain_zero() && entry.formula.names().is_empty();
    let mut sizes: Vec<(Position, f64)> = entries
        .iter()
        .filter(|(_, x)| is_pasted(x))
        .map(|(at, x)| (at, Rough::of(&x.value).0))
        .collect();
    sizes.sort_by(|x, y| x.1.abs().total_cmp(&y.1.abs()));
    let mut groups: Vec<Vec<(Position, bool)>> = sizes
        .chunk_by(|x, y| x.1.abs() == y.1.abs())
        .filter(|copies| copies.len() > 1)
        .map(|copies| copies.iter().map(|&(at, x)| (at, x != copies[0].1)).collect())
        .collect();
    // The weights of a stiffly accurate method are often pasted from its last row.
    for section in entries.sections().into_iter().filter(|section| section.is_butcher()) {
        let (a, b) = (section.part(Role::A), section.part(Role::B));
        let twins = (0..=last).map(|column| {
            vec![
                (Position { part: a, row: last, column }, false),
                (Position::vector(b, column), false),
            ]
        });
        if twins
            .clone()
            .all(|twins| entries.at(twins[0].0).value.equals(&entries.at(twins[1].0).value))
        {
            let twins: Vec<_> = twins.filter(|twins| !groups.contains(twins)).collect();
            groups.extend(twins);
        }
    }
    knobs.extend(groups.into_iter().map(Knob::Entries));
    knobs
}
