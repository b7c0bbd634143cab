//! Checks the shape of a draft and evaluates it.

pub(crate) mod constants;
pub(crate) mod provenance;
pub(crate) mod shapes;

use super::claims;
use super::draft::{Cell, Draft, Line, Lines, count};
use constants::Evaluator;

use crate::error::{Error, Result};
use crate::exact::number::Number;
use crate::exact::scalar::Scalar;
use crate::tableau::array::Entry;
use crate::tableau::concern::Concern;
use crate::tableau::family::Family;
use crate::tableau::part::Role;
use crate::tableau::precision::printed::has_rounded_numbers;
use crate::tableau::sheet::Sheet;
use crate::tableau::{Definition, Tableau};

pub(crate) fn tableau(
    text: &str,
    lines: &Lines,
    mut draft: Draft,
    default_name: &str,
) -> Result<Tableau> {
    settle_decimal_commas(text, &mut draft)?;
    let mut evaluator = Evaluator::new(text, &draft)?;
    if !draft.constants_may_be_noise {
        draft.constants.iter().try_for_each(|(name, _)| evaluator.declare(name))?;
    }
    let blocks = shapes::blocks(text, &draft)?;
    let mut origin = provenance::origin(lines, &draft, &blocks);
    let mut tableau = match (&draft.family, &draft.nodes) {
        (Some(family), _) => of_family(text, &draft, family)?,
        (None, Some(nodes)) => {
            refuse_beside(text, &draft, "nodes")?;
            Tableau::new(
                default_name.into(),
                collocation(text, nodes, &mut evaluator)?,
                Default::default(),
            )
        }
        (None, None) => {
            let cells = shapes::laid_out(text, &blocks, &mut origin)?;
            let mut entries = evaluated(text, &cells, &mut evaluator)?;
            provenance::add_sites(text, lines, &draft, &cells, &mut evaluator, &mut origin);
            if draft.either_sign {
                provenance::settle_sign(&mut entries, &mut origin);
            }
            Tableau::written(default_name.into(), entries, Default::default())
        }
    };
    if let Some(cell) = &draft.stages {
        let given = count(&cell.text, "stages").map_err(|error| error.at(text, cell.offset))?;
        if given != tableau.stages() {
            let message = format!("stages is {given}, but the tableau has {}", tableau.stages());
            return Err(Error::invalid(message).at(text, cell.offset));
        }
    }
    if let Some(cell) = &draft.tolerance {
        let value = evaluator.entry(cell).map_err(|error| error.about("tolerance"))?.value;
        tableau
            .set_tolerance(value.approximate(64))
            .map_err(|error| error.at(text, cell.offset))?;
    }
    tableau.scope = evaluator.scope;
    if draft.parameter.is_some() && has_rounded_numbers(&tableau) {
        let message =
            "with a free parameter the numbers are taken literally, but some look rounded";
        origin.warnings.push((Concern::LooksRounded, message.into()));
    }
    for (key, value) in &draft.claims {
        let claim = claims::claim(&key.text, &value.text, &mut tableau.scope);
        tableau.claims.push(claim.map_err(|error| error.at(text, key.offset))?);
    }
    Ok(Tableau {
        name: draft.name.unwrap_or(tableau.name),
        source: draft.source.or(tableau.source),
        origin: origin.into(),
        ..tableau
    })
}

/// A method is given in one way only.
fn refuse_beside(text: &str, draft: &Draft, chosen: &str) -> Result<()> {
    let others = [
        ("A", draft.a.as_ref().map(|a| a.1)),
        ("b", draft.b.as_ref().map(|b| b.offset)),
        ("c", draft.c.as_ref().map(|c| c.offset)),
        ("embedded weights", draft.embedded.as_ref().map(|(_, line)| line.offset)),
        ("another form, or dense output,", draft.blocks.values().next().map(|(_, at)| *at)),
        ("nodes", draft.nodes.as_ref().map(|nodes| nodes.offset)),
    ];
    match others
        .into_iter()
        .find_map(|(key, offset)| offset.filter(|_| key != chosen).map(|at| (key, at)))
    {
        Some((key, at)) => {
            Err(Error::invalid(format!("{key} cannot be given together with {chosen}"))
                .at(text, at))
        }
        None => Ok(()),
    }
}

