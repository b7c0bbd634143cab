//! A table that was found, in the words of a declaration.

use super::arrays::Cell;
use super::table::{Block, Table};
use crate::tableau::part::{Part, Role};

/// A longer list gets a line for each row.
const WIDTH: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::input) enum Spelling {
    /// Each part is the array that holds it.
    Arrays,
    /// Each entry is named by itself.
    Entries,
}

/// What the file calls the parts of a method, and their entries.
#[derive(Clone, Debug)]
pub(in crate::input) struct Proposal(Vec<Named>);

#[derive(Clone, Debug)]
struct Named {
    part: Part,
    /// `None` if the part is not all that the array holds.
    array: Option<String>,
    rows: Vec<Vec<Entry>>,
}

#[derive(Clone, Debug)]
enum Entry {
    Name(String),
    /// One that the layout leaves out, such as a zero.
    Whole(i64),
    Nameless,
}

fn quoted(text: &str) -> String {
    // JSON's escapes are TOML's too.
    serde_json::Value::from(text).to_string()
}

fn negated_if(name: &str, is_negated: bool) -> String {
    quoted(&if is_negated { format!("-{name}") } else { name.to_owned() })
}

impl Proposal {
    pub(super) fn of(table: &Table) -> Self {
        let entry =
            |cell: &Cell| match (&cell.label, cell.term.as_ref().ok().and_then(|x| x.integer())) {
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
        Self(table.all_blocks().iter().map(named).collect())
    }

    /// A line of TOML for each part. `None` if some entry has no name.
    pub fn spelt(&self, spelling: Spelling, is_negated: impl Fn(Part) -> bool) -> Option<String> {
        let line = |named: &Named| {
            let is_negated = named.part.role == Role::BError && is_negated(named.part);
            let value = match named.array.as_ref().filter(|_| spelling == Spelling::Arrays) {
                Some(array) => negated_if(array, is_negated),
                None => named.listed(is_negated)?,
            };
            Some(format!("{} = {value}\n", named.part.key()))
        };
        self.0.iter().map(line).collect()
    }
}

impl Named {
    fn listed(&self, is_negated: bool) -> Option<String> {
        let entry = |entry: &Entry| match entry {
            Entry::Name(name) => Some(negated_if(name, is_negated)),
            Entry::Whole(n) => Some(if is_negated { n.saturating_neg() } else { *n }.to_string()),
            Entry::Nameless => None,
        };
        let row = |row: &Vec<Entry>| {
            let mut entries: Vec<String> = row.iter().map(entry).collect::<Option<_>>()?;
            while self.part.is_matrix() && entries.pop_if(|last| last == "0").is_some() {}
            Some(if self.part.role == Role::Gamma {
                entries.concat()
            } else {
                format!("[{}]", entries.join(", "))
            })
        };
        let rows: Vec<String> = self.rows.iter().map(row).collect::<Option<_>>()?;
        Some(match rows.join(", ") {
            only if !self.part.is_matrix() => only,
            all if all.len() <= WIDTH => format!("[{all}]"),
            _ => format!("[\n  {},\n]", rows.join(",\n  ")),
        })
    }
}

/// On one line, for a choice between readings that differ in their vectors.
pub(super) fn as_declared(table: &Table) -> String {
    let named =
        |Block { part, line, .. }: &Block| format!("{} = {}", part.key(), quoted(&line.name));
    format!("{{ {} }}", table.all_blocks().iter().map(named).collect::<Vec<_>>().join(", "))
}
