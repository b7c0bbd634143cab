//! The first lines of a report: what the method is, and what is wrong with it.

use super::row::Tone;
use crate::analysis::claims::Outcome;
use crate::analysis::findings::Findings;
use crate::analysis::structure::Structure;
use crate::diagnosis::results::Suspect;
use crate::output::{math, rates};
use crate::tableau::claims::Property;
use crate::tableau::part::Form;

/// So many entries of a repair are spelled out, if they fit the width.
const MOST_SPELLED: usize = 3;
const WIDTH: usize = 110;

/// What it is; then how its claims fare or what is wrong, and its rate on a PDE, if there are such.
pub(in crate::output) fn lines(findings: &Findings) -> Vec<(String, Tone)> {
    let on_heat = rates::on_heat(findings).map(|power| {
        (
            format!("On heat with moving boundary values it converges like {power}, for steps k."),
            Tone::Plain,
        )
    });
    [(what_it_is(findings), Tone::Plain)]
        .into_iter()
        .chain(how_it_fares(findings))
        .chain(on_heat)
        .collect()
}

fn order(findings: &Findings) -> String {
    let embedded = findings.embedded_order().map_or(String::new(), |order| format!("({order})"));
    let higher = findings.nystrom_order().filter(|&order| order > findings.order());
    let higher = higher.map_or(String::new(), |order| format!(", and {order} as a Nyström method"));
    format!("order {}{embedded}{higher}", findings.property(Property::Order).0)
}

fn stages(findings: &Findings) -> String {
    match findings.tableau.stages() {
        1 => ", 1 stage".into(),
        count => format!(", {count} stages"),
    }
}

pub(in crate::output) fn facts(findings: &Findings) -> String {
    let kind = match findings.structure() {
        _ if findings.tableau.form() == Form::Additive => "IMEX pair",
        _ if findings.tableau.form() == Form::Rosenbrock => "Rosenbrock",
        _ if findings.tableau.form() == Form::Nystrom => "Nyström",
        _ if findings.tableau.form().is_of_motion() => findings.tableau.form().key(),
        Some(Structure::Explicit) => "explicit",
        Some(Structure::Dirk) => "DIRK",
        Some(Structure::Sdirk) => "SDIRK",
        Some(Structure::Esdirk) => "ESDIRK",
        _ => "implicit",
    };
    let (stages, order) = (stages(findings), order(findings));
    let dense =
        findings.dense_order().map_or(String::new(), |order| format!(", dense order {order}"));
    let stability = [(findings.l_stable(), ", L-stable"), (findings.a_stable(), ", A-stable")];
    let stability = stability.into_iter().find(|(holds, _)| *holds).map_or("", |(_, name)| name);
    let evidence = findings
        .digits()
        .map_or(String::new(), |digits| format!(" (approximate, {digits} digits)"));
    format!("{kind}{stages}, {order}{dense}{stability}{evidence}")
}

fn what_it_is(findings: &Findings) -> String {
    let (facts, order) = (facts(findings), order(findings));
    let Some(known) = &findings.likeness else {
        return format!("This is no method of the catalogue: {facts}.");
    };
    // The facts count the stages, so the title need not.
    let title = known.title.strip_suffix(&stages(findings)).unwrap_or(&known.title);
    let how: String = known.variations.iter().map(|variation| format!(", {variation}")).collect();
    match (known.is_equal, known.is_near_miss) {
        (true, false) => format!("This is {title}{how}: {facts}."),
        (true, true) => format!(
            "This is {} to {} digits, but as written it has {order}.",
            known.title,
            known.digits.unwrap_or(0)
        ),
        (false, _) => format!("This is nearly {title}{how}; as written: {facts}."),
    }
}

fn how_it_fares(findings: &Findings) -> Option<(String, Tone)> {
    let claims = findings.checked_claims();
    let failed = claims.iter().filter(|claim| claim.outcome != Outcome::Holds);
    let failed: Vec<String> = failed.map(ToString::to_string).collect();
    let fault = if !findings.suspects.is_empty() {
        repair(findings)
    } else if let Some(warning) = findings.faulty_warning() {
        warning.message.lines().next().unwrap_or("").trim_end_matches(['.', ':']).into()
    } else if !failed.is_empty() {
        failed.join("; ")
    } else if let Some(property) = findings.inconsistent() {
        inconsistency(property).into()
    } else {
        let verdict = if findings.is_exact() {
            "Every claim is proved."
        } else {
            "Every claim holds approximately."
        };
        return (!claims.is_empty()).then(|| (verdict.into(), Tone::Good));
    };
    let is_open = !findings.shows_fault() && findings.outcome() == Outcome::Undecided;
    Some((format!("{}: {fault}.", if is_open { "Undecided" } else { "Wrong" }), Tone::Bad))
}

/// What it means that this order is 0.
pub(in crate::output) fn inconsistency(property: Property) -> &'static str {
    match property {
        Property::Order => "the weights do not add up to 1",
        Property::EmbeddedOrder => "the embedded weights do not add up to 1",
        _ => "the weights of the dense output do not add up to θ",
    }
}

fn repair(findings: &Findings) -> String {
    let first = findings.first_repair();
    let spelled = |suspect: &Suspect| {
        format!("{} should be {}", suspect.name, math::radicals(&suspect.suggestion))
    };
    let in_full = first.iter().map(spelled).collect::<Vec<_>>().join(", ");
    let names: Vec<&str> = first.iter().map(|suspect| suspect.name.as_str()).collect();
    let changes = match names.len() {
        count if count <= MOST_SPELLED && in_full.len() <= WIDTH => in_full,
        count if count <= 2 * MOST_SPELLED => {
            format!("{}; see the suspects for what is right", names.join(", "))
        }
        count => format!("{count} entries; see the suspects for what is right"),
    };
    match findings.suspects.last().map_or(0, |last| last.repair - 1) {
        0 => changes,
        1 => format!("{changes}, unless another repair was meant that is equally good"),
        others => format!(
            "{changes}, unless one of {others} other repairs was meant that are equally good"
        ),
    }
}
