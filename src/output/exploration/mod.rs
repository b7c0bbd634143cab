//! The report of `explore`.

mod json;
#[cfg(feature = "plots")]
pub(super) mod plot;

use std::cell::RefCell;

use num_rational::BigRational;

use super::table::{Format, Table};
use super::{caption, math};
use crate::analysis::findings::Findings;
use crate::analysis::rates::{Prediction, Quantity, Rates};
use crate::exact::formula::Formula;
use crate::exact::number::value::Value;
use crate::exact::polynomial::Polynomial;
use crate::exact::polynomial::varying::Varying;
use crate::exact::scalar::Scalar;
use crate::explore::exploration::{Exploration, Interval};
use crate::tableau::claims::Property;

/// A longer end gets a name, and its formula comes last.
const LONGEST_END: usize = 32;
/// A longer r(z) is left to the JSON.
const LONGEST_FUNCTION: usize = 1_200;

/// The set on which each property holds, r(z), and the rates for smoothness `mu` on each piece.
pub fn exploration(found: &Exploration, mu: &BigRational, format: Format) -> String {
    if format == Format::Json {
        return format!("{}\n", json::exploration(found, mu));
    }
    let (family, ends) =
        (found.family(), Ends { parameter: found.family().parameter(), named: RefCell::default() });
    let parameter = ends.parameter;
    let mut table = Table::new(&["property", "holds for"]);
    for (label, set) in [("defined".into(), found.admissible())].into_iter().chain(sets(found)) {
        let mut lines = ends.set(&set).into_iter();
        table.push(vec![label.clone(), lines.next().unwrap_or(format!("no {parameter}"))]);
        lines.for_each(|line| {
            table
                .push(vec![if format == Format::Csv { label.clone() } else { String::new() }, line])
        });
    }
    let paragraph = |text: &str| caption::paragraph(text, format);
    let section = |title: &str, table: Table| match table.rows.is_empty() || format == Format::Csv {
        true => String::new(),
        false => format!("{}{}\n", paragraph(title), table.render(format)),
    };
    let mut out = paragraph(&format!(
        "{}, with the free parameter {parameter}. Exact: every set below is proved.",
        family.name()
    ));
    out.extend(found.claims().iter().map(|claim| paragraph(&format!("Claim: {}.", claim.message))));
    out.extend(
        found.warnings().iter().map(|warning| paragraph(&format!("Warning: {}.", warning.message))),
    );
    out += &(table.render(format) + if format == Format::Csv { "" } else { "\n" });
    out.extend(found.r.iter().map(|r| paragraph(&function(r, parameter))));
    out += &section(
        &format!("Predicted rates for μ = {mu}, where Assumption 1.2 holds with no hidden pole:"),
        rates(found.rates(mu), Quantity::OF_PAPER, Rates::of_paper, &ends),
    );
    out += &section(
        &format!("Sharp rates for μ = {mu} and a self-adjoint operator, beyond the paper:"),
        rates(found.self_adjoint_rates(mu), Quantity::NORMS, Rates::self_adjoint, &ends),
    );
    if family.form().is_runge_kutta() {
        out += &section(
            "Vanishing orders of Lemma 4.1 for ℓ = 1, …, p, and where that table changes:",
            lemma(found, &ends),
        );
    }
    let mut named = Table::new(&["end", "exactly"]);
    ends.named.take().into_iter().for_each(|(name, formula)| named.push(vec![name, formula]));
    format!("{}\n", (out + &section("The ends, as --set reads them:", named)).trim_end())
}

fn label(property: Property) -> String {
    match property {
        Property::Invertible => "Q invertible".into(),
        Property::AStable => "A-stable".into(),
        Property::LStable => "L-stable".into(),
        Property::Assumption12 => "Assumption 1.2".into(),
        Property::Assumption13 => "Assumption 1.3".into(),
        Property::Spectrum => "σ(Q) in Re z > 0".into(),
        Property::WOrder => "W-order".into(),
        _ => property.key().replace('_', " "),
    }
}

/// The sets for the counts from 1 to the first that is never reached.
fn ladder(found: &Exploration, property: Property) -> Vec<Vec<Interval>> {
    let mut all = Vec::new();
    while let Some(set) =
        found.at_least(property, all.len() + 1).filter(|_| !all.last().is_some_and(Vec::is_empty))
    {
        all.push(set);
    }
    all
}

/// Each with its label. Of the counts with one set, only the highest says something.
fn sets(found: &Exploration) -> Vec<(String, Vec<Interval>)> {
    let spell = |ladder: &[Vec<Interval>]| -> Vec<Vec<String>> {
        ladder.iter().map(|set| set.iter().map(Interval::to_string).collect()).collect()
    };
    let (mut all, classical) = (Vec::new(), spell(&ladder(found, Property::Order)));
    for &property in Exploration::COUNTS {
        let ladder = ladder(found, property);
        let texts = spell(&ladder);
        if property == Property::LinearOrder && texts == classical {
            continue;
        }
        let spelled = |k: usize| texts.get(k);
        let telling = ladder
            .iter()
            .enumerate()
            .filter(|(k, set)| spelled(*k) != spelled(k + 1) && (*k == 0 || !set.is_empty()));
        all.extend(
            telling.map(|(k, set)| (format!("{} ≥ {}", label(property), k + 1), set.clone())),
        );
    }
    all.extend(
        Exploration::FLAGS
            .iter()
            .filter_map(|&property| Some((label(property), found.set(property)?))),
    );
    all
}

/// Spells the ends of intervals, and remembers those that it has named.
struct Ends<'a> {
    parameter: &'a str,
    named: RefCell<Vec<(String, String)>>,
}

