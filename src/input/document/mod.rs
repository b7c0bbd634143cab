//! Tableau files proper: the same keys in TOML and in JSON.

mod json;
#[cfg(feature = "numerics")]
pub(crate) mod keys;
mod node;
pub(crate) mod sections;
mod toml;

pub(crate) use self::toml::parse as parse_toml;
use super::draft::{Cell, Draft, Line};
use super::parameter::second_parameter;
use super::reading::Effort;
use crate::error::{Error, ErrorKind, Result, unknown};
use crate::tableau::claims::Property;
use crate::tableau::part::Part;
pub(crate) use json::parse as parse_json;
pub(crate) use node::{Node, Shape};

const KEYS: [&str; 25] = [
    "name",
    "source",
    "A",
    "b",
    "c",
    "b_hat",
    "b_error",
    "b_dense",
    "explicit",
    "implicit",
    "williamson",
    "van_der_houwen",
    "shu_osher",
    "rosenbrock",
    "nystrom",
    "splitting",
    "composition",
    "ketcheson",
    "family",
    "stages",
    "nodes",
    "tolerance",
    "parameter",
    "constants",
    "expect",
];

fn letters(key: &str) -> String {
    key.to_lowercase().replace(['_', '-', ' '], "")
}

fn known_key(key: &str) -> Option<&'static str> {
    KEYS.into_iter().find(|known| letters(known) == letters(key))
}

/// Whether an unknown key is one slip away from one of ours, and is no usual name for an array.
fn is_misspelt(key: &str) -> bool {
    let is_near = |known: &&str| {
        known.len() > 3
            && !["explicit", "implicit"].contains(known)
            && strsim::damerau_levenshtein(&letters(known), &letters(key)) == 1
    };
    key.len() < 20
        && known_key(key).is_none()
        && KEYS.iter().any(is_near)
        && !["stage", "node", "parameters", "b_err", "chat", "c_hat", "c_error"].contains(&key)
}

/// Other projects use the key `parameter` for a value, or for a sentence.
fn names_parameter(node: &Node) -> bool {
    let is_name = |name: &str| {
        name.trim().starts_with(char::is_alphabetic) && !name.trim().contains([' ', '='])
    };
    matches!(&node.shape, Shape::Text(names) if names.split(',').all(is_name))
}

fn has_key(root: &Node, wanted: &[&str]) -> bool {
    let Shape::Table(members) = &root.shape else { return false };
    members.iter().any(|(key, _)| known_key(&key.text).is_some_and(|key| wanted.contains(&key)))
}

/// Whether it has the table of another form, with our keys and no others.
fn has_section(root: &Node) -> bool {
    let Shape::Table(members) = &root.shape else { return false };
    let mut tables = members
        .iter()
        .filter_map(|(key, node)| Some((sections::named(&key.text)?, node)))
        .peekable();
    tables.peek().is_some() && tables.all(|(section, node)| sections::is_ours(section, node))
}

/// Whether it has the keys that define a method, as against any file with a key `nodes`.
pub(crate) fn is_method(root: &Node) -> bool {
    let has = |key: &str| has_key(root, &[key]);
    has_tableau(root)
        && ((has("A") && has("b"))
            || has_section(root)
            || (has("family") && has("stages"))
            || (has("expect")
                && has_key(
                    root,
                    &[
                        "A",
                        "b",
                        "nodes",
                        "explicit",
                        "williamson",
                        "van_der_houwen",
                        "shu_osher",
                        "rosenbrock",
                        "nystrom",
                        "splitting",
                        "composition",
                        "ketcheson",
                    ],
                )))
}

/// Whether it is a tableau file, perhaps a faulty one, and not the data of another project.
pub(crate) fn is_ours(root: &Node, effort: Effort) -> bool {
    let Shape::Table(members) = &root.shape else { return false };
    let is_known = |(key, _): &(Cell, Node)| {
        known_key(&key.text).is_some()
            && (sections::named(&key.text).is_none() || has_section(root))
    };
    let is_plain = members.iter().all(is_known);
    let is_marked = members.iter().any(|(key, node)| match known_key(&key.text) {
        Some("expect" | "constants") => matches!(node.shape, Shape::Table(_)),
        Some("tolerance") => true,
        Some("parameter") => names_parameter(node),
        _ => is_misspelt(&key.text),
    });
    let is_family = (has_key(root, &["family", "nodes"]) || has_section(root))
        && !has_key(root, &["A"])
        && members.iter().all(|(key, node)| {
            known_key(&key.text).is_some() || matches!(node.shape, Shape::Text(_))
        });
    let has_both = has_key(root, &["A"]) && has_key(root, &["family", "nodes"]);
    ((is_plain && !has_both) || (has_tableau(root) && (is_marked || is_family || is_plain)))
        && (effort == Effort::Thorough || is_method(root))
}

/// Whether any key could belong to a tableau file and to nothing else.
pub(crate) fn has_tableau(root: &Node) -> bool {
    let Shape::Table(members) = &root.shape else { return false };
    members.iter().any(|(key, node)| match known_key(&key.text) {
        Some("A" | "b" | "c" | "b_hat" | "b_error") => matches!(node.shape, Shape::List(_)),
        Some("family" | "nodes" | "expect" | "constants") => true,
        _ => {
            matches!(node.shape, Shape::Table(_))
                && (sections::named(&key.text).is_some()
                    || sections::not_covered(&key.text).is_some())
        }
    })
}

