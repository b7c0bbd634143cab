//! Records how a draft was read, for the report and for repairs in the file's own terms.

use super::constants::Evaluator;
use crate::exact::number::Number;
use crate::exact::scalar::Scalar;
use crate::input::draft::{Blocks, Cell, Draft, Lines};
use crate::input::expression::canonical_name;
use crate::tableau::array::Entry;
use crate::tableau::origin::{Origin, Site, Source};
use crate::tableau::part::{Role, Section};
use crate::tableau::sheet::Sheet;
use crate::tableau::spelling::Style;

pub(crate) fn origin(lines: &Lines, draft: &Draft, blocks: &Blocks) -> Origin {
    let named = blocks.iter().map(|(part, (rows, at))| {
        let first = rows.first().and_then(|line| line.cells.first());
        let at = first
            .filter(|_| draft.names.is_empty() && !part.is_matrix())
            .map_or(*at, |cell| cell.offset);
        (part.key(), draft.names.get(part).cloned(), at)
    });
    let others = [
        draft.family.as_ref().map(|cell| ("family".into(), None, cell.offset)),
        draft.nodes.as_ref().map(|line| ("nodes".into(), None, line.offset)),
    ];
    let source = |(key, name, at): (String, Option<String>, usize)| Source {
        name: name.unwrap_or(key.clone()),
        key,
        line: lines.of(at),
        assumed: Vec::new(),
    };
    let parts = named.chain(others.into_iter().flatten()).map(source).collect();
    let constant = |(name, formula): &(Cell, Cell)| {
        let plain = || Site {
            name: Some(name.text.clone()),
            line: lines.of(formula.offset),
            style: draft.style.clone(),
            ..Site::default()
        };
        (
            canonical_name(&name.text),
            draft.constant_sites.get(&name.text).cloned().unwrap_or_else(plain),
        )
    };
    let mut origin = Origin {
        constants: draft.constants.iter().map(constant).collect(),
        notation: draft.notation,
        roles: draft.roles,
        parts,
        warnings: draft.warnings.clone(),
        stored_bits: draft.stored_bits,
        declared_order: draft.declared_order,
        ..Origin::default()
    };
    draft.assumed.iter().for_each(|(part, note)| origin.assume(*part, note));
    origin
}

pub(crate) fn add_sites(
    text: &str,
    lines: &Lines,
    draft: &Draft,
    cells: &Sheet<Option<Cell>>,
    evaluator: &mut Evaluator<'_>,
    origin: &mut Origin,
) {
    for (position, cell) in cells.iter() {
        let site = match (draft.sites.get(&position), cell) {
            (Some(written), _) => {
                let meant = written.meant.as_ref().and_then(|meant| evaluator.entry(meant).ok());
                Site { meant, ..written.site.clone() }
            }
            (None, Some(cell)) => {
                let rest = text.get(cell.offset..).unwrap_or("");
                let own = match draft.style {
                    Style::Latex => rest.get(..rest.len().min(400)).and_then(|rest| {
                        rest.split(['&', '\n']).next()?.split("\\\\").next()?.split("\\end").next()
                    }),
                    _ => rest.get(..cell.text.len()).filter(|own| {
                        own.replace(',', ".") == cell.text && draft.notation == "a Butcher array"
                    }),
                };
                let own = own
                    .map(|own| own.trim().trim_matches('$').to_owned())
                    .filter(|own| !own.is_empty());
                let has_comma =
                    own.as_ref().is_some_and(|own| own.contains(',') && !cell.text.contains(','));
                let style = if has_comma && draft.style == Style::Plain {
                    Style::DecimalComma
                } else {
                    draft.style.clone()
                };
                Site { line: lines.of(cell.offset), text: own, style, ..Site::default() }
            }
            (None, None) => continue,
        };
        origin.sites.insert(position, site);
    }
}

/// Solvers use only the size of the error, so its weights come with either sign. The true b̂ is
/// the one with more zeros, or else with clearly shorter numbers; no order plays a part.
pub(crate) fn settle_sign(entries: &mut Sheet<Entry>, origin: &mut Origin) {
    for section in entries.sections() {
        settle_sign_in(section, entries, origin);
    }
}

fn settle_sign_in(section: Section, entries: &mut Sheet<Entry>, origin: &mut Origin) {
    let part = section.part(Role::BError);
    let Some((b, errors)) = entries.vector(section.part(Role::B)).zip(entries.vector(part)) else {
        return;
    };
    let size = |sign: i64| {
        let weights: Vec<Number> =
            b.iter().zip(errors).map(|(b, e)| b.value.plus(&e.value.times_integer(sign))).collect();
        (
            weights.iter().filter(|x| !x.is_plain_zero()).count(),
            weights.iter().map(Number::bits).sum::<u64>(),
        )
    };
    let (plus, minus) = (size(1), size(-1));
    let turns = (plus.0, 20 * plus.1) < (minus.0, 19 * minus.1);
    *entries = entries.map_placed(|at, entry| entry.negated_if(turns && at.part == part));
    origin
        .sites
        .iter_mut()
        .filter(|(at, _)| at.part == part)
        .for_each(|(_, site)| site.is_negated = turns);
    origin.assume(
        part,
        if turns {
            "the file has b̂ − b, since that gives the simpler b̂"
        } else {
            "the file has b − b̂"
        },
    );
}
