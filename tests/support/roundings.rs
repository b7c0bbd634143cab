//! Prints exact methods as people do, and compares the verdicts with those of the method itself.

use kutta::output::{Format, Notation, export, verification};
use kutta::{BigRational, Findings};
use num_traits::{Signed, Zero};
use serde_json::Value;

const VERDICTS: &str = "row_sums order embedded_order linear_order stage_order weak_stage_order \
    simplifying_b simplifying_c simplifying_d structure invertible stiffly_accurate a_stable l_stable \
    assumption_1_2 assumption_1_3 spectrum_in_right_half_plane algebraically_stable symplectic \
    symmetric vanishing_orders explicit_order implicit_order same_nodes w_order alpha_sums \
    dense_order dense_continuous dense_smooth";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Print {
    Rounded,
    Cut,
    /// The digits count from the point.
    Fixed,
    /// Rounded, without trailing zeros.
    Trimmed,
    /// Rounded, and filled up with zeros to 24 digits.
    Padded,
    /// The nearest double, with 5 more digits than asked.
    Double,
}

fn ten_to(exponent: i32) -> BigRational {
    BigRational::from_integer(10.into()).pow(exponent)
}

/// `slip` is added to the last digit.
fn printed(x: &BigRational, print: Print, digits: i32, slip: i32) -> String {
    if x.is_zero() {
        return "0".into();
    }
    let double = num_traits::ToPrimitive::to_f64(x).and_then(BigRational::from_float).unwrap();
    let (x, digits) = if print == Print::Double { (&double, digits + 5) } else { (x, digits) };
    let lead = (-30..).find(|&k| x.abs() < ten_to(k)).unwrap();
    let decimals = if print == Print::Fixed { digits } else { digits - lead };
    let units = x.abs() * ten_to(decimals);
    let units = if print == Print::Cut { units.trunc() } else { units.round() }.to_integer() + slip;
    let text = format!("{units:0>width$}", width = decimals.max(0) as usize + 1);
    let (whole, fraction) = text.split_at(text.len() - decimals.max(0) as usize);
    let fraction = match print {
        Print::Trimmed => fraction.trim_end_matches('0').to_owned(),
        Print::Padded => fraction.to_owned() + &"0".repeat(24 - digits as usize),
        _ => fraction.to_owned(),
    };
    let sign = if x.is_negative() { "-" } else { "" };
    format!("{sign}{whole}.{fraction}").trim_end_matches('.').to_owned()
}

pub struct Method {
    pub name: String,
    /// Its file with 60 digits, and without a name or claims.
    file: Value,
    truth: Value,
    /// The entries that are not zero.
    pub entries: usize,
}

fn numbers(value: &mut Value) -> Vec<&mut String> {
    match value {
        Value::String(text) if text != "0" => vec![text],
        Value::Array(items) => items.iter_mut().flat_map(numbers).collect(),
        Value::Object(members) => members.values_mut().flat_map(numbers).collect(),
        _ => Vec::new(),
    }
}

pub fn verdicts(findings: &Findings) -> Value {
    let all: Value = serde_json::from_str(&verification(&[findings], Format::Json)).unwrap();
    VERDICTS.split_whitespace().map(|key| (key, all.get(key).unwrap().clone())).collect()
}

impl Method {
    /// `None` unless it is exact, and its nodes are the row sums.
    pub fn new(name: &str) -> Option<Self> {
        let tableau = kutta::load(name).ok()?;
        let findings = kutta::verify(&tableau).ok().filter(|x| x.is_exact() && x.row_sums())?;
        let mut file: Value =
            serde_json::from_str(&export(&tableau, Notation::Json, Some(60)).unwrap()).unwrap();
        file.as_object_mut()?.retain(|key, _| !["name", "source", "expect"].contains(&&key[..]));
        let entries = numbers(&mut file).len();
        Some(Self { name: name.into(), file, truth: verdicts(&findings), entries })
    }

    /// The catalogue's exact methods, and the families with up to `stages` stages.
    pub fn all(stages: usize) -> Vec<Self> {
        let families =
            ["gauss", "radau-ia", "radau-iia", "lobatto-iiia", "lobatto-iiib", "lobatto-iiic"];
        let members = families.iter().flat_map(|x| (4..=stages).map(move |s| format!("{x}:{s}")));
        kutta::catalogue().map(String::from).chain(members).filter_map(|x| Self::new(&x)).collect()
    }

    /// `slip` names an entry, and the units of its last digit by which it is off.
    pub fn text(&self, print: Print, digits: i32, slip: Option<(usize, i32)>) -> String {
        let mut file = self.file.clone();
        for (k, text) in numbers(&mut file).into_iter().enumerate() {
            let by = slip.filter(|(at, _)| *at == k).map_or(0, |(_, by)| by);
            *text = printed(&kutta::rational(text).unwrap(), print, digits, by);
        }
        file.to_string()
    }

    pub fn judge(&self, print: Print, digits: i32, slip: Option<(usize, i32)>) -> Judgement {
        let findings = kutta::verify(&kutta::parse(&self.text(print, digits, slip)).unwrap());
        let findings = findings.unwrap();
        let found = verdicts(&findings);
        let keys = VERDICTS.split_whitespace().filter(|key| found[key] != self.truth[key]);
        Judgement { wrong: keys.collect(), findings }
    }
}

pub struct Judgement {
    /// The verdicts that differ from the method's.
    pub wrong: Vec<&'static str>,
    pub findings: Findings,
}

impl Judgement {
    pub fn is_warned(&self) -> bool {
        // That one is about the method, and not about its digits.
        self.findings.warnings().iter().any(|warning| warning.code != "blind-estimate")
            || !self.findings.suspects().is_empty()
    }
}
