//! Methods in other forms than a Butcher tableau. Names propose a reading, and the sums of the
//! converted tableau decide. What fits no reading is refused.

pub(super) mod dense;
mod low_storage;
pub(super) mod motion;
pub(super) mod pairs;
mod refusals;
mod rosenbrock;

use super::{Precedent, Proposed};
use crate::exact::ball::rough::Rough;
use crate::source::arrays::{Array, Cell, Form, Group};
use crate::source::names;
use crate::source::sums::Signs;
use crate::source::sums::agree;
use crate::source::table::{Block, Line, Table};
use crate::tableau::MAX_STAGES;
use crate::tableau::part::{Part, Role, Section};
use crate::tableau::sheet::Sheet;

/// Each with the array that holds its first part.
pub(super) fn methods<'g>(group: &'g Group, precedents: &[Precedent]) -> Vec<Proposed<'g>> {
    let own = || group.arrays.iter().filter(|array| !array.is_foreign && array.has_numbers());
    let read = |anchor: &'g Array| {
        let precedent = precedents.iter().find(|known| known.matrix == anchor.name);
        let kin = Kin::of(group, anchor)?;
        let table = motion::nystrom(&kin)
            .or_else(|| rosenbrock::read(&kin))
            .or_else(|| low_storage::shu_osher(&kin))
            .or_else(|| low_storage::two_registers(&kin, precedent));
        Some((anchor, table.map(Ok).or_else(|| motion::splitting(&kin))?))
    };
    match by_keys(group).or_else(|| three_registers(group)) {
        Some((anchor, table)) => vec![(anchor, Ok(table))],
        None => own().filter_map(read).collect(),
    }
}

/// No other subject has vectors of one length with all the letters of Ketcheson's form.
fn three_registers(group: &Group) -> Option<(&Array, Table)> {
    let named =
        |part: Part| group.arrays.iter().find(|x| !x.is_foreign && bare(&x.name) == part.name());
    let block = |part: Part| Some(Block::vector(part, line(named(part)?, vector(named(part)?)?)));
    let anchor = named(Section::Ketcheson.part(Role::A)).filter(|array| array.has_numbers())?;
    let parts =
        Section::Ketcheson.parts().filter(|part| part.is_required() || part.role == Role::C);
    let blocks: Vec<Block> =
        parts.filter(|&part| named(part).is_some()).map(block).collect::<Option<_>>()?;
    let is_even = blocks.iter().all(|block| block.rows[0].len() == anchor.cells().len());
    (is_even && has_all(Section::Ketcheson, &blocks))
        .then(|| (anchor, Table::of_blocks(blocks, Signs::Plain)))
}

fn has_all(section: Section, blocks: &[Block]) -> bool {
    let has = |role| blocks.iter().any(|block| block.part == section.part(role));
    section.required().into_iter().all(has)
}

/// Names such as `williamson_A`, which `export` writes, leave nothing to choose.
fn by_keys(group: &Group) -> Option<(&Array, Table)> {
    let is_named = |name: &str, part: Part| name.eq_ignore_ascii_case(&part.identifier());
    let array = |part: Part| {
        group.arrays.iter().find(|array| !array.is_foreign && is_named(&array.name, part))
    };
    let (first, anchor) = Section::NAMED
        .into_iter()
        .find_map(|section| Some((section, array(section.parts().next()?)?)))?;
    let sections = if first == Section::Explicit { Section::HALVES.into() } else { vec![first] };
    let length = |part: Part| Some(vector(array(part)?)?.len());
    let m = length(first.part(Role::B)).or_else(|| Some(rows(anchor, 0)?.len()))?;
    let block = |part: Part| match part.role {
        Role::Gamma => {
            scalar(group, |name| is_named(name, part)).map(|line| Block::vector(part, line))
        }
        _ if part.is_matrix() => {
            Some(Block { part, line: line(array(part)?, Vec::new()), rows: rows(array(part)?, m)? })
        }
        _ => Some(Block::vector(part, line(array(part)?, vector(array(part)?)?))),
    };
    let blocks: Vec<Block> =
        sections.iter().flat_map(|section| section.parts()).filter_map(block).collect();
    let is_whole = sections.iter().all(|&section| has_all(section, &blocks));
    is_whole.then(|| (anchor, Table::of_blocks(blocks, Signs::Plain)))
}

