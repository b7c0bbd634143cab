//! Changes to a table that were verified together, and how they are reported.

use std::cmp::Reverse;

use super::constants::Constant;
use super::edits::in_lowest_terms;
use super::health::Health;
use crate::diagnosis::results::Suspect;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::origin::Roles;
use crate::tableau::part::{Position, Role};
use crate::tableau::sheet::Sheet;

const MOST_REPORTED: usize = 3;

#[derive(Clone)]
pub(super) enum Place {
    Entry(Position),
    Constant(Constant),
}

#[derive(Clone)]
pub(super) struct Change {
    pub place: Place,
    pub old: Entry,
    pub new: Entry,
}

impl Change {
    /// The characters that change.
    pub fn distance(&self) -> usize {
        strsim::damerau_levenshtein(&self.old.formula.to_string(), &self.new.formula.to_string())
    }

    fn key(&self) -> String {
        match &self.place {
            Place::Entry(at) => at.to_string(),
            Place::Constant(constant) => constant.name.clone(),
        }
    }

    pub fn suspect(&self, tableau: &Tableau, effect: String, repair: usize) -> Suspect {
        let (site, positions) = match &self.place {
            Place::Entry(at) => (tableau.origin.site(*at), vec![*at]),
            Place::Constant(constant) => {
                (tableau.origin.constants.get(&constant.name).cloned(), constant.users.clone())
            }
        };
        let (written, suggestion) =
            site.clone().unwrap_or_default().repair(&self.old.formula, &self.new.formula);
        let name = site.as_ref().and_then(|site| site.name.clone()).unwrap_or_else(|| self.key());
        Suspect {
            entry: if matches!(self.place, Place::Entry(_)) { self.key() } else { name.clone() },
            name,
            line: site.map(|site| site.line),
            written,
            suggestion,
            value: self.new.formula.to_string(),
            effect,
            repair,
            positions,
        }
    }
}

#[derive(Clone)]
pub(super) struct Repair {
    changes: Vec<Change>,
    /// For each slip that it supposes, the characters that were mistyped.
    slips: Vec<usize>,
    pub tableau: Tableau,
    pub health: Health,
}

/// Whether the table comes from code that computes each stage from those before it.
pub(super) fn must_stay_explicit(tableau: &Tableau) -> bool {
    matches!(tableau.roles(), Roles::Probed | Roles::Traced) && is_explicit(tableau)
}

fn is_explicit(tableau: &Tableau) -> bool {
    tableau.written_entries().is_some_and(|entries| entries.is_zero_from_diagonal(0))
}

/// The table after the changes; `None` if an entry then has no value, or its stepper cannot have it.
pub(super) fn changed(tableau: &Tableau, changes: &[Change]) -> Option<Tableau> {
    let (mut scope, mut entries) = (tableau.scope.clone(), Sheet::clone(tableau.sheet.as_ref()?));
    for change in changes {
        match &change.place {
            Place::Entry(at) => *entries.at_mut(*at) = change.new.clone(),
            Place::Constant(constant) => {
                (scope, entries) = constant.set_to(&change.new.formula, &scope, &entries)?
            }
        }
    }
    let changed = Tableau { scope, ..tableau.with_sheet(entries) };
    (!must_stay_explicit(tableau) || is_explicit(&changed)).then_some(changed)
}

impl Repair {
    /// Runs the full analysis on the table after one slip of `distance` characters is undone.
    pub fn new(tableau: &Tableau, changes: Vec<Change>, distance: usize) -> Option<Self> {
        let tableau = changed(tableau, &changes)?;
        Some(Self { health: Health::of_tableau(&tableau), tableau, changes, slips: vec![distance] })
    }

    /// `next` repairs what this one left. It may not take a change back.
    pub fn then(&self, next: Self) -> Option<Self> {
        let is_new = |change: &Change| self.changes.iter().all(|own| own.key() != change.key());
        next.changes.iter().all(is_new).then(|| Self {
            changes: [&self.changes[..], &next.changes].concat(),
            slips: [&self.slips[..], &next.slips].concat(),
            ..next
        })
    }

    pub fn size(&self) -> usize {
        self.changes.len()
    }

    pub fn is_complete(&self) -> bool {
        self.health.failures.is_empty()
    }

    /// Whether each slip is one of the pen.
    pub fn is_natural(&self) -> bool {
        self.slips.iter().all(|&distance| distance <= 1)
    }

    /// The weights come first, since a slip that is also in the last row is usually made there.
    fn sorted(&self) -> Vec<&Change> {
        let mut changes: Vec<&Change> = self.changes.iter().collect();
        changes.sort_by_key(|change| match change.place {
            Place::Constant(_) => None,
            Place::Entry(at) => Some((at.part.role != Role::B, at)),
        });
        changes
    }

    fn keys(&self) -> Vec<String> {
        self.sorted().into_iter().map(Change::key).collect()
    }

    pub fn suspects(&self, tableau: &Tableau, before: &Health, number: usize) -> Vec<Suspect> {
        let (keys, effect) = (self.keys(), self.health.effect(before));
        let suspect = |(k, change): (usize, &Change)| {
            let company = match keys.len() {
                1 => String::new(),
                2 => format!("with {}, ", keys[1 - k]),
                count => format!("with the {} others, ", count - 1),
            };
            let tidy = Change { new: in_lowest_terms(&change.old, &change.new), ..change.clone() };
            tidy.suspect(tableau, company + &effect, number)
        };
        self.sorted().into_iter().enumerate().map(suspect).collect()
    }
}

/// Those that do best with the fewest slips, the smallest edit first.
pub(super) fn best(mut repairs: Vec<Repair>) -> Vec<Repair> {
    let rank = |repair: &Repair| (repair.health.rank(), !repair.is_natural(), repair.slips.len());
    let best = repairs.iter().map(rank).min();
    repairs.retain(|repair| Some(rank(repair)) == best);
    repairs.sort_by_key(|repair| {
        (
            repair.slips.iter().sum::<usize>(),
            Reverse(repair.health.digits.unwrap_or(u32::MAX)),
            repair.size(),
        )
    });
    let mut distinct: Vec<Repair> = Vec::new();
    for repair in repairs {
        let is_same = |other: &Repair| {
            other.keys() == repair.keys() || is_same_table(&other.tableau, &repair.tableau)
        };
        if distinct.len() < MOST_REPORTED && !distinct.iter().any(is_same) {
            distinct.push(repair);
        }
    }
    distinct
}

fn is_same_table(one: &Tableau, other: &Tableau) -> bool {
    let both = one.sheet.as_ref().zip(other.sheet.as_ref());
    both.is_some_and(|(x, y)| {
        x.iter().zip(y.iter()).all(|((_, x), (_, y))| x.value.equals(&y.value))
    })
}
