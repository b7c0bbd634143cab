//! Source code and listings, read in three layers: syntax, values and roles.
//!
//! `docs/source-files.md` gives the rules and their reasons.

mod cells;
mod columns;
mod data;
mod machine;
pub(super) mod roles;
mod syntax;
mod values;

pub(super) use columns::{has_columns, read as read_columns};
pub(super) use data::read as read_data;
pub(super) use syntax::language::Language;

use super::draft::{Draft, Lines};
use super::{Effort, Reading};
use crate::error::{Error, ErrorKind, Result};
use crate::tableau::origin::Roles;
use crate::tableau::part::Section;
use cells::Writer;
use machine::{Binding, Run, Scene, Task};
use roles::table::{Refusal, Table};
use roles::{Found, names};
use syntax::Supposition;
use syntax::rules::Rules;
use syntax::tree::Span;

/// Signs, out of 6, that make numbers a method by themselves; and in a text that speaks of methods.
const SURE: u8 = 4;
const LIKELY: u8 = 2;
/// How far above a step its title or comment may stand.
const NEARBY_LINES: usize = 30;

/// Every method in the text, in order. `name` is that of the file.
pub(super) fn read(
    text: &str,
    language: Language,
    name: &str,
    effort: Effort,
) -> Result<Vec<Reading>> {
    let extension = super::notation::extension(name);
    let is_paste = Language::of_extension(&extension, "").is_none();
    let code = syntax::Code::new(text, language);
    let program = syntax::parse(text, &code, language)?;
    let rules = Rules::of_file(language, name.rsplit('.').next().unwrap_or(""));
    let task = Task { text, program: &program, rules, sought: &names::SOUGHT, is_paste };
    let constants = machine::run(task, false)?;
    let (mut found, seen) = roles::of_scenes(text, &constants, language);
    roles::add_traces(text, &machine::run(task, true)?, &constants, &mut found);
    let context = Context { text, language, effort, suppositions: &program.suppositions };
    context.readings(found, &seen, language.name())
}

struct Context<'c> {
    text: &'c str,
    language: Language,
    effort: Effort,
    suppositions: &'c [Supposition],
}

