//! What was found in a file, and which of that is worth a report.

use std::collections::HashSet;
use std::rc::Rc;

use super::arrays::reach;
use super::machine::Run;
use super::names;
use super::sums::{Signs, adds_up, has_fraction, is_triangular};
use super::syntax::tree::Span;
use super::table::{Line, Refusal, Table};
use super::values::Cause;
use super::values::term::{How, Mark};
use crate::error::ErrorKind;
use crate::input::reading::Effort;
use crate::input::vocabulary::{Vocabulary, vocabulary};
use crate::tableau::part::Section;

pub(super) const ALTERED: Cause = Cause::Doubt("this changes the table from another scope");

/// How far above a step its title or comment may stand.
const NEARBY_LINES: usize = 30;

pub(crate) struct Found {
    /// Empty if the file gives it no name.
    pub title: String,
    /// What a declaration would call its scope.
    pub scope: String,
    pub site: Span,
    pub method: Result<Table, Refusal>,
    /// Its matrix has the usual name, and so do its weights.
    pub is_named: bool,
    /// Its matrix has no name at all, as an argument of a call has none.
    pub is_anonymous: bool,
    /// Where its matrix is.
    pub anchor: Span,
    /// It was replaced before anything used it.
    pub is_draft: bool,
    pub basis: Basis,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Basis {
    /// Names, shapes and sums.
    Guess,
    /// Those, and a step of the file does the same.
    Confirmed,
    /// It is what a step of the file computes.
    Step,
}

impl Found {
    pub fn signs(&self) -> Signs {
        self.method.as_ref().map_or_else(|refusal| refusal.signs, |table| table.signs)
    }

    /// A slip may spoil every sum of a table, which must not vanish for that.
    fn doubt_spoilt_table(&mut self) {
        if let Ok(table) = &self.method
            && (self.is_named || is_triangular(&table.rows, 0) && has_fraction(&table.b.cells))
            && table.rows.len() > if self.basis == Basis::Step { 1 } else { 2 }
            && has_fraction(table.rows.iter().flatten())
        {
            let (a, b) = (&table.a.name, &table.b.name);
            let message = format!("{a} and {b} look like a method, but do not have its sums");
            self.method = Err(table.refusal(message, table.a.site));
        }
    }

    /// A step that gets its coefficients from elsewhere has no table in it that could be wrong.
    fn is_generic(&self) -> bool {
        let is_unknown = |refusal: &Refusal| {
            matches!(refusal.cause, Some(Cause::Doubt(_) | Cause::Outside))
                && refusal.numbers.is_empty()
        };
        self.basis == Basis::Step && self.method.as_ref().is_err_and(is_unknown)
    }

    /// y + h·f is too common a sum to count, unless the text above it speaks of Euler.
    fn is_bare_euler(&self, text: &str) -> bool {
        let is_euler = self.method.as_ref().is_ok_and(|table| table.rows.len() == 1);
        self.basis == Basis::Step && !self.is_named && is_euler && !self.is_below(text, "euler")
    }

    fn lines_above<'t>(&self, text: &'t str) -> impl Iterator<Item = &'t str> {
        text.get(..self.site.start()).unwrap_or("").lines().rev().take(NEARBY_LINES)
    }

    fn is_below(&self, text: &str, word: &str) -> bool {
        self.lines_above(text).any(|line| line.to_lowercase().contains(word))
    }

    /// a = b = 1 is implicit Euler, and also symplectic Euler. Only the words around it can tell.
    fn settle_euler(&mut self, text: &str) {
        let is_splitting = self.lines_above(text).any(names::speaks_of_splitting)
            && !self.is_below(text, "implicit");
        if let Ok(table) = &mut self.method
            && let [only] = &table.rows[..]
            && is_splitting
            && table.section == Section::Plain
            && adds_up(only)
            && table.lines().count() == 2
        {
            table.section = Section::Splitting;
            table.a.assumed.push("it is a splitting method, as the words above it say".into());
        }
    }
}