/// The arrays whose names differ from the anchor's only in their letter.
struct Kin<'g> {
    group: &'g Group,
    anchor: &'g Array,
    prefix: String,
    suffix: String,
}

fn bare(name: &str) -> String {
    names::plain(name).replace('_', "")
}

impl<'g> Kin<'g> {
    fn of(group: &'g Group, anchor: &'g Array) -> Option<Self> {
        let letter = anchor.letter.as_deref().filter(|letter| ["a", "alpha"].contains(letter))?;
        let name = bare(&anchor.name);
        let (prefix, suffix) =
            name.strip_suffix(letter).map(|prefix| (prefix, "")).or(name.split_once(letter))?;
        Some(Self { group, anchor, prefix: prefix.into(), suffix: suffix.into() })
    }

    fn is(&self, name: &str, words: &str) -> bool {
        let name = bare(name);
        let word = name.strip_prefix(&self.prefix).and_then(|rest| rest.strip_suffix(&self.suffix));
        word.is_some_and(|word| words.split(' ').any(|known| known == word))
    }

    /// The arrays with one of these words for their letter.
    fn all(&self, words: &'static str) -> impl Iterator<Item = &'g Array> {
        self.group.arrays.iter().filter(move |array| {
            !array.is_foreign
                && !std::ptr::eq(*array, self.anchor)
                && array.may_hold_numbers()
                && self.is(&array.name, words)
        })
    }

    fn vectors(&self, words: &'static str) -> impl Iterator<Item = Line> {
        self.all(words).filter_map(|array| Some(line(array, vector(array)?)))
    }
}

fn line(array: &Array, cells: Vec<Cell>) -> Line {
    Line { name: array.path.clone(), site: array.site, cells, assumed: Vec::new() }
}

fn scalar(group: &Group, is_wanted: impl Fn(&str) -> bool) -> Option<Line> {
    let (name, _, site) = group.scalars.iter().find(|(name, ..)| is_wanted(name))?;
    let cells = vec![group.scalar(is_wanted)?];
    Some(Line { name: name.clone(), site: *site, cells, assumed: Vec::new() })
}

fn zero(array: &Array) -> Cell {
    Cell::unset(array.site)
}

/// Its entries, if it has no gap; without room at the end that was never used.
fn vector(array: &Array) -> Option<Vec<Cell>> {
    let mut cells: Vec<Cell> = array.cells().into_iter().cloned().collect();
    let is_gapless = match &array.form {
        Form::Entries(given) => {
            given.keys().next_back()?.checked_sub(*given.keys().next()?)? + 1 == given.len() as i64
        }
        Form::Rows(rows) => rows.len() == 1,
        form => matches!(form, Form::Vector(_)),
    };
    while cells.pop_if(|last| last.is_unset()).is_some() {}
    is_gapless.then_some(cells).filter(|cells| cells.len() <= MAX_STAGES * MAX_STAGES)
}

/// At least `least` rows. Entries that are assigned one by one count from 0 if an index is 0.
fn rows(array: &Array, least: usize) -> Option<Vec<Vec<Cell>>> {
    match &array.form {
        Form::Rows(rows) => Some(rows.clone()).filter(|rows| rows.len() <= MAX_STAGES + 1),
        // Some languages cannot tell a matrix of one entry from a vector.
        Form::Vector(cells) if cells.len() == 1 => Some(vec![cells.clone()]),
        Form::Grid(cells) => {
            let first = i64::from(cells.keys().all(|&(i, j)| i > 0 && j > 0));
            let mut rows = vec![Vec::new(); least];
            for (&(i, j), cell) in cells {
                let [i, j] = [i, j].map(|k| {
                    usize::try_from(k.checked_sub(first)?).ok().filter(|&k| k <= MAX_STAGES)
                });
                let (i, j) = (i?, j?);
                rows.resize(rows.len().max(i + 1), Vec::new());
                rows[i].resize(j, zero(array));
                rows[i].push(cell.clone());
            }
            Some(rows)
        }
        _ => None,
    }
}

/// m × m, and zero from the diagonal `offset` up. An empty first row may be left out.
fn triangle(
    array: &Array,
    mut rows: Vec<Vec<Cell>>,
    m: usize,
    offset: usize,
) -> Option<Vec<Vec<Cell>>> {
    if rows.len() + 1 == m && offset == 0 {
        rows.insert(0, Vec::new());
    }
    let fits = rows.len() == m
        && rows.iter().enumerate().all(|(i, row)| row.iter().skip(i + offset).all(Cell::is_zero));
    rows.iter_mut().for_each(|row| row.resize(m, zero(array)));
    fits.then_some(rows)
}

/// What the sums say of a reading.
struct Sums {
    /// Σb = 1
    is_consistent: bool,
    /// bᵀc = ½, without which a wrong form could not be told from a wrong entry.
    has_moment: bool,
    nodes: Vec<f64>,
    /// Σb̂, or that of the error weights.
    embedded: Option<f64>,
}

impl Sums {
    fn of(blocks: &[Block]) -> Self {
        let values = |block: &Block| {
            (
                block.part,
                block
                    .rows
                    .iter()
                    .map(|row| row.iter().map(|cell| Rough(cell.near())).collect())
                    .collect(),
            )
        };
        let sheet = Sheet::new(blocks.iter().map(values).collect());
        let (linear, sum) =
            (sheet.linearised(), |row: &[Rough]| row.iter().map(|x| x.0).sum::<f64>());
        Self {
            is_consistent: agree(sum(&linear.b), 1.0),
            has_moment: agree(
                linear.a.iter().zip(&linear.b).map(|(row, b)| sum(row) * b.0).sum(),
                0.5,
            ),
            nodes: sheet.converted(sheet.section()).a.iter().map(|row| sum(row)).collect(),
            embedded: linear.embedded.map(|(_, weights)| sum(&weights)),
        }
    }

