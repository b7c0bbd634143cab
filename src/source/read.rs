//! Runs the layers in turn, and hands back what they have found.

use super::cells::Writer;
use super::found::{self, Basis, Found};
use super::machine::{self, Barren, Binding, Questions, Run, Scene, Task};
use super::sums::Signs;
use super::survey::{self, Survey};
use super::syntax::language::Language;
use super::syntax::rules::Rules;
use super::syntax::tree::Span;
use super::syntax::{self, Appendix, Supposition};
use super::table::{Refusal, numbers};
use super::{files, names, proposals, spelling, steps};
use crate::error::{Error, ErrorKind, Result};
use crate::input::draft::{Draft, Lines};
use crate::input::reading::{Effort, Place, Reading};
use crate::input::vocabulary::has_vocabulary;
use crate::tableau::origin::Roles;

/// Every method in the text, in order. `name` is that of the file.
pub(crate) fn read(
    text: &str,
    language: Language,
    name: &str,
    effort: Effort,
) -> Result<Vec<Reading>> {
    let is_paste = Language::of_extension(&files::extension(name), "").is_none();
    let code = syntax::Code::new(text, language);
    let program = syntax::parse(text, &code, language, &Appendix::default())?;
    let (rules, sought, questions) =
        (Rules::of_file(language, name), &names::SOUGHT, Questions::default());
    let context = Context { text, language, effort, suppositions: &program.suppositions };
    let read = |Survey { barren, has_tables, has_steps }: &Survey| {
        let task = Task { text, program: &program, rules, sought, is_paste, questions, barren };
        let constants = if *has_tables { machine::run(task, false)? } else { Run::default() };
        let (mut found, seen) = proposals::of_scenes(text, &constants, language);
        if *has_steps {
            steps::add_traces(text, &machine::run(task, true)?, &constants, &mut found);
        }
        context.readings(found, &seen, language.name())
    };
    // Most files of a scan hold no method. That shows without a run, or in a run of a few functions.
    if effort == Effort::Glance && !has_vocabulary(text) {
        read(&survey::of(text, &program, rules))?;
    }
    read(&Survey { barren: Barren::default(), has_tables: true, has_steps: true })
}

pub(super) struct Context<'c> {
    pub text: &'c str,
    pub language: Language,
    pub effort: Effort,
    pub suppositions: &'c [Supposition],
}

impl Context<'_> {
    /// For arrays that stand in data, and so need no machine.
    pub fn of_bindings(
        &self,
        bindings: Vec<Binding>,
        notation: &'static str,
    ) -> Result<Vec<Reading>> {
        let run = Run { scenes: vec![Scene { bindings, ..Scene::default() }], ..Run::default() };
        let (mut found, seen) = proposals::of_scenes(self.text, &run, self.language);
        for refusal in found.iter_mut().filter_map(|found| found.method.as_mut().err()) {
            if refusal.span.of(self.text).contains("phi") {
                *refusal = Refusal::unsupported(
                    "an exponential method",
                    "an entry holds a function φ",
                    refusal.span,
                    Signs::Plain,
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
        steps::reconcile(&mut found, &lines);
        found::select(&mut found, text, self.effort);
        if found.is_empty() {
            return Err(nothing_found(text, &lines, seen, notation));
        }
        let writer = Writer { text, end: text.len(), lines: &lines, language, suppositions };
        let reading = |Found { title, scope, site, method, basis, .. }: Found| {
            let roles = if basis == Basis::Guess { Roles::Guessed } else { Roles::Traced };
            let numbers = match &method {
                Ok(table) => numbers(table.terms_of_step()),
                Err(refusal) => refusal.numbers.clone(),
            };
            let place = Place { line: lines.of(site.start()), scope, numbers, is_looked_up: false };
            let proposal =
                method.as_ref().ok().filter(|_| basis != Basis::Step).map(spelling::proposal);
            let draft = method.map(|table| Draft { notation, roles, ..writer.draft(&table) });
            Reading { title, place, draft: draft.map_err(|refusal| refusal.error(text)), proposal }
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
