//! Writes a declaration for each method that has none. One is offered only if it gives the very
//! table that was found.

use std::path::Path;

use super::Declarations;
use crate::error::Error;
use crate::input::proposal::{Spelling, quoted};
use crate::load::methods::Method;
use crate::source::declaration::VERSION;
use crate::tableau::Tableau;
use crate::tableau::part::Part;

/// So many places of one name are tried, as overloads have.
const MOST_NAMESAKES: usize = 4;

/// A method that has no declaration yet, and the lines of two that it could have.
pub(crate) struct Offer {
    pub tableau: Tableau,
    /// Its parts by expressions, if the file has names for them.
    pub by_parts: Option<String>,
    /// Whatever a scan finds under its name.
    pub by_name: String,
}

/// What a new file starts with.
pub(crate) fn preamble() -> String {
    format!(
        "# The methods that `kutta scan` checks, and what is claimed of them.\nversion = {VERSION}\n"
    )
}

fn head(name: &str, file: &str, scope: &str, ordinal: Option<usize>) -> String {
    let scope = ordinal.map_or(scope.to_owned(), |k| format!("{scope}#{k}"));
    let scope =
        if scope.is_empty() { String::new() } else { format!("scope = {}\n", quoted(&scope)) };
    format!("\n[[method]]\nname = {}\nfile = {}\n{scope}", quoted(name), quoted(file))
}

/// The last two names, so that the code can move to another module.
fn innermost(scope: &str) -> String {
    let mut names: Vec<&str> = scope.split('.').collect();
    names.dedup();
    names[names.len().saturating_sub(2)..].join(".")
}

fn is_same(one: &Tableau, other: &Tableau) -> bool {
    let (Some(x), Some(y)) = (&one.sheet, &other.sheet) else { return false };
    x.iter().count() == y.iter().count()
        && x.iter().zip(y.iter()).all(|((here, x), (there, y))| {
            here == there && x.value.approximate(200) == y.value.approximate(200)
        })
}

impl Declarations {
    /// With no methods, for a file that is yet to be written.
    pub fn empty(path: &Path) -> Self {
        Self { path: path.into(), text: preamble(), methods: Vec::new(), ignored: Vec::new() }
    }

    /// For the methods of a file in its folder; and the errors of those that cannot be read.
    pub fn offers(
        &self,
        path: &Path,
        is_ignored: &dyn Fn(&str) -> bool,
    ) -> (Vec<Offer>, Vec<Error>) {
        let relative = self.relative(path).unwrap_or(path.into());
        let names: Vec<_> = relative.iter().map(|name| name.to_string_lossy()).collect();
        let (file, (declared, found)) = (names.join("/"), Self::methods_of(&[self], path, true));
        let mut errors: Vec<Error> = declared.into_iter().filter_map(|x| x.tableau.err()).collect();
        let (mut offers, mut methods) = (Vec::new(), Vec::new());
        let is_open =
            |(method, is_covered): &(Method, bool)| !is_covered && !is_ignored(&method.title);
        for (k, (method, _)) in found.iter().enumerate().filter(|(_, found)| is_open(found)) {
            let is_namesake = |other: &&(Method, bool)| other.0.title == method.title;
            let has_namesake = found.iter().filter(is_namesake).count() > 1;
            let ordinal = has_namesake.then(|| found[..=k].iter().filter(is_namesake).count());
            match method.tableau.clone().and_then(Tableau::fixed) {
                Ok(tableau) => {
                    let by_name = head(tableau.name(), &file, &method.title, ordinal);
                    offers.push(Offer { tableau, by_parts: None, by_name });
                    methods.push(method);
                }
                Err(error) => errors.push(error),
            }
        }
        let ordinals = [None].into_iter().chain((1..=MOST_NAMESAKES).map(Some));
        for (ordinal, spelling) in
            ordinals.flat_map(|k| [(k, Spelling::Arrays), (k, Spelling::Entries)])
        {
            let attempt = |(k, (offer, method)): (usize, (&Offer, &&Method))| {
                let proposal = method.proposal.as_ref().filter(|_| offer.by_parts.is_none())?;
                let sites = &offer.tableau.origin.sites;
                let is_negated =
                    |part: Part| sites.iter().any(|(at, x)| at.part == part && x.is_negated);
                let head =
                    head(offer.tableau.name(), &file, &innermost(&method.place.scope), ordinal);
                Some((k, head + &proposal.spelt(spelling, is_negated)?))
            };
            let tries: Vec<_> =
                offers.iter().zip(&methods).enumerate().filter_map(attempt).collect();
            let text: String =
                [preamble()].into_iter().chain(tries.iter().map(|x| x.1.clone())).collect();
            let Some(Ok(trial)) = Self::of_text(&text, &self.path) else { continue };
            let Ok(all) = trial.methods() else { break };
            for ((k, text), method) in tries.into_iter().zip(all.found) {
                let is_right = method.tableau.is_ok_and(|own| is_same(&own, &offers[k].tableau));
                offers[k].by_parts = is_right.then_some(text);
            }
        }
        (offers, errors)
    }
}