/// Keeps those that are worth a report, in the order of the file.
pub(super) fn select(all: &mut Vec<Found>, text: &str, effort: Effort) {
    let is_plain = |found: &Found| {
        found.method.as_ref().is_ok_and(|table| table.signs == Signs::Plain && table.rows.len() > 1)
    };
    let has_plain = all.iter().any(is_plain);
    let vocabulary = if all.is_empty() { Vocabulary::Absent } else { vocabulary(text) };
    // A refusal has fewer numbers to show, so it needs plainer words.
    let speaks_for = |found: &Found| match found.method {
        Ok(_) => has_plain || vocabulary >= Vocabulary::Vague,
        Err(_) => vocabulary == Vocabulary::Clear,
    };
    let is_likely = |found: &Found| {
        let enough = if speaks_for(found) { Signs::Plausible } else { Signs::Plain };
        found.signs() >= enough && !found.is_bare_euler(text)
    };
    let has_method = all.iter().any(|found| found.method.is_ok() && is_likely(found));
    let has_named =
        all.iter().any(|found| found.is_named && found.signs() > Signs::Absent || is_likely(found));
    all.retain_mut(|found| match (effort, found.signs()) {
        _ if is_likely(found) && !(effort == Effort::Glance && found.is_generic()) => true,
        // What only looks like a method is listed, and fails no scan.
        (Effort::Glance, signs) => {
            // A step that was followed needs no words around it.
            let is_step =
                found.basis == Basis::Step && found.method.is_ok() && signs >= Signs::Plausible;
            found.doubt_spoilt_table();
            let Err(refusal) = &mut found.method else { return false };
            refusal.kind = ErrorKind::Unsupported;
            (is_step || has_plain || vocabulary == Vocabulary::Clear) && signs >= Signs::Faint
        }
        // Whoever names a file expects a method in it, however wrong that is.
        (_, signs) if has_method => found.is_named && signs >= Signs::Plausible,
        (_, signs) if has_named => found.is_named && signs > Signs::Absent,
        (_, signs) => {
            found.basis == Basis::Step
                || signs > Signs::Absent
                || found.is_named && found.method.as_ref().is_err_and(|x| x.cause.is_some())
        }
    });
    all.iter_mut().for_each(|found| found.settle_euler(text));
    all.sort_by_key(|found| found.site);
    refuse_lone_drafts(all);
}

/// A table that is replaced must not pass for the file's only one.
fn refuse_lone_drafts(all: &mut [Found]) {
    if all.iter().all(|found| found.is_draft)
        && let Some(last) = all.last_mut()
        && let Ok(table) = &last.method
    {
        let message = format!("{} is replaced later, by an array that is not read", table.a.name);
        last.method = Err(table.refusal(message, table.a.site));
    }
}

/// A function may change a table that is defined outside it, or be trusted not to.
pub(super) fn heed_other_scopes(text: &str, run: &Run, method: &mut Result<Table, Refusal>) {
    heed_sites(text, run, method, &[]);
}

/// `sources` are further variables and fields that the table is taken from.
pub(super) fn heed_sites(
    text: &str,
    run: &Run,
    method: &mut Result<Table, Refusal>,
    sources: &[(Rc<str>, Span)],
) {
    let Ok(table) = method else { return };
    let lines: Vec<&Line> = table.lines().collect();
    let mut sites: HashSet<Span> =
        lines.iter().map(|line| line.site).chain(sources.iter().map(|x| x.1)).collect();
    reach(table.terms(), |term| {
        if let How::Marked(Mark::Named(site), _) = term.how() {
            sites.insert(*site);
        }
    });
    let is_field = |field: &str| {
        lines.iter().any(|line| line.name.rsplit('.').next() == Some(field))
            || sources.iter().any(|x| *x.0 == *field)
    };
    let is_written_here = |at: &Span| sites.contains(at);
    if let Some(change) = run.alterations.iter().find(|change| match &change.of {
        Ok(site) => sites.contains(site),
        Err(field) => is_field(field) && !is_written_here(&change.at),
    }) {
        let message = format!("{} cannot be evaluated: {}", table.a.name, ALTERED.reason());
        *method = Err(table.refusal(message, change.at).because(ALTERED));
        return;
    }
    let mut readers: Vec<String> = run
        .readers
        .iter()
        .filter(|(site, _)| sites.contains(site))
        .take(100)
        .map(|(_, callee)| format!("`{}`", callee.quoted(text)))
        .collect();
    readers.sort();
    readers.dedup();
    table.a.assumed.extend(
        (!readers.is_empty())
            .then(|| format!("the calls of {} leave the table alone", readers.join(", "))),
    );
}