fn of_family(text: &str, draft: &Draft, name: &Cell) -> Result<Tableau> {
    refuse_beside(text, draft, "family")?;
    let family: Family = name.text.parse().map_err(|error: Error| error.at(text, name.offset))?;
    let no_stages = || Error::invalid("a family needs `stages`").at(text, name.offset);
    let stages = draft.stages.as_ref().ok_or_else(no_stages)?;
    count(&stages.text, "stages")
        .and_then(|m| Tableau::family(family, m))
        .map_err(|error| error.at(text, stages.offset))
}

fn collocation(text: &str, line: &Line, evaluator: &mut Evaluator<'_>) -> Result<Definition> {
    shapes::check_size(line.cells.len(), "nodes").map_err(|error| error.at(text, line.offset))?;
    let mut nodes: Vec<Entry> = Vec::new();
    for (k, cell) in line.cells.iter().enumerate() {
        let node =
            evaluator.entry(cell).map_err(|error| error.about(format!("nodes[{}]", k + 1)))?;
        if let Some(twin) = nodes.iter().position(|other| other.value.equals(&node.value)) {
            let message = format!(
                "collocation needs distinct nodes, but nodes {} and {} are equal",
                twin + 1,
                k + 1
            );
            return Err(Error::invalid(message).at(text, cell.offset));
        }
        nodes.push(node);
    }
    Ok(Definition::collocation(nodes))
}

fn evaluated(
    text: &str,
    cells: &Sheet<Option<Cell>>,
    evaluator: &mut Evaluator<'_>,
) -> Result<Sheet<Entry>> {
    let entries = cells.try_map(|at, cell| match cell {
        Some(cell) => evaluator.entry(cell).map_err(|error| error.about(at)),
        None => Ok(Entry::exact(Number::zero())),
    })?;
    for (at, cell) in cells.iter().filter_map(|(at, cell)| Some((at, cell.as_ref()?))) {
        let is_fixed = !at.is_free();
        if (is_fixed || at.part.role == Role::Gamma)
            && entries.at(at).value.is_exactly_zero() != is_fixed
        {
            let message = format!(
                "{at} must {}be 0 in {}",
                if is_fixed { "" } else { "not " },
                entries.form().noun()
            );
            return Err(Error::invalid(message).at(text, cell.offset));
        }
    }
    Ok(entries)
}

/// Turns `0,5` into `0.5`, unless the comma could also group thousands.
fn settle_decimal_commas(text: &str, draft: &mut Draft) -> Result<()> {
    let rows = draft.a.iter_mut().chain(draft.blocks.values_mut()).flat_map(|(rows, _)| rows);
    let vectors = [
        draft.b.as_mut(),
        draft.c.as_mut(),
        draft.nodes.as_mut(),
        draft.embedded.as_mut().map(|e| &mut e.1),
    ];
    let entries = rows.chain(vectors.into_iter().flatten()).flat_map(|line| &mut line.cells);
    let constants = draft.constants.iter_mut().map(|(_, formula)| formula);
    let cells: Vec<&mut Cell> =
        entries.chain(constants.filter(|cell| cell.text.contains(','))).collect();
    let has_points = cells.iter().any(|cell| cell.text.contains('.'));
    let is_numeric =
        |cell: &Cell| cell.text.chars().all(|c| c.is_ascii_digit() || ",./+-−eE ".contains(c));
    let mut with_comma: Vec<&mut Cell> =
        cells.into_iter().filter(|cell| cell.text.contains(',') && is_numeric(cell)).collect();
    let may_group = |cell: &Cell| {
        let (before, after) = cell.text.split_once(',').unwrap_or_default();
        let whole = before.rsplit(|c: char| !c.is_ascii_digit()).next().unwrap_or("");
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && after.bytes().take_while(u8::is_ascii_digit).count() == 3
    };
    let settled = !has_points && with_comma.iter().any(|cell| !may_group(cell));
    if let Some(cell) =
        with_comma.iter().find(|cell| may_group(cell) && (!settled || cell.text.contains('/')))
    {
        let message = format!(
            "ambiguous: the comma in `{}` may be a decimal comma or group thousands",
            cell.text
        );
        return Err(Error::invalid(message).at(text, cell.offset));
    }
    with_comma.iter_mut().for_each(|cell| cell.text = cell.text.replace(',', "."));
    Ok(())
}
