//! Joins an explicit and a diagonally implicit table of one scope into an additive pair.

use super::{dense, line, rows, triangle};
use crate::source::arrays::{Array, Cell, Form, Group};
use crate::source::found::Found;
use crate::source::names;
use crate::source::sums::{Rows, Signs, agreement};
use crate::source::sums::{agree, sum};
use crate::source::syntax::tree::Span;
use crate::source::table::{Block, Table};
use crate::tableau::concern::Concern;
use crate::tableau::part::{Role, Section};

/// What marks the name of a half, the longest first.
const MARKS: &str = "explicit implicit tilde dirk expl impl hat bar erk exp imp ex im e i t";

/// The name with each way to leave out one mark, and as it is.
fn stems(name: &str) -> Vec<String> {
    let name = names::plain(name.trim_end_matches(|c: char| c == '…' || c.is_ascii_digit()))
        .replace(['_', '.'], "");
    let cuts = MARKS.split(' ').flat_map(|mark| {
        name.match_indices(mark)
            .map(|(at, mark)| format!("{}{}", &name[..at], &name[at + mark.len()..]))
            .collect::<Vec<_>>()
    });
    cuts.chain([name.clone()]).collect()
}

fn are_named_alike(one: &str, other: &str) -> bool {
    let (one, other) = (stems(one), stems(other));
    one.last() != other.last() && one.iter().any(|stem| other.contains(stem))
}

/// Whether it is square and has a diagonal, beside a namesake of its size that has none.
pub(crate) fn is_beside_explicit_square(group: &Group, matrix: &Array) -> bool {
    let square = |array: &Array| match &array.form {
        Form::Rows(rows)
            if array.has_letter("a") && rows.iter().all(|row| row.len() == rows.len()) =>
        {
            Some((
                rows.len(),
                rows.iter().enumerate().all(|(i, row)| row[i..].iter().all(Cell::is_zero)),
            ))
        }
        _ => None,
    };
    let Some((size, false)) = square(matrix) else { return false };
    group.arrays.iter().any(|other| {
        square(other) == Some((size, true)) && are_named_alike(&other.name, &matrix.name)
    })
}

fn is_implicit_half(table: &Table) -> bool {
    let is_triangular =
        table.rows.iter().enumerate().all(|(i, row)| row.iter().skip(i + 1).all(Cell::is_zero));
    table.section == Section::Plain && is_triangular && !table.is_explicit() && table.rows.len() > 1
}

pub(crate) fn join(all: &mut Vec<Found>, groups: &[Group]) {
    let mut k = 0;
    while let Some(found) = all.get(k) {
        let implicit = found.method.as_ref().ok().filter(|table| is_implicit_half(table));
        let partner = implicit.and_then(|implicit| {
            let is_partner = |table: &Table| {
                let shares = all.len() == 2
                    && table
                        .vectors()
                        .any(|(_, one)| implicit.vectors().any(|(_, own)| one.site == own.site));
                table.section == Section::Plain
                    && table.is_explicit()
                    && table.rows.len() == implicit.rows.len()
                    && (shares || are_named_alike(&table.a.name, &implicit.a.name))
            };
            let read = all.iter().find_map(|other| {
                other.method.as_ref().ok().filter(|table| is_partner(table)).cloned()
            });
            Some(pair(read.or_else(|| without_weights(groups, implicit))?, implicit.clone()))
        });
        if let Some((pair, explicit)) = partner {
            let other = all.iter().position(|other| other.anchor == explicit);
            let title = common_title(&all[k].title, other.map(|other| all[other].title.as_str()));
            (all[k].method, all[k].title) = (Ok(pair), title);
            if let Some(other) = other.filter(|&other| other != k) {
                all[k].site = all[k].site.min(all[other].site);
                all.remove(other);
                k -= usize::from(other < k);
            }
        }
        k += 1;
    }
}

fn common_title(one: &str, other: Option<&str>) -> String {
    let Some(other) = other.filter(|other| *other != one) else { return one.into() };
    let length = one
        .char_indices()
        .zip(other.chars())
        .find(|((_, x), y)| x != y)
        .map_or(one.len().min(other.len()), |((at, _), _)| at);
    one[..one[..length].rfind('.').or(one[..length].rfind('_')).unwrap_or(0)].into()
}

