//! The findings of a scan at the lines of a pull request: SARIF, and GitHub's workflow commands.

use std::path::MAIN_SEPARATOR;

use serde_json::{Value as Json, json};

use super::{Method, escape, text};
use crate::analysis::findings::Findings;
use crate::error::{Error, ErrorKind};
use crate::tableau::concern::Concern;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

struct Rule {
    id: &'static str,
    /// Both notations know these levels by the same words.
    level: &'static str,
    meaning: &'static str,
}

const FAULT: Rule = Rule {
    id: "fault",
    level: "error",
    meaning: "A Runge-Kutta method shows a sign of a fault, or a claim on it cannot be decided.",
};
const UNREADABLE: Rule =
    Rule { id: "unreadable", level: "error", meaning: "A table or its file cannot be read." };
const NOT_READ: Rule = Rule {
    id: "not-read",
    level: "warning",
    meaning: "Something looks like a method and was not checked, or a setting matches nothing.",
};
const UNUSED_ALLOW: Rule = Rule {
    id: "unused-allow",
    level: "warning",
    meaning: "A declaration allows a warning that its method does not have.",
};

struct Remark {
    rule: Rule,
    file: Option<String>,
    line: Option<usize>,
    message: String,
}

fn remarks(methods: &[(&str, &Findings)], errors: &[&Error]) -> Vec<Remark> {
    // A service matches paths as text against those of the repository.
    let path = |file: &str| file.replace(MAIN_SEPARATOR, "/").trim_start_matches("./").to_owned();
    let of_method = |method: Method<'_>| {
        let rule = match method.passes() {
            false => FAULT,
            true if method.findings.has_warning(Concern::UnusedAllow) => UNUSED_ALLOW,
            true => return None,
        };
        let message = [vec![text::headline(&method)], text::details(&method)].concat().join("\n");
        let (file, line) = (Some(path(method.file)), Some(method.line_of_fault()));
        Some(Remark { rule, file, line, message })
    };
    let of_error = |error: &&Error| Remark {
        rule: if error.kind() == ErrorKind::Unsupported { NOT_READ } else { UNREADABLE },
        file: error.file().map(path),
        line: error.position().map(|(line, _)| line),
        message: error.message().into(),
    };
    let methods = methods.iter().map(Method::new).filter_map(of_method);
    methods.chain(errors.iter().map(of_error)).collect()
}

/// One workflow command of GitHub Actions for each method that fails a [`scan`](super::scan), and
/// for each error. An error of the kind [`ErrorKind::Unsupported`] is only a warning.
pub fn annotations(methods: &[(&str, &Findings)], errors: &[&Error]) -> String {
    let command = |Remark { rule, file, line, message }| {
        let line = line.map_or(String::new(), |line: usize| format!(",line={line}"));
        let place = |file: String| format!(" file={}{line}", escape::workflow_property(&file));
        let (place, message) = (file.map(place), escape::workflow_message(&message));
        format!("::{}{}::{message}\n", rule.level, place.unwrap_or_default())
    };
    remarks(methods, errors).into_iter().map(command).collect()
}

/// The same as [`annotations`], as one SARIF 2.1.0 log.
pub fn sarif(methods: &[(&str, &Findings)], errors: &[&Error]) -> String {
    let rules = [FAULT, UNREADABLE, NOT_READ, UNUSED_ALLOW].map(|Rule { id, level, meaning }| {
        json!({"id": id, "shortDescription": {"text": meaning}, "defaultConfiguration": {"level": level}})
    });
    let driver = json!({"name": "kutta", "version": env!("CARGO_PKG_VERSION"), "rules": rules});
    let results: Json = remarks(methods, errors).into_iter().map(result).collect();
    let run = json!({"tool": {"driver": driver}, "results": results});
    format!("{:#}\n", json!({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}))
}

fn result(Remark { rule, file, line, message }: Remark) -> Json {
    let location = |file: &String| {
        // GitHub shows no result without a line.
        let region = json!({"startLine": line.unwrap_or(1)});
        json!({"physicalLocation": {"artifactLocation": {"uri": escape::uri(file)}, "region": region}})
    };
    json!({
        "ruleId": rule.id,
        "level": rule.level,
        "message": {"text": escape::sarif(&message)},
        "locations": file.iter().map(location).collect::<Json>(),
    })
}
