//! Which known method a table is, or nearly is.
//!
//! Floats pick a few candidates and match up their stages. The entries are then compared exactly,
//! or to their digits, and a near miss is verified like any other repair.

mod align;
mod compare;
mod index;
mod mend;
mod nearness;
mod pairs;

use super::health::Health;
use super::repair::Repair;
use crate::diagnosis::results::Likeness;
use crate::exact::ball::rough::Rough;
use crate::exact::formula::Formula;
use crate::exact::rational::decimal;
use crate::input::catalogue::member_name;
use crate::load::by_name;
use crate::tableau::array::{Array, Entry};
use crate::tableau::claims::{Expected, Property};
use crate::tableau::part::{Part, Section};
use crate::tableau::precision::Precision;
use crate::tableau::sheet::Sheet;
use crate::tableau::{Definition, Tableau};
use align::{Alignment, agreement};
use compare::{Comparison, Match};

/// Close relatives tie in floats, and so does a method that lacks only a stage.
const MOST_COMPARED: usize = 3;
/// The digits of a family member that has no closed form, beside a table that is not rounded.
const MEMBER_DIGITS: u32 = 60;

pub(super) struct Recognition {
    pub likeness: Likeness,
    /// Present for a near miss.
    pub repair: Option<Repair>,
}

pub(super) fn recognise(tableau: &Tableau, health: &Health) -> Option<Recognition> {
    if let Definition::Family { family, stages, .. } = tableau.definition {
        let name = member_name(family, stages);
        return Some(Recognition {
            likeness: likeness(&name, &by_name(&name).ok()?),
            repair: None,
        });
    }
    let sheet = tableau.sheet.as_deref().filter(|sheet| sheet.section() != Section::Plain);
    let in_own_form = sheet.and_then(|sheet| by_parts(tableau, health, sheet));
    if in_own_form.is_some() || !tableau.form().is_runge_kutta() {
        return in_own_form;
    }
    let table = tableau.entries()?.map(|entry| Rough::of(&entry.value).0);
    let align =
        |(name, known): (String, Array<f64>)| Some((Alignment::best(&table, &known)?, name));
    let mut aligned: Vec<_> = index::candidates(&table).into_iter().filter_map(align).collect();
    aligned.retain(|(alignment, _)| nearness::may_be_near(alignment.score, health));
    aligned.sort_by(|x, y| y.0.score.total_cmp(&x.0.score));
    let examined = |(alignment, name): &(Alignment, String)| {
        examine(tableau, health, name, Match::Stages(alignment))
    };
    let found = aligned.iter().take(MOST_COMPARED).find_map(examined);
    found.or_else(|| behind_a_constant(tableau, health, &table))
}

/// A wrong constant can change most entries and leave a consistent table, which is then near to
/// nothing. But its zeros and its other entries are still those of the known method.
fn behind_a_constant(
    tableau: &Tableau,
    health: &Health,
    table: &Array<f64>,
) -> Option<Recognition> {
    let entries = tableau.written_entries().filter(|_| !tableau.scope.definitions().is_empty())?;
    let fits = |known: &Array<f64>| {
        let step = table.iter().take_while(|(at, _)| matches!(at.part, Part::A | Part::B));
        step.zip(known.iter()).all(|((at, &own), (_, &right))| {
            match entries.at(at).formula.names().is_empty() {
                true => agreement(own, right) > 0.0 || own == right,
                false => right != 0.0,
            }
        })
    };
    let examined = |(name, known): (&str, Array<f64>)| {
        let named = by_name(name).ok().filter(|named| orders_of(named).0 > health.order)?;
        let alignment = Alignment::in_order(table, &known);
        let repair = mend::by_a_constant(&Comparison::new(
            tableau,
            &named,
            Match::Stages(&alignment),
            health.has_sure_nodes,
        )?)?;
        let is_better = repair.health.keeps(health) && repair.health.order > health.order;
        is_better.then(|| Recognition {
            likeness: Likeness { is_equal: false, ..likeness(name, &named) },
            repair: Some(repair),
        })
    };
    index::with_stages(table.stages()).filter(|(_, known)| fits(known)).find_map(examined)
}

