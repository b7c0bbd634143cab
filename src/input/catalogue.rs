//! The methods under `tableaux/`, compiled in, and their everyday names.

use crate::error::{Result, unknown};
use crate::tableau::family::Family;

const CATALOGUE: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/catalogue.rs"));
const ALIASES: &str = include_str!("aliases.txt");

/// The names of the catalogue's methods, which [`load`](crate::load) accepts.
pub fn names() -> impl Iterator<Item = &'static str> {
    CATALOGUE.iter().map(|(name, _)| *name)
}

pub(crate) struct Alias {
    pub alias: &'static str,
    pub name: &'static str,
    /// Why this meaning is taken, if it has another.
    pub reason: Option<&'static str>,
}

pub(crate) fn aliases() -> impl Iterator<Item = Alias> {
    let lines = ALIASES.lines().filter(|line| !line.starts_with('#'));
    lines.filter_map(|line| line.split_once(':')).flat_map(|(name, rest)| {
        let (all, reason) =
            rest.split_once('|').map_or((rest, None), |(all, why)| (all, Some(why.trim())));
        all.split_whitespace().map(move |alias| Alias { alias, name, reason })
    })
}

pub(crate) struct Found {
    pub name: &'static str,
    pub text: &'static str,
    pub reason: Option<&'static str>,
}

fn letters(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A name as it stands goes first, then an alias, then a name with other punctuation.
pub(crate) fn find(typed: &str) -> Result<Found> {
    let by = |fits: &dyn Fn(&str) -> bool, reason| {
        CATALOGUE.iter().find(|(name, _)| fits(name)).map(|&(name, text)| Found {
            name,
            text,
            reason,
        })
    };
    let bare = letters(typed);
    let alias = || aliases().find(|known| known.alias == bare);
    by(&|name| name.eq_ignore_ascii_case(typed), None)
        .or_else(|| alias().and_then(|known| by(&|name| name == known.name, known.reason)))
        .or_else(|| by(&|name| letters(name) == bare, None))
        .ok_or_else(|| {
            let all: Vec<&str> = names().chain(aliases().map(|known| known.alias)).collect();
            unknown("file or method", typed, &all)
        })
}

/// What `known_as` calls a member of a family: the catalogue goes first.
pub(crate) fn member_name(family: Family, stages: usize) -> String {
    let in_catalogue = match (family, stages) {
        (Family::Gauss, 1) => "implicit-midpoint".into(),
        (Family::RadauIa | Family::RadauIia, 1) => "implicit-euler".into(),
        (Family::LobattoIiia, 2) => "trapezoidal".into(),
        _ => format!("{}-{stages}", family.name()),
    };
    names()
        .find(|name| *name == in_catalogue)
        .map_or(format!("{}:{stages}", family.name()), str::to_owned)
}

/// What `known_as` calls the method of this name.
pub(super) fn own_name(typed: &str) -> Result<String> {
    match typed.split_once(':') {
        Some((family, stages)) => {
            Ok(member_name(family.parse()?, super::draft::count(stages, "the number of stages")?))
        }
        None => find(typed).map(|found| found.name.to_owned()),
    }
}
