//! The values of each scope become methods, and the methods of all scopes become one list.

mod arrays;
mod choose;
mod complete;
mod forms;
mod formulas;
pub(super) mod gather;
mod layouts;
pub(in crate::input) mod names;
mod numbered;
mod scores;
pub(super) mod table;
mod vectors;

use std::collections::HashSet;

use super::machine::{Run, Scene};
use super::syntax::language::Language;
use super::syntax::tree::Span;
use super::values::Cause;
use super::values::term::{How, Mark};
use crate::tableau::part::{Form, Role, Section};
pub(super) use formulas::traces::{add_traces, reconcile};
use gather::{Cell, Group, reach};
use table::{Refusal, Table};

const ALTERED: Cause = Cause::Doubt("this changes the table from another scope");

pub(in crate::input) struct Found {
    /// Empty if the file gives it no name.
    pub title: String,
    pub site: Span,
    pub method: Result<Table, Refusal>,
    /// Its matrix has the usual name, and so do its weights.
    pub is_named: bool,
    /// Where its matrix is.
    anchor: Span,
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
            !array.is_foreign && (array.has_numbers() || array.is_lost() && array.may_be_part)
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
                    identity(
                        table.b.cells.iter().chain(
                            table
                                .blocks
                                .iter()
                                .filter(|block| block.part.is_required())
                                .flat_map(|block| block.rows.iter().flatten()),
                        ),
                    ),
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
    drop_drafts(run, &mut all);
    let matrix = |found: &Found, test: &dyn Fn(&Table) -> bool| {
        found
            .method
            .as_ref()
            .ok()
            .filter(|table| test(table))
            .map(|table| identity(table.rows.iter().flatten()))
    };
    // A matrix that has a name somewhere is read there.
    let is_unnamed = |table: &Table| table.a.name == "an unnamed array";
    let named: HashSet<_> =
        all.iter().filter_map(|found| matrix(found, &|table| !is_unnamed(table))).collect();
    let refused = refused_places(&all);
    all.retain(|found| {
        matrix(found, &is_unnamed).is_none_or(|own| {
            !named.contains(&own) && own.iter().all(|(span, _)| !refused.contains(span))
        })
    });
    // A last row is not the weights of a matrix that has weights somewhere.
    let has_weights =
        |table: &Table| table.b.site != table.a.site || table.section != Section::Plain;
    let weighted: HashSet<_> = all.iter().filter_map(|found| matrix(found, &has_weights)).collect();
    all.retain(|found| {
        matrix(found, &|table| !has_weights(table)).is_none_or(|own| !weighted.contains(&own))
    });
    // Nor is a half a method of its own where it is seen without the other.
    let pairs = all
        .iter()
        .filter_map(|found| found.method.as_ref().ok())
        .filter(|table| table.section.form() == Form::Additive);
    let blocks = pairs.flat_map(Table::all_blocks).filter(|block| block.part.role == Role::A);
    let halves: HashSet<_> = blocks.map(|block| identity(block.rows.iter().flatten())).collect();
    all.retain(|found| {
        matrix(found, &|table| table.section == Section::Plain)
            .is_none_or(|own| !halves.contains(&own))
    });
    all.iter_mut().for_each(|found| heed_other_scopes(text, run, found));
    seen.sort_by_key(|(_, site)| *site);
    seen.dedup();
    (all, seen)
}

fn refused_places(all: &[Found]) -> HashSet<Span> {
    let last = all.iter().filter(|found| !found.is_draft);
    last.filter_map(|found| found.method.as_ref().err()).flat_map(|x| x.places.clone()).collect()
}

/// What was replaced before anything used it is a method only if it was replaced as a whole.
fn drop_drafts(run: &Run, all: &mut Vec<Found>) {
    let parts = |table: &Table| [identity(table.rows.iter().flatten()), identity(&table.b.cells)];
    let sites = |table: &Table| [table.a.site, table.b.site];
    let last = all.iter().filter(|found| !found.is_draft);
    let tables: Vec<&Table> = last.filter_map(|found| found.method.as_ref().ok()).collect();
    let kept: HashSet<_> =
        tables.iter().copied().flat_map(parts).filter(|x| !x.is_empty()).collect();
    // An array that was only changed in place has kept its site, and so has one that was left alone.
    let bindings = run.scenes.iter().filter(|scene| !scene.is_draft).flat_map(|x| &x.bindings);
    let lasting: HashSet<Span> =
        tables.iter().copied().flat_map(sites).chain(bindings.map(|x| x.site)).collect();
    let refused = refused_places(all);
    let is_over = |table: &Table| {
        let is_free = |part: &Vec<(Span, u64)>| {
            !kept.contains(part) && part.iter().all(|(span, _)| !refused.contains(span))
        };
        sites(table).iter().all(|site| !lasting.contains(site)) && parts(table).iter().all(is_free)
    };
    all.retain(|found| !found.is_draft || found.method.as_ref().is_ok_and(is_over));
}

/// A table that is replaced must not pass for the file's only one.
pub(super) fn refuse_lone_drafts(all: &mut [Found]) {
    if all.iter().all(|found| found.is_draft)
        && let Some(last) = all.last_mut()
        && let Ok(table) = &last.method
    {
        let message = format!("{} is replaced later, by an array that is not read", table.a.name);
        last.method = Err(table.refusal(message, table.a.site));
    }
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
            let is_named = matrix.letter.as_deref().is_some()
                && method.as_ref().is_ok_and(|table| table.b.assumed.is_empty())
                || (method.is_err() && !matrix.name.is_empty());
            // A helper may build the matrix far from the scope that gives it its numbers.
            all.push(Found {
                title,
                site: matrix.site.max(scene.title),
                method,
                is_named,
                anchor: matrix.site,
                is_draft: scene.is_draft,
                is_traced: false,
            });
        }
    }
    forms::pairs::join(&mut all, groups);
    // `order = 5` may stand beside the record that holds the table.
    if let [Found { method: Ok(table), .. }] = &mut all[..] {
        table.declared_order = table.declared_order.or(groups.first().and_then(declared_order));
    }
    all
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
            found.method.as_ref().map_or(0, |table| table.lines().count()),
            !found.title.is_empty(),
        )
    };
    if parts(&other) > parts(known) {
        std::mem::swap(known, &mut other);
    }
    if let (Ok(table), Ok(twin)) = (&mut known.method, other.method) {
        table.declared_order = table.declared_order.or(twin.declared_order);
        let roles: Vec<Span> = twin.sites();
        table.unused.retain(|array| !roles.contains(&array.site));
    }
}

/// A function may change a table that is defined outside it, or be trusted not to.
fn heed_other_scopes(text: &str, run: &Run, found: &mut Found) {
    let Ok(table) = &mut found.method else { return };
    let lines: Vec<&table::Line> = table.lines().collect();
    let mut sites: HashSet<Span> = lines.iter().map(|line| line.site).collect();
    reach(table.terms(), |term| {
        if let How::Marked(Mark::Named(site), _) = term.how() {
            sites.insert(*site);
        }
    });
    let is_field =
        |field: &str| lines.iter().any(|line| line.name.rsplit('.').next() == Some(field));
    let is_written_here = |at: &Span| sites.contains(at);
    if let Some(change) = run.alterations.iter().find(|change| match &change.of {
        Ok(site) => sites.contains(site),
        Err(field) => is_field(field) && !is_written_here(&change.at),
    }) {
        let message = format!("{} cannot be evaluated: {}", table.a.name, ALTERED.reason());
        found.method = Err(table.refusal(message, change.at).because(ALTERED));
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