/// The known method that it equals, if any.
pub(super) fn equal(tableau: &Tableau, health: &Health) -> Option<Likeness> {
    recognise(tableau, health).filter(|found| found.repair.is_none()).map(|found| found.likeness)
}

/// The known method that a repair gives, as the near miss of the table before.
pub(super) fn restored_by(repair: &Repair) -> Option<Likeness> {
    Some(Likeness { is_equal: false, ..equal(&repair.tableau, &repair.health)? })
}

/// In the other forms the stages have their order, and entries are compared place by place.
fn by_parts(tableau: &Tableau, health: &Health, sheet: &Sheet<Entry>) -> Option<Recognition> {
    let values = sheet.map(|entry| Rough::of(&entry.value));
    let textbook = (sheet.section() == Section::Transformed).then(|| values.textbook());
    [values].into_iter().chain(textbook).find_map(|values| {
        let mut known =
            index::in_form(values.section(), values.stages(), &index::step(&values, |x| x.0));
        known.retain(|(score, _)| nearness::may_be_near(*score, health));
        known.sort_by(|x, y| y.0.total_cmp(&x.0));
        known
            .iter()
            .take(MOST_COMPARED)
            .find_map(|(_, name)| examine(tableau, health, name, Match::Parts(values.section())))
    })
}

fn examine(tableau: &Tableau, health: &Health, name: &str, by: Match<'_>) -> Option<Recognition> {
    let named = by_name(name).ok()?;
    let known = with_entries(&named, tableau);
    let comparison = Comparison::new(tableau, &known, by, health.has_sure_nodes)?;
    let verdict = nearness::judge(&comparison, health)?;
    let likeness = Likeness {
        is_equal: verdict.is_equal,
        digits: comparison.agreed_digits().filter(|_| verdict.is_equal),
        stray: comparison.stray().filter(|_| verdict.is_equal),
        variations: verdict.variations,
        ..likeness(name, &named)
    };
    Some(Recognition { likeness, repair: verdict.repair })
}

fn likeness(name: &str, known: &Tableau) -> Likeness {
    let title = match known.definition {
        Definition::Family { family, stages, .. } => format!("{}, {stages} stages", family.title()),
        _ => known.name().to_owned(),
    };
    let source = known.source().map(str::to_owned);
    Likeness {
        name: name.into(),
        title,
        source,
        is_equal: true,
        is_near_miss: false,
        digits: None,
        stray: None,
        variations: Vec::new(),
    }
}

/// A family member without a closed form gets decimals, and more of them than `beside` prints.
fn with_entries(known: &Tableau, beside: &Tableau) -> Tableau {
    if known.entries().is_some() {
        return known.clone();
    }
    let printed = Precision::printed(beside, true);
    let digits = if printed.is_exact() { MEMBER_DIGITS } else { printed.finest() + 10 };
    let values = known.coefficients(4 * digits);
    let values = Array { a: values.a, b: values.b, embedded: None::<(Part, _)>, c: None };
    let written = |x: &num_rational::BigRational| {
        Entry::new(x.clone().into(), Formula::decimal(&decimal::short(x, digits as usize)))
    };
    known.with_entries(values.map(written))
}

/// The order and the embedded order that are on record for a known method.
pub(super) fn orders(name: &str) -> Option<(usize, Option<usize>)> {
    Some(orders_of(&by_name(name).ok()?))
}

fn orders_of(known: &Tableau) -> (usize, Option<usize>) {
    let claimed = |property| {
        known.claims.iter().find_map(|claim| match claim.expected {
            Expected::Count(order) if claim.property == property => Some(order),
            _ => None,
        })
    };
    // No method has more, and a family member has at most 2 less.
    (claimed(Property::Order).unwrap_or(2 * known.stages()), claimed(Property::EmbeddedOrder))
}
