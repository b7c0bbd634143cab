//! Reads a formula as y + h·Σ aⱼkⱼ, which is one row of a tableau.

use std::collections::{BTreeMap, BTreeSet};

use crate::source::arrays::{Cell, Doubt};
use crate::source::machine::{Call, Run, Trace};
use crate::source::syntax::tree::Span;
use crate::source::values::term::Term;
use crate::source::values::{Cause, Monomial, Symbol, TOO_MANY_STAGES, Value};
use crate::tableau::MAX_STAGES;

pub(super) const COMPONENTS: &str = "the components of the state take different stages here";

/// The call that gave a slope. `None` is a first slope that comes from elsewhere.
pub(super) type Stage = Option<usize>;

pub(super) type Row = BTreeMap<Stage, (Symbol, Term)>;

pub(super) type Read<T> = Result<T, Doubt>;

/// y + h·Σ row, or the sum alone.
pub(super) struct Combination {
    pub base: Option<(Symbol, Term)>,
    pub row: Row,
}

pub(super) struct Reader<'r> {
    pub text: &'r str,
    pub run: &'r Run,
    pub trace: &'r Trace,
    /// The root of the step size.
    pub step: u32,
}

impl Reader<'_> {
    pub fn has_slope(&self, value: &Value) -> bool {
        value.monomials().iter().any(|term| {
            term.symbols.iter().any(|symbol| {
                symbol.root != self.step
                    && symbol.cause != Cause::Counter
                    && (symbol.call.is_some() && symbol.root == symbol.id
                        || term.symbols.len() > 1
                            && term.symbols.iter().any(|h| h.root == self.step))
            })
        })
    }

    /// The calls behind a value that were themselves given slopes.
    pub fn staged_calls(&self, value: &Value) -> BTreeSet<usize> {
        let (mut seen, mut open) = (BTreeSet::new(), slopes(value).collect::<Vec<_>>());
        while let Some(call) = open.pop().filter(|_| seen.len() <= 2 * MAX_STAGES) {
            let staged: Vec<&Value> = arguments(&self.run.calls[call])
                .into_iter()
                .filter(|value| self.has_slope(value))
                .collect();
            if !staged.is_empty() && seen.insert(call) {
                open.extend(staged.into_iter().flat_map(slopes));
            }
        }
        seen
    }

    pub fn combination(&self, value: &Value, span: Span) -> Read<Combination> {
        let doubt = |reason| Err(Doubt { span, cause: Cause::Doubt(reason) });
        let flaw = |reason| Err(Doubt { span, cause: Cause::Flaw(reason) });
        let mut symbols = value.monomials().iter().flat_map(|term| &term.symbols);
        if let Some(symbol) = symbols.find(|symbol| matches!(symbol.cause, Cause::Flaw(_))) {
            return Err(Doubt::of(*symbol));
        }
        let terms: Vec<&Monomial> = value
            .monomials()
            .iter()
            .filter(|term| term.coefficient.near().abs() > 1e-12 || term.symbols.len() > 1)
            .collect();
        let has_step =
            terms.iter().any(|term| term.symbols.iter().any(|symbol| symbol.root == self.step));
        let mut sum = Combination { base: None, row: Row::new() };
        let mut start: Vec<(Symbol, Term)> = Vec::new();
        for term in terms {
            let (steps, others): (Vec<&Symbol>, Vec<&Symbol>) =
                term.symbols.iter().partition(|symbol| symbol.root == self.step);
            match (steps.len(), &others[..]) {
                (0, [y]) if has_step => {
                    match start.iter_mut().find(|(known, _)| known.root == y.root) {
                        Some((_, weight)) => *weight = add(weight, &term.coefficient, span)?,
                        None => start.push((**y, term.coefficient.clone())),
                    }
                }
                (0 | 1, [slope]) => match sum.row.get_mut(&slope.call) {
                    Some((known, weight)) if known.id == slope.id => {
                        *weight = add(weight, &term.coefficient, span)?
                    }
                    Some(_) => {
                        return doubt(
                            "this mixes slopes that do not come from one chain of stages",
                        );
                    }
                    None => drop(sum.row.insert(slope.call, (**slope, term.coefficient.clone()))),
                },
                (2.., [_]) => return flaw("a slope is multiplied by the step twice here"),
                (_, []) => return doubt("this has a term that is neither y nor a slope"),
                _ => {
                    let factor = others
                        .iter()
                        .find(|symbol| symbol.call.is_none() && symbol.cause.is_doubt());
                    return factor.map_or(
                        doubt("a factor of a slope is not a known number here"),
                        |symbol| Err(Doubt::of(**symbol)),
                    );
                }
            }
        }
        start.retain(|(_, weight)| weight.near().abs() > 1e-9);
        match &start[..] {
            [] => {}
            [(_, weight)] if (weight.near() - 1.0).abs() > 1e-9 => {
                return flaw("the weights of y do not add up to 1 here");
            }
            [base] => sum.base = Some(base.clone()),
            _ if start
                .iter()
                .any(|(symbol, _)| symbol.call.is_some() && symbol.root == symbol.id) =>
            {
                return flaw("a slope is not multiplied by the step here, or is changed by a call");
            }
            _ => return doubt("this has a term that is neither y nor the step times a slope"),
        }
        Ok(sum)
    }

    /// The row of a call; `None` if it is given neither `y` nor a value that starts from `y`.
    pub fn row(&self, call: usize, y: &Symbol) -> Read<Option<Row>> {
        let Call { span, .. } = self.run.calls[call];
        let given = arguments(&self.run.calls[call]);
        let starts_from_y = |value: &&&Value| {
            value
                .monomials()
                .iter()
                .any(|term| matches!(&term.symbols[..], [only] if only.root == y.root))
        };
        let Some(own) = given.iter().filter(|value| self.has_slope(value)).find(starts_from_y)
        else {
            let is_y = |value: &&Value| {
                value.symbol().is_some_and(|symbol| symbol.root == y.root || symbol.root == y.whole)
                    && value.monomials().len() < 2
            };
            return match given
                .iter()
                .find(|value| self.has_slope(value) && slopes(value).next().is_some())
            {
                Some(value) => {
                    const OTHER: &str = "this stage does not start from the same y";
                    let lacks_y =
                        self.combination(value, span)?.base.is_none() && !given.iter().any(is_y);
                    Err(Doubt {
                        span,
                        cause: if lacks_y { Cause::Flaw(OTHER) } else { OTHER.into() },
                    })
                }
                None => Ok(given.iter().any(is_y).then(Row::new)),
            };
        };
        let Combination { base: Some(_), row } = self.combination(own, span)? else {
            return Err(Doubt {
                span,
                cause: Cause::Flaw("a slope is not multiplied by the step here"),
            });
        };
        // Every component of a system must take the same stage.
        let is_slope = |term: &Monomial| {
            term.symbols.len() > 1
                && term
                    .symbols
                    .iter()
                    .any(|symbol| symbol.call.is_some() && symbol.root != self.step)
        };
        let outline = |row: &Row| {
            row.iter()
                .map(|(stage, (_, weight))| (stage.map(|call| self.ordinal(call)), weight.near()))
                .collect::<Vec<_>>()
        };
        for other in
            given.iter().filter(|value| value.monomials().iter().any(is_slope) && !value.is(own))
        {
            let theirs = outline(&self.combination(other, span)?.row);
            if theirs.len() != row.len()
                || theirs
                    .iter()
                    .zip(outline(&row))
                    .any(|(x, y)| x.0 != y.0 || (x.1 - y.1).abs() > 1e-12)
            {
                return Err(Doubt { span, cause: Cause::Doubt(COMPONENTS) });
            }
        }
        Ok(Some(row))
    }

    /// How many calls of the same function come before this one.
    pub fn ordinal(&self, call: usize) -> usize {
        let earlier = self.run.calls[..call]
            .iter()
            .rev()
            .take(call.saturating_sub(self.trace.calls.start).min(1_000));
        earlier.filter(|other| other.callee == self.run.calls[call].callee).count()
    }

    /// Adds the stages behind `row` to `rows`.
    pub fn collect(
        &self,
        row: &Row,
        y: &Symbol,
        rows: &mut BTreeMap<Stage, Option<Row>>,
        span: Span,
    ) -> Read<()> {
        let mut open: Vec<Stage> = row.keys().copied().collect();
        while let Some(stage) = open.pop() {
            if rows.len() > MAX_STAGES {
                return Err(Doubt { span, cause: TOO_MANY_STAGES });
            } else if let std::collections::btree_map::Entry::Vacant(e) = rows.entry(stage) {
                let row = stage.map_or(Ok(None), |call| self.row(call, y))?;
                open.extend(row.iter().flat_map(Row::keys));
                e.insert(row);
            }
        }
        Ok(())
    }
}

/// The arguments of a call, with vectors taken apart.
pub(super) fn arguments(call: &Call) -> Vec<&Value> {
    let mut all = Vec::new();
    for value in &call.arguments {
        match value {
            Value::List(list) => all.extend(&list.items),
            Value::Keyed(keyed) => all.extend(keyed.slots.values().map(|slot| &slot.value)),
            _ => all.push(value),
        }
    }
    all
}

pub(super) fn slopes(value: &Value) -> impl Iterator<Item = usize> {
    value.monomials().iter().flat_map(|term| &term.symbols).filter_map(|symbol| symbol.call)
}

pub(super) fn cells(row: &Row) -> Vec<Cell> {
    row.values().map(|(_, weight)| Cell::of(weight.clone())).collect()
}

pub(super) fn add(x: &Term, y: &Term, span: Span) -> Read<Term> {
    x.combine(crate::source::syntax::tree::Operator::Add, y, false, span)
        .map_err(|cause| Doubt { span, cause })
}
