//! Whether entries that differ from a known method's are slips, or make another method.
//!
//! Each entry counts from 1, if it agrees, to −1, if it is something else altogether. A table that
//! is surely wrong needs only a tie to be called near. One that may be sound needs a clear lead, and
//! the more it has kept in spite of its differences, the fewer it may have: slips keep little.

use super::align::{agreement, relative_gap};
use super::compare::{Comparison, Line};
use super::pairs::{Pair, gap};
use super::{mend, orders_of};
use crate::analysis::reading::tolerant::CLEAR;
use crate::diagnosis::health::Health;
use crate::diagnosis::repair::Repair;
use crate::exact::ball::rough::Rough;
use crate::exact::rational::decimal;
use crate::exact::scalar::Scalar;
use crate::tableau::part::Role;

const CLEAR_LEAD: f64 = 2.5;
/// The most that an entry which differs can count.
const ALMOST: f64 = 0.5;
/// So many independent slips are to be expected, in a table of any size.
const FEW: usize = 2;

pub(super) struct Verdict {
    pub is_equal: bool,
    pub variations: Vec<&'static str>,
    pub repair: Option<Repair>,
}

/// From the score in floats, which cannot see that an entry is one slip of the pen off.
pub(super) fn may_be_near(score: f64, health: &Health) -> bool {
    score > if health.faults() > 0 { -(FEW as f64) } else { 0.0 } - ALMOST
}

/// `None` if it is another method.
pub(super) fn judge(comparison: &Comparison<'_>, health: &Health) -> Option<Verdict> {
    let is_kept = |line: &&Line| {
        let is_few = health.faults() > 0 && differing(&[line]).len() <= FEW;
        line.if_own.is_none() || is_few || lead(comparison, &[line]) >= 0.0
    };
    let kept: Vec<&Line> = comparison.lines.iter().filter(is_kept).collect();
    let step = &kept[..1];
    let (mut lines, mut repair) = (&kept[..], near_miss(comparison, &kept, health));
    // A line that is more unlike than like has slips only if mending it gains something.
    let is_doubtful =
        repair.is_none() || kept[1..].iter().any(|line| lead(comparison, &[line]) < 0.0);
    if is_doubtful && differing(lines).len() > differing(step).len() {
        let smaller = near_miss(comparison, step, health);
        let is_as_good = |part: &Repair| {
            repair.as_ref().is_none_or(|whole| part.health.rank() <= whole.health.rank())
        };
        if smaller.as_ref().is_some_and(is_as_good) {
            (lines, repair) = (step, smaller);
        }
    }
    let is_equal = match &repair {
        None => differing(step).iter().all(|pair| pair.is_faint() || is_short_rounding(pair)),
        Some(_) => differing(lines).iter().all(|pair| is_short_rounding(pair)),
    };
    let is_mended =
        |line: &Line| repair.is_some() && lines.iter().any(|mended| std::ptr::eq(*mended, line));
    let is_own = |line: &&Line| {
        !is_mended(line)
            && differing(&[line]).iter().any(|pair| !pair.is_faint() && !is_short_rounding(pair))
    };
    let mut variations = comparison.variations.clone();
    for variation in comparison.lines.iter().filter(is_own).filter_map(|line| line.if_own) {
        if !variations.contains(&variation) {
            variations.push(variation);
        }
    }
    (is_equal || repair.is_some()).then_some(Verdict { is_equal, variations, repair })
}

fn differing<'a>(lines: &[&'a Line]) -> Vec<&'a Pair> {
    lines.iter().flat_map(|line| &line.pairs).filter(|pair| pair.differs()).collect()
}

/// A decimal that is taken literally, and is the right value to its two or more digits.
fn is_short_rounding(pair: &Pair) -> bool {
    let literal = pair.own.formula.literal().filter(|text| decimal::significant_digits(text) >= 2);
    let last_place =
        literal.and_then(decimal::parts).map(|(_, last)| last).filter(|&last| last < 0);
    !pair.is_rounded && last_place.is_some_and(|last| pair.gap < last as f64 - 1e-3)
}

