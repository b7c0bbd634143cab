//! Weighs the methods that formulas give against those that arrays give.

use std::collections::HashSet;

use super::stages::{self, Traced};
use crate::error::ErrorKind;
use crate::input::draft::Lines;
use crate::source::arrays::Cell;
use crate::source::found::{ALTERED, Basis, Found, heed_other_scopes};
use crate::source::machine::Run;
use crate::source::scopes::bare_title;
use crate::source::sums::{Signs, sum};
use crate::source::syntax::tree::Span;
use crate::source::table::{Line, Refusal, Table, Unused, literals};
use crate::source::values::Cause;
use crate::source::values::term::Term;
use crate::tableau::part::Section;

/// The literals in the matrix and the weights.
fn numbers_of(found: &Found) -> HashSet<Span> {
    let of_table = |table: &Table| {
        literals(table.rows.iter().flat_map(|row| known(row)).chain(known(&table.b.cells)))
    };
    found.method.as_ref().map_or(HashSet::new(), of_table)
}

/// Adds the methods that are written as formulas. Where those use the numbers of an array, they
/// show what the code does with them, and so have the last word.
pub(crate) fn add_traces(text: &str, run: &Run, constants: &Run, all: &mut Vec<Found>) {
    let mut numbers: Vec<HashSet<Span>> = all.iter().map(numbers_of).collect();
    let mut replaced = HashSet::new();
    for trace in &run.traces {
        let methods = stages::methods(text, run, trace);
        let count = methods.iter().filter(|traced| !traced.is_faint).count();
        for Traced { arm, mut method, is_faint, unused } in methods {
            let branch = run.arms.get(&arm).and_then(|arm| arm.title).filter(|_| count > 1);
            let title =
                branch.map_or(trace.title.quoted(text), |x| bare_title(&x.quoted(text)).into());
            let site = method.as_ref().map_or_else(|refusal| refusal.span, |table| table.a.site);
            heed_other_scopes(text, constants, &mut method);
            let (scope, basis) = (String::new(), Basis::Step);
            let mut found = Found {
                title,
                scope,
                site,
                method,
                anchor: site,
                is_named: false,
                is_anonymous: false,
                is_draft: false,
                basis,
            };
            let used =
                if found.method.is_ok() { &numbers_of(&found) | &unused } else { HashSet::new() };
            let is_unclear = found.method.as_ref().is_err_and(|refusal| !is_flawed(refusal));
            let wastes_table = numbers.iter().any(|own| !own.is_disjoint(&unused));
            if is_faint && (is_unclear || !(wastes_table || takes_weights(&found, all))) {
                continue;
            }
            let is_twin = |&k: &usize| match &all[k].method {
                Ok(_) => !numbers[k].is_disjoint(&used),
                Err(refusal) if refusal.places.is_empty() => {
                    all[k].title == found.title && all[k].basis != Basis::Step && !used.is_empty()
                }
                Err(refusal) => refusal.places.iter().any(|x| used.iter().any(|y| x.contains(*y))),
            };
            let twins: Vec<usize> = (0..all.len()).filter(is_twin).collect();
            // What another scope changes is changed for the step too.
            let is_altered =
                |&k: &usize| all[k].method.as_ref().is_err_and(|x| x.cause == Some(ALTERED));
            if twins.iter().any(is_altered) || confirms(&found, &twins, all) {
                continue;
            }
            if let (true, &[only]) = (trace.has_table, &twins[..]) {
                // One stepper serves many tables, so the table gives the name.
                (found.title, found.site) = (all[only].title.clone(), all[only].site);
            }
            succeed(&mut found, twins.iter().map(|&k| &all[k]));
            replaced.extend(twins.into_iter().filter(|&k| all[k].basis == Basis::Guess));
            numbers.push(used);
            all.push(found);
        }
    }
    let kept = std::mem::take(all).into_iter().enumerate().filter(|(k, _)| !replaced.contains(k));
    all.extend(kept.map(|(_, found)| found));
}

/// Whether a step uses the weights of one of the tables.
fn takes_weights(step: &Found, all: &[Found]) -> bool {
    let weights = match &step.method {
        Ok(table) => literals(known(&table.b.cells)),
        Err(refusal) => refusal.places.iter().copied().collect(),
    };
    let tables =
        all.iter().filter(|x| x.basis != Basis::Step).filter_map(|x| x.method.as_ref().ok());
    tables.into_iter().any(|table| !literals(known(&table.b.cells)).is_disjoint(&weights))
}

/// Whether a step computes just what one of its twins says. That one is then no mere guess.
fn confirms(step: &Found, twins: &[usize], all: &mut [Found]) -> bool {
    let Ok(table) = &step.method else { return false };
    let is_same = |&&k: &&usize| all[k].method.as_ref().is_ok_and(|twin| says_as_much(twin, table));
    let Some(&k) = twins.iter().find(is_same) else { return false };
    if let Found { method: Ok(twin), basis: basis @ Basis::Guess, .. } = &mut all[k]
        && twin.section == Section::Plain
    {
        *basis = Basis::Confirmed;
        twin.doubts.clear();
        twin.signs = twin.signs.max(table.signs);
    }
    true
}