    fn are_sure(&self) -> bool {
        self.is_consistent && self.has_moment
    }

    /// The vector as nodes, of which the first may be left out; and for each whether it agrees.
    fn as_nodes(&self, mut line: Line) -> Option<(Line, Vec<bool>)> {
        if line.cells.len() + 1 == self.nodes.len() {
            line.cells.insert(0, Cell::unset(line.site));
        }
        let agreeing = line
            .cells
            .iter()
            .zip(&self.nodes)
            .map(|(cell, &node)| agree(cell.near(), node))
            .collect();
        (line.cells.len() == self.nodes.len()).then_some((line, agreeing))
    }
}

/// Adds embedded weights or error weights, whichever the sum after conversion makes of them.
fn add_embedded(kin: &Kin<'_>, blocks: &mut Vec<Block>, m: usize, whole: impl Fn(Line) -> Line) {
    let section = blocks[0].part.section;
    for (words, role) in [
        ("bhat betahat bh b2 bembed mhat", Role::BHat),
        ("e err error berr berror btilde", Role::BError),
    ] {
        // They may lack the suffix that the other parts have.
        let is_plain = |array: &&Array| {
            words.split(' ').any(|word| word.len() > 3 && bare(&array.name) == word)
                && !array.is_foreign
        };
        let plain =
            kin.group.arrays.iter().filter(is_plain).filter_map(|x| Some(line(x, vector(x)?)));
        if let Some(line) =
            kin.vectors(words).chain(plain).map(&whole).find(|line| line.cells.len() == m)
        {
            blocks.push(Block::vector(section.part(role), line));
            let by_sum = [(1.0, Role::BHat), (0.0, Role::BError)]
                .into_iter()
                .find(|&(x, _)| Sums::of(blocks).embedded.is_some_and(|sum| agree(sum, x)));
            blocks
                .iter_mut()
                .last()
                .into_iter()
                .for_each(|block| block.part.role = by_sum.map_or(role, |(_, role)| role));
            return;
        }
    }
}
