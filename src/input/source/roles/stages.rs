//! Methods whose stages are written as formulas, such as `k2 = f(t + h/2, y + h/2*k1)`.
//!
//! Each call gave a fresh symbol. So the new value is y + h·Σ bⱼkⱼ in those symbols, and the
//! argument of each call is a row of the matrix.

use std::collections::{BTreeMap, BTreeSet};

use super::choose::{adds_up, cancels, row_sum};
use super::gather::{Cell, Doubt};
use super::layouts::agree;
use super::names::{self, Hint};
use super::table::{Line, Refusal, Table};
use crate::input::source::machine::{Call, Formula, Run, Trace};
use crate::input::source::syntax::tree::Span;
use crate::input::source::values::term::{Mark, Term};
use crate::input::source::values::{Cause, Monomial, Symbol, Value};
use crate::tableau::MAX_STAGES;
use crate::tableau::array::Part;

pub(super) const WRONG_TIME: &str = "the time of this stage is not t plus a multiple of the step";

const COMPONENTS: &str = "the components of the state take different stages here";

/// The call that gave a slope. `None` is a first slope that comes from elsewhere.
type Stage = Option<usize>;
type Row = BTreeMap<Stage, (Symbol, Term)>;
type Read<T> = Result<T, Doubt>;

/// y + h·Σ row, or the sum alone.
struct Combination {
    base: Option<(Symbol, Term)>,
    row: Row,
}

struct Reader<'r> {
    text: &'r str,
    run: &'r Run,
    trace: &'r Trace,
    /// The root of the step size.
    step: u32,
}

fn monomials(value: &Value) -> &[Monomial] {
    if let Value::Symbolic(terms) = value { terms } else { &[] }
}

