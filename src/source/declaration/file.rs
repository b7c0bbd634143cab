//! The keys of a file of declarations.

use super::model::{Declaration, Item};
use super::patterns::{self, Condition};
use crate::error::{Error, Result, unknown};
use crate::input::document::{Node, Shape, claims, sections};
use crate::input::draft::{Cell, check_stages, count};
use crate::tableau::concern::Concern;
use crate::tableau::part::{Part, Section};

pub(crate) const VERSION: &str = "1";

const SETTINGS: [&str; 10] =
    ["name", "file", "scope", "given", "stages", "only", "expect", "allow", "source", "tolerance"];

/// What a scan is not to report.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Ignored {
    /// A pattern, as in `.gitignore`.
    pub file: Cell,
    /// One method of those files, by its name.
    pub method: Option<String>,
}

pub(crate) fn read(text: &str, root: Node) -> Result<(Vec<Declaration>, Vec<Ignored>)> {
    let (mut methods, mut ignored, mut has_version) = (Vec::new(), Vec::new(), false);
    let mut members = root.members(text, "the file")?;
    // A later version may have keys that this one does not know.
    members.sort_by_key(|(key, _)| key.text != "version");
    for (key, node) in members {
        match key.text.as_str() {
            "version" => {
                let version = node.cell(text, "version")?;
                has_version = true;
                if version.text != VERSION {
                    let message =
                        format!("this kutta reads version {VERSION}, and not {}", version.text);
                    return Err(Error::invalid(message).at(text, version.offset));
                }
            }
            "method" => {
                for node in
                    node.items(text, "each method must start with [[method]], so `method`")?
                {
                    methods.push(declaration(text, node)?);
                }
            }
            "ignore" => {
                for node in
                    node.items(text, "each entry must start with [[ignore]], so `ignore`")?
                {
                    ignored.push(ignore(text, node)?);
                }
            }
            other => {
                return Err(
                    unknown("key", other, &["version", "method", "ignore"]).at(text, key.offset)
                );
            }
        }
    }
    let unversioned = || Error::invalid(format!("the file must start with `version = {VERSION}`"));
    has_version.then_some((methods, ignored)).ok_or_else(|| unversioned().at(text, 0))
}

fn ignore(text: &str, node: Node) -> Result<Ignored> {
    const KEYS: [&str; 3] = ["file", "method", "reason"];
    let (offset, mut values) = (node.offset, [None, None, None]);
    for (key, node) in node.members(text, "an entry of `ignore`")? {
        let place = KEYS.iter().position(|known| *known == key.text);
        let place = place.ok_or_else(|| unknown("key", &key.text, &KEYS).at(text, key.offset))?;
        values[place] = Some(node.cell(text, &key.text)?);
    }
    let [file, method, _] = values;
    let file = file.ok_or_else(|| Error::invalid("this entry needs a `file`").at(text, offset))?;
    Ok(Ignored { file, method: method.map(|name| name.text) })
}

fn declaration(text: &str, node: Node) -> Result<Declaration> {
    let mut own = Declaration { offset: node.offset, ..Declaration::default() };
    own.scope.offset = node.offset;
    let (mut parts, mut only) = (Vec::new(), None);
    for (key, node) in node.members(text, "a method")? {
        let (name, offset) = (key.text.as_str(), node.offset);
        let here = |error: Error| error.at(text, offset);
        match name {
            "name" => own.name = Some(node.cell(text, name)?.text),
            "file" => own.file = node.cell(text, name)?,
            "scope" => (own.scope, own.ordinal) = scope(node.cell(text, name)?),
            "given" => given(text, "", node, &mut own.given)?,
            "stages" => {
                let stages = count(&node.cell(text, name)?.text, name).map_err(here)?;
                own.stages = Some(check_stages(stages).map(|()| stages).map_err(here)?);
            }
            "only" => only = Some(Condition::new(&node.cell(text, name)?.text).map_err(here)?),
            "expect" => own.claims = claims(text, node)?,
            "allow" => own.allowed = allowed(text, node)?,
            "source" => own.source = Some(node.cell(text, name)?.text),
            "tolerance" => own.tolerance = Some(node.cell(text, name)?),
            _ => parts.extend(named_parts(text, &key, node)?),
        }
    }
    for (part, node) in parts {
        let offset = node.offset;
        let item = patterns::expanded(item(text, node)?, part, own.stages, only.as_ref());
        let item = item.map_err(|error| error.about(part.key()).at(text, offset))?;
        if own.parts.insert(part, (item, offset)).is_some() {
            return Err(Error::invalid(format!("{} is given twice", part.key())).at(text, offset));
        }
    }
    let lack = match () {
        _ if own.file.text.is_empty() => "this method needs a `file`",
        _ if own.parts.is_empty() && !(own.given.is_empty() && own.stages.is_none()) => {
            "`given` and `stages` need the parts of the method, such as `A` and `b`"
        }
        _ => return Ok(own),
    };
    Err(Error::invalid(lack).at(text, own.offset))
}

/// `NAME#2` is the second place of that name.
fn scope(cell: Cell) -> (Cell, Option<usize>) {
    let numbered = cell.text.rsplit_once('#').and_then(|(name, k)| Some((name, k.parse().ok()?)));
    match numbered {
        Some((name, ordinal)) => (Cell::new(name, cell.offset), Some(ordinal)),
        None => (cell, None),
    }
}

/// TOML makes a table of `self.order = 2`.
fn given(text: &str, owner: &str, node: Node, all: &mut Vec<(Cell, Cell)>) -> Result<()> {
    for (key, node) in node.members(text, "given")? {
        let key = Cell { text: format!("{owner}{}", key.text), ..key };
        match node.shape {
            Shape::Table(_) => given(text, &format!("{}.", key.text), node, all)?,
            _ => all.push((key, node.cell(text, "a given value")?)),
        }
    }
    Ok(())
}

fn allowed(text: &str, node: Node) -> Result<Vec<Concern>> {
    let codes: Vec<&str> = Concern::ALL.iter().map(|concern| concern.code()).collect();
    let code = |node: Node| {
        let code = node.cell(text, "a warning")?;
        let unknown = || unknown("warning", &code.text, &codes).at(text, code.offset);
        Concern::of_code(&code.text).ok_or_else(unknown)
    };
    node.items(text, "allow")?.into_iter().map(code).collect()
}

/// A part of a Butcher tableau, or the table of another form.
fn named_parts(text: &str, key: &Cell, node: Node) -> Result<Vec<(Part, Node)>> {
    if let Some(section) = sections::named(&key.text) {
        return sections::parts(text, section, node);
    }
    let part = sections::part(Section::Plain, &key.text).ok_or_else(|| {
        let parts = Section::Plain.parts().map(Part::name).chain(Section::NAMED.map(Section::key));
        let keys: Vec<&str> = SETTINGS.into_iter().chain(parts).collect();
        let error = sections::not_covered(&key.text);
        error.unwrap_or_else(|| unknown("key", &key.text, &keys)).at(text, key.offset)
    })?;
    Ok(vec![(part, node)])
}

fn item(text: &str, node: Node) -> Result<Item> {
    Ok(match node.shape {
        Shape::List(items) => {
            Item::List(items.into_iter().map(|node| item(text, node)).collect::<Result<_>>()?)
        }
        _ if node.is_quoted(text) => Item::Expression(node.cell(text, "an entry")?),
        _ => Item::Number(node.cell(text, "an entry")?),
    })
}
