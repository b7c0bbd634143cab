//! Numbers that were taken literally, and were probably meant as approximations.

use std::cmp::Reverse;

use super::health::Health;
use crate::analysis::decide::{Extras, decide};
use crate::analysis::findings::Findings;
use crate::analysis::order::Order;
use crate::analysis::order::forms;
use crate::analysis::order::scheme::{Goal, Scheme};
use crate::analysis::reading::tolerant::{CLEAR, Tolerant};
use crate::analysis::reading::written::TELLING_ORDER;
use crate::analysis::witness::Witness;
use crate::exact::ball::Exact;
use crate::exact::rational::decimal;
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::concern::Concern;
use crate::tableau::precision::{LEAST_DECIMAL_DIGITS, Precision};

/// The orders above this say nothing new about how good the numbers are.
const LAST_ORDER: usize = 6;

pub(super) fn warn(findings: &mut Findings, health: &Health) {
    // One entry that is off among exact ones is a slip.
    let is_slip = matches!(findings.first_repair(), [only] if only.positions.len() == 1);
    if findings.tableau.tolerance.is_some() || (is_slip && findings.known_as().is_none()) {
        return;
    }
    let entries = findings.tableau.sheet.iter().flat_map(|sheet| sheet.iter());
    let longest = entries.filter_map(|(_, entry)| entry.decimal_digits()).max();
    let is_short = longest.is_some_and(|digits| (3..LEAST_DECIMAL_DIGITS).contains(&digits));
    if is_short
        && health.order <= 2
        && (findings.suspects.is_empty() || findings.known_as().is_some())
    {
        let message =
            format!("decimals of under {LEAST_DECIMAL_DIGITS} digits are taken literally");
        findings.warn(Concern::FewDigits, message);
    }
    if let Some((digits, better)) = with_tolerance(findings, health) {
        let embedded = better.embedded_order().map_or(String::new(), |order| format!("({order})"));
        let message = format!(
            "the numbers were taken literally, but are probably approximations: --tolerance 1e-{digits} gives order {}{embedded}",
            better.order()
        );
        findings.warn(Concern::LooksRounded, message);
    }
}

/// Whether the order is low, and the condition that limits it misses by little.
fn is_narrow(order: &Order) -> bool {
    let mut witness = order.witness.as_ref().filter(|_| order.value < TELLING_ORDER);
    while let Some(Witness::InHalf(_, inner)) = witness {
        witness = Some(inner);
    }
    let Some(Witness::Tree { equation, residual }) = witness else { return false };
    residual.number.times_integer(equation.tree.density()).enclose(16).size().log10() < -CLEAR
}

/// The digits to which higher orders hold, if the shortness of the numbers explains the residuals.
fn with_tolerance(findings: &Findings, health: &Health) -> Option<(u32, Findings)> {
    let mut orders = [&findings.orders].into_iter().chain(&findings.embedded);
    let is_candidate = orders.any(|orders| is_narrow(&orders.classical));
    let entries = findings.tableau.sheet.as_deref().filter(|_| is_candidate)?;
    let reading = Tolerant::printed(Precision::suspected(entries));
    let scheme = Scheme::new(&reading.read(entries, 64));
    let order = |goal: Goal| {
        let bound = Order { value: LAST_ORDER, witness: None };
        scheme.has(goal).then(|| forms::order(&reading, &scheme, goal, Some(bound)).0.value)
    };
    let (reached, embedded) = (order(Goal::Step)?, order(Goal::Embedded));
    let has_gained = reached > health.order || embedded > health.embedded_order;
    let digits = reading.rounding().filter(|x| has_gained && !x.raised)?.digits;
    let within = |digits: u32| {
        let tolerance = Some(decimal::power_of_ten(-i64::from(digits)));
        (digits, decide(&Tableau { tolerance, ..findings.tableau.clone() }, Extras::default()))
    };
    // The orders above those that were tried magnify the errors.
    let looser = (CLEAR as u32 + 1..digits).rev().take(if reached < LAST_ORDER { 0 } else { 3 });
    let tried = [digits].into_iter().chain(looser).map(within);
    let (digits, better) = tried.min_by_key(|(_, own)| Reverse(own.order()))?;
    let is_better =
        f64::from(digits) >= CLEAR && Health::of(&better).total_order() > health.total_order();
    is_better.then_some((digits, better))
}