impl Context<'_> {
    /// For arrays that stand in data, and so need no machine.
    fn of_bindings(&self, bindings: Vec<Binding>, notation: &'static str) -> Result<Vec<Reading>> {
        let run = Run { scenes: vec![Scene { bindings, ..Scene::default() }], ..Run::default() };
        let (mut found, seen) = roles::of_scenes(self.text, &run, self.language);
        for refusal in found.iter_mut().filter_map(|found| found.method.as_mut().err()) {
            if refusal.span.of(self.text).contains("phi") {
                *refusal = Refusal::unsupported(
                    "an exponential method",
                    "an entry holds a function φ",
                    refusal.span,
                    SURE,
                );
            }
        }
        self.readings(found, &seen, notation)
    }

    fn readings(
        &self,
        mut found: Vec<Found>,
        seen: &[(String, Span)],
        notation: &'static str,
    ) -> Result<Vec<Reading>> {
        let Self { text, language, suppositions, .. } = *self;
        let lines = Lines::new(text);
        roles::reconcile(&mut found, &lines);
        let speaks_of_methods = !found.is_empty() && names::has_vocabulary(text);
        let speaks_of_euler = |site: Span| {
            let mut above = text.get(..site.start()).unwrap_or("").lines().rev().take(NEARBY_LINES);
            above.any(|line| line.to_lowercase().contains("euler"))
        };
        // A table among sure ones is likelier to be a method itself.
        let is_sure =
            |found: &Found| found.method.as_ref().is_ok_and(|table| table.evidence() >= SURE);
        let is_consistent =
            |found: &Found| found.is_named && found.method.as_ref().is_ok_and(Table::is_consistent);
        let has_company = found.iter().any(is_sure);
        let is_likely = |found: &Found| {
            let evidence = found
                .method
                .as_ref()
                .map_or_else(|refusal| refusal.evidence, |table| table.evidence());
            match &found.method {
                Ok(table) if table.section != Section::Plain => {
                    evidence >= SURE || speaks_of_methods
                }
                // y + h·f is too common a sum to count by itself.
                Ok(table) if found.is_traced && table.rows.len() == 1 => {
                    found.is_named
                        || evidence > 0
                            && speaks_of_euler(found.site)
                            && table.c.iter().all(|c| c.cells[0].is_zero())
                }
                Ok(table) if table.rows.len() == 1 => {
                    found.is_named && speaks_of_methods && evidence > 0
                }
                Ok(table)
                    if found.is_named
                        && speaks_of_methods
                        && table.is_explicit()
                        && evidence > 0 =>
                {
                    true
                }
                // A step that uses a table speaks for it, however wrong it is.
                _ if found.is_traced && found.is_named => true,
                _ => {
                    evidence
                        >= SURE
                            + u8::from(!speaks_of_methods && !found.is_named && !found.is_traced)
                        || (speaks_of_methods
                            && evidence
                                + u8::from(found.is_named)
                                + u8::from(has_company && is_consistent(found))
                                > LIKELY)
                }
            }
        };
        // Whoever names a file expects a method in it, however wrong that is.
        match (self.effort, found.iter().any(|found| found.method.is_ok() && is_likely(found))) {
            (Effort::Thorough, false)
                if found.iter().any(|found| found.is_named || is_likely(found)) =>
            {
                found.retain(|found| found.is_named || is_likely(found))
            }
            (Effort::Thorough, false) => found.retain(|found| {
                found.is_traced
                    || found.method.as_ref().is_ok_and(|table| table.evidence() >= LIKELY)
            }),
            (Effort::Thorough, true) => found.retain(|found| {
                is_likely(found)
                    || found.is_named
                        && found.method.as_ref().map_or_else(
                            |refusal| refusal.evidence > 0 || refusal.places.len() > 2,
                            |table| table.evidence() > 0,
                        )
            }),
            (Effort::Glance, _) => found.retain(is_likely),
        }
        found.sort_by_key(|found| found.site);
        roles::refuse_lone_drafts(&mut found);
        if found.is_empty() {
            return Err(nothing_found(text, &lines, seen, notation));
        }
        let writer = Writer { text, lines: &lines, language, suppositions };
        let reading = |Found { title, site, method, is_traced, .. }: Found| {
            let roles = if is_traced { Roles::Traced } else { Roles::Guessed };
            let draft = match method {
                Ok(table) => Ok(Draft { notation, roles, ..writer.draft(&table) }),
                Err(refusal) => {
                    Err(Error::new(refusal.kind, refusal.message).at(text, refusal.span.start()))
                }
            };
            Reading { title, line: lines.of(site.start()), draft }
        };
        Ok(found.into_iter().map(reading).collect())
    }
}

/// Says what was seen, and what was missing.
fn nothing_found(text: &str, lines: &Lines, seen: &[(String, Span)], notation: &str) -> Error {
    let listed: Vec<String> = seen
        .iter()
        .take(6)
        .map(|(name, site)| format!("{name} (line {})", lines.of(site.start())))
        .collect();
    let has = |test: &dyn Fn(&str) -> bool| {
        seen.iter().any(|(name, _)| {
            test(
                name.rsplit('.')
                    .next()
                    .unwrap_or("")
                    .trim_end_matches(|c: char| c == '…' || c.is_ascii_digit()),
            )
        })
    };
    let missing = match (
        has(&|name| names::matrix_letter(name).is_some_and(|letter| letter != "b")),
        has(&|name| name.eq_ignore_ascii_case("b")),
    ) {
        (true, false) => "the weights b are missing, and no last row adds up to 1",
        (false, true) => "the matrix A is missing",
        _ => "no matrix and weights among them fit together",
    };
    let message = match seen.len() {
        0 => format!(
            "no tableau found: read as {notation}, the file has no constant arrays, no entries such as a21, and no stages such as f(y + h*k1)"
        ),
        count => format!(
            "no tableau found: read as {notation}, the file has {}{}; {missing}",
            listed.join(", "),
            if count > 6 { " and more" } else { "" }
        ),
    };
    let error = Error::new(ErrorKind::NoTableau, message);
    seen.first().map_or(error.clone(), |(_, site)| error.at(text, site.start()))
}
