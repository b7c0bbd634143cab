//! Plants one slip in a catalogue method, and sees whether kutta names it first.

use kutta::output::{Notation, export};
use serde_json::{Value, json};

/// SplitMix64, so that every run plants the same slips.
pub struct Random(pub u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) % bound as u64) as usize
    }
}

#[derive(Debug, Default)]
pub struct Tally {
    /// Slips that break nothing: they lie within the rounding, or in a free coefficient.
    pub harmless: usize,
    pub noticed: usize,
    pub named_first: usize,
    /// Named first, with the original value for the suggestion.
    pub restored: usize,
    pub misses: Vec<String>,
}

/// The typed catalogue tables of order 4 and more, claiming only their orders.
pub fn tables(most_stages: usize) -> Vec<Value> {
    let table = |name: &str| {
        let tableau = kutta::load(name).unwrap();
        let mut file: Value =
            serde_json::from_str(&export(&tableau, Notation::Json, None).unwrap()).unwrap();
        let order = file["expect"]["order"].as_u64()?;
        file["expect"].as_object_mut()?.retain(|key, _| key == "order" || key == "embedded_order");
        (order >= 4 && file.get("A").is_some() && tableau.stages() <= most_stages).then_some(file)
    };
    kutta::catalogue().filter_map(table).collect()
}

/// (JSON pointer, name in a report) of every non-zero entry that has a digit.
fn entries(file: &Value) -> Vec<(String, String)> {
    let length = |value: &Value| value.as_array().map_or(0, Vec::len);
    let mut all = Vec::new();
    for i in 0..length(&file["A"]) {
        all.extend(
            (0..length(&file["A"][i]))
                .map(|j| (format!("/A/{i}/{j}"), format!("A[{},{}]", i + 1, j + 1))),
        );
    }
    for key in ["b", "b_hat", "c"] {
        all.extend(
            (0..length(&file[key])).map(|j| (format!("/{key}/{j}"), format!("{key}[{}]", j + 1))),
        );
    }
    all.retain(|(pointer, _)| {
        file.pointer(pointer).unwrap().as_str().unwrap().contains(|c: char| matches!(c, '1'..='9'))
    });
    all
}

/// One time in four the sign; else any one digit becomes any other.
fn slipped(text: &str, random: &mut Random) -> String {
    if random.below(4) == 0 {
        return text.strip_prefix('-').map_or_else(|| format!("-{text}"), str::to_owned);
    }
    let digits: Vec<usize> =
        text.match_indices(|c: char| c.is_ascii_digit()).map(|(at, _)| at).collect();
    let at = digits[random.below(digits.len())];
    let digit = (usize::from(text.as_bytes()[at] - b'0') + 1 + random.below(9)) % 10;
    format!("{}{digit}{}", &text[..at], &text[at + 1..])
}

pub fn plant(table: &Value, with_nodes: bool, random: &mut Random, tally: &mut Tally) {
    let mut file = table.clone();
    if !with_nodes {
        file.as_object_mut().unwrap().remove("c");
    }
    let places = entries(&file);
    if with_nodes && file.get("c").is_none() {
        let sum = |row: &Value| {
            row.as_array()
                .unwrap()
                .iter()
                .fold("0".to_owned(), |sum, x| format!("{sum} + ({})", x.as_str().unwrap()))
        };
        file["c"] = file["A"].as_array().unwrap().iter().map(sum).collect();
    }
    let intact = kutta::verify(&kutta::parse(&file.to_string()).unwrap()).unwrap();
    let (pointer, name) = &places[random.below(places.len())];
    let original = file.pointer(pointer).unwrap().as_str().unwrap().to_owned();
    let wrong = slipped(&original, random);
    *file.pointer_mut(pointer).unwrap() = json!(wrong);
    // A slip that divides by zero or renames a constant is refused, and so needs no search.
    let Ok(tableau) = kutta::parse(&file.to_string()) else { return };
    let findings = kutta::verify(&tableau).unwrap();
    if findings.failures().is_empty() && findings.warnings().len() <= intact.warnings().len() {
        tally.harmless += 1;
        return;
    }
    tally.noticed += 1;
    match findings.suspects().first() {
        Some(first) if first.entry == *name => {
            tally.named_first += 1;
            tally.restored += usize::from(first.suggestion == original);
        }
        other => tally.misses.push(format!(
            "{}: {name} = {wrong} for {original}; named {:?}",
            tableau.name(),
            other.map(|s| &s.entry)
        )),
    }
}
