//! Picks methods of the catalogue by their verdicts and rates, under the keys of the JSON.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use num_rational::BigRational;
use rayon::prelude::*;
use serde_json::Value as Json;

use crate::analysis::rates::Rates;
use crate::diagnosis::verify::{Options, verify_with};
use crate::error::{Error, Result, unknown};
use crate::exact::number::value::Value;
use crate::input::catalogue;
use crate::input::expression::RELATIONS;
use crate::load::load_from_catalogue;
use crate::output::{rates, verification};
use crate::tableau::claims::{Kind, Property};

/// Conditions on the methods of the catalogue, and an order for those that meet them.
///
/// ```
/// let query = kutta::output::Query::new(kutta::rational("1/4")?)
///     .filter("l_stable=true,structure=dirk|sdirk|esdirk,self_adjoint.step>=4")?
///     .sort("stages");
/// assert_eq!(query.names()?[0], "wso-dirk-6-4-3");
/// # Ok::<(), kutta::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Query {
    mu: BigRational,
    conditions: Vec<Condition>,
    /// Each key, and whether the largest comes first.
    order: Vec<(String, bool)>,
}

#[derive(Clone, Debug)]
struct Condition {
    key: String,
    accepted: &'static [Ordering],
    alternatives: Vec<Fact>,
}

/// A scalar of the JSON as it compares. Sorting goes by the order of the variants.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fact {
    Flag(bool),
    Number(BigRational),
    Infinite,
    Text(String),
    Null,
}

/// Every scalar of the JSON of `verify` and `rates`, under its keys joined by dots.
type Facts = BTreeMap<String, Json>;

impl Fact {
    fn read(text: &str) -> Self {
        let word = plain(text);
        // Names are not worth a try as formulas.
        let is_formula = word.contains(|c: char| c.is_ascii_digit());
        match word.as_str() {
            "true" | "yes" => Self::Flag(true),
            "false" | "no" => Self::Flag(false),
            "null" | "none" => Self::Null,
            "inf" | "∞" => Self::Infinite,
            _ => match is_formula.then(|| text.parse::<Value>().ok()).flatten() {
                Some(value) => Self::Number(value.approximate(256)),
                None => Self::Text(word),
            },
        }
    }

    fn of(facts: &Facts, key: &str) -> Self {
        match facts.get(key) {
            None => Self::Null,
            Some(Json::String(text)) => Self::read(text),
            Some(other) => Self::read(&other.to_string()),
        }
    }

    fn is_number(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Infinite)
    }

    fn kind(&self) -> Option<&'static str> {
        match self {
            Self::Flag(_) => Some("true or false"),
            Self::Number(_) | Self::Infinite => Some("a number"),
            Self::Text(_) => Some("a word"),
            Self::Null => None,
        }
    }
}

/// As claims do, it takes `L-stable` for `l_stable`.
fn plain(text: &str) -> String {
    text.trim().to_lowercase().replace(['-', ' '], "_")
}

impl Condition {
    fn read(text: &str) -> Result<Self> {
        let start = text.find(['=', '!', '<', '>']).unwrap_or(text.len());
        let (key, rest) = text.split_at(start);
        let relation = RELATIONS
            .iter()
            .find_map(|(sign, accepted)| Some((rest.strip_prefix(sign)?, *accepted)));
        let Some((value, accepted)) = relation.filter(|(value, _)| !value.trim().is_empty()) else {
            return Err(Error::invalid(format!(
                "a condition is a key, one of = != < <= > >=, and a value, as in order>=4; not `{text}`"
            )));
        };
        let alternatives: Vec<Fact> = value.split('|').map(Fact::read).collect();
        let condition = Self { key: plain(key), accepted, alternatives };
        match condition.is_inequality() && !condition.alternatives.iter().all(Fact::is_number) {
            true => Err(Error::invalid(format!("`{text}` needs a number to compare with"))),
            false => Ok(condition),
        }
    }

    fn is_inequality(&self) -> bool {
        self.accepted.contains(&Ordering::Less) != self.accepted.contains(&Ordering::Greater)
    }

    /// A value that no method could have is a slip, and must not pass for an empty answer.
    fn check(&self, all: &[(&str, Facts)]) -> Result<()> {
        let property = Property::ALL.iter().find(|property| property.key() == self.key);
        let kinds: BTreeSet<_> =
            all.iter().filter_map(|x| Fact::of(&x.1, &self.key).kind()).collect();
        for value in &self.alternatives {
            if let (Fact::Text(word), Some(Kind::OneOf(words))) =
                (value, property.map(|x| x.kind()))
                && words.iter().all(|known| plain(known) != *word)
            {
                return Err(unknown(&self.key, word, words));
            }
            if let (Some(kind), Some(due)) = (value.kind(), kinds.first())
                && !kinds.contains(kind)
            {
                return Err(Error::invalid(format!("{} is {due}", self.key)));
            }
        }
        Ok(())
    }

