//! Methods whose stages are written as formulas, such as `k2 = f(t + h/2, y + h/2*k1)`.
//!
//! Each call gave a fresh symbol. So the new value is y + h·Σ bⱼkⱼ in those symbols, and the
//! argument of each call is a row of the matrix.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::rows::{COMPONENTS, Combination, Read, Reader, Row, Stage, arguments, cells, slopes};
use crate::source::arrays::{Cell, Doubt};
use crate::source::machine::{Call, Formula, Run, Trace};
use crate::source::names::{self};
use crate::source::sums::{Names, Signs, adds_up, agree, cancels, sum};
use crate::source::syntax::tree::Span;
use crate::source::table::{Line, Refusal, Table, literals};
use crate::source::values::term::{Mark, Term};
use crate::source::values::{Cause, Symbol, Value};
use crate::tableau::MAX_STAGES;

/// The stages behind a new value.
#[derive(Clone, Copy)]
struct Chain<'c> {
    /// `None` for a stage that is not taken at y plus a sum of slopes.
    rows: &'c BTreeMap<Stage, Option<Row>>,
    main: &'c Row,
    /// Those behind them serve an error estimate alone.
    main_stages: usize,
    /// The call that shows what the right-hand side is called.
    model: usize,
}

/// A step of a function, with the branch that it stands in.
pub(super) struct Traced {
    pub arm: usize,
    pub method: Result<Table, Refusal>,
    /// No stage feeds another, and it is not plain Euler. So it is a step only if it uses the
    /// weights of a table.
    pub is_faint: bool,
    /// The numbers in stages that the function computes and then leaves out of its only result.
    pub unused: HashSet<Span>,
}

pub(super) fn methods(text: &str, run: &Run, trace: &Trace) -> Vec<Traced> {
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
        formula
            .value
            .monomials()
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
        let table = reader.table(formula, &candidates);
        let table = table.and_then(|table| reader.for_all_components(table, formula, formulas));
        let is_only = formulas.iter().any(|x| x.is_returned && same(x, formula))
            && formulas.iter().all(|x| !x.is_result || same(x, formula));
        // A function that returns the argument of a stage throws that stage away.
        let wasted = reader.users(formula).filter(|_| is_only);
        let has_step = run.names.get(&step).is_some_and(|name| names::is_step(name));
        let wasted: Vec<usize> = wasted.filter(|_| has_step).collect();
        let is_euler = |table: &Table| {
            table.rows.len() == 1 && adds_up(&table.b.cells) && table.a.assumed.is_empty()
        };
        let is_faint = own.is_empty()
            && !table.as_ref().is_ok_and(|table| is_euler(table) || !wasted.is_empty());
        if !own.is_empty() || taken.is_empty() && (is_result(formula) || !is_faint) {
            let mut method = table.map_err(|doubt| reader.refusal(formula, &own, doubt));
            for table in method.iter_mut() {
                let starts_at_t = table.c.iter().all(|c| c.cells[0].is_zero());
                // A time that moves with its stage shows a step as well as its name does.
                let is_timed = |c: &Line| {
                    let mut stages = table.rows.iter().zip(&c.cells);
                    c.assumed.is_empty()
                        && stages.any(|(row, c)| !c.is_zero() && agree(sum(row), c.near()))
                };
                let is_step = has_step || table.rows.len() > 2 && table.c.iter().any(is_timed);
                table.signs = match table.rows.len() {
                    // Of Euler's method, the name of the step is the only sign.
                    1 if has_step && starts_at_t => Signs::Plain,
                    1 => Signs::Absent,
                    _ => table.signs(if is_step { Names::Usual } else { Names::Other }),
                };
            }
            let calls =
                &run.calls[if is_only && own.is_empty() { trace.calls.clone() } else { 0..0 }];
            let terms = calls.iter().flat_map(arguments).flat_map(Value::monomials);
            let unused = literals(terms.map(|term| &term.coefficient));
            found.push(Traced { arm: formula.arm, method, is_faint, unused });
        }
        taken.extend(own.into_iter().chain(wasted));
    }
    found
}

