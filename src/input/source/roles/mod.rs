//! The values of each scope become methods, and the methods of all scopes become one list.

mod arrays;
mod choose;
pub(super) mod gather;
mod layouts;
pub(in crate::input) mod names;
mod stages;
pub(super) mod table;

use std::collections::HashSet;

use super::machine::{Run, Scene};
use super::syntax::language::Language;
use super::syntax::tree::Span;
use super::values::term::{How, Mark};
use crate::error::ErrorKind;
use crate::input::draft::Lines;
use gather::{Cell, Group, reach};
use table::{Refusal, Table, Unused, literals};

pub(super) struct Found {
    /// Empty if the file gives it no name.
    pub title: String,
    pub site: Span,
    pub method: Result<Table, Refusal>,
    /// Its matrix has the usual name, and so do its weights.
    pub is_named: bool,
    is_draft: bool,
    /// Its stages are written as formulas.
    pub is_traced: bool,
}

/// Where the numbers of some cells were written, and what they are.
fn identity<'c>(cells: impl IntoIterator<Item = &'c Cell>) -> Vec<(Span, u64)> {
    let terms = cells
        .into_iter()
        .filter_map(|cell| cell.term.as_ref().ok())
        .filter(|term| term.near() != 0.0);
    terms.map(|term| (term.unmarked().span(), term.near().to_bits())).collect()
}

/// The methods of all scenes, and the constant arrays that were seen.
pub(super) fn of_scenes(
    text: &str,
    run: &Run,
    language: Language,
) -> (Vec<Found>, Vec<(String, Span)>) {
    let (mut all, mut seen): (Vec<Found>, Vec<(String, Span)>) = (Vec::new(), Vec::new());
    let mut known = std::collections::HashMap::new();
    for scene in &run.scenes {
        let mut groups = Vec::new();
        gather::groups("", &scene.bindings, language, &mut groups);
        let is_seen = |array: &&gather::Array| {
            !array.is_foreign
                && (array.has_numbers() || array.is_lost() && names::may_be_part(&array.name))
        };
        seen.extend(
            groups
                .iter()
                .flat_map(|group| &group.arrays)
                .filter(is_seen)
                .take(20)
                .map(|array| (array.path.clone(), array.site)),
        );
        for found in of_scene(text, scene, &groups) {
            let key = match &found.method {
                Ok(table) => (
                    identity(table.rows.iter().flatten()),
                    identity(&table.b.cells),
                    table.embedded.is_some() && scene.is_remainder,
                ),
                Err(refusal) => (
                    vec![
                        (refusal.span, 0),
                        (refusal.places.last().copied().unwrap_or(found.site), 0),
                    ],
                    Vec::new(),
                    false,
                ),
            };
            match known.get(&key) {
                Some(&k) => merge(&mut all[k], found),
                None => {
                    known.insert(key, all.len());
                    all.push(found);
                }
            }
        }
    }
    // What was replaced before anything used it is a method only if it was replaced as a whole.
    let parts = |table: &Table| [identity(table.rows.iter().flatten()), identity(&table.b.cells)];
    let kept: HashSet<_> = all
        .iter()
        .filter(|found| !found.is_draft)
        .filter_map(|found| found.method.as_ref().ok())
        .flat_map(parts)
        .filter(|part| !part.is_empty())
        .collect();
    let refused: HashSet<Span> = all
        .iter()
        .filter(|found| !found.is_draft)
        .filter_map(|found| found.method.as_ref().err())
        .flat_map(|refusal| refusal.places.clone())
        .collect();
    all.retain(|found| {
        !found.is_draft
            || found.method.as_ref().is_ok_and(|table| {
                parts(table).iter().all(|part| {
                    !kept.contains(part) && part.iter().all(|(span, _)| !refused.contains(span))
                })
            })
    });
    // A matrix that has a name somewhere is read there.
    let matrix = |found: &Found, is_unnamed: bool| {
        found
            .method
            .as_ref()
            .ok()
            .filter(|table| (table.a.name == "an unnamed array") == is_unnamed)
            .map(|table| identity(table.rows.iter().flatten()))
    };
    let named: HashSet<_> = all.iter().filter_map(|found| matrix(found, false)).collect();
    all.retain(|found| {
        matrix(found, true).is_none_or(|own| {
            !named.contains(&own) && own.iter().all(|(span, _)| !refused.contains(span))
        })
    });
    // A last row is not the weights of a matrix that has weights somewhere.
    let matrix = |found: &Found, has_weights: bool| {
        found
            .method
            .as_ref()
            .ok()
            .filter(|table| (table.b.site != table.a.site) == has_weights)
            .map(|table| identity(table.rows.iter().flatten()))
    };
    let weighted: HashSet<_> = all.iter().filter_map(|found| matrix(found, true)).collect();
    all.retain(|found| matrix(found, false).is_none_or(|own| !weighted.contains(&own)));
    all.iter_mut().for_each(|found| heed_other_scopes(text, run, found));
    seen.sort_by_key(|(_, site)| *site);
    seen.dedup();
    (all, seen)
}

