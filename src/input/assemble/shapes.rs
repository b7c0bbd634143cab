//! Checks that the parts of a draft make one form and fit together, and fills them up with zeros.

use crate::error::{Error, Result};
use crate::input::draft::{Block, Blocks, Cell, Draft, Line, check_stages};
use crate::tableau::origin::Origin;
use crate::tableau::part::{Form, Part, Position, Role, Section};
use crate::tableau::sheet::Sheet;

/// The highest power of θ.
const MAX_DENSE_DEGREE: usize = 64;

type Rows = Vec<Vec<Option<Cell>>>;

/// All parts. Vectors that stand outside the tables of a form belong to each of those.
pub(crate) fn blocks(text: &str, draft: &Draft) -> Result<Blocks> {
    let mut all = draft.blocks.clone();
    all.extend(draft.a.clone().map(|a| (Part::A, a)));
    all.extend(draft.vectors().map(|(part, line)| (part, (vec![line.clone()], line.offset))));
    let Some(form) = all.keys().map(|part| part.section).find(|&section| section != Section::Plain)
    else {
        return Ok(all);
    };
    let sections = if form.form() == Form::Additive { Section::HALVES.into() } else { vec![form] };
    let (shared, mut own): (Blocks, Blocks) =
        all.into_iter().partition(|(part, _)| part.section == Section::Plain);
    let clash = |part: &Part, at: usize| {
        Error::invalid(format!("{} cannot be given together with [{}]", part.key(), form.key()))
            .at(text, at)
    };
    if let Some((part, (_, at))) = own.iter().find(|(part, _)| !sections.contains(&part.section)) {
        return Err(clash(part, *at));
    }
    for (part, block) in shared {
        for inner in sections.iter().map(|section| section.part(part.role)) {
            let fits = part.role != Role::A
                && inner.name() == part.name()
                && inner.section.parts().any(|known| known == inner);
            if !fits || own.insert(inner, block.clone()).is_some() {
                return Err(clash(&part, block.1));
            }
        }
    }
    Ok(own)
}

pub(crate) fn check_size(count: usize, key: &str) -> Result<()> {
    match count {
        0 => Err(Error::invalid(format!("{key} is empty, but a method has at least one stage"))),
        stages => check_stages(stages),
    }
}

pub(crate) fn laid_out(
    text: &str,
    blocks: &Blocks,
    origin: &mut Origin,
) -> Result<Sheet<Option<Cell>>> {
    let (first, at) =
        blocks.iter().next().map_or((Section::Plain, 0), |(part, (_, at))| (part.section, *at));
    let sections =
        if first.form() == Form::Additive { Section::HALVES.into() } else { vec![first] };
    let required = sections
        .iter()
        .flat_map(|section| section.required().into_iter().rev().map(|role| section.part(role)));
    if let Some(part) = required.into_iter().find(|part| !blocks.contains_key(part)) {
        let others = if first == Section::Plain {
            "; give A and b, or family and stages, or nodes"
        } else {
            ""
        };
        return Err(Error::invalid(format!("{} is missing{others}", part.key()))
            .at(text, if others.is_empty() { at } else { 0 }));
    }
    let shape = Shape::new(text, blocks, sections[0])?;
    let mut laid = Vec::new();
    for (&part, block) in blocks {
        let has = |role| blocks.contains_key(&part.section.part(role));
        let has_both = part.role == Role::BError && has(Role::BHat)
            || part.role == Role::BPrimeError && has(Role::BPrimeHat);
        let [of_position, of_velocity] =
            [[Role::BHat, Role::BError], [Role::BPrimeHat, Role::BPrimeError]]
                .map(|x| x.into_iter().any(has));
        if part.section == Section::Nystrom && !part.is_required() && of_position != of_velocity {
            let message = "an embedded Nyström method has weights for the position and for the velocity: give b_hat with b_prime_hat, or b_error with b_prime_error";
            return Err(Error::invalid(message).at(text, block.1));
        }
        if has_both {
            return Err(Error::invalid(
                "give the embedded method once: as weights or as error weights",
            )
            .at(text, block.1));
        }
        let rows = if part.is_matrix() {
            shape.matrix(part, block, origin)?
        } else {
            vec![shape.vector(part, &block.0[0], blocks)?]
        };
        laid.push((part, rows));
    }
    Ok(Sheet::new(laid))
}

struct Shape<'a> {
    text: &'a str,
    /// The part that gives the number of stages.
    ruler: Part,
    stages: usize,
    /// Those that the step has, if the others serve the dense output alone.
    in_step: usize,
}

fn is_empty(row: &Line) -> bool {
    row.cells.iter().all(|cell| cell.text == "0")
}

