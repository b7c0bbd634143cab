//! Evaluates formulas, and on the way the constants that they use, in whatever order those come.

use std::collections::{HashMap, HashSet};

use crate::error::{Error, Result};
use crate::exact::formula::Formula;
use crate::exact::formula::evaluate::Scope;
use crate::exact::work;
use crate::input::draft::{Cell, Draft};
use crate::input::expression::{self, Names, canonical_name};
use crate::input::parameter;
use crate::tableau::array::Entry;

const MAX_CONSTANTS: usize = 5_000;
/// What parsing a character costs, in word operations.
const CHARACTER: u64 = 100;
/// What it costs to look a constant up, and to copy its value.
const LOOKUP: u64 = 3_000;

pub(crate) struct Evaluator<'a> {
    text: &'a str,
    names: Names,
    /// The formulas of constants that have not been needed yet; more than one is a conflict.
    pending: HashMap<String, Vec<&'a Cell>>,
    held: &'a HashMap<usize, Entry>,
    pub scope: Scope,
}

impl<'a> Evaluator<'a> {
    pub fn new(text: &'a str, draft: &'a Draft) -> Result<Self> {
        let Draft { constants, held, .. } = draft;
        if constants.len() > MAX_CONSTANTS {
            return Err(Error::limit("a file may define 5,000 constants"));
        }
        let (mut names, mut pending) = (Vec::new(), HashMap::<String, Vec<&Cell>>::new());
        for (name, formula) in constants {
            let formulas = pending.entry(canonical_name(&name.text)).or_default();
            if formulas.is_empty() {
                names.push(canonical_name(&name.text));
            }
            formulas.push(formula);
        }
        let mut scope = Scope::default();
        if let Some(cell) = &draft.parameter {
            let name = parameter::name(cell).map_err(|error| error.at(text, cell.offset))?;
            if let Some(formulas) = pending.get(&name) {
                let message = format!(
                    "{name} is the free parameter, and so no constant; --set gives it a value"
                );
                return Err(Error::invalid(message).at(text, formulas[0].offset));
            }
            scope.free(&name);
            names.push(name);
        }
        let names = Names::of(names.iter().map(String::as_str));
        Ok(Self { text, names, pending, held, scope })
    }

    fn parse(&self, cell: &Cell) -> Result<Formula> {
        work::spend(CHARACTER * cell.text.len() as u64);
        expression::parse(&cell.text, &self.names).map_err(|(error, inner)| {
            let is_second =
                self.scope.parameter().is_some() && error.message().starts_with("unknown name");
            let error =
                if is_second { error.about("only one parameter may be free") } else { error };
            // Inner offsets are true only where the cell stands in the file unchanged.
            let verbatim =
                self.text.get(cell.offset..).is_some_and(|rest| rest.starts_with(&cell.text));
            error.at(self.text, cell.offset + if verbatim { inner } else { 0 })
        })
    }

    pub fn entry(&mut self, cell: &Cell) -> Result<Entry> {
        if let Some(entry) = self.held.get(&cell.offset) {
            return Ok(entry.clone());
        }
        let formula = self.parse(cell)?;
        formula.names().into_iter().try_for_each(|name| self.require(name))?;
        let value =
            self.scope.evaluate(&formula).map_err(|error| error.at(self.text, cell.offset))?;
        Ok(Entry::new(value, formula))
    }

    /// Defines a constant that the file declares on purpose, even if nothing uses it.
    pub fn declare(&mut self, name: &Cell) -> Result<()> {
        let canonical = canonical_name(&name.text);
        match expression::parse(&name.text, &Names::of([canonical.as_str()])) {
            Ok(Formula::Name(_)) => self.require(&canonical),
            _ => Err(Error::invalid(format!("`{}` cannot be the name of a constant", name.text))
                .at(self.text, name.offset)),
        }
    }

    /// Depth first, with a stack of its own: a chain of constants may be long.
    fn require(&mut self, name: &str) -> Result<()> {
        let mut stack: Vec<(String, Formula, usize, Vec<String>)> = Vec::new();
        let mut open = HashSet::new();
        let mut wanted = Some(name.to_owned());
        loop {
            work::spend(LOOKUP);
            if let Some((name, cells)) =
                wanted.take().and_then(|name| self.pending.remove_entry(&name))
            {
                if let Some(other) = cells.iter().find(|cell| cell.text != cells[0].text) {
                    return Err(Error::invalid(format!("`{name}` is defined twice"))
                        .at(self.text, other.offset));
                }
                let formula = self
                    .parse(cells[0])
                    .map_err(|error| error.about(format!("constant {name}")))?;
                open.insert(name.clone());
                let uses = formula.names().into_iter().rev().map(str::to_owned).collect();
                stack.push((name, formula, cells[0].offset, uses));
            }
            let Some((name, formula, offset, uses)) = stack.last_mut() else { return Ok(()) };
            let located =
                |error: Error| error.about(format!("constant {name}")).at(self.text, *offset);
            wanted = uses.pop();
            if let Some(circular) = wanted.as_ref().filter(|&used| open.contains(used)) {
                return Err(located(Error::invalid(format!(
                    "circular definition: it depends on itself, in a cycle through `{circular}`"
                ))));
            }
            if wanted.is_none() {
                self.scope.define(name, formula.clone()).map_err(located)?;
                open.remove(name);
                stack.pop();
            }
        }
    }
}
