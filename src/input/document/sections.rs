//! The tables `[explicit]`, `[williamson]` and their kin, which hold the other forms.

use super::{Node, Shape, formula, letters, line, rows};
use crate::error::{Error, ErrorKind, Result, unknown};
use crate::input::draft::{Cell, Draft, Line};
use crate::tableau::part::{Part, Role, Section};

/// Forms that people try, and that kutta does not check.
const NOT_COVERED: [(&str, &str); 2] =
    [("exponential", "exponential methods"), ("multistep", "multistep methods")];

pub(crate) fn named(key: &str) -> Option<Section> {
    Section::NAMED.into_iter().find(|section| letters(section.key()) == letters(key))
}

pub(crate) fn not_covered(key: &str) -> Option<Error> {
    let key = letters(key);
    let (_, what) = NOT_COVERED.iter().find(|(start, _)| key.starts_with(start))?;
    Some(Error::new(ErrorKind::Unsupported, format!("kutta does not check {what}")))
}

/// Whether every key of the table is one of ours.
pub(super) fn is_ours(section: Section, node: &Node) -> bool {
    let Shape::Table(members) = &node.shape else { return false };
    let section = of_members(section, members);
    members
        .iter()
        .all(|(key, _)| section.parts().any(|part| letters(part.name()) == letters(&key.text)))
}

fn of_members(section: Section, members: &[(Cell, Node)]) -> Section {
    let is_transformed =
        members.iter().any(|(key, _)| ["a", "C", "m"].contains(&key.text.as_str()));
    if section == Section::Rosenbrock && is_transformed { Section::Transformed } else { section }
}

/// The case counts first, since the transformed form has both c and C.
pub(crate) fn part(section: Section, key: &str) -> Option<Part> {
    let exact = section.parts().find(|part| part.name() == key);
    exact.or_else(|| section.parts().find(|part| letters(part.name()) == letters(key)))
}

/// The members of the table of a form.
pub(crate) fn parts(text: &str, section: Section, node: Node) -> Result<Vec<(Part, Node)>> {
    let at = node.offset;
    let members = node.members(text, section.key())?;
    let section = of_members(section, &members);
    if members.is_empty() {
        return Err(Error::invalid(format!("[{}] is empty", section.key())).at(text, at));
    }
    let names: Vec<&str> = section.parts().map(|part| part.name()).collect();
    let named = |(key, node): (Cell, Node)| {
        let stray = || unknown("key", &key.text, &names).about(format!("[{}]", section.key()));
        Ok((part(section, &key.text).ok_or_else(|| stray().at(text, key.offset))?, node))
    };
    members.into_iter().map(named).collect()
}

pub(super) fn fill(text: &str, draft: &mut Draft, section: Section, node: Node) -> Result<()> {
    for (part, node) in parts(text, section, node)? {
        let offset = node.offset;
        let block = match part.role {
            _ if matches!(node.shape, Shape::Null) => continue,
            Role::Gamma => vec![Line { cells: vec![formula(text, node)?], offset }],
            _ if part.is_matrix() => rows(text, node, &part.key())?,
            _ => vec![line(text, node, &part.key())?],
        };
        if draft.blocks.insert(part, (block, offset)).is_some() {
            return Err(Error::invalid(format!("{} is given twice", part.key())).at(text, offset));
        }
    }
    Ok(())
}