/// A step that uses a table is worth what that is, however wrong it is; and it lists the arrays of
/// that table which it leaves out.
fn succeed<'f>(step: &mut Found, twins: impl Iterator<Item = &'f Found>) {
    let Ok(table) = &mut step.method else { return };
    let reached = literals(table.terms());
    for twin in twins {
        step.is_named |= twin.is_named;
        table.signs = table.signs.max(if twin.is_named { Signs::Plain } else { twin.signs() });
        let Some(twin) = twin.method.as_ref().ok().filter(|_| twin.basis != Basis::Step) else {
            continue;
        };
        table.declared_order = twin.declared_order;
        let parts =
            twin.vectors().map(|(_, line)| Unused::new(&line.name, line.site, known(&line.cells)));
        let is_left_out = |array: &Unused| array.sample.is_some_and(|x| !reached.contains(&x));
        table.unused.extend(parts.chain(twin.unused.clone()).filter(is_left_out));
    }
}

fn known(cells: &[Cell]) -> impl Iterator<Item = &Term> {
    cells.iter().filter_map(|cell| cell.term.as_ref().ok())
}

fn is_flawed(refusal: &Refusal) -> bool {
    matches!(refusal.cause, Some(Cause::Flaw(_)))
}

/// Whether `twin` is the same method as `table`, with no part less.
fn says_as_much(twin: &Table, table: &Table) -> bool {
    // Formulas show what the code does with a low-storage method, but only half of a pair.
    if twin.section != Section::Plain {
        return !twin.section.form().is_runge_kutta();
    }
    let same = |x: &[Cell], y: &[Cell]| {
        (0..x.len().max(y.len())).all(|j| {
            (x.get(j).map_or(0.0, Cell::near) - y.get(j).map_or(0.0, Cell::near)).abs() < 1e-13
        })
    };
    let nodes = |table: &Table, i: usize| {
        table.c.as_ref().map_or(sum(&table.rows[i]), |c| c.cells[i].near())
    };
    let embedded = |x: &Line, y: &Line| {
        x.cells.iter().zip(&y.cells).all(|(x, y)| (x.near().abs() - y.near().abs()).abs() < 1e-13)
    };
    twin.rows.len() >= table.rows.len()
        && table.rows.iter().zip(&twin.rows).all(|(x, y)| same(x, y))
        && same(&twin.b.cells, &table.b.cells)
        && (0..table.rows.len())
            .all(|i| table.c.is_none() || (nodes(table, i) - nodes(twin, i)).abs() < 1e-9)
        && table.embedded.as_ref().is_none_or(|(part, x)| {
            twin.embedded.as_ref().is_some_and(|(own, y)| own != part || embedded(x, y))
        })
}

/// Where a table was read from its names, stages that cannot be followed become an assumption;
/// but stages that are followed and wrong are a fault of the method. And a helper that gives good tables when it is called
/// need not be readable by itself.
pub(crate) fn reconcile(all: &mut Vec<Found>, lines: &Lines) {
    let read: HashSet<Span> = all
        .iter()
        .filter_map(|found| found.method.as_ref().ok())
        .flat_map(|table| table.terms().map(|term| term.unmarked().span()))
        .collect();
    let (lost, mut kept): (Vec<Found>, Vec<Found>) = std::mem::take(all)
        .into_iter()
        .partition(|found| found.basis == Basis::Step && found.method.is_err());
    let has_tables = kept.iter().any(|found| found.method.is_ok());
    for found in lost {
        let Err(refusal) = &found.method else { continue };
        let is_twin = |other: &&mut Found| {
            let Ok(table) = &other.method else { return false };
            let is_used = || {
                let own = literals(
                    table.rows.iter().flat_map(|row| known(row)).chain(known(&table.b.cells)),
                );
                refusal.places.iter().any(|place| own.contains(place))
            };
            other.basis == Basis::Guess && (other.title == found.title || is_used())
        };
        match kept.iter_mut().find(is_twin) {
            Some(twin) if is_flawed(refusal) => {
                let signs =
                    if twin.is_named { Signs::Plain } else { twin.signs().max(refusal.signs) };
                let method = Err(Refusal { signs, ..refusal.clone() });
                *twin = Found { is_named: twin.is_named, method, ..found };
            }
            Some(Found { method: Ok(table), .. }) => table.a.assumed.push(format!(
                "the names tell the roles, since the stage in line {} is not followed",
                lines.of(refusal.span.start())
            )),
            _ if has_tables && refusal.signs == Signs::Absent => {}
            _ => kept.push(found),
        }
    }
    let is_helper = |refusal: &Refusal| {
        refusal.cause == Some(Cause::Outside) || refusal.kind == ErrorKind::Unsupported
    };
    kept.retain(|found| {
        !found.method.as_ref().is_err_and(|refusal| {
            is_helper(refusal) && refusal.places.iter().any(|place| read.contains(place))
        })
    });
    *all = kept;
}
