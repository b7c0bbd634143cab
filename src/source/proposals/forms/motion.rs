//! Nyström and splitting methods, where their names and sums leave no other reading.

use super::refusals::NYSTROM;
use super::{Kin, line, rows, vector, zero};
use crate::source::arrays::{Array, Cell, Form};
use crate::source::names;
use crate::source::sums::{Rows, Signs, adds_up, agree, agreement, cancels, has_fraction, sum};
use crate::source::table::{Block, Line, Refusal, Table};
use crate::tableau::MAX_STAGES;
use crate::tableau::part::{Role, Section};

/// What people call the weights of the position and of the velocity, in either order.
const WEIGHTS: &str = "b bp bprime bdot bv bbar";
const ESTIMATES: &str =
    "bhat bphat bhatp bprimehat bhatprime bbarhat btilde bptilde btildep berror bprimeerror e ep";

/// With its entries by stage. Numbered scalars may leave out zeros, and count from `first`.
fn by_stage(array: &Array, first: i64) -> Option<Line> {
    let Form::Entries(given) = &array.form else { return Some(line(array, vector(array)?)) };
    let mut cells = Vec::new();
    for (k, cell) in given {
        let stage = usize::try_from(k.checked_sub(first)?).ok().filter(|&k| k < MAX_STAGES)?;
        cells.resize(stage, zero(array));
        cells.push(cell.clone());
    }
    Some(line(array, cells))
}

/// The weights of the position add up to ½, and those of the velocity to 1.
pub(super) fn nystrom(kin: &Kin<'_>) -> Option<Table> {
    let starts_at_zero =
        matches!(&kin.anchor.form, Form::Grid(cells) if cells.keys().any(|&(i, j)| i.min(j) == 0));
    let lines = |words| kin.all(words).filter_map(|x| by_stage(x, i64::from(!starts_at_zero)));
    let [mut b, mut prime]: [Line; 2] = lines(WEIGHTS).collect::<Vec<_>>().try_into().ok()?;
    if agree(sum(&prime.cells), 0.5) || adds_up(&b.cells) {
        std::mem::swap(&mut b, &mut prime);
    }
    let (mut c, m) = (lines("c").next()?, b.cells.len().max(prime.cells.len()));
    if c.cells.len() + 1 == m {
        c.cells.insert(0, Cell::unset(c.site));
    }
    let square = |array: &Array| {
        let mut rows = rows(array, m)?;
        rows.splice(0..0, (rows.len() + 1 == m).then(Vec::new));
        let fits = rows.len() == m && rows.iter().all(|row| row.len() <= m);
        rows.iter_mut().for_each(|row| row.resize(m, zero(array)));
        fits.then(|| (line(array, Vec::new()), rows))
    };
    let matrices = [kin.anchor].into_iter().chain(kin.all("ap aprime adot av abar"));
    let mut matrices = matrices.map(square).collect::<Option<Vec<_>>>()?;
    let as_position = |rows: &[Vec<Cell>]| agreement(rows, &c.cells, |c| c * c / 2.0);
    matrices.sort_by_key(|(_, rows)| std::cmp::Reverse(as_position(rows)));
    // Some books put the bar on the position and some on the velocity, so then the sums alone must tell.
    let has_bar = kin.all("abar").next().is_some();
    (!has_bar || as_position(&matrices[0].1) == Rows::All).then_some(())?;
    // One slip spoils only one of these three.
    let has_rows = m > 2 && as_position(&matrices[0].1) >= Rows::Most;
    let signs = [agree(sum(&b.cells), 0.5), adds_up(&prime.cells), has_rows];
    let is_plain = signs.into_iter().filter(|&sign| sign).count() > 1 && !adds_up(&b.cells);
    (is_plain && c.cells.len() == m && matrices.len() <= 2).then_some(())?;

    let block = |role: Role, mut line: Line| {
        line.cells.resize(m, Cell::unset(line.site));
        Block::vector(Section::Nystrom.part(role), line)
    };
    let matrix = |((line, rows), role)| Block { part: Section::Nystrom.part(role), line, rows };
    let mut blocks: Vec<Block> =
        matrices.into_iter().zip([Role::A, Role::Second]).map(matrix).collect();
    blocks.extend([block(Role::Drifts, c), block(Role::B, b), block(Role::BPrime, prime)]);
    let estimates = lines(ESTIMATES).filter(|line| line.cells.len() <= m).collect();
    blocks.extend(embedded(estimates).into_iter().flatten().map(|(role, line)| block(role, line)));
    Some(Table::of_blocks(blocks, Signs::Plain))
}

