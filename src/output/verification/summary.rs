//! One line for each method.

use super::json;
use crate::analysis::claims::{Answer, Outcome};
use crate::analysis::findings::{Findings, Warning};
use crate::output::caption;
use crate::output::table::{Format, Table};
use crate::tableau::claims::Property;

const MOST_SUSPECTS: usize = 3;
pub(in crate::output) const COLUMNS: [&str; 6] =
    ["stages", "order", "embedded", "stage order", "stability", "evidence"];

pub(in crate::output) fn columns(findings: &Findings) -> Vec<String> {
    let show = |property| match findings.property(property).0 {
        Answer::Null | Answer::Inapplicable(_) => "-".into(),
        answer => answer.to_string(),
    };
    let stability = if findings.l_stable() {
        "L-stable"
    } else if findings.a_stable() {
        "A-stable"
    } else {
        "-"
    };
    let order = match show(Property::NonautonomousOrder) {
        lower if lower != show(Property::Order) && findings.tableau.form().is_runge_kutta() => {
            format!("{} ({lower} with its nodes)", show(Property::Order))
        }
        _ => show(Property::Order),
    };
    vec![
        show(Property::Stages),
        order,
        show(Property::EmbeddedOrder),
        show(Property::StageOrder),
        stability.into(),
        caption::evidence(findings),
    ]
}

pub(in crate::output) fn label(findings: &Findings, warning: &Warning) -> String {
    let standing = if findings.has_accepted(warning) { "accepted" } else { "warning" };
    format!("{standing} {}", warning.code)
}

/// `verdict` stands first unless a claim fails.
pub(in crate::output) fn remarks(findings: &Findings, verdict: &str) -> String {
    let failed =
        findings.checked_claims().into_iter().filter(|claim| claim.outcome != Outcome::Holds);
    let failed: Vec<String> = failed.map(|claim| claim.to_string()).collect();
    let mut remarks = vec![if failed.is_empty() {
        verdict.to_owned()
    } else {
        format!("FAILED: {}", failed.join("; "))
    }];
    remarks.extend(findings.warnings.iter().map(|warning| label(findings, warning)));
    remarks.extend(repair(findings));
    remarks.join("; ")
}

/// The first few changes of the likeliest repair.
pub(in crate::output) fn repair(findings: &Findings) -> impl Iterator<Item = String> {
    let repair = findings.first_repair();
    let changes = repair.iter().take(MOST_SUSPECTS).map(|suspect| {
        let line = suspect.line.map_or(String::new(), |line| format!(" in line {line}"));
        format!("try {} = {}{line}", suspect.name, suspect.suggestion)
    });
    let more = repair.len().saturating_sub(MOST_SUSPECTS);
    changes.chain((more > 0).then(|| format!("and {more} more")))
}

/// One line for each method, under the name given with it.
pub fn summary(methods: &[(&str, &Findings)], format: Format) -> String {
    if format == Format::Json {
        return methods
            .iter()
            .map(|(_, findings)| format!("{}\n", json::verification(findings)))
            .collect();
    }
    let mut table = Table::new(&[&["method"], &COLUMNS[..], &["claims"]].concat());
    for (name, findings) in methods {
        let verdict = if findings.tableau.claims.is_empty() { "none made" } else { "ok" };
        table.push(
            [vec![(*name).to_owned()], columns(findings), vec![remarks(findings, verdict)]]
                .concat(),
        );
    }
    table.render(format)
}