/// The symbol that most products with a slope have in common.
fn step_of(run: &Run, formula: &Formula) -> Option<u32> {
    let inner = slopes(&formula.value).flat_map(|call| arguments(&run.calls[call]));
    let mut votes: BTreeMap<u32, (bool, usize)> = BTreeMap::new();
    for symbol in inner
        .chain([&formula.value])
        .flat_map(Value::monomials)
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
    pub fn name(&self, symbol: &Symbol) -> &str {
        self.run.names.get(&symbol.root).map_or("f(…)", |name| name)
    }

    fn refusal(&self, formula: &Formula, staged: &BTreeSet<usize>, doubt: Doubt) -> Refusal {
        let calls = &self.run.calls;
        let given = || staged.iter().flat_map(|&call| arguments(&calls[call]));
        // A stepper for any table has no numbers of its own.
        let has_numbers = |value: &Value| {
            self.combination(value, doubt.span)
                .err()
                .is_none_or(|x| matches!(x.cause, Cause::Flaw(_)))
        };
        let has_factors = formula.value.monomials().iter().any(|term| term.symbols.len() > 2);
        // Any nest of calls may look like stages; a step feeds one function its own results.
        let is_fed = |&call: &usize| {
            let mut inner = arguments(&calls[call]).into_iter().flat_map(slopes);
            inner.any(|inner| calls[inner].callee == calls[call].callee)
        };
        let is_step = (given().all(has_numbers) || !has_factors)
            && staged.iter().any(is_fed)
            && self.run.names.get(&self.step).is_some_and(|name| names::is_step(name));
        let terms = given().chain([&formula.value]).flat_map(Value::monomials);
        let places: Vec<Span> = literals(terms.map(|term| &term.coefficient)).into_iter().collect();
        let message = format!("the stages cannot be followed: {}", doubt.cause.reason());
        let signs = match staged.len() {
            _ if !is_step => Signs::Absent,
            3.. => Signs::Plausible,
            _ => Signs::Faint,
        };
        let numbers = Vec::from_iter(places.iter().map(|x: &Span| x.start()));
        Refusal { signs, places, numbers, ..Refusal::new(message, doubt.span, &[], &[]) }
            .because(doubt.cause)
    }

    /// The later calls that are given the value of this formula.
    fn users(&self, formula: &Formula) -> impl Iterator<Item = usize> {
        let is_given = |call: &Call| arguments(call).iter().any(|value| value.is(&formula.value));
        self.trace.calls.clone().filter(move |&k| k >= formula.time && is_given(&self.run.calls[k]))
    }

    /// An argument of a later stage is no result, unless that stage only serves an error estimate.
    fn may_be_step(&self, formula: &Formula, is_result: bool, all: &[&Formula]) -> bool {
        // What another function gets, such as a filter, may be the result all the same.
        let calls = &self.run.calls;
        let is_stage = |&user: &usize| {
            slopes(&formula.value).any(|k| calls[k].callee == calls[user].callee)
                || all.iter().any(|other| slopes(&other.value).any(|k| k == user))
        };
        let users: Vec<usize> = self.users(formula).filter(is_stage).collect();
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
        let has_base = formula.value.monomials().iter().any(|term| {
            term.symbols.len() == 1
                && term.symbols[0].root != self.step
                && agree(term.coefficient.near(), 1.0)
        }) && formula.value.monomials().iter().any(|term| term.symbols.len() > 1);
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
        let y = y.ok_or(Doubt { span, cause: Cause::Doubt("no stage starts from a value y") })?;
        if main.row.values().any(|(slope, _)| slope.root == y.root) && main.base.is_none() {
            return Err(Doubt {
                span,
                cause: Cause::Flaw("a slope is not multiplied by the step here"),
            });
        }
        let mut rows = BTreeMap::new();
        self.collect(&main.row, &y, &mut rows, span)?;
        let first_staged = rows
            .iter()
            .find(|(_, row)| row.as_ref().is_some_and(|row| !row.is_empty()))
            .and_then(|(stage, _)| *stage);
        let model = first_staged
            .or(rows.keys().flatten().next().copied())
            .ok_or(Doubt { span, cause: Cause::Doubt("no call gives a slope") })?;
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
        let chain = Chain { rows: &rows, main: &main.row, main_stages, model };
        a.assumed.extend(self.checked(&chain, formula)?);
        if main.base.is_some_and(|(_, weight)| weight.integer().is_none()) {
            a.assumed.push("the weights of y add up to 1, which holds to 9 digits at least".into());
        }
        let spread = |row: &Row, span: Span| {
            let cell = |stage: &Stage| {
                let factor = row.get(stage);
                let term = factor.map_or(Term::unset(formula.target), |(_, weight)| weight.clone());
                let label = factor.map(|(slope, _)| format!("the factor of {}", self.name(slope)));
                Cell { term: Ok(term.marked(Mark::Factor, span)), label }
            };
            rows.keys().map(cell).collect::<Vec<_>>()
        };
        let of_stage = |(stage, row): (&Stage, &Option<Row>)| {
            spread(row.as_ref().unwrap_or(&Row::new()), stage.map_or(span, |call| calls[call].span))
        };
        let matrix: Vec<Vec<Cell>> = rows.iter().map(of_stage).collect();
        let nodes = self.nodes(&rows.keys().copied().collect::<Vec<_>>(), &matrix, model, &y)?;
        let stages: Vec<usize> = rows.keys().flatten().copied().collect();
        let used: Vec<&Row> = rows.values().flatten().chain([&main.row]).collect();
        a.assumed.extend(self.assumptions(&used, &stages, nodes.is_some()));
        let mut b = self.line(span, span.quoted(self.text), spread(&main.row, span));
        b.assumed.extend(
            (!all.iter().any(|other| other.is_result && other.value.is(&formula.value)))
                .then(|| "this is the value that the step goes on with".into()),
        );
        let embedded = embedded.map(|(part, row, span)| {
            (part, self.line(span, span.quoted(self.text), spread(&row, span)))
        });
        Ok(Table::new(a, matrix, b, embedded, nodes))
    }

    /// Whether the stages are those of one explicit method. The first slope may come from elsewhere,
    /// and then this says so.
    fn checked(&self, chain: &Chain<'_>, formula: &Formula) -> Read<Option<String>> {
        let (Chain { rows, main, main_stages, model }, calls) = (*chain, &self.run.calls);
        let is_foreign =
            |stage: &Stage| stage.is_none_or(|k| calls[k].callee != calls[model].callee);
        let is_staged = |row: &Option<Row>| row.as_ref().is_some_and(|row| !row.is_empty());
        let mut assumed = None;
        for (k, (stage, row)) in rows.iter().enumerate() {
            let span = stage.map_or(formula.target, |call| calls[call].span);
            let is_given = k == 0 && is_foreign(stage) && rows.values().skip(1).all(is_staged);
            let is_iterated =
                || rows.keys().flatten().any(|&k| self.is_iterated(calls[k].arm, formula.arm));
            let cause = match row {
                None if !is_given => "this slope is not taken at y plus a sum of earlier slopes",
                None if is_iterated() => "a stage is iterated in a loop, as implicit ones are",
                None => {
                    let slope =
                        rows.values().flatten().chain([main]).find_map(|row| row.get(stage));
                    let name = slope.map_or("", |(slope, _)| self.name(slope));
                    assumed = Some(format!("`{name}` is the slope at the start of the step"));
                    continue;
                }
                Some(row) if is_foreign(stage) && k < main_stages && (k > 0 || !row.is_empty()) => {
                    "the stages call different functions, as those of an additive method do"
                }
                Some(_) => continue,
            };
            return Err(Doubt { span, cause: Cause::Doubt(cause) });
        }
        Ok(assumed)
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
                        cause: Cause::Doubt(COMPONENTS),
                    });
                }
            }
        }
        Ok(table)
    }

    pub fn line(&self, site: Span, name: String, cells: Vec<Cell>) -> Line {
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
}