/// The arguments of a call, with vectors taken apart.
fn arguments(call: &Call) -> Vec<&Value> {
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

fn slopes(value: &Value) -> impl Iterator<Item = usize> {
    monomials(value).iter().flat_map(|term| &term.symbols).filter_map(|symbol| symbol.call)
}

/// Each method of a function, with the branch that it stands in.
pub(super) fn methods(
    text: &str,
    run: &Run,
    trace: &Trace,
) -> Vec<(usize, Result<Table, Refusal>)> {
    let same = |x: &Formula, y: &Formula| x.value.is(&y.value);
    let formulas = &trace.formulas[..trace.formulas.len().min(500)];
    let is_result =
        |formula: &Formula| formulas.iter().any(|other| other.is_result && same(other, formula));
    let mut candidates: Vec<&Formula> = formulas
        .iter()
        .enumerate()
        .filter(|(k, formula)| !formulas[..*k].iter().any(|other| same(other, formula)))
        .map(|(_, formula)| formula)
        .collect();
    // Of several results, the last one written is the step; of equals, the first.
    let is_second = |formula: &Formula| {
        names::faint_hint(formula.target.of(text)).is_some() && formula.target.of(text).len() < 20
    };
    let latest = |formula: &Formula| {
        monomials(&formula.value)
            .iter()
            .filter(|term| term.symbols.len() > 1)
            .flat_map(|term| &term.symbols)
            .filter_map(|symbol| symbol.call)
            .max()
    };
    let is_rewritten = |formula: &Formula| {
        formulas.iter().any(|other| {
            other.time > formula.time
                && other.arm == formula.arm
                && other.target.of(text) == formula.target.of(text)
                && latest(other) > latest(formula)
        })
    };
    candidates
        .sort_by_key(|formula| (is_rewritten(formula), !is_result(formula), is_second(formula)));
    let (mut found, mut taken) = (Vec::new(), BTreeSet::new());
    for &formula in &candidates {
        let Some(step) = step_of(run, formula) else { continue };
        let reader = Reader { text, run, trace, step };
        let own = reader.staged_calls(&formula.value);
        if own.iter().any(|call| taken.contains(call))
            || !reader.may_be_step(formula, is_result(formula), &candidates)
        {
            continue;
        }
        let is_euler = own.is_empty();
        match reader
            .table(formula, &candidates)
            .and_then(|table| reader.for_all_components(table, formula, formulas))
        {
            Ok(table)
                if is_euler
                    && (table.rows.len() > 1
                        || !taken.is_empty()
                        || !adds_up(&table.b.cells)
                        || !table.a.assumed.is_empty()) => {}
            Ok(table) => found.push((formula.arm, Ok(table))),
            Err(_) if is_euler => {}
            Err(doubt) => {
                let message = format!("the stages cannot be followed: {}", doubt.cause);
                // A stepper for any table has no numbers of its own.
                let has_numbers =
                    own.iter().flat_map(|&call| arguments(&run.calls[call])).all(|value| {
                        reader
                            .combination(value, doubt.span)
                            .err()
                            .is_none_or(|doubt| doubt.cause.contains("step"))
                    });
                let is_generic = !has_numbers
                    && monomials(&formula.value).iter().any(|term| term.symbols.len() > 2);
                // Any nest of calls may look like stages; a step feeds one function its own results.
                let is_fed = |&call: &usize| {
                    arguments(&run.calls[call])
                        .into_iter()
                        .flat_map(slopes)
                        .any(|inner| run.calls[inner].callee == run.calls[call].callee)
                };
                let is_generic = is_generic
                    || !own.iter().any(is_fed)
                    || !run.names.get(&step).is_some_and(|name| names::is_step(name));
                found.push((
                    formula.arm,
                    Err(Refusal {
                        evidence: if is_generic { 0 } else { own.len().min(3) as u8 },
                        ..Refusal::new(message, doubt.span, &[], &[])
                    }),
                ));
            }
        }
        taken.extend(own);
    }
    found
}

/// The symbol that most products with a slope have in common.
fn step_of(run: &Run, formula: &Formula) -> Option<u32> {
    let inner = slopes(&formula.value).flat_map(|call| arguments(&run.calls[call]));
    let mut votes: BTreeMap<u32, (bool, usize)> = BTreeMap::new();
    for symbol in inner
        .chain([&formula.value])
        .flat_map(monomials)
        .filter(|term| term.symbols.len() > 1)
        .flat_map(|term| &term.symbols)
    {
        let is_named = run.names.get(&symbol.root).is_some_and(|name| {
            names::is_step(name)
                && (symbol.call.is_none()
                    || name.len() < 3 && !matches!(&**name, "ds" | "dx" | "dz" | "dr"))
        });
        let vote = votes.entry(symbol.root).or_insert((is_named, 0));
        vote.1 += 1 + usize::from(symbol.call.is_none());
    }
    votes.into_iter().max_by_key(|(_, vote)| *vote).map(|(root, _)| root)
}

impl Reader<'_> {
    fn name(&self, symbol: &Symbol) -> &str {
        self.run.names.get(&symbol.root).map_or("f(…)", |name| name)
    }

    fn has_slope(&self, value: &Value) -> bool {
        monomials(value).iter().any(|term| {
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
    fn staged_calls(&self, value: &Value) -> BTreeSet<usize> {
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

    /// An argument of a later stage is no result, unless that stage only serves an error estimate.
    fn may_be_step(&self, formula: &Formula, is_result: bool, all: &[&Formula]) -> bool {
        let calls = &self.run.calls[self.trace.calls.clone()];
        let is_given = |call: &Call| arguments(call).iter().any(|value| value.is(&formula.value));
        let users: Vec<usize> = self
            .trace
            .calls
            .clone()
            .zip(calls)
            .filter(|(k, call)| *k >= formula.time && is_given(call))
            .map(|(k, _)| k)
            .collect();
        let feeds_step = |other: &&Formula| {
            slopes(&other.value).any(|call| users.contains(&call))
                && self.combination(&other.value, other.target).is_ok_and(|sum| sum.base.is_some())
        };
        let feeds_error = |other: &&Formula| {
            slopes(&other.value).any(|call| users.contains(&call))
                && self
                    .combination(&other.value, other.target)
                    .is_ok_and(|sum| sum.base.is_none() && cancels(&cells(&sum.row)))
        };
        let has_base = monomials(&formula.value).iter().any(|term| {
            term.symbols.len() == 1
                && term.symbols[0].root != self.step
                && agree(term.coefficient.near(), 1.0)
        }) && monomials(&formula.value).iter().any(|term| term.symbols.len() > 1);
        match self.combination(&formula.value, formula.target) {
            Ok(Combination { base: None, row }) => {
                is_result && !cancels(&cells(&row)) && !row.is_empty()
            }
            _ if is_result => true,
            _ => {
                has_base
                    && (users.is_empty()
                        || (all.iter().any(feeds_error) && !all.iter().any(feeds_step)))
            }
        }
    }

    fn combination(&self, value: &Value, span: Span) -> Read<Combination> {
        let doubt = |cause| Err(Doubt { span, cause });
        let terms: Vec<&Monomial> = monomials(value)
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
                        return doubt("this mixes slopes that do not come from one chain of stages");
                    }
                    None => drop(sum.row.insert(slope.call, (**slope, term.coefficient.clone()))),
                },
                (2.., [_]) => return doubt("a slope is multiplied by the step twice here"),
                (_, []) => return doubt("this has a term that is neither y nor a slope"),
                _ => {
                    let factor = others.iter().find(|symbol| {
                        symbol.call.is_none() && matches!(symbol.cause, Cause::Doubt(_))
                    });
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
                return doubt("the weights of y do not add up to 1 here");
            }
            [base] => sum.base = Some(base.clone()),
            _ if start
                .iter()
                .any(|(symbol, _)| symbol.call.is_some() && symbol.root == symbol.id) =>
            {
                return doubt("a slope is not multiplied by the step here, or is changed by a call");
            }
            _ => return doubt("this has a term that is neither y nor the step times a slope"),
        }
        Ok(sum)
    }

    /// The row of a call; `None` if it is given neither `y` nor a value that starts from `y`.
    fn row(&self, call: usize, y: &Symbol) -> Read<Option<Row>> {
        let Call { span, .. } = self.run.calls[call];
        let given = arguments(&self.run.calls[call]);
        let starts_from_y = |value: &&&Value| {
            monomials(value)
                .iter()
                .any(|term| matches!(&term.symbols[..], [only] if only.root == y.root))
        };
        let Some(own) = given.iter().filter(|value| self.has_slope(value)).find(starts_from_y)
        else {
            let is_y = |value: &&Value| {
                value.symbol().is_some_and(|symbol| symbol.root == y.root || symbol.root == y.whole)
                    && monomials(value).len() < 2
            };
            return match given
                .iter()
                .find(|value| self.has_slope(value) && slopes(value).next().is_some())
            {
                Some(value) => self
                    .combination(value, span)
                    .and(Err(Doubt { span, cause: "this stage does not start from the same y" })),
                None => Ok(given.iter().any(is_y).then(Row::new)),
            };
        };
        let Combination { base: Some(_), row } = self.combination(own, span)? else {
            return Err(Doubt { span, cause: "a slope is not multiplied by the step here" });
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
            given.iter().filter(|value| monomials(value).iter().any(is_slope) && !value.is(own))
        {
            let theirs = outline(&self.combination(other, span)?.row);
            if theirs.len() != row.len()
                || theirs
                    .iter()
                    .zip(outline(&row))
                    .any(|(x, y)| x.0 != y.0 || (x.1 - y.1).abs() > 1e-12)
            {
                return Err(Doubt { span, cause: COMPONENTS });
            }
        }
        Ok(Some(row))
    }

    /// How many calls of the same function come before this one.
    fn ordinal(&self, call: usize) -> usize {
        let earlier = self.run.calls[..call]
            .iter()
            .rev()
            .take(call.saturating_sub(self.trace.calls.start).min(1_000));
        earlier.filter(|other| other.callee == self.run.calls[call].callee).count()
    }

    /// Adds the stages behind `row` to `rows`.
    fn collect(
        &self,
        row: &Row,
        y: &Symbol,
        rows: &mut BTreeMap<Stage, Option<Row>>,
        span: Span,
    ) -> Read<()> {
        let mut open: Vec<Stage> = row.keys().copied().collect();
        while let Some(stage) = open.pop() {
            if rows.len() > MAX_STAGES {
                return Err(Doubt { span, cause: "past a limit: a tableau may have 256 stages" });
            } else if !rows.contains_key(&stage) {
                let row = stage.map_or(Ok(None), |call| self.row(call, y))?;
                open.extend(row.iter().flat_map(Row::keys));
                rows.insert(stage, row);
            }
        }
        Ok(())
    }

    fn table(&self, formula: &Formula, all: &[&Formula]) -> Read<Table> {
        let (calls, span) = (&self.run.calls, formula.target);
        let main = self.combination(&formula.value, span)?;
        // An increment takes its y from the stages.
        let of_stage = |call: usize| {
            let given = arguments(&calls[call]);
            let staged = given
                .iter()
                .find_map(|value| {
                    self.combination(value, span).ok().filter(|sum| !sum.row.is_empty())?.base
                })
                .map(|(y, _)| y);
            staged.or(given.iter().filter_map(|value| value.symbol()).find(|symbol| {
                names::is_initial(self.name(symbol)) && !names::is_time(self.name(symbol))
            }))
        };
        let y = main
            .base
            .as_ref()
            .map(|(y, _)| *y)
            .or_else(|| main.row.keys().rev().flatten().find_map(|&call| of_stage(call)));
        let y = y.ok_or(Doubt { span, cause: "no stage starts from a value y" })?;
        let mut rows = BTreeMap::new();
        self.collect(&main.row, &y, &mut rows, span)?;
        let first_staged = rows
            .iter()
            .find(|(_, row)| row.as_ref().is_some_and(|row| !row.is_empty()))
            .and_then(|(stage, _)| *stage);
        let model = first_staged
            .or(rows.keys().flatten().next().copied())
            .ok_or(Doubt { span, cause: "no call gives a slope" })?;
        // A stage that nothing uses is a slip that the table must show.
        let start = rows.keys().flatten().next().copied().unwrap_or(model);
        for call in (start..formula.time)
            .filter(|&k| calls[k].callee == calls[model].callee && calls[k].arm == calls[model].arm)
            .take(MAX_STAGES)
        {
            if let Ok(Some(row)) = self.row(call, &y) {
                self.collect(&row, &y, &mut rows, span)?;
                rows.entry(Some(call)).or_insert(Some(row));
            }
        }
        let main_stages = rows.len();
        let embedded = self.embedded(formula, &main, &y, all, &mut rows);
        let mut a = self.line(
            calls[model].span,
            format!("the calls of {}", calls[model].callee),
            Vec::new(),
        );
        let is_foreign =
            |stage: &Stage| stage.is_none_or(|call| calls[call].callee != calls[model].callee);
        for (k, (stage, row)) in rows.iter().enumerate() {
            let span = stage.map_or(span, |call| calls[call].span);
            match row {
                None if k == 0
                    && is_foreign(stage)
                    && rows
                        .values()
                        .skip(1)
                        .all(|row| row.as_ref().is_some_and(|row| !row.is_empty())) =>
                {
                    if rows
                        .keys()
                        .flatten()
                        .any(|&call| self.is_iterated(calls[call].arm, formula.arm))
                    {
                        return Err(Doubt {
                            span,
                            cause: "a stage is iterated in a loop, as implicit ones are",
                        });
                    }
                    let slope =
                        rows.values().flatten().chain([&main.row]).find_map(|row| row.get(stage));
                    a.assumed.push(format!(
                        "`{}` is the slope at the start of the step",
                        slope.map_or("", |(slope, _)| self.name(slope))
                    ));
                }
                None => {
                    return Err(Doubt {
                        span,
                        cause: "this slope is not taken at y plus a sum of earlier slopes",
                    });
                }
                Some(row) if is_foreign(stage) && k < main_stages && (k > 0 || !row.is_empty()) => {
                    return Err(Doubt {
                        span,
                        cause: "the stages call different functions, as those of an additive method do",
                    });
                }
                Some(_) => {}
            }
        }
        if main.base.is_some_and(|(_, weight)| weight.integer().is_none()) {
            a.assumed.push("the weights of y add up to 1, which holds to 9 digits at least".into());
        }
        let spread = |row: &Row| {
            rows.keys()
                .map(|stage| {
                    row.get(stage).map_or(Cell::of(Term::unset(span)), |(slope, weight)| Cell {
                        term: Ok(weight.clone()),
                        label: Some(format!("the factor of {}", self.name(slope))),
                    })
                })
                .collect::<Vec<_>>()
        };
        let placed = |cells: Vec<Cell>, span: Span| {
            cells
                .into_iter()
                .map(|cell| Cell {
                    term: cell.term.map(|term| term.marked(Mark::Factor, span)),
                    ..cell
                })
                .collect::<Vec<_>>()
        };
        let matrix: Vec<Vec<Cell>> = rows
            .iter()
            .map(|(stage, row)| {
                placed(
                    spread(row.as_ref().unwrap_or(&Row::new())),
                    stage.map_or(span, |call| calls[call].span),
                )
            })
            .collect();
        let nodes = self.nodes(&rows.keys().copied().collect::<Vec<_>>(), &matrix, model, &y)?;
        let mut b = self.line(span, span.quoted(self.text), placed(spread(&main.row), span));
        b.assumed.extend(
            (!all.iter().any(|other| other.is_result && other.value.is(&formula.value)))
                .then(|| "this is the value that the step goes on with".into()),
        );
        let embedded = embedded.map(|(part, row, span)| {
            (part, self.line(span, span.quoted(self.text), placed(spread(&row), span)))
        });
        Ok(Table::new(a, matrix, b, embedded, nodes))
    }

    /// A system that is written out has a new value for each component, and all must agree.
    fn for_all_components(&self, table: Table, formula: &Formula, all: &[Formula]) -> Read<Table> {
        let base = |formula: &Formula| {
            self.combination(&formula.value, formula.target).ok()?.base.map(|(y, _)| y.root)
        };
        let own = self.staged_calls(&formula.value);
        let is_component = |root: u32| {
            let is_it = |value: &Value| matches!(value, Value::Unknown(y) if y.root == root);
            base(formula) != Some(root)
                && self.run.calls[self.trace.calls.clone()].iter().flat_map(arguments).any(is_it)
        };
        let numbers = |table: &Table| {
            table
                .rows
                .iter()
                .flatten()
                .chain(&table.b.cells)
                .map(|cell| (cell.near() * 1e9).round() as i64)
                .collect::<Vec<_>>()
        };
        let is_sibling = |other: &&Formula| {
            other.is_result
                && other.arm == formula.arm
                && base(other).is_some_and(is_component)
                && slopes(&other.value).any(|call| {
                    own.contains(&call) || !self.staged_calls(&other.value).is_disjoint(&own)
                })
        };
        for other in all.iter().filter(is_sibling).take(20) {
            match self.table(other, &[]) {
                Ok(theirs) if numbers(&theirs) == numbers(&table) => {}
                theirs => {
                    return Err(Doubt {
                        span: theirs.err().map_or(other.target, |doubt| doubt.span),
                        cause: COMPONENTS,
                    });
                }
            }
        }
        Ok(table)
    }

    fn line(&self, site: Span, name: String, cells: Vec<Cell>) -> Line {
        Line { name, site, cells, assumed: Vec::new() }
    }

    /// Whether `arm` lies in a loop that `outer` is not in.
    fn is_iterated(&self, arm: usize, outer: usize) -> bool {
        let path = |arm: usize| {
            std::iter::successors(Some(arm), |arm| Some(self.run.arms.get(arm)?.parent)).take(200)
        };
        path(arm).any(|arm| {
            self.run.arms.get(&arm).is_some_and(|own| own.title.is_none())
                && path(outer).all(|other| other != arm)
        })
    }

    /// A second solution from the same stages, or the difference to one.
    fn embedded(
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
                    (1, Part::BHat)
                }
                (None, Some(Hint::Error)) => (0, Part::BError),
                (None, _)
                    if cancels(&cells(&sum.row))
                        && !other.target.of(self.text).to_lowercase().starts_with("cont") =>
                {
                    (2, Part::BError)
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

    /// From the argument that holds t + c·h; `None` if the calls are given no time.
    fn nodes(
        &self,
        stages: &[Stage],
        matrix: &[Vec<Cell>],
        model: usize,
        y: &Symbol,
    ) -> Read<Option<Line>> {
        let calls = &self.run.calls;
        let is_step =
            |term: &&Monomial| matches!(&term.symbols[..], [only] if only.root == self.step);
        let is_state = |value: &Value| {
            monomials(value)
                .iter()
                .flat_map(|term| &term.symbols)
                .any(|symbol| symbol.whole == y.whole && y.whole == y.root || symbol.root == y.root)
        };
        let moves =
            |value: &Value| monomials(value).iter().any(|term| is_step(&term)) && !is_state(value);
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
        // What is left of a time without its multiple of the step.
        let start = |value: &Value| -> Vec<(Vec<u32>, u64)> {
            let mut terms: Vec<_> = match value {
                Value::Unknown(symbol) if symbol.root != self.step => {
                    vec![(vec![symbol.root], 1_f64.to_bits())]
                }
                Value::Number(x) if x.near() != 0.0 => vec![(Vec::new(), x.near().to_bits())],
                _ => monomials(value)
                    .iter()
                    .filter(|term| !is_step(term))
                    .map(|term| {
                        (
                            term.symbols.iter().map(|symbol| symbol.root).collect(),
                            term.coefficient.near().to_bits(),
                        )
                    })
                    .collect(),
            };
            terms.sort();
            terms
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
                Some(time) if start(time) == start(sample) => {
                    let mut parts =
                        monomials(time).iter().filter(is_step).map(|term| term.coefficient.clone());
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
                    return Err(Doubt { span, cause: WRONG_TIME });
                }
                time => {
                    let other = time.and_then(Value::symbol).filter(|_| is_own);
                    line.assumed.extend(
                        other.map(|time| format!("the time `{}` fits its row", self.name(&time))),
                    );
                    row_sum(row, span)
                }
            };
            line.cells.push(cell);
        }
        Ok(Some(line))
    }
}

fn cells(row: &Row) -> Vec<Cell> {
    row.values().map(|(_, weight)| Cell::of(weight.clone())).collect()
}

fn add(x: &Term, y: &Term, span: Span) -> Read<Term> {
    x.combine(crate::input::source::syntax::tree::Operator::Add, y, false, span)
        .map_err(|cause| Doubt { span, cause })
}
