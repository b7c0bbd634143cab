//! What `list` shows: the catalogue, the families and the model problems.

mod query;

use serde_json::{Value as Json, json};

use super::caption;
use super::table::{Format, Table};
use crate::error::Result;
use crate::input::catalogue;
use crate::load::load_from_catalogue;
use crate::tableau::claims::Property;
use crate::tableau::family::Family;
pub use query::Query;

const COLUMNS: [&str; 8] =
    ["kind", "name", "stages", "order", "description", "source", "aliases", "form"];
/// A reader gets these only on request, and last, since they are wide.
const WIDE: [&str; 2] = ["aliases", "source"];

/// Every name that can stand for a method, and the given `problems` as (name, description).
///
/// # Errors
/// If a file of the catalogue is unreadable, which its tests rule out.
pub fn list(problems: &[(&str, &str)], format: Format) -> Result<String> {
    everything(problems, false, format)
}

/// With the wide columns if `is_long`. JSON and CSV always have them.
pub(crate) fn everything(
    problems: &[(&str, &str)],
    is_long: bool,
    format: Format,
) -> Result<String> {
    let mut table = Table::new(&COLUMNS);
    table.rows = catalogue::names().map(method).collect::<Result<_>>()?;
    for family in Family::ALL {
        let stages = format!("{} to {}", family.min_stages(), Family::MAX_STAGES);
        let (name, order) = (family.name(), family.order_formula());
        let row =
            ["family", name, &stages, order, &format!("as in {name}:3"), family.source(), "", ""];
        table.push(row.map(str::to_owned).into());
    }
    for (name, description) in problems {
        table.push(["problem", name, "", "", description, "", "", ""].map(str::to_owned).into());
    }
    Ok(match format {
        Format::Csv => table.render(format),
        Format::Json => table.rows.iter().map(|row| format!("{}\n", object(row))).collect(),
        _ => {
            let kinds =
                [("method", "Catalogue"), ("family", "Families"), ("problem", "Model problems")];
            let part = |(kind, title)| {
                let shown = COLUMNS[1..]
                    .iter()
                    .filter(|key| !["description", "source", "aliases"].contains(key));
                let shown = shown.chain(&["description"]).chain(WIDE.iter().filter(|_| is_long));
                caption::paragraph(title, format)
                    + &view(&table, kind, shown.copied()).render(format)
            };
            caption::joined(kinds.into_iter().map(part), format)
        }
    })
}

/// The methods that the query picks, with a column for each of its keys.
#[cfg(feature = "cli")]
pub(crate) fn selection(query: &Query, is_long: bool, format: Format) -> Result<String> {
    let (keys, mut table, mut lines) = (query.keys(), Table::new(&COLUMNS), String::new());
    let is_new = |key: &&&str| !COLUMNS.contains(key);
    table.header.extend(keys.iter().filter(is_new).map(|key| key.to_string()));
    for (name, values) in query.matches()? {
        let mut row = method(name)?;
        let mut object = object(&row);
        for (key, value) in keys.iter().zip(values).filter(|(key, _)| is_new(key)) {
            row.push(value.as_str().map_or_else(|| value.to_string(), str::to_owned));
            object[key] = value;
        }
        table.push(row);
        lines += &format!("{object}\n");
    }
    let shown = ["name", "stages", "order"].iter().chain(keys.iter().filter(is_new));
    let long = ["description"].iter().chain(&WIDE).filter(|_| is_long);
    Ok(match format {
        Format::Json => lines,
        Format::Csv => table.render(format),
        _ if table.rows.is_empty() => "No method of the catalogue meets these conditions.\n".into(),
        _ => view(&table, "method", shown.chain(long).copied()).render(format),
    })
}

fn method(name: &str) -> Result<Vec<String>> {
    let tableau = load_from_catalogue(name)?;
    let claimed = |property: Property| {
        let claim = tableau.claims.iter().find(|claim| claim.key() == property.key());
        claim.map(|claim| claim.expected.to_string())
    };
    let embedded = claimed(Property::EmbeddedOrder).map(|order| format!("({order})"));
    let order = claimed(Property::Order).unwrap_or_default() + &embedded.unwrap_or_default();
    let aliases: Vec<&str> =
        catalogue::aliases().filter(|known| known.name == name).map(|known| known.alias).collect();
    let (stages, source) = (tableau.stages().to_string(), tableau.source().unwrap_or(""));
    let (aliases, form) = (aliases.join(" "), tableau.form().key());
    Ok(["method", name, &stages, &order, tableau.name(), source, &aliases, form]
        .map(str::to_owned)
        .into())
}

fn object(row: &[String]) -> Json {
    let value = |cell: &String| cell.parse::<u64>().map_or(json!(cell), |number| json!(number));
    let members = COLUMNS.into_iter().zip(row).filter(|(_, cell)| !cell.is_empty());
    // An order such as 5(4) is text, so every order is.
    members
        .map(|(key, cell)| (key, if key == "stages" { value(cell) } else { json!(cell) }))
        .collect()
}

/// The rows of one kind, with those of the `columns` that they do not leave empty.
fn view<'a>(table: &Table, kind: &str, columns: impl Iterator<Item = &'a str>) -> Table {
    let rows: Vec<&Vec<String>> = table.rows.iter().filter(|row| row[0] == kind).collect();
    let places = columns.filter_map(|key| table.header.iter().position(|own| own == key));
    let places: Vec<usize> =
        places.filter(|&j| rows.iter().any(|row| !row[j].is_empty())).collect();
    let picked = |row: &Vec<String>| places.iter().map(|&j| row[j].clone()).collect();
    Table { header: picked(&table.header), rows: rows.into_iter().map(picked).collect() }
}