/// `allows_metadata` passes over single values under keys that are not ours, such as a `doi`.
pub(crate) fn draft(text: &str, root: Node, allows_metadata: bool) -> Result<Draft> {
    let is_tableau = has_tableau(&root);
    let mut draft = Draft::default();
    let filled = root.members(text, "the file").and_then(|members| {
        members.into_iter().try_for_each(|(key, node)| {
            let is_claim = Property::ALL.iter().any(|property| property.key() == key.text);
            let is_foreign = match known_key(&key.text) {
                Some(key) => key == "parameter" && !names_parameter(&node),
                None => !is_misspelt(&key.text) && !is_claim,
            };
            if allows_metadata && is_foreign && matches!(node.shape, Shape::Text(_)) {
                draft.assumed.push((Part::A, format!("the key `{}` changes no entry", key.text)));
                return Ok(());
            }
            fill(text, &mut draft, &key, node)
        })
    });
    match filled {
        Err(error) if !is_tableau => Err(error.with_kind(ErrorKind::NoTableau)),
        other => other.map(|()| draft),
    }
}

fn fill(text: &str, draft: &mut Draft, key: &Cell, node: Node) -> Result<()> {
    let name = known_key(&key.text).ok_or_else(|| {
        sections::not_covered(&key.text)
            .or_else(|| {
                (key.text == "parameters")
                    .then(|| second_parameter().about("the key is `parameter`"))
            })
            .unwrap_or_else(|| unknown("key", &key.text, &KEYS))
            .at(text, key.offset)
    })?;
    if matches!(node.shape, Shape::Null) {
        return Ok(());
    } else if let Some(section) = sections::named(name) {
        return sections::fill(text, draft, section, node);
    }
    let offset = node.offset;
    let repeated = match name {
        "name" => draft.name.replace(node.cell(text, name)?.text).is_some(),
        "source" => draft.source.replace(node.cell(text, name)?.text).is_some(),
        "A" => draft.a.replace((rows(text, node, name)?, offset)).is_some(),
        "b_dense" => draft.blocks.insert(Part::DENSE, (rows(text, node, name)?, offset)).is_some(),
        "b" => draft.b.replace(line(text, node, name)?).is_some(),
        "c" => draft.c.replace(line(text, node, name)?).is_some(),
        "nodes" => draft.nodes.replace(line(text, node, name)?).is_some(),
        "b_hat" | "b_error" => {
            let part = if name == "b_hat" { Part::B_HAT } else { Part::B_ERROR };
            if draft.embedded.replace((part, line(text, node, name)?)).is_some() {
                return Err(Error::invalid(
                    "give the embedded method once: as b_hat or as b_error",
                )
                .at(text, key.offset));
            }
            false
        }
        "family" => draft.family.replace(node.cell(text, name)?).is_some(),
        "stages" => draft.stages.replace(node.cell(text, name)?).is_some(),
        "tolerance" => draft.tolerance.replace(node.cell(text, name)?).is_some(),
        "parameter" => {
            let only = match node.shape {
                Shape::List(mut names) if names.len() == 1 => names.remove(0),
                Shape::List(_) => return Err(second_parameter().at(text, offset)),
                _ => node,
            };
            draft.parameter.replace(only.cell(text, name)?).is_some()
        }
        "constants" => {
            for (name, value) in node.members(text, name)? {
                draft.constants.push((name, formula(text, value)?));
            }
            false
        }
        _ => {
            draft.claims.extend(claims(text, node)?);
            false
        }
    };
    if repeated {
        Err(Error::invalid(format!("{name} is given twice")).at(text, key.offset))
    } else {
        Ok(())
    }
}

/// The keys and values of the table `expect`.
pub(crate) fn claims(text: &str, node: Node) -> Result<Vec<(Cell, Cell)>> {
    let mut claims = Vec::new();
    for (key, value) in node.members(text, "expect")? {
        // `implicit.l_stable` is a key within a table.
        if sections::named(&key.text).is_some() && matches!(value.shape, Shape::Table(_)) {
            let inner = |(own, value): (Cell, Cell)| {
                (Cell { text: format!("{}.{}", key.text, own.text), ..own }, value)
            };
            claims.extend(self::claims(text, value)?.into_iter().map(inner));
        } else {
            let value = value.cell(text, &key.text)?;
            claims.push((key, value));
        }
    }
    Ok(claims)
}

fn rows(text: &str, node: Node, what: &str) -> Result<Vec<Line>> {
    node.items(text, what)?
        .into_iter()
        .map(|row| line(text, row, &format!("each row of {what}")))
        .collect()
}

fn line(text: &str, node: Node, what: &str) -> Result<Line> {
    let offset = node.offset;
    let cells = node.items(text, what)?.into_iter().map(|item| formula(text, item));
    Ok(Line { cells: cells.collect::<Result<_>>()?, offset })
}

/// A number, a formula, or `{ root_of = …, near = … }`.
fn formula(text: &str, node: Node) -> Result<Cell> {
    let Shape::Table(members) = node.shape else { return node.cell(text, "an entry") };
    let mut parts = [None, None];
    for (key, value) in members {
        let keys = ["root_of", "near"];
        let index = keys.iter().position(|known| known.eq_ignore_ascii_case(&key.text));
        let index = index.ok_or_else(|| unknown("key", &key.text, &keys).at(text, key.offset))?;
        parts[index] = Some(value.cell(text, keys[index])?.text);
    }
    match parts {
        [Some(polynomial), Some(near)] => {
            Ok(Cell::new(&format!("root_of({polynomial}, {near})"), node.offset))
        }
        _ => Err(Error::invalid("a root needs both `root_of` and `near`").at(text, node.offset)),
    }
}