/// Error weights both add up to 0, so only the names tell them apart: that of the velocity is longer.
fn embedded(lines: Vec<Line>) -> Option<[(Role, Line); 2]> {
    let [mut position, mut velocity]: [Line; 2] = lines.try_into().ok()?;
    let are_errors = cancels(&position.cells) || cancels(&velocity.cells);
    let is_turned = match are_errors {
        true => position.name.len() > velocity.name.len(),
        false => adds_up(&position.cells) || agree(sum(&velocity.cells), 0.5),
    };
    if is_turned {
        std::mem::swap(&mut position, &mut velocity);
    }
    Some(match are_errors {
        true => [(Role::BError, position), (Role::BPrimeError, velocity)],
        false => [(Role::BHat, position), (Role::BPrimeHat, velocity)],
    })
}

/// Two vectors that both add up to 1. Programs differ in which of them they apply first, so it is read
/// only if one has an entry more than the other, a zero at the end not counted.
pub(super) fn splitting(kin: &Kin<'_>) -> Option<Result<Table, Refusal>> {
    let a = line(kin.anchor, vector(kin.anchor).filter(|_| !kin.anchor.is_matrix())?);
    let mut both = [a, kin.vectors("b beta").next()?];
    let is_packed = is_packed_tableau(&both[0].cells, &both[1].cells);
    (kin.speaks_of_splitting() || !is_packed).then_some(())?;
    let length =
        |line: &Line| line.cells.len() - usize::from(line.cells.last().is_some_and(Cell::is_zero));
    both.sort_by_key(|line| std::cmp::Reverse(length(line)));
    let [mut first, mut second] = both;
    let (longer, shorter) = (length(&first), length(&second));
    let is_sound = [&first, &second].iter().all(|line| adds_up(&line.cells));
    let has_nodes = kin.all("c").next().is_some();
    let is_telling =
        has_fraction(first.cells.iter().chain(&second.cells)) || kin.speaks_of_splitting();
    (is_sound && is_telling && !has_nodes && longer <= (shorter + 1).min(MAX_STAGES))
        .then_some(())?;
    let signs = if kin.speaks_of_splitting() { Signs::Plain } else { Signs::Plausible };
    if longer == shorter && longer > 1 {
        let why = format!("{} and {} both add up to 1", first.name, second.name);
        let form = "probably a splitting method, in which either could go first";
        let refusal = Refusal::unsupported(form, &why, kin.anchor.site, signs);
        return Some(Err(Refusal { is_beyond: false, ..refusal }));
    }
    first.cells.truncate(longer);
    second.cells.truncate(shorter);
    first.assumed.push("its flow goes first, and counts as the drift".into());
    let block = |(role, line)| Block::vector(Section::Splitting.part(role), line);
    Some(Ok(Table::of_blocks([(Role::A, first), (Role::B, second)].map(block).into(), signs)))
}

/// Whether the rows of an explicit method of order 2 could stand in `a`, one after the other.
fn is_packed_tableau(a: &[Cell], b: &[Cell]) -> bool {
    let widths: [fn(usize, usize) -> usize; 3] = [|i, _| i, |i, _| i + 1, |_, stages| stages];
    widths.into_iter().any(|width| {
        let (mut rest, mut moment) = (a, 0.0);
        for (i, weight) in b.iter().enumerate() {
            let Some(row) = rest.split_off(..width(i, b.len())) else { return false };
            moment += weight.near() * sum(row);
        }
        rest.is_empty() && agree(moment, 0.5) && b.len() > 1
    })
}

impl Kin<'_> {
    fn speaks_of_splitting(&self) -> bool {
        let mut all = [&self.anchor.path, &self.group.path].into_iter().chain(&self.group.title);
        all.any(|name| names::speaks_of_splitting(name))
    }
}

/// Rows that add up to c²/2 belong to a Nyström method of some kind, and never to a plain tableau.
pub(crate) fn unless_nystrom(table: Table) -> Result<Table, Refusal> {
    let is_nystrom = |c: &&Line| {
        // The nodes may be numbered from the second stage.
        let later = [&[Cell::unset(c.site)], &c.cells[..]].concat();
        let best = |f| agreement(&table.rows, &c.cells, f).max(agreement(&table.rows, &later, f));
        let (plain, squared) = (best(|c| c), best(|c| c * c / 2.0));
        let is_telling = table.rows.len() > 2 || !adds_up(&table.b.cells);
        table.section == Section::Plain && squared > plain && is_telling
    };
    let Some(c) = table.c.as_ref().filter(is_nystrom) else { return Ok(table) };
    let why = format!("the rows of {} add up to half the squares of {}", table.a.name, c.name);
    let refusal = Refusal::unsupported(NYSTROM, &why, table.a.site, table.signs);
    Err(Refusal { is_beyond: false, ..refusal })
}
