//! One table may be seen in several scopes, under several names, or before it is complete.

use std::collections::{HashMap, HashSet};

use crate::source::arrays::Cell;
use crate::source::found::Found;
use crate::source::machine::Run;
use crate::source::syntax::tree::Span;
use crate::source::table::Table;
use crate::tableau::part::{Form, Role, Section};

/// Where the numbers of some cells were written, and what they are.
type Identity = Vec<(Span, u64)>;

fn identity<'c>(cells: impl IntoIterator<Item = &'c Cell>) -> Identity {
    let terms = cells
        .into_iter()
        .filter_map(|cell| cell.term.as_ref().ok())
        .filter(|term| term.near() != 0.0);
    terms.map(|term| (term.unmarked().span(), term.near().to_bits())).collect()
}

/// Each comes with whether it is what the branches of its scope have left.
pub(super) fn without_repeats(run: &Run, seen: Vec<(Found, bool)>) -> Vec<Found> {
    let (mut all, mut places): (Vec<Found>, _) = (Vec::new(), HashMap::new());
    for (found, is_remainder) in seen {
        let key = match &found.method {
            Ok(table) => {
                let others = table.blocks.iter().filter(|block| block.part.is_required());
                let rest = table.b.cells.iter().chain(others.flat_map(|x| x.rows.iter().flatten()));
                let matrix = identity(table.rows.iter().flatten());
                (matrix, identity(rest), table.embedded.is_some() && is_remainder)
            }
            Err(refusal) => {
                let last = refusal.places.last().copied().unwrap_or(found.site);
                (vec![(refusal.span, 0), (last, 0)], Vec::new(), false)
            }
        };
        match *places.entry(key).or_insert(all.len()) {
            k if k < all.len() => merge(&mut all[k], found),
            _ => all.push(found),
        }
    }
    drop_drafts(run, &mut all);
    drop_partial_views(&mut all);
    all
}

fn drop_partial_views(all: &mut Vec<Found>) {
    let matrix = |found: &Found, test: &dyn Fn(&Table) -> bool| {
        found
            .method
            .as_ref()
            .ok()
            .filter(|table| test(table))
            .map(|table| identity(table.rows.iter().flatten()))
    };
    // A matrix that has a name somewhere is read there.
    let any = |found: &Found| matrix(found, &|_| true);
    let named: HashSet<_> =
        all.iter().filter(|found| !found.is_anonymous).filter_map(any).collect();
    let refused = refused_places(all);
    all.retain(|found| {
        any(found).filter(|_| found.is_anonymous).is_none_or(|own| {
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