/// An explicit matrix whose last row does not add up to 1 is no method by itself.
fn without_weights(groups: &[Group], implicit: &Table) -> Option<Table> {
    let table = |group: &Group, array: &Array| {
        let rows = triangle(array, rows(array, 0)?, implicit.rows.len(), 0)?;
        let mut table = Table::new(line(array, Vec::new()), rows, implicit.b.clone(), None, None);
        dense::attach(group, array, &mut table);
        // Its last row is the other reading.
        table.b = line(array, table.rows.last()?.clone());
        table.checked().ok()
    };
    let is_partner = |array: &&Array| {
        !array.is_foreign
            && array.has_numbers()
            && array.has_letter("a")
            && are_named_alike(&array.path, &implicit.a.name)
    };
    groups.iter().find_map(|group| {
        group.arrays.iter().filter(is_partner).find_map(|array| table(group, array))
    })
}

/// With the place of the explicit matrix.
fn pair(mut explicit: Table, mut implicit: Table) -> (Table, Span) {
    let mut doubts = [&explicit.doubts[..], &implicit.doubts].concat();
    // With no weights of its own, the explicit half takes its last row in some codes, and the
    // weights of the other half in others. The better quadrature rule is taken, with a warning.
    if explicit.b.site == explicit.a.site {
        let quadrature = |b: &[Cell]| {
            let moment = |k: i32| {
                explicit
                    .rows
                    .iter()
                    .zip(b)
                    .map(|(row, b)| sum(row).powi(k - 1) * b.near())
                    .sum::<f64>()
            };
            (1..10).take_while(|&k| agree(moment(k), 1.0 / f64::from(k))).count()
        };
        let is_consistent = agree(sum(&explicit.b.cells), 1.0);
        let is_same =
            explicit.b.cells.iter().zip(&implicit.b.cells).all(|(x, y)| x.near() == y.near());
        let takes_own = is_same
            || (is_consistent && quadrature(&explicit.b.cells) >= quadrature(&implicit.b.cells));
        let [taken, other] = if takes_own {
            ["its last row", "those of the implicit half"]
        } else {
            ["those of the implicit half", "its last row"]
        };
        let name = &explicit.a.name;
        let doubt = format!(
            "{name} has no weights of its own, so they are taken to be {taken}; the program may mean {other}"
        );
        doubts.extend((is_consistent && !is_same).then_some((Concern::AssumedWeights, doubt)));
        if !takes_own {
            explicit.b = implicit.b.clone();
            explicit.b.assumed = vec!["they are those of the implicit half".into()];
        }
    }
    let is_shared =
        explicit.b.cells.iter().zip(&implicit.b.cells).all(|(x, y)| x.near() == y.near());
    if is_shared && explicit.embedded.is_none() {
        explicit.embedded = implicit.embedded.clone();
        explicit.embedded.iter_mut().for_each(|(_, line)| {
            line.assumed = vec!["they are those of the implicit half".into()]
        });
    } else if is_shared && implicit.embedded.is_none() {
        implicit.embedded = explicit.embedded.clone();
    }
    // One vector of nodes may belong to one half alone.
    let fit = |table: &Table| {
        table.c.as_ref().map(|c| (c.site, agreement(&table.rows, &c.cells, |c| c) >= Rows::Most))
    };
    if let (Some((one, x)), Some((other, y))) = (fit(&explicit), fit(&implicit))
        && one == other
        && x != y
    {
        if y { explicit.c = None } else { implicit.c = None }
    }
    let halves = [(Section::Implicit, &implicit), (Section::Explicit, &explicit)];
    let blocks = halves.iter().flat_map(|(section, half)| {
        half.all_blocks()
            .into_iter()
            .map(|block| Block { part: section.part(block.part.role), ..block })
    });
    let mut pair = Table::of_blocks(
        blocks.collect(),
        explicit.signs.max(implicit.signs).max(Signs::Plausible),
    );
    let sites = pair.sites();
    pair.unused = explicit
        .unused
        .iter()
        .chain(&implicit.unused)
        .filter(|array| !sites.contains(&array.site))
        .cloned()
        .collect();
    pair.blocks.iter_mut().filter(|block| block.part == Section::Explicit.part(Role::A)).for_each(
        |block| block.line.assumed.push(format!("it forms a pair with {}", implicit.a.name)),
    );
    (pair.doubts, pair.declared_order) =
        (doubts, implicit.declared_order.or(explicit.declared_order));
    (pair, explicit.a.site)
}
