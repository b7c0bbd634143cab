//! The parts of a method by their names in a program, which can be written as a declaration.

use crate::tableau::part::{Part, Role};

/// A longer list gets a line for each row.
const WIDTH: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spelling {
    /// Each part is the array that holds it.
    Arrays,
    /// Each entry is named by itself.
    Entries,
}

/// What the file calls the parts of a method, and their entries.
#[derive(Clone, Debug)]
pub(crate) struct Proposal(pub Vec<Named>);

#[derive(Clone, Debug)]
pub(crate) struct Named {
    pub part: Part,
    /// `None` if the part is not all that the array holds.
    pub array: Option<String>,
    pub rows: Vec<Vec<Entry>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Entry {
    Name(String),
    /// One that the layout leaves out, such as a zero.
    Whole(i64),
    Nameless,
}

/// As a string of TOML.
pub(crate) fn quoted(text: &str) -> String {
    // JSON's escapes are TOML's too, but for one character.
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

fn negated_if(name: &str, is_negated: bool) -> String {
    quoted(&if is_negated { format!("-{name}") } else { name.to_owned() })
}

impl Proposal {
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