fn of_scene(text: &str, scene: &Scene, groups: &[Group]) -> Vec<Found> {
    let mut all = Vec::new();
    let title = scene.title.quoted(text);
    let title = bare_title(&title);
    for group in groups {
        let methods = arrays::methods(group);
        let count = methods.len();
        for (matrix, mut method) in methods {
            if method.is_err() && scene.is_remainder {
                continue;
            }
            // A short name, such as `B` or `self`, says less than the scope's.
            let owner = Some(group.path.as_str()).filter(|path| {
                title.is_empty() || (path.len() > 4 && !matches!(*path, "tableau" | "table"))
            });
            let own = Some(matrix.path.as_str()).filter(|_| !matrix.name.is_empty()).filter(|_| {
                count > 1
                    || (title.is_empty()
                        && matrix.core.len() > 4
                        && !names::is_matrix(&matrix.core))
            });
            let scope =
                group.title.as_deref().or(owner.filter(|path| !path.is_empty())).unwrap_or(title);
            let title =
                [Some(scope), own.map(|own| own.trim_start_matches(&format!("{}.", group.path)))]
                    .into_iter()
                    .flatten()
                    .filter(|part| !part.is_empty())
                    .collect::<Vec<_>>()
                    .join(".");
            if let Ok(table) = &mut method {
                table.declared_order = declared_order(group).filter(|_| count == 1);
            }
            let is_named = names::matrix_letter(&matrix.name).is_some()
                && method.as_ref().is_ok_and(|table| table.b.assumed.is_empty())
                || (method.is_err() && !matrix.name.is_empty());
            // A helper may build the matrix far from the scope that gives it its numbers.
            all.push(Found {
                title,
                site: matrix.site.max(scene.title),
                method,
                is_named,
                is_draft: scene.is_draft,
                is_traced: false,
            });
        }
    }
    // `order = 5` may stand beside the record that holds the table.
    if let [Found { method: Ok(table), .. }] = &mut all[..] {
        table.declared_order = table.declared_order.or(groups.first().and_then(declared_order));
    }
    if let [Found { method: Ok(x), .. }, Found { method: Ok(y), .. }] = &mut all[..] {
        x.pair_with(y);
    }
    all.into_iter()
        .map(|found| Found { method: found.method.and_then(Table::unless_ambiguous), ..found })
        .collect()
}

/// The `rk4` of `kind == Method::rk4`, or all of a string.
fn bare_title(title: &str) -> &str {
    match title.starts_with(['"', '\'']) {
        true => title.trim_matches(['"', '\'']),
        false => title
            .rsplit(['=', '.', ':'])
            .next()
            .unwrap_or("")
            .trim_matches(['"', '\'', ' ', '(', ')']),
    }
}

/// `order`, or the `q` that stands with a `p`.
fn declared_order(group: &Group) -> Option<(usize, Span)> {
    let named =
        |wanted: &str| group.scalars.iter().find(|(name, ..)| name.eq_ignore_ascii_case(wanted));
    let (_, order, site) =
        named("order").or(named("p").and(named("q")).filter(|_| !group.path.is_empty()))?;
    Some((order.integer().filter(|order| (1..=30).contains(order))? as usize, *site))
}

