//! Weighs the methods that formulas give against those that arrays give.

use super::stages::{self, Traced};
use crate::error::ErrorKind;
use crate::input::draft::Lines;
use crate::input::source::machine::Run;
use crate::input::source::roles::gather::Cell;
use crate::input::source::roles::table::{Refusal, Table, Unused, literals};
use crate::input::source::roles::{ALTERED, Found, bare_title, heed_other_scopes, layouts, table};
use crate::input::source::syntax::tree::Span;
use crate::input::source::values::Cause;
use crate::input::source::values::term::Term;
use crate::tableau::part::Section;
use std::collections::HashSet;

/// Adds the methods that are written as formulas. Where those use the numbers of an array, they
/// show what the code does with them, and so have the last word.
pub(in crate::input) fn add_traces(text: &str, run: &Run, constants: &Run, all: &mut Vec<Found>) {
    let of_table = |table: &Table| {
        literals(
            table
                .rows
                .iter()
                .flatten()
                .chain(&table.b.cells)
                .filter_map(|cell| cell.term.as_ref().ok()),
        )
    };
    let mut own: Vec<HashSet<Span>> =
        all.iter().map(|found| found.method.as_ref().map_or(HashSet::new(), of_table)).collect();
    let mut replaced = Vec::new();
    for trace in &run.traces {
        let methods = stages::methods(text, run, trace);
        let count = methods.iter().filter(|traced| !traced.is_faint).count();
        for Traced { arm, method, is_faint, unused } in methods {
            let branch = run
                .arms
                .get(&arm)
                .and_then(|arm| arm.title)
                .filter(|_| count > 1)
                .map(|title| title.quoted(text));
            let title =
                branch.map_or(trace.title.quoted(text), |title| bare_title(&title).to_owned());
            let site = method.as_ref().map_or_else(|refusal| refusal.span, |table| table.a.site);
            let mut found = Found {
                title,
                site,
                method,
                anchor: site,
                is_named: false,
                is_draft: false,
                is_traced: true,
            };
            heed_other_scopes(text, constants, &mut found);
            let used =
                found.method.as_ref().map_or(HashSet::new(), |table| &of_table(table) | &unused);
            let weights = match &found.method {
                Ok(table) => literals(known(&table.b.cells)),
                Err(refusal) => refusal.places.iter().copied().collect(),
            };
            let is_weighted = |twin: &Found| {
                let table = twin.method.as_ref().ok().filter(|_| !twin.is_traced);
                table.is_some_and(|table| !literals(known(&table.b.cells)).is_disjoint(&weights))
            };
            let is_unclear = found.method.as_ref().is_err_and(|refusal| !is_flawed(refusal));
            let wastes_table = own.iter().any(|numbers| !numbers.is_disjoint(&unused));
            if is_faint && (is_unclear || !(wastes_table || all.iter().any(is_weighted))) {
                continue;
            }
            let overlaps = |k: usize| match &all[k].method {
                Ok(_) => !own[k].is_disjoint(&used),
                Err(refusal) => {
                    refusal
                        .places
                        .iter()
                        .any(|place| used.iter().any(|literal| place.contains(*literal)))
                        || (refusal.places.is_empty()
                            && all[k].title == found.title
                            && !all[k].is_traced
                            && !used.is_empty())
                }
            };
            let twins: Vec<usize> = (0..all.len()).filter(|&k| overlaps(k)).collect();
            // What another scope changes is changed for the step too.
            let is_altered =
                |&k: &usize| all[k].method.as_ref().is_err_and(|x| x.cause == Some(ALTERED));
            if twins.iter().any(is_altered) {
                continue;
            }
            if let Ok(table) = &mut found.method {
                let is_same = |k: &&usize| {
                    all[**k].method.as_ref().is_ok_and(|twin| says_as_much(twin, table))
                };
                if twins.iter().any(|k| is_same(&k)) {
                    continue;
                }
                for twin in twins
                    .iter()
                    .filter_map(|&k| all[k].method.as_ref().ok().filter(|_| !all[k].is_traced))
                {
                    let reached = literals(table.terms());
                    table.declared_order = twin.declared_order;
                    let others = twin.vectors().map(|(_, line)| {
                        Unused::new(
                            &line.name,
                            line.site,
                            line.cells.iter().filter_map(|cell| cell.term.as_ref().ok()),
                        )
                    });
                    table.unused.extend(others.chain(twin.unused.clone()).filter(|array| {
                        array.sample.is_some_and(|sample| !reached.contains(&sample))
                    }));
                }
                found.is_named = twins.iter().any(|&k| all[k].is_named) && table.evidence() < 3;
                replaced.extend(twins.into_iter().filter(|&k| !all[k].is_traced));
            }
            own.push(used);
            all.push(found);
        }
    }
    let mut k = 0;
    all.retain(|_| (!replaced.contains(&k), k += 1).0);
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
        table.c.as_ref().map_or(layouts::sum(&table.rows[i]), |c| c.cells[i].near())
    };
    let embedded = |x: &table::Line, y: &table::Line| {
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
pub(in crate::input) fn reconcile(all: &mut Vec<Found>, lines: &Lines) {
    let read: HashSet<Span> = all
        .iter()
        .filter_map(|found| found.method.as_ref().ok())
        .flat_map(|table| table.terms().map(|term| term.unmarked().span()))
        .collect();
    let (lost, mut kept): (Vec<Found>, Vec<Found>) =
        std::mem::take(all).into_iter().partition(|found| found.is_traced && found.method.is_err());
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
            !other.is_traced && (other.title == found.title || is_used())
        };
        match kept.iter_mut().find(is_twin) {
            Some(twin) if is_flawed(refusal) => *twin = Found { is_named: twin.is_named, ..found },
            Some(Found { method: Ok(table), .. }) => table.a.assumed.push(format!(
                "the names tell the roles, since the stage in line {} is not followed",
                lines.of(refusal.span.start())
            )),
            _ if has_tables && refusal.evidence == 0 => {}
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