fn near_miss(comparison: &Comparison<'_>, lines: &[&Line], health: &Health) -> Option<Repair> {
    let pairs = differing(lines);
    if pairs.is_empty() || (health.failures.is_empty() && !pairs.iter().any(|pair| pair.is_felt()))
    {
        return None;
    }
    // The record spares the analysis of a sound relative.
    let (order, embedded_order) = orders_of(comparison.known);
    let may_lose_order = health.order < order
        || pairs.iter().any(|pair| pair.at.part.role == Role::Dense)
        || health.embedded_order.is_some_and(|own| {
            Some(own) < embedded_order.max(comparison.is_exchanged().then_some(order))
        });
    // A known method has nothing to give a sound table that holds to more digits than it prints.
    let is_finer = |pair: &&Pair| {
        pair.is_faint() && health.digits.is_some_and(|own| pair.unit > CLEAR - f64::from(own))
    };
    if health.faults() == 0 && !may_lose_order && pairs.iter().all(is_finer) {
        return None;
    }
    let lead = lead(comparison, lines);
    // So many methods are made of ½ and 1 that these say little.
    let is_plain = |pair: &&Pair| {
        pair.at.part.role != Role::C
            && !pair.differs()
            && [0.5, 1.0].contains(&Rough::of(&pair.own.value).0.abs())
    };
    let plain = lines.iter().flat_map(|line| &line.pairs).filter(is_plain).count();
    let is_clear = lead - plain as f64 + ALMOST * plain.min(3) as f64 >= CLEAR_LEAD;
    let rough =
        |pair: &Pair| relative_gap(Rough::of(&pair.own.value).0, Rough::of(&pair.right.value).0);
    let gross: Vec<&&Pair> = pairs.iter().filter(|pair| rough(pair) > 1e-3).collect();
    let rewritten: Vec<_> = gross.iter().filter(|pair| !is_moved(pair, &pairs)).collect();
    // Many slips in the weights would not leave their sum at 1, so such weights were designed.
    let weights = rewritten.iter().filter(|pair| pair.at.part.role == Role::B).count();
    let may_be_slips = |loses_order: bool| match loses_order {
        true => rewritten.len() <= FEW || (health.order < 2 && weights <= FEW),
        false => {
            gross.len() <= 1
                || (gross.len() <= FEW
                    && gross.iter().all(|pair| count(comparison, pair, &pairs) >= 0.0))
        }
    };
    let is_hopeful =
        if health.faults() > 0 { lead >= 0.0 } else { is_clear && may_be_slips(may_lose_order) };
    let repair = is_hopeful.then(|| mend::repair(comparison, &pairs)).flatten()?;
    let after = &repair.health;
    let loses_order = after.total_order() > health.total_order();
    let is_near = after.faults() < health.faults() || (is_clear && may_be_slips(loses_order));
    // A table that is faintly off all over was computed badly, and not mistyped.
    let is_sloppy = after.faults() == health.faults()
        && pairs.iter().all(|pair| pair.is_faint())
        && (!repair.is_complete() || repair.size() > FEW.max(comparison.rounded_entries() / 4));
    (is_near && !is_sloppy && after.keeps(health) && !after.gains(health).is_empty())
        .then_some(repair)
}

/// By how much the entries that agree outweigh those that do not.
fn lead(comparison: &Comparison<'_>, lines: &[&Line]) -> f64 {
    let all = differing(lines);
    // Nodes follow from the rows, so they are no further evidence.
    let pairs = lines.iter().flat_map(|line| &line.pairs);
    pairs
        .filter(|pair| pair.at.part.role != Role::C)
        .map(|pair| count(comparison, pair, &all))
        .sum()
}

fn count(comparison: &Comparison<'_>, pair: &Pair, differing: &[&Pair]) -> f64 {
    if !pair.differs() {
        return f64::from(u8::from(!pair.right.value.is_plain_zero()));
    }
    let (own, right) = (
        pair.own.formula.to_string(),
        mend::styled(comparison, pair, &pair.own).formula.to_string(),
    );
    // A formula has many spellings, so its slips have to be tried.
    let is_formula = own.contains(char::is_alphabetic) && pair.own.formula.literal().is_none();
    let is_by_pen = match is_formula && differing.len() <= FEW {
        true => mend::by_one_edit(comparison, pair, &pair.own).is_some(),
        false => own.len().abs_diff(right.len()) <= 1 && strsim::osa_distance(&own, &right) == 1,
    };
    let length = right.chars().filter(|c| c.is_alphanumeric()).count() as f64;
    let by_pen = if is_by_pen { 1.0 - 2.0 / length } else { -1.0 };
    let by_place = if is_moved(pair, differing) { 0.0 } else { -1.0 };
    agreement(Rough::of(&pair.own.value).0, Rough::of(&pair.right.value).0)
        .max(by_pen)
        .max(by_place)
        .min(ALMOST)
}

/// Whether its value belongs in another place that differs, and its right value stands in one.
fn is_moved(pair: &Pair, all: &[&Pair]) -> bool {
    let belongs = |own: &Pair, right: &Pair| {
        let distance = gap(&own.own.value, &right.right.value);
        distance == f64::NEG_INFINITY || distance < own.allowed.max(right.allowed)
    };
    let (zero_here, zero_right) =
        (pair.own.value.is_plain_zero(), pair.right.value.is_plain_zero());
    (zero_here || all.iter().any(|other| belongs(pair, other)))
        && (zero_right || all.iter().any(|other| belongs(other, pair)))
}
