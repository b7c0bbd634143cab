//! A table that was found, in the words of a declaration.

use super::arrays::Cell;
use super::table::{Block, Table};
use crate::input::proposal::{Entry, Named, Proposal, quoted};
use crate::tableau::part::Role;

pub(super) fn proposal(table: &Table) -> Proposal {
    let entry = |cell: &Cell| match (&cell.label, cell.term.as_ref().ok().and_then(|x| x.integer()))
    {
        (Some(name), _) => Entry::Name(name.clone()),
        (None, whole) => whole.map_or(Entry::Nameless, Entry::Whole),
    };
    let named = |Block { part, line, rows }: &Block| {
        // A vector in the array of the matrix is one of its rows or columns.
        let is_own = part.role == Role::A || line.site != table.a.site;
        let is_whole = is_own && !line.name.ends_with('…') && !line.name.contains(' ');
        let is_turned = part.role == Role::A && table.is_turned;
        let array = match is_turned {
            true if part.is_matrix() => format!("transpose({})", line.name),
            true => format!("-{}", line.name),
            false => line.name.clone(),
        };
        let rows = rows.iter().map(|row| row.iter().map(entry).collect()).collect();
        Named { part: *part, array: is_whole.then_some(array), rows }
    };
    Proposal(table.all_blocks().iter().map(named).collect())
}

/// On one line, for a choice between readings that differ in their vectors.
pub(super) fn as_declared(table: &Table) -> String {
    let named =
        |Block { part, line, .. }: &Block| format!("{} = {}", part.key(), quoted(&line.name));
    format!("{{ {} }}", table.all_blocks().iter().map(named).collect::<Vec<_>>().join(", "))
}
