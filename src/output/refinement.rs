//! The report of `refine`.

use num_traits::{ToPrimitive, Zero};
use serde_json::json;

use super::caption;
use super::table::{Format, Table};
use super::verification::json::answer;
use crate::analysis::claims::Answer;
use crate::exact::rational::decimal;
use crate::refine::refinement::{Fact, Proof, Refinement};
use crate::tableau::claims::Property;
use crate::tableau::part::Section;

const KEPT: &str =
    "It has kept every verdict of the table. Measures, such as the SSP coefficient, may differ.";

/// How far the table has moved, what it has kept, and what is proved.
pub fn refinement(refined: &Refinement, format: Format) -> String {
    if format == Format::Json {
        return format!("{}\n", json(refined));
    }
    let mut table = Table::new(&["property", "value", "evidence"]);
    for fact in refined.facts().iter().filter(|fact| is_worth_a_row(fact)) {
        let value = match fact.answer {
            Answer::Flag(flag) => if flag { "yes" } else { "no" }.to_owned(),
            Answer::Real(limit) if limit.is_zero() => "0".into(),
            ref other => other.to_string(),
        };
        let evidence = match fact.answer {
            Answer::Undecided => String::new(),
            _ if fact.is_proved => "proved".into(),
            _ => format!("approximate, {} digits", refined.digits),
        };
        table.push(vec![fact.key.to_string(), value, evidence]);
    }
    let lines = summary(refined).into_iter().map(|line| caption::paragraph(&line, format));
    let lines: String =
        lines.map(|x| if format == Format::Text { x.replace("\n\n", "\n") } else { x }).collect();
    lines + if format == Format::Text { "\n" } else { "" } + &table.render(format)
}

/// The verdicts behind the paper's rates always are.
fn is_worth_a_row(fact: &Fact<'_>) -> bool {
    match fact.key.property {
        _ if fact.key.is_embedded => !matches!(fact.answer, Answer::Flag(false)),
        Property::AStable | Property::LStable | Property::Assumption12 | Property::Assumption13 => {
            fact.key.section != Section::Explicit
        }
        Property::RowSums
        | Property::AlphaSums
        | Property::Invertible
        | Property::Spectrum
        | Property::NonautonomousOrder
        | Property::SimplifyingB
        | Property::SimplifyingC
        | Property::SimplifyingD => false,
        _ => !matches!(fact.answer, Answer::Flag(false)),
    }
}

fn summary(refined: &Refinement) -> Vec<String> {
    let lists = [
        ("It could not keep", &refined.lost()[..]),
        ("These entries looked exact, but have moved (--keep pins one)", refined.moved()),
        ("The new table leaves out the claims on", refined.dropped_claims()),
    ];
    let lists = lists.iter().filter(|(_, names)| !names.is_empty());
    let lists = lists.map(|(lead, names)| format!("{lead}: {}.", names.join(", ")));
    opening(refined).into_iter().chain(lists).collect()
}

fn opening(refined: &Refinement) -> Vec<String> {
    let name = refined.decimals.name();
    if refined.before.is_exact() {
        return vec![format!("{name} is exact as it stands, so no entry has to move.")];
    }
    let distance = decimal::short(&refined.distance, 3);
    let proof = match refined.proof {
        Some(Proof::Exact) => {
            "Proved: an exact method with these properties lies that close. --exact writes its table."
        }
        Some(_) => {
            "Proved by an enclosure: an exact method with at least these orders lies that close."
        }
        None => {
            "Not proved: the conditions hold to these digits, but no exact method is known to exist."
        }
    };
    let digits = refined.digits;
    let moves =
        format!("{name}, refined to {digits} digits: no entry moved by more than {distance}.");
    let kept = refined.lost().is_empty().then_some(KEPT.into());
    [moves, proof.into()].into_iter().chain(kept).collect()
}

fn json(refined: &Refinement) -> serde_json::Value {
    let distance = refined
        .distance
        .to_f64()
        .map(|x| if refined.distance.is_zero() { x } else { x.max(f64::MIN_POSITIVE) });
    let mut object = json!({
        "name": refined.decimals.name(),
        "form": refined.decimals.form().key(),
        "stages": refined.decimals.stages(),
        "digits": refined.digits,
        "distance": distance,
        "proof": refined.proof.map(|proof| if proof == Proof::Exact { "exact" } else { "enclosure" }),
    });
    for fact in refined.facts() {
        let place = fact.key.path().into_iter().fold(&mut object, |outer, key| &mut outer[key]);
        *place = answer(&fact.answer);
    }
    object["proved"] = refined.proved().into();
    object["lost"] = refined.lost().into();
    object["moved"] = refined.moved().into();
    object["dropped_claims"] = refined.dropped_claims().into();
    object
}
