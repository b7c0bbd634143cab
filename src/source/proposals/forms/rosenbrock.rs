//! Rosenbrock methods: α with a matrix Γ, or a with a matrix C and a number γ.

use super::{Kin, Sums, add_embedded, line, rows, scalar, triangle, vector};
use crate::source::arrays::{Array, Cell, Form};
use crate::source::sums::Signs;
use crate::source::table::{Block, Line, Table};
use crate::tableau::MAX_STAGES;
use crate::tableau::part::{Role, Section};

const GAMMA: &str = "gamma gam gamm g";

/// A strictly lower triangle, also if it is packed by rows.
fn lower(array: &Array, m: usize) -> Option<Vec<Vec<Cell>>> {
    let packed = vector(array)
        .filter(|cells| m > 2 && 2 * cells.len() == m * (m - 1) || m == 2 && cells.len() == 1);
    let unpacked = packed
        .map(|cells| (0..m).map(|i| cells[i * i.saturating_sub(1) / 2..][..i].to_vec()).collect());
    let all: Vec<Vec<Cell>> = unpacked.or_else(|| rows(array, 0))?;
    // A solver may reuse a stage and not give its row, which is then no row of zeros.
    let is_whole = !matches!(array.form, Form::Grid(_))
        || (all.len() == m && all[1..].iter().all(|row| !row.is_empty()));
    triangle(array, all, m, 0).filter(|_| is_whole)
}

pub(super) fn read(kin: &Kin<'_>) -> Option<Table> {
    kin.vectors("b m w weights")
        .filter(|b| (2..=MAX_STAGES).contains(&b.cells.len()))
        .find_map(|b| with_weights(kin, b))
}

fn with_weights(kin: &Kin<'_>, b: Line) -> Option<Table> {
    let m = b.cells.len();
    // A vector called α holds the nodes.
    let a =
        lower(kin.anchor, m).filter(|_| kin.anchor.is_matrix() || kin.anchor.has_letter("a"))?;
    // A solver also keeps the row sums of Γ, and the first of those is γ.
    let first_of = |array: &Array| Some(line(array, vec![vector(array)?.first()?.clone()]));
    let number = scalar(kin.group, |name| kin.is(name, GAMMA) || super::bare(name) == "gamma")
        .or_else(|| kin.all(GAMMA).find_map(first_of));
    let textbook = kin.all(GAMMA).find_map(|array| {
        let mut gamma = triangle(array, rows(array, m)?, m, 1).or_else(|| lower(array, m))?;
        let mut line = line(array, Vec::new());
        if gamma.iter().enumerate().all(|(i, row)| row[i].is_zero()) {
            let diagonal = number.as_ref()?;
            (0..m).for_each(|i| gamma[i][i] = diagonal.cells[0].clone());
            line.assumed.push(format!("its diagonal is {}", diagonal.name));
        }
        Some(vec![Block { part: Section::Rosenbrock.part(Role::Second), line, rows: gamma }])
    });
    let mut blocks = textbook.or_else(|| {
        let (array, rows) = kin.all("c").find_map(|array| {
            Some((array, lower(array, m)?)).filter(|_| array.is_matrix() || !kin.anchor.is_matrix())
        })?;
        let mut line = line(array, Vec::new());
        line.assumed.push("the stages solve (I/(hγ) − J)uᵢ = f(y + Σaᵢⱼuⱼ) + ΣCᵢⱼuⱼ/h".into());
        let gamma = Block::vector(
            Section::Transformed.part(Role::Gamma),
            number.clone().filter(|gamma| gamma.cells[0].near() > 0.0)?,
        );
        Some(vec![Block { part: Section::Transformed.part(Role::Second), line, rows }, gamma])
    })?;
    let section = blocks[0].part.section;
    blocks.extend([
        Block { part: section.part(Role::A), line: line(kin.anchor, Vec::new()), rows: a },
        Block::vector(section.part(Role::B), b),
    ]);
    add_embedded(kin, &mut blocks, m, |line| line);
    let sums = Sums::of(&blocks);
    let nodes = kin
        .vectors("c alpha")
        .filter_map(|line| sums.as_nodes(line))
        .find(|(_, agreeing)| 2 * agreeing.iter().filter(|&&agrees| agrees).count() > m);
    blocks.extend(nodes.map(|(line, _)| Block::vector(section.part(Role::C), line)));
    // So many parts with the usual names need no sum, which a slip may spoil.
    let is_complete = blocks.iter().any(|block| !block.part.is_required());
    Some(Table::of_blocks(
        blocks,
        if sums.is_consistent || is_complete { Signs::Plain } else { Signs::Plausible },
    ))
}
