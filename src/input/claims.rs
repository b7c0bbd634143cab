//! Reads one claim.

use super::numbers::{READING_BUDGET, entry};
use super::{catalogue, draft};
use crate::error::{Error, Result, unknown};
use crate::exact::formula::evaluate::Scope;
use crate::exact::work;
use crate::tableau::Tableau;
use crate::tableau::claims::{Claim, Expected, Kind, Property};
use crate::tableau::part::Section;

/// Adds a claim such as `order=5`, in place of any on the same key.
pub(crate) fn add(claims: &mut Vec<Claim>, text: &str, scope: &mut Scope) -> Result<()> {
    let no_value =
        || Error::invalid(format!("a claim has the form key=value, as in order=5, not `{text}`"));
    let (key, value) = text.split_once('=').ok_or_else(no_value)?;
    let claim = work::within(READING_BUDGET, "reading", || claim(key, value, scope))??;
    claims.retain(|other| other.key() != claim.key());
    claims.push(claim);
    Ok(())
}

pub(crate) fn claim(key: &str, value: &str, scope: &mut Scope) -> Result<Claim> {
    let plain_key = key.trim().to_lowercase().replace(['-', ' '], "_");
    let in_half = |section: Section| {
        Some((section, plain_key.strip_prefix(section.key())?.strip_prefix('.')?))
    };
    let (section, plain_key) =
        Section::HALVES.into_iter().find_map(in_half).unwrap_or((Section::Plain, &plain_key));
    let Some(&property) = Property::ALL.iter().find(|property| property.key() == plain_key) else {
        let keys: Vec<&str> = Property::ALL.iter().map(|property| property.key()).collect();
        return Err(unknown("claim", key.trim(), &keys));
    };
    let (key, value) = (property.key(), value.trim());
    let word = value.to_lowercase().replace([' ', '_'], "-");
    let expected = match (property.kind(), word.as_str()) {
        (Kind::Flag, "true" | "yes") => Expected::Flag(true),
        (Kind::Flag, "false" | "no") => Expected::Flag(false),
        (Kind::Flag, _) => return Err(Error::invalid(format!("{key} must be true or false"))),
        (Kind::Count | Kind::Real | Kind::Text, "null")
        | (Kind::Real, "inf" | "∞" | "unbounded") => Expected::Null,
        (Kind::Count, "inf" | "∞") => Expected::Text("inf".into()),
        (Kind::Count, _) => match value.strip_suffix('+') {
            Some(least) => Expected::AtLeast(draft::count(least, key)?),
            None => Expected::Count(draft::count(value, key)?),
        },
        (Kind::Text, _) if matches!(property, Property::KnownAs | Property::Closest) => {
            Expected::Text(catalogue::own_name(value)?)
        }
        (Kind::Text, _) => Expected::Text(value.into()),
        (Kind::OneOf(words), _) => {
            let known = words.iter().find(|known| known.replace('_', "-") == word);
            Expected::Text(known.ok_or_else(|| unknown(key, value, words))?.to_string())
        }
        (Kind::Real, _) => Expected::Real(entry(value, scope).map_err(|error| error.about(key))?),
    };
    Ok(Claim { property, expected, section })
}

impl Tableau {
    /// Adds a claim such as `order=5`, in place of any that the file makes on the same key.
    ///
    /// # Errors
    /// If the key is no scalar key of the `verify` JSON, or the value does not suit it.
    pub fn expect(mut self, claim: &str) -> Result<Self> {
        add(&mut self.claims, claim, &mut self.scope)?;
        Ok(self)
    }
}