    fn holds(&self, facts: &Facts) -> bool {
        let found = Fact::of(facts, &self.key);
        let meets = |value: &Fact| self.accepted.contains(&found.cmp(value));
        match self.is_inequality() {
            true => found.is_number() && self.alternatives.iter().any(meets),
            false => self.alternatives.contains(&found) == self.accepted.contains(&Ordering::Equal),
        }
    }
}

fn flatten(path: &str, json: Json, facts: &mut Facts) {
    match json {
        Json::Object(members) => members.into_iter().for_each(|(key, member)| {
            flatten(format!("{path}.{key}").trim_start_matches('.'), member, facts)
        }),
        Json::Array(_) => {}
        scalar => drop(facts.insert(path.into(), scalar)),
    }
}

impl Query {
    /// Every method, in the order of the names. Rates are for the smoothness `mu`.
    pub fn new(mu: BigRational) -> Self {
        Self { mu, conditions: Vec::new(), order: Vec::new() }
    }

    /// Adds conditions such as `order>=4,structure=sdirk|esdirk`. A method must meet them all.
    ///
    /// # Errors
    /// If one is no key, relation and value.
    pub fn filter(mut self, conditions: &str) -> Result<Self> {
        for text in conditions.split(',') {
            self.conditions.push(Condition::read(text)?);
        }
        Ok(self)
    }

    /// Adds keys to sort by, such as `stages,-order`. With a minus sign, the largest comes first.
    pub fn sort(mut self, keys: &str) -> Self {
        let key = |key: &str| (plain(key.trim_start_matches('-')), key.starts_with('-'));
        self.order.extend(keys.split(',').map(str::trim).map(key));
        self
    }

    /// The names of the methods that it picks.
    ///
    /// # Errors
    /// For a key that no method has, with a suggestion; or for a value of the wrong kind.
    pub fn names(&self) -> Result<Vec<&'static str>> {
        Ok(self.matches()?.into_iter().map(|(name, _)| name).collect())
    }

    /// Each key that it uses, once.
    pub(super) fn keys(&self) -> Vec<&str> {
        let all = self.conditions.iter().map(|x| &x.key).chain(self.order.iter().map(|x| &x.0));
        let mut seen = BTreeSet::new();
        all.map(String::as_str).filter(|key| seen.insert(*key)).collect()
    }

    fn facts(&self, name: &str) -> Result<Facts> {
        let needs_measures = self.keys().iter().any(|key| key.contains("measures."));
        let options =
            if needs_measures { Options::default().all_measures() } else { Options::default() };
        let (findings, mut facts) =
            (verify_with(&load_from_catalogue(name)?, &options)?, Facts::new());
        flatten("", rates::json(&findings, &Rates::new(&findings, &self.mu)), &mut facts);
        flatten("", verification::json::verification(&findings), &mut facts);
        // In a list, the name is what one types.
        facts.insert("name".into(), name.into());
        Ok(facts)
    }

    /// Each name, with its values under [`Self::keys`].
    pub(super) fn matches(&self) -> Result<Vec<(&'static str, Vec<Json>)>> {
        let (names, keys) = (catalogue::names().collect::<Vec<_>>(), self.keys());
        if keys.is_empty() {
            return Ok(names.into_iter().map(|name| (name, Vec::new())).collect());
        }
        let examined = names.into_par_iter().map(|name| Ok((name, self.facts(name)?)));
        let mut all = examined.collect::<Result<Vec<_>>>()?;
        let known: BTreeSet<&str> =
            all.iter().flat_map(|x| x.1.keys().map(String::as_str)).collect();
        if let Some(key) = keys.iter().find(|key| !known.contains(*key)) {
            return Err(unknown("key", key, &Vec::from_iter(known)));
        }
        self.conditions.iter().try_for_each(|condition| condition.check(&all))?;
        all.retain(|(_, facts)| self.conditions.iter().all(|condition| condition.holds(facts)));
        // The sorts are stable, so the last one decides first. Null is last either way.
        for (key, is_descending) in self.order.iter().rev() {
            all.sort_by_cached_key(|(_, facts)| match Fact::of(facts, key) {
                Fact::Null => (true, None, None),
                fact if *is_descending => (false, None, Some(std::cmp::Reverse(fact))),
                fact => (false, Some(fact), None),
            });
        }
        let values =
            |facts: &Facts| keys.iter().map(|key| facts.get(*key).cloned().into()).collect();
        Ok(all.iter().map(|(name, facts)| (*name, values(facts))).collect())
    }
}
