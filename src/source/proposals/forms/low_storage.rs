//! Vectors in Williamson's or van der Houwen's form, and matrices in that of Shu and Osher.

use super::{Kin, Sums, add_embedded, bare, line, rows, triangle, vector, zero};
use crate::source::arrays::{Array, Cell, Form};
use crate::source::proposals::Precedent;
use crate::source::sums::row_sum;
use crate::source::sums::{Signs, has_fraction};
use crate::source::sums::{agree, sum};
use crate::source::syntax::tree::{Operator, Span};
use crate::source::table::{Block, Line, Table};
use crate::source::values::term::Term;
use crate::tableau::MAX_STAGES;
use crate::tableau::part::{Role, Section};

/// The forms, each with whether the program has A with the other sign.
const READINGS: [(Section, bool); 3] =
    [(Section::Williamson, false), (Section::VanDerHouwen, false), (Section::Williamson, true)];

pub(super) fn two_registers(kin: &Kin<'_>, precedent: Option<&Precedent>) -> Option<Table> {
    let a = line(kin.anchor, vector(kin.anchor)?);
    let is_as_long = |b: &Line| b.cells.len().abs_diff(a.cells.len()) < 2;
    let b = kin.vectors("b beta").map(|b| with_last(kin, b)).find(is_as_long)?;
    let reading = |(section, is_turned)| in_form(kin, &a, &b, section, is_turned);
    let tables: Vec<Table> = READINGS.into_iter().filter_map(reading).collect();
    let is_alike = |table: &&Table| {
        precedent.is_some_and(|known| {
            (known.section, known.is_turned) == (table.section, table.is_turned)
        })
    };
    let chosen = tables.iter().find(|table| table.is_confirmed).cloned();
    let alike = tables
        .iter()
        .filter(|table| table.signs > Signs::Absent)
        .find(is_alike)
        .map(|x| Table { signs: Signs::Plain, ..x.clone() });
    chosen.or(alike).or(tables.into_iter().find(|table| table.signs == Signs::Plausible))
}

/// The last weight is often kept apart, as the last stage updates only the solution.
fn with_last(kin: &Kin<'_>, mut line: Line) -> Line {
    let name = line.name.rsplit('.').next().unwrap_or("");
    let stem = bare(name.trim_end_matches(|c: char| c == '…' || c.is_ascii_digit()));
    let is_last = |name: &str| {
        bare(name).strip_prefix(&stem).is_some_and(|rest| ["l", "ₗ", "last"].contains(&rest))
    };
    line.cells.extend(kin.group.scalar(is_last));
    line
}

/// `None` if the shapes rule the form out.
fn in_form(kin: &Kin<'_>, a: &Line, b: &Line, section: Section, is_turned: bool) -> Option<Table> {
    let (mut a, mut b, room) = (a.clone(), b.clone(), b.cells.len());
    // Arrays of one length may serve methods with fewer stages.
    let m = b.cells.iter().rposition(|x| !x.is_zero()).filter(|_| room <= MAX_STAGES)? + 1;
    let is_short = a.cells.len() + 1 == room;
    let starts_with_zero = a.cells.first().is_some_and(Cell::is_zero);
    match section {
        Section::Williamson if is_short => a.cells.insert(0, zero(kin.anchor)),
        Section::Williamson => starts_with_zero.then_some(())?,
        _ if starts_with_zero && a.cells.len() == room => drop(a.cells.remove(0)),
        _ => {}
    }
    let length = if section == Section::Williamson { m } else { m - 1 };
    // Where the weights before the last two are zero, the subdiagonal is the whole tableau.
    let is_subdiagonal = is_short && b.cells[..m.saturating_sub(2)].iter().all(Cell::is_zero);
    let fits = a.cells.get(length..)?.iter().all(Cell::is_zero) && room > 2 && m > 1;
    (fits && !is_subdiagonal && has_fraction(a.cells.iter().chain(&b.cells))).then_some(())?;
    a.cells.truncate(length);
    b.cells.truncate(m);
    if is_turned {
        a.cells = a.cells.iter().map(Cell::opposite).collect();
        a.assumed.push("the step subtracts these, as the sums show".into());
    }
    let is_damping = section == Section::Williamson && a.cells[1..].iter().all(|x| x.near() < 0.0);
    let mostly_damps = 2 * a.cells.iter().filter(|x| x.near() < 0.0).count() >= m - 1;
    let mut blocks =
        vec![Block::vector(section.part(Role::A), a), Block::vector(section.part(Role::B), b)];
    let sums = Sums::of(&blocks);
    let nodes = kin.vectors("c").find_map(|line| sums.as_nodes(line));
    // The third node is the first that tells the forms apart, and from a bare subdiagonal.
    let by_nodes = m > 2
        && sums.nodes[1].abs() > 1e-2
        && nodes.as_ref().is_some_and(|(_, agreeing)| {
            agreeing[2..].iter().filter(|&&agrees| agrees).count() * 2 >= m - 2
                || agreeing[..3] == [true; 3]
        });
    let is_plain_form = m > 2 || is_damping && !is_turned;
    let signs = match () {
        _ if by_nodes || sums.are_sure() && nodes.is_none() && is_plain_form => Signs::Plain,
        _ if sums.are_sure() && is_plain_form => Signs::Plausible,
        _ if is_damping && !is_turned && m > 2 => Signs::Plausible,
        // One slip away, where other tables of the file have this form.
        _ if section == Section::Williamson && mostly_damps => Signs::Faint,
        _ if section == Section::VanDerHouwen
            && nodes.as_ref().is_none_or(|(_, agreeing)| agreeing[1] || sums.is_consistent) =>
        {
            Signs::Faint
        }
        _ => Signs::Absent,
    };
    blocks.extend(nodes.map(|(line, _)| Block::vector(section.part(Role::C), line)));
    if section == Section::VanDerHouwen {
        add_embedded(kin, &mut blocks, m, |line| {
            let mut line = with_last(kin, line);
            while line.cells.len() > m && line.cells.pop_if(|last| last.is_zero()).is_some() {}
            line
        });
    }
    Some(Table { is_turned, ..Table::of_blocks(blocks, signs) })
}

