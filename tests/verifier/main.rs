//! Tests of the exact side: reading, deciding, diagnosing and writing tableaux.

#![cfg(feature = "cli")]

mod algebraic;
mod arrays;
mod catalogue;
mod command;
mod explore;
mod export;
mod families;
mod forms;
mod garbage;
mod integration;
mod known;
mod manual;
mod measures;
mod motion;
mod naive;
mod nodes;
mod notations;
mod probe;
mod properties;
mod rates;
mod refine;
mod refine_kept;
mod refused;
mod report;
mod rounded;
#[path = "../support/roundings.rs"]
mod roundings;
#[path = "../support/slips.rs"]
mod slips;
mod stability;
mod typos;

use kutta::output::{Format, Notation, verification};
use kutta::{BigRational, Findings, Tableau};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

/// A name, or the text of a file.
fn tableau(method: &str) -> Tableau {
    let is_name = !method.contains(['\n', '=', '{', '&']);
    let read = if is_name { kutta::load(method) } else { kutta::parse(method) };
    read.unwrap_or_else(|error| panic!("{error}\nin\n{method}"))
}

fn findings(method: &str) -> Findings {
    kutta::verify(&tableau(method)).unwrap()
}

fn json(findings: &Findings) -> Value {
    serde_json::from_str(&verification(&[findings], Format::Json)).unwrap()
}

/// Without what depends on the notation.
fn judged(findings: &Findings) -> Value {
    let mut all = json(findings);
    all.as_object_mut().unwrap().retain(|key, _| key != "read_from" && key != "notation");
    all["suspects"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|found| found["line"] = Value::Null);
    all
}

fn exported(method: &str, notation: Notation, digits: Option<usize>) -> String {
    kutta::output::export(&tableau(method), notation, digits).unwrap()
}

/// The verdicts that a rounding of a method must share with it.
fn verdicts(findings: &Findings) -> Value {
    let keys = "stages row_sums order embedded_order linear_order stage_order weak_stage_order structure invertible \
                stiffly_accurate a_stable l_stable assumption_1_2 assumption_1_3 spectrum_in_right_half_plane \
                algebraically_stable symplectic symmetric vanishing_orders";
    let all = json(findings);
    keys.split_whitespace().map(|key| (key, all.get(key).unwrap().clone())).collect()
}

fn warnings(findings: &Findings) -> Vec<&str> {
    findings.warnings().iter().map(|warning| warning.code).collect()
}

fn suspects(findings: &Findings) -> Vec<String> {
    findings
        .suspects()
        .iter()
        .map(|suspect| format!("{} = {}", suspect.entry, suspect.suggestion))
        .collect()
}

fn fraction(text: &str) -> BigRational {
    kutta::rational(text).unwrap()
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1901), failure_persistence: None, ..Config::default() }
}
