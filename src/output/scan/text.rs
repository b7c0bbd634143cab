//! A method of a scan in words: one line that starts with its place, and what is to be said of it.

use super::Method;
use crate::analysis::claims::Outcome;
use crate::error::printable;
use crate::output::verification::answer;
use crate::output::verification::summary::{label, repair};
use crate::tableau::origin::Roles;

const WIDTH: usize = 120;
const INDENT: &str = "    ";

pub(super) fn entry(method: &Method<'_>) -> String {
    let place = format!("{}:{}:", printable(method.file), method.line_of_fault());
    let mut out = wrapped(place, &headline(method), 1);
    for detail in details(method) {
        let mut lines = detail.lines();
        out += &wrapped(INDENT.into(), lines.next().unwrap_or(""), 2);
        // These are declarations to be pasted, which a break would spoil.
        out.extend(lines.map(|line| format!("{INDENT}{INDENT}{}\n", printable(line))));
    }
    out
}

pub(super) fn headline(method: &Method<'_>) -> String {
    let findings = method.findings;
    let known = method.known().map_or(String::new(), |known| format!(" ({known})"));
    let (name, facts) = (findings.tableau.name(), answer::facts(findings));
    format!("{}: {name}{known}: {facts}", method.verdict())
}

/// What is wrong, and how to mend it. Only a warning can have several lines.
pub(super) fn details(method: &Method<'_>) -> Vec<String> {
    let findings = method.findings;
    let failed = findings.checked_claims().into_iter().filter(|x| x.outcome != Outcome::Holds);
    let mut details: Vec<String> = failed.map(|claim| claim.to_string()).collect();
    details.extend(findings.inconsistent().map(|order| answer::inconsistency(order).into()));
    details.extend(repair(findings));
    for warning in &findings.warnings {
        details.push(format!("{}: {}", label(findings, warning), warning.message));
    }
    if !method.passes() && findings.tableau.roles() == Roles::Guessed {
        details.push("the roles are guessed; if they are wrong, declare them in kutta.toml".into());
    }
    details
}

/// Paths and numbers are never broken, so that they can be clicked and copied.
fn wrapped(mut line: String, text: &str, depth: usize) -> String {
    let mut out = String::new();
    for word in printable(text).split_whitespace() {
        if !line.trim().is_empty() {
            if line.chars().count() + 1 + word.chars().count() > WIDTH {
                out += &std::mem::replace(&mut line, INDENT.repeat(depth));
                out.push('\n');
            } else {
                line.push(' ');
            }
        }
        line += word;
    }
    out + &line + "\n"
}