/// Fills in the entries of α that solvers leave out, and says whether at most its first row lacked any.
fn complete(
    array: &Array,
    alpha: &mut Vec<Vec<Cell>>,
    m: usize,
    assumed: &mut Vec<String>,
) -> Option<bool> {
    let one = Term::real(1, Span::default());
    let mut is_complete = true;
    if matches!(array.form, Form::Grid(_)) && alpha.len() <= m {
        alpha.resize(m, Vec::new());
        for (i, row) in alpha.iter_mut().enumerate().filter(|(_, row)| row.is_empty()) {
            *row = [vec![zero(array); i], vec![Cell::of(one.clone())]].concat();
            assumed.push(format!("row {} takes the stage before it alone", i + 1));
            is_complete &= i == 0;
        }
    }
    let lacks_start = alpha.iter().skip(1).all(|row| row.first().is_some_and(Cell::is_zero));
    if lacks_start && alpha.iter().any(|row| !agree(sum(row), 1.0)) {
        for row in alpha.iter_mut().skip(1).filter(|row| !agree(sum(row), 1.0)) {
            let rest = row_sum(row, Span::default()).term.ok()?;
            row[0] = Cell::of(one.combine(Operator::Subtract, &rest, false, Span::default()).ok()?);
        }
        assumed.push("its first column makes each row add up to 1".into());
        is_complete = false;
    }
    Some(is_complete)
}

pub(super) fn shu_osher(kin: &Kin<'_>) -> Option<Table> {
    // A row for u⁽⁰⁾ says nothing.
    let from_one = |array: &Array| {
        let mut rows = rows(array, 0)?;
        let is_idle = rows.first()?.iter().all(Cell::is_zero);
        Some(rows.split_off(usize::from(is_idle)))
    };
    let (second, beta) = kin.all("b beta").find_map(|array| Some((array, from_one(array)?)))?;
    let (m, mut first) = (beta.len(), line(kin.anchor, Vec::new()));
    let mut alpha = from_one(kin.anchor).filter(|_| beta.iter().all(|row| !row.is_empty()))?;
    let is_complete = complete(kin.anchor, &mut alpha, m, &mut first.assumed)?;
    let summing = alpha.iter().filter(|row| agree(sum(row), 1.0)).count();
    let blocks = vec![
        Block {
            part: Section::ShuOsher.part(Role::A),
            line: first,
            rows: triangle(kin.anchor, alpha, m, 1)?,
        },
        Block {
            part: Section::ShuOsher.part(Role::Second),
            line: line(second, Vec::new()),
            rows: triangle(second, beta, m, 1)?,
        },
    ];
    let is_greek = kin.anchor.has_letter("alpha");
    let has_fractions = blocks.iter().any(|block| has_fraction(block.rows.iter().flatten()));
    let mut blocks = Some(blocks).filter(|_| m > 1 && 2 * summing > m)?;
    // Only the sums can confirm entries that were filled in.
    let sums = Some(Sums::of(&blocks)).filter(|sums| is_complete || sums.are_sure())?;
    let nodes =
        kin.vectors("c").find_map(|line| sums.as_nodes(line)).filter(|(_, agreeing)| agreeing[1]);
    blocks.extend(nodes.map(|(line, _)| Block::vector(Section::ShuOsher.part(Role::C), line)));
    Some(Table::of_blocks(
        blocks,
        if has_fractions && (sums.are_sure() || is_greek && (sums.is_consistent || summing > 2)) {
            Signs::Plain
        } else {
            Signs::Plausible
        },
    ))
}