impl Ends<'_> {
    fn end(&self, value: &Value) -> String {
        let (formula, decimal) = (value.formula(), value.decimal(10));
        let short = math::radicals(&formula);
        if short.len() <= LONGEST_END && !short.contains("root_of") {
            let is_exact = crate::exact::rational::decimal::parse_signed(&decimal).as_ref()
                == value.as_rational();
            return if short == decimal {
                short
            } else if is_exact {
                format!("{short} (= {decimal})")
            } else {
                format!("{short} (≈ {decimal})")
            };
        }
        let mut named = self.named.borrow_mut();
        let place = named.iter().position(|(_, known)| *known == formula).unwrap_or(named.len());
        if place == named.len() {
            let subscript =
                |digit: char| char::from_u32(u32::from(digit) - u32::from('0') + u32::from('₀'));
            let index: String = (place + 1).to_string().chars().filter_map(subscript).collect();
            named.push((format!("{}{index}", self.parameter), formula));
        }
        format!("{} (≈ {decimal})", named[place].0)
    }

    fn interval(&self, interval: &Interval) -> String {
        let (parameter, below, above) = (self.parameter, ["<", "≤"], [">", "≥"]);
        let (has_low, has_high) =
            (usize::from(interval.includes_low), usize::from(interval.includes_high));
        match [&interval.low, &interval.high].map(|end| end.as_ref().map(|x| self.end(x))) {
            [Some(point), _] if interval.is_point => format!("{parameter} = {point}"),
            [Some(low), Some(high)] => {
                format!("{low} {} {parameter} {} {high}", below[has_low], below[has_high])
            }
            [Some(low), None] => format!("{parameter} {} {low}", above[has_low]),
            [None, Some(high)] => format!("{parameter} {} {high}", below[has_high]),
            [None, None] => format!("all {parameter}"),
        }
    }

    /// One line for each interval, or for a run of them that lacks only single values.
    fn set(&self, set: &[Interval]) -> Vec<String> {
        let meet = |x: &Interval, y: &Interval| {
            x.high.as_ref().map(Value::formula) == y.low.as_ref().map(Value::formula)
        };
        let line = |run: &[Interval]| {
            let last = &run[run.len() - 1];
            let whole = self.interval(&Interval {
                high: last.high.clone(),
                includes_high: last.includes_high,
                ..run[0].clone()
            });
            let gaps: Vec<String> =
                run[1..].iter().flat_map(|x| &x.low).map(|x| self.end(x)).collect();
            if gaps.is_empty() { whole } else { format!("{whole}, except {}", gaps.join(", ")) }
        };
        set.chunk_by(meet).map(line).collect()
    }
}

fn function([numerator, denominator]: &[Polynomial<Varying>; 2], parameter: &str) -> String {
    let spelled = |p: &Polynomial<Varying>| {
        let term = |(k, c): (usize, &Varying)| {
            let is_negative = c.numerator.leading().is_below_zero();
            let size = if is_negative { c.negated() } else { c.clone() }.formula(parameter);
            (is_negative, size.times_power("z", k))
        };
        let terms = p.coefficients().iter().enumerate().filter(|(_, c)| !c.is_plain_zero());
        Formula::Sum(terms.map(term).collect())
    };
    // That of an SDIRK method is a power.
    let degree = denominator.degree();
    let factor = Polynomial::new(vec![
        Varying::one(),
        denominator.coefficient(1).over(&Varying::integer(degree.max(1))),
    ]);
    let power = (1..degree).fold(factor.clone(), |power, _| power.times(&factor));
    let below = match degree > 1 && power.minus(denominator).is_zero() {
        true => Formula::Power(spelled(&factor).into(), Formula::whole(degree).into()),
        false => spelled(denominator),
    };
    let r = if degree == 0 {
        spelled(numerator)
    } else {
        Formula::Product(vec![(false, spelled(numerator)), (true, below)])
    };
    match math::printed(&r) {
        text if text.len() <= LONGEST_FUNCTION => format!("r(z) = {text}"),
        _ => format!(
            "r(z) has degree {} over {degree}; the JSON has its coefficients.",
            numerator.degree()
        ),
    }
}

fn rates(
    pieces: Vec<(Interval, Rates)>,
    quantities: [Quantity; 4],
    of: fn(&Rates, Quantity) -> &Prediction,
    ends: &Ends<'_>,
) -> Table {
    let titles = quantities.iter().map(|quantity| quantity.key().replace('_', " "));
    let mut table = Table { header: titles.chain(["for".into()]).collect(), rows: Vec::new() };
    for (interval, rates) in pieces {
        let spelled =
            |&x: &Quantity| of(&rates, x).rate.as_ref().map_or("-".into(), ToString::to_string);
        table.push(quantities.iter().map(spelled).chain([ends.interval(&interval)]).collect());
    }
    table
}

fn lemma(found: &Exploration, ends: &Ends<'_>) -> Table {
    let mut table = Table::new(&["β = −1", "β = 0", "β = 1", "for"]);
    let mut push = |place: String, findings: &Findings| {
        let column = |beta: i8| {
            let defects = findings.defects().iter().filter(|defect| defect.beta == beta);
            let orders: Vec<String> =
                defects.map(|x| x.order().map_or("∞".into(), |order| order.to_string())).collect();
            let mark =
                if beta < 0 && findings.stiffly_accurate() { " (stiffly accurate)" } else { "" };
            if orders.is_empty() { "-".into() } else { orders.join(", ") + mark }
        };
        table.push((-1..=1).map(column).chain([place]).collect());
    };
    let changes = found.lemma_changes();
    changes.iter().for_each(|(value, findings)| {
        push(format!("{} = {}", ends.parameter, ends.end(value)), findings)
    });
    push(
        format!("{} {}", if changes.is_empty() { "all" } else { "any other" }, ends.parameter),
        found.usual(),
    );
    table
}