/// One table, seen in two scopes or under two names.
fn merge(known: &mut Found, mut other: Found) {
    let parts = |found: &Found| {
        (
            !found.is_draft,
            found.method.as_ref().map_or(0, |table| table.vectors().count()),
            !found.title.is_empty(),
        )
    };
    if parts(&other) > parts(known) {
        std::mem::swap(known, &mut other);
    }
    if let (Ok(table), Ok(twin)) = (&mut known.method, other.method) {
        table.declared_order = table.declared_order.or(twin.declared_order);
        table.partner = table.partner.take().or(twin.partner.clone());
        let roles: Vec<Span> =
            twin.vectors().map(|(_, line)| line.site).chain([twin.a.site]).collect();
        table.unused.retain(|array| !roles.contains(&array.site));
    }
}

/// A function may change a table that is defined outside it, or be trusted not to.
fn heed_other_scopes(text: &str, run: &Run, found: &mut Found) {
    let Ok(table) = &mut found.method else { return };
    let lines: Vec<&table::Line> =
        table.vectors().map(|(_, line)| line).chain([&table.a]).collect();
    let mut sites: HashSet<Span> = lines.iter().map(|line| line.site).collect();
    reach(table.terms(), |term| {
        if let How::Marked(Mark::Named(site), _) = term.how() {
            sites.insert(*site);
        }
    });
    let is_field =
        |field: &str| lines.iter().any(|line| line.name.rsplit('.').next() == Some(field));
    let is_written_here = |at: &Span| sites.contains(at);
    if let Some(change) = run.alterations.iter().find(|change| {
        !is_written_here(&change.at)
            && change.of.as_ref().map_or_else(|field| is_field(field), |site| sites.contains(site))
    }) {
        found.method = Err(table.refusal(
            format!(
                "{} cannot be evaluated: this changes the table from another scope",
                table.a.name
            ),
            change.at,
        ));
        return;
    }
    let mut readers: Vec<String> = run
        .readers
        .iter()
        .filter(|(site, _)| sites.contains(site))
        .take(100)
        .map(|(_, callee)| format!("`{}`", callee.quoted(text)))
        .collect();
    readers.sort();
    readers.dedup();
    table.a.assumed.extend(
        (!readers.is_empty())
            .then(|| format!("the calls of {} leave the table alone", readers.join(", "))),
    );
}

/// Adds the methods that are written as formulas. Where those use the numbers of an array, they
/// show what the code does with them, and so have the last word.
pub(super) fn add_traces(text: &str, run: &Run, all: &mut Vec<Found>) {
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
        let count = methods.len();
        for (arm, method) in methods {
            let branch = run
                .arms
                .get(&arm)
                .and_then(|arm| arm.title)
                .filter(|_| count > 1)
                .map(|title| title.quoted(text));
            let title =
                branch.map_or(trace.title.quoted(text), |title| bare_title(&title).to_owned());
            let site = method.as_ref().map_or_else(|refusal| refusal.span, |table| table.a.site);
            let mut found =
                Found { title, site, method, is_named: false, is_draft: false, is_traced: true };
            let used = found.method.as_ref().map_or(HashSet::new(), of_table);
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
                replaced.extend(twins.into_iter().filter(|&k| !all[k].is_traced));
            }
            own.push(used);
            all.push(found);
        }
    }
    let mut k = 0;
    all.retain(|_| (!replaced.contains(&k), k += 1).0);
}

/// Whether `twin` is the same method as `table`, with no part less.
fn says_as_much(twin: &Table, table: &Table) -> bool {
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
/// but a wrong time is a fault of the method. And a helper that gives good tables when it is called
/// need not be readable by itself.
pub(super) fn reconcile(all: &mut Vec<Found>, lines: &Lines) {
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
        let twin = kept
            .iter_mut()
            .find(|other| !other.is_traced && other.method.is_ok() && (other.title == found.title));
        match twin {
            Some(twin) if refusal.message.ends_with(stages::WRONG_TIME) => *twin = found,
            Some(Found { method: Ok(table), .. }) => table.a.assumed.push(format!(
                "the names tell the roles, since the stage in line {} is not followed",
                lines.of(refusal.span.start())
            )),
            _ if has_tables && refusal.evidence == 0 => {}
            _ => kept.push(found),
        }
    }
    let is_helper = |refusal: &Refusal| {
        refusal.message.contains("parameter") || refusal.kind == ErrorKind::Unsupported
    };
    kept.retain(|found| {
        !found.method.as_ref().is_err_and(|refusal| {
            is_helper(refusal) && refusal.places.iter().any(|place| read.contains(place))
        })
    });
    *all = kept;
}
