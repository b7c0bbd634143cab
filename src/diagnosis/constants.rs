//! The named constants of a table: which entries use them, and what another value does.

use std::collections::HashSet;

use crate::exact::formula::Formula;
use crate::exact::formula::evaluate::Scope;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::part::Position;
use crate::tableau::sheet::Sheet;

/// A table with more is not searched for a slip in one of them.
const MOST_CONSTANTS: usize = 100;

#[derive(Clone)]
pub(super) struct Constant {
    pub name: String,
    pub entry: Entry,
    /// The entries that depend on it, also through other constants.
    pub users: Vec<Position>,
}

/// Those that some entry depends on.
pub(super) fn of(tableau: &Tableau, entries: &Sheet<Entry>) -> Vec<Constant> {
    let definitions = tableau.scope.definitions();
    let constant = |(name, formula): &(String, Formula)| {
        let mut dependent = HashSet::from([name.as_str()]);
        let uses = |formula: &Formula, names: &HashSet<&str>| {
            formula.names().iter().any(|name| names.contains(name))
        };
        for (other, formula) in definitions {
            if uses(formula, &dependent) {
                dependent.insert(other);
            }
        }
        let users: Vec<Position> = entries
            .iter()
            .filter(|(_, entry)| uses(&entry.formula, &dependent))
            .map(|(at, _)| at)
            .collect();
        let value = tableau.scope.for_trial().evaluate(&Formula::Name(name.clone())).ok()?;
        (!users.is_empty()).then(|| Constant {
            name: name.clone(),
            entry: Entry::new(value, formula.clone()),
            users,
        })
    };
    definitions
        .iter()
        .filter(|_| definitions.len() <= MOST_CONSTANTS)
        .filter_map(constant)
        .collect()
}

impl Constant {
    /// `None` if something then has no value.
    pub fn set_to(
        &self,
        formula: &Formula,
        scope: &Scope,
        entries: &Sheet<Entry>,
    ) -> Option<(Scope, Sheet<Entry>)> {
        let (mut changed, mut entries) = (Scope::on(scope.tower.clone()), entries.clone());
        for (name, old) in scope.definitions() {
            changed.define(name, if *name == self.name { formula } else { old }.clone()).ok()?;
        }
        for &at in &self.users {
            let entry = entries.at_mut(at);
            entry.value = changed.evaluate(&entry.formula).ok()?;
        }
        Some((changed, entries))
    }
}

/// The formula with the definition in place of each constant, so that it means the same anywhere.
pub(super) fn inlined(formula: &Formula, scope: &Scope) -> Formula {
    let definition = |name: &String| scope.definitions().iter().find(|(known, _)| known == name);
    if let Formula::Name(name) = formula
        && let Some((_, definition)) = definition(name)
    {
        return inlined(definition, scope);
    }
    let mut copy = formula.clone();
    copy.parts_mut().into_iter().for_each(|part| *part = inlined(part, scope));
    copy
}