impl<'a> Shape<'a> {
    fn new(text: &'a str, blocks: &Blocks, section: Section) -> Result<Self> {
        let ruler = section.part(if section == Section::ShuOsher { Role::A } else { Role::B });
        let (rows, at) = &blocks[&ruler];
        // A row for u⁽⁰⁾ says nothing.
        let in_step = if ruler.is_matrix() {
            rows.len() - usize::from(rows.first().is_some_and(is_empty))
        } else {
            rows[0].cells.len()
        };
        let dense = blocks.get(&section.part(Role::Dense)).map_or(0, |(rows, _)| rows.len());
        let has_extra = section.is_butcher()
            && dense > in_step
            && blocks[&section.part(Role::A)].0.len() + 1 >= dense;
        let (ruler, stages) =
            if has_extra { (section.part(Role::Dense), dense) } else { (ruler, in_step) };
        check_size(in_step, &ruler.key())
            .and(check_stages(stages))
            .map_err(|error| error.at(text, *at))?;
        Ok(Self { text, ruler, stages, in_step })
    }

    fn mismatch(&self, what: String, at: usize) -> Error {
        Error::invalid(format!("{what}, but {} gives {} stages", self.ruler.key(), self.stages))
            .at(self.text, at)
    }

    /// An empty first row may be left out, and then its node too. If it is there, another is lost.
    fn rows_left_out(&self, part: Part, rows: &[Line]) -> Option<usize> {
        let has_empty_row = part.section.is_butcher() && part.role == Role::A
            || part.section == Section::Nystrom
            || !Position { part, row: 0, column: 0 }.is_free();
        let may_be_left = has_empty_row && !rows.first().is_some_and(is_empty);
        self.stages.checked_sub(rows.len()).filter(|&count| count <= usize::from(may_be_left))
    }

    fn matrix(&self, part: Part, (rows, at): &Block, origin: &mut Origin) -> Result<Rows> {
        let starts_at_zero = part.section == Section::ShuOsher
            && rows.len() == self.stages + 1
            && is_empty(&rows[0]);
        let rows = &rows[usize::from(starts_at_zero)..];
        let left_out = self
            .rows_left_out(part, rows)
            .ok_or_else(|| self.mismatch(format!("{} has {} rows", part.key(), rows.len()), *at))?;
        let longest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let width = if part.role == Role::Dense { longest.max(1) } else { self.stages };
        if part.role == Role::Dense && width > MAX_DENSE_DEGREE {
            return Err(Error::limit(format!("dense output may have degree {MAX_DENSE_DEGREE}"))
                .at(self.text, *at));
        }
        if let Some((i, row)) = rows.iter().enumerate().find(|(_, row)| row.cells.len() > width) {
            let what = format!(
                "row {} of {} has {} entries",
                i + 1 + left_out,
                part.key(),
                row.cells.len()
            );
            return Err(self.mismatch(what, row.cells[width].offset));
        }
        if left_out == 1 {
            origin.assume(part, "its empty first row is left out");
        }
        let cell = |i: usize, j: usize| rows[i.checked_sub(left_out)?].cells.get(j).cloned();
        Ok((0..self.stages).map(|i| (0..width).map(|j| cell(i, j)).collect()).collect())
    }

    fn vector(&self, part: Part, line: &Line, blocks: &Blocks) -> Result<Vec<Option<Cell>>> {
        let mut cells: Vec<Option<Cell>> = line.cells.iter().cloned().map(Some).collect();
        let length = match (part.section, part.role) {
            (_, Role::Gamma) => 1,
            (Section::VanDerHouwen, Role::A) => self.stages - 1,
            (Section::Splitting, Role::A) => self.stages + 1,
            _ => self.stages,
        };
        let matrix = part.section.part(Role::A);
        let starts_late = match part.role {
            Role::C | Role::Drifts => {
                !matrix.is_matrix()
                    || part.section == Section::ShuOsher
                    || self.rows_left_out(matrix, &blocks[&matrix].0) == Some(1)
            }
            role => role == Role::A && part.section == Section::Williamson,
        };
        if starts_late && cells.len() + 1 == length {
            cells.insert(0, None);
        } else if (matches!(part.role, Role::B | Role::BHat | Role::BError)
            || part.section == Section::Splitting)
            && cells.len() == self.in_step
        {
            cells.resize(length, None);
        }
        let wanted =
            if length == self.stages { String::new() } else { format!(" and needs {length}") };
        match cells.len() == length {
            true => Ok(cells),
            false => Err(self.mismatch(
                format!("{} has {} entries{wanted}", part.key(), cells.len()),
                line.offset,
            )),
        }
    }
}
