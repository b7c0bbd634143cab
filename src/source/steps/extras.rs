//! What stages may have beside their rows: times, and a second solution.

use super::rows::Reader;
use super::rows::{Combination, Read, Row, Stage, add, arguments, cells};
use crate::source::arrays::{Cell, Doubt};
use crate::source::machine::{Call, Formula};
use crate::source::names::{self, Hint};
use crate::source::sums::row_sum;
use crate::source::sums::{adds_up, cancels};
use crate::source::syntax::tree::Span;
use crate::source::table::Line;
use crate::source::values::term::{Mark, Term};
use crate::source::values::{Cause, Monomial, Symbol, Value};
use crate::tableau::part::Part;
use std::collections::{BTreeMap, BTreeSet};

const WRONG_TIME: &str = "the time of this stage is not t plus a multiple of the step";

const FITS: &str = "is taken to fit its row";

impl Reader<'_> {
    /// A second solution from the same stages, or the difference to one.
    pub fn embedded(
        &self,
        formula: &Formula,
        main: &Combination,
        y: &Symbol,
        all: &[&Formula],
        rows: &mut BTreeMap<Stage, Option<Row>>,
    ) -> Option<(Part, Row, Span)> {
        let is_argument = |value: &Value| {
            self.run.calls[self.trace.calls.clone()].iter().any(|call| {
                call.callee
                    == self.run.calls[rows.keys().flatten().last().copied().unwrap_or(0)].callee
                    && arguments(call).iter().any(|given| given.is(value))
            })
        };
        let mut options = Vec::new();
        for other in
            all.iter().filter(|other| !other.value.is(&formula.value) && !is_argument(&other.value))
        {
            let Ok(sum) = self.combination(&other.value, other.target) else { continue };
            let hint = names::faint_hint(other.target.of(self.text))
                .or(names::hint(&names::core(other.target.of(self.text)), "a"));
            let is_same = sum.row.len() == main.row.len()
                && cells(&sum.row)
                    .iter()
                    .zip(cells(&main.row))
                    .all(|(x, y)| (x.near() - y.near()).abs() < 1e-12);
            let (rank, part) = match (&sum.base, hint) {
                (_, Some(Hint::Other)) => continue,
                _ if is_same
                    || sum.row.keys().filter(|stage| rows.contains_key(stage)).count()
                        < sum.row.len().min(2)
                    || sum.row.keys().filter(|stage| !rows.contains_key(stage)).count() > 2 =>
                {
                    continue;
                }
                (Some((base, _)), _)
                    if base.root == y.root
                        && (adds_up(&cells(&sum.row)) || hint.is_some() || other.is_result) =>
                {
                    (1, Part::B_HAT)
                }
                (None, Some(Hint::Error)) => (0, Part::B_ERROR),
                (None, _)
                    if cancels(&cells(&sum.row))
                        && !other.target.of(self.text).to_lowercase().starts_with("cont") =>
                {
                    (2, Part::B_ERROR)
                }
                _ => continue,
            };
            options.push((
                rank + 3 * usize::from(other.time < formula.time && rank == 2),
                std::cmp::Reverse(other.target),
                part,
                sum.row,
            ));
        }
        options.sort_by_key(|(rank, target, ..)| (*rank, *target));
        options.into_iter().find_map(|(_, target, part, row)| {
            let mut more = rows.clone();
            self.collect(&row, y, &mut more, target.0).ok()?;
            more.iter()
                .all(|(stage, row)| {
                    rows.contains_key(stage) || (row.is_some() && Some(stage) > rows.keys().last())
                })
                .then_some(())?;
            *rows = more;
            Some((part, row, target.0))
        })
    }

    /// What else the reading rests on: arguments that may be times, and calls between the stages.
    pub fn assumptions(&self, rows: &[&Row], stages: &[usize], has_times: bool) -> Vec<String> {
        let calls = &self.run.calls;
        let Some(&last) = stages.last() else { return Vec::new() };
        let (model, mut notes) = (&calls[last], Vec::new());
        let own: Vec<&Call> =
            stages.iter().map(|&k| &calls[k]).filter(|x| x.callee == model.callee).collect();
        let is_slope = |x: Symbol| {
            rows.iter().flat_map(|row| row.values()).any(|(slope, _)| slope.whole == x.whole)
        };
        let is_scalar = |value: &Value| {
            let is_plain = !value.is_container() && !self.has_slope(value);
            is_plain && value.symbol().is_none_or(|x| x.cause != Cause::Blank && !is_slope(x))
        };
        for (k, sample) in model.arguments.iter().enumerate().filter(|_| !has_times) {
            let given: Vec<&Value> = own.iter().filter_map(|call| call.arguments.get(k)).collect();
            if given.iter().all(|value| is_scalar(value))
                && given.iter().any(|value| !value.is(sample))
            {
                let (place, callee) = (k + 1, &model.callee);
                notes.push(format!(
                    "argument {place} of {callee} is not understood; if it is the time, it {FITS}"
                ));
            }
        }
        let between = calls[stages[0]..self.trace.calls.end.max(stages[0])].iter();
        let others: BTreeSet<&str> = between
            .filter(|x| x.is_trusted && x.callee != model.callee)
            .map(|x| &*x.callee)
            .collect();
        notes.extend(
            others.iter().map(|callee| format!("the calls of `{callee}` leave the stages alone")),
        );
        notes
    }

    /// What is left of a time without its multiple of the step.
    fn start(&self, time: &Value) -> Vec<(Vec<u32>, u64)> {
        let is_step = |term: &&Monomial| matches!(&term.symbols[..], [h] if h.root == self.step);
        let outline = |term: &Monomial| {
            (
                term.symbols.iter().map(|symbol| symbol.root).collect(),
                term.coefficient.near().to_bits(),
            )
        };
        let mut terms: Vec<_> = match time {
            Value::Unknown(symbol) if symbol.root != self.step => {
                vec![(vec![symbol.root], 1_f64.to_bits())]
            }
            Value::Number(x) if x.near() != 0.0 => vec![(Vec::new(), x.near().to_bits())],
            _ => time.monomials().iter().filter(|term| !is_step(term)).map(outline).collect(),
        };
        terms.sort();
        terms
    }

    /// From the argument that holds t + c·h; `None` if the calls are given no time.
    pub fn nodes(
        &self,
        stages: &[Stage],
        matrix: &[Vec<Cell>],
        model: usize,
        y: &Symbol,
    ) -> Read<Option<Line>> {
        let calls = &self.run.calls;
        let is_step =
            |term: &&Monomial| matches!(&term.symbols[..], [only] if only.root == self.step);
        let is_state =
            |value: &Value| {
                value.monomials().iter().flat_map(|term| &term.symbols).any(|symbol| {
                    symbol.whole == y.whole && y.whole == y.root || symbol.root == y.root
                })
            };
        let moves =
            |value: &Value| value.monomials().iter().any(|term| is_step(&term)) && !is_state(value);
        let is_named = |value: &Value| {
            value.symbol().is_some_and(|symbol| names::is_time(self.name(&symbol)))
                && !is_state(value)
        };
        let own: Vec<&Call> = stages
            .iter()
            .flatten()
            .map(|&call| &calls[call])
            .filter(|call| call.callee == calls[model].callee)
            .collect();
        let find = |test: &dyn Fn(&Value) -> bool| {
            own.iter().find_map(|call| {
                call.arguments.iter().position(test).map(|k| (k, &call.arguments[k]))
            })
        };
        let Some((place, sample)) = find(&moves).or_else(|| find(&is_named)) else {
            return Ok(None);
        };
        let mut line = self.line(
            calls[model].span,
            format!("argument {} of {}", place + 1, calls[model].callee),
            Vec::new(),
        );
        for (stage, row) in stages.iter().zip(matrix) {
            let call = stage.map(|call| &calls[call]);
            let span = call.map_or(line.site, |call| call.span);
            let is_own = call.is_some_and(|call| call.callee == calls[model].callee);
            let cell = match call.and_then(|call| call.arguments.get(place)) {
                Some(time) if self.start(time) == self.start(sample) => {
                    let mut parts = time
                        .monomials()
                        .iter()
                        .filter(is_step)
                        .map(|term| term.coefficient.clone());
                    let first = parts.next().unwrap_or(Term::real(
                        i64::from(matches!(time, Value::Unknown(h) if h.root == self.step)),
                        span,
                    ));
                    Cell {
                        term: parts
                            .try_fold(first, |sum, part| add(&sum, &part, span))
                            .map(|term| term.marked(Mark::Factor, span)),
                        label: Some("the time of the stage".into()),
                    }
                }
                Some(Value::Symbolic(_) | Value::Number(_)) if is_own => {
                    return Err(Doubt { span, cause: Cause::Flaw(WRONG_TIME) });
                }
                time => {
                    let name =
                        time.and_then(Value::symbol).and_then(|x| self.run.names.get(&x.root));
                    let call = span.quoted(self.text);
                    line.assumed.extend(is_own.then(|| match name {
                        None => {
                            format!("the time in `{call}` is not understood, and {FITS}")
                        }
                        Some(name) => format!("the time `{name}` is not understood, and {FITS}"),
                    }));
                    row_sum(row, span)
                }
            };
            line.cells.push(cell);
        }
        Ok(Some(line))
    }
}
