//! Evaluates declarations. Their expressions are put behind the source, so that they are parsed
//! and run by the rules of its language.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use super::model::Declaration;
use super::parts::{self, Blame};
use crate::error::{Error, Result, unknown};
use crate::input::draft::{Cell, Draft, Lines};
use crate::input::reading::{Place, Reading};
use crate::source::cells::Writer;
use crate::source::found::heed_sites;
use crate::source::machine::{self, Answer, Question, Questions, Run, Task, quoted};
use crate::source::syntax::rules::Rules;
use crate::source::syntax::tree::{Expr, Span, Storage};
use crate::source::syntax::{self, Appendix};
use crate::source::table::numbers;
use crate::source::values::term::Term;
use crate::source::values::{Cause, Value};
use crate::source::{Language, names};
use crate::tableau::origin::Roles;

/// Of all expressions that one file is asked, in bytes.
const MAX_APPENDIX: usize = 8 << 20;
/// So many names are listed in a message.
const MOST_LISTED: usize = 30;

/// An error comes with its offset in the file of declarations.
pub(crate) type Declared = std::result::Result<Reading, Blame>;

/// One for each declaration; `name` is that of the file.
pub(crate) fn declared(text: &str, name: &str, all: &[&Declaration]) -> Result<Vec<Declared>> {
    let language = crate::source::files::language(text, name)?;
    let source = Source {
        text,
        language,
        rules: Rules::of_file(language, name),
        lines: Lines::new(text),
        name,
    };
    // Those that give no values share one run.
    let plain: Vec<&Declaration> = all.iter().copied().filter(|x| x.given.is_empty()).collect();
    let mut shared = if plain.is_empty() { Vec::new() } else { source.asked(&plain)? }.into_iter();
    let mut readings = Vec::new();
    for &declaration in all {
        match declaration.given.is_empty() {
            true => readings.extend(shared.next()),
            false => readings.extend(source.asked(&[declaration])?),
        }
    }
    Ok(readings)
}

struct Source<'s> {
    text: &'s str,
    name: &'s str,
    language: Language,
    rules: &'static Rules,
    lines: Lines,
}

fn expressions(declaration: &Declaration) -> Vec<&Cell> {
    declaration.parts.values().flat_map(|(item, _)| item.expressions()).collect()
}

fn given_value(text: &str) -> Value {
    let nowhere = Span::default();
    match (text, text.parse::<i64>(), quoted(text, nowhere)) {
        ("true" | "false", ..) => Value::Number(Term::truth(text == "true", nowhere)),
        (_, Ok(n), _) => Value::whole(n, nowhere),
        (.., Ok(number)) if text.contains(|c: char| c.is_ascii_digit()) => {
            Value::Number(number.stored(Storage::Double).unwrap_or(number))
        }
        _ => Value::Text(text.into(), nowhere),
    }
}

fn has_word(text: &str, word: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|own| own.eq_ignore_ascii_case(word))
}

impl Source<'_> {
    /// The values that the first declaration gives hold for all.
    fn asked(&self, all: &[&Declaration]) -> Result<Vec<Declared>> {
        let is_tested = |name: &str| {
            let directives =
                self.text.lines().filter_map(|line| line.trim_start().strip_prefix('#'));
            let mut tests = directives
                .map(str::trim_start)
                .filter(|x| x.starts_with("if") || x.starts_with("elif"));
            self.language.has_preprocessor() && tests.any(|line| has_word(line, name))
        };
        let (macros, variables): (Vec<_>, Vec<_>) =
            all[0].given.iter().partition(|(key, _)| is_tested(&key.text));
        let mut text = format!("{}\n", self.text);
        let start = text.len();
        for (key, value) in macros {
            text += &match value.text.as_str() {
                "false" => format!("#undef {}\n", key.text),
                value => format!(
                    "#define {} {}\n",
                    key.text,
                    value.replace("true", "1").replace('\n', " ")
                ),
            };
        }
        let definitions = start..text.len();
        let mut places: HashMap<&str, usize> = HashMap::new();
        let mut stretches: Vec<Range<usize>> = Vec::new();
        for cell in
            variables.iter().map(|(key, _)| key).chain(all.iter().flat_map(|x| expressions(x)))
        {
            places.entry(&cell.text).or_insert_with(|| {
                // Fixed-form Fortran has a margin.
                let (from, line) =
                    (text.len(), format!("      ({})\n", cell.text.replace('\n', " ")));
                text += &line;
                stretches.push(from..text.len());
                stretches.len() - 1
            });
            if text.len() > start + MAX_APPENDIX {
                return Err(Error::limit("the expressions for one file may take 8 MiB"));
            }
        }
        let code = syntax::Code::new(&text, self.language);
        let appendix = Appendix { definitions, expressions: &stretches };
        let program = syntax::parse(&text, &code, self.language, &appendix)?;
        let parsed = |cell: &Cell| program.asked[places[cell.text.as_str()]].as_ref();
        let question = |declaration: &&'_ Declaration| {
            let expressions: Option<Vec<&Expr<'_>>> =
                expressions(declaration).into_iter().map(parsed).collect();
            expressions.unwrap_or_default()
        };
        let questions: Vec<Question<'_, '_>> = all
            .iter()
            .map(|x| Question { scope: &x.scope.text, expressions: question(x) })
            .collect();
        let given: Vec<_> = variables
            .iter()
            .filter_map(|(key, x)| Some((parsed(key)?, given_value(&x.text))))
            .collect();
        let questions = Questions { all: &questions, given: &given, end: self.text.len() };
        let (rules, sought) = (self.rules, &names::SOUGHT);
        let task = Task {
            barren: &Default::default(),
            text: &text,
            program: &program,
            rules,
            sought,
            is_paste: rules.is_listing,
            questions,
        };
        let run = machine::run(task, false)?;
        let writer = Writer {
            text: &text,
            end: self.text.len(),
            lines: &self.lines,
            language: self.language,
            suppositions: &program.suppositions,
        };
        let reading = |(k, declaration): (usize, &&Declaration)| {
            let keys = variables.iter().map(|(key, _)| key);
            if let Some(cell) = keys.chain(expressions(declaration)).find(|x| parsed(x).is_none()) {
                let message =
                    format!("`{}` is no expression in {}", cell.text, self.language.name());
                return Err((Error::invalid(message), cell.offset));
            }
            self.reading(declaration, k, &run, &writer)
        };
        Ok(all.iter().enumerate().map(reading).collect())
    }

    fn reading(
        &self,
        declaration: &Declaration,
        k: usize,
        run: &Run,
        writer: &Writer<'_>,
    ) -> Declared {
        let is_idle = |key: &&Cell| {
            !has_word(self.text, key.text.rsplit(['.', '%', '>', '$']).next().unwrap_or(""))
        };
        if let Some(key) = declaration.given.iter().map(|(key, _)| key).find(is_idle) {
            return Err((
                Error::invalid(format!("{} has no `{}`", self.name, key.text)),
                key.offset,
            ));
        }
        let answers: Vec<&Answer> = run.answers.iter().filter(|x| x.question == k).collect();
        let answer = self.chosen(declaration, &answers, run)?;
        let values = expressions(declaration).into_iter().map(|x| x.text.as_str()).zip(0..);
        let evaluator =
            parts::Evaluator { answer, places: values.collect(), language: self.language };
        let explain = |cell: &Cell, name: &str, doubt| {
            (self.explained(name, doubt, answer, writer), cell.offset)
        };
        let mut table = Ok(evaluator.table(declaration, &explain)?);
        heed_sites(writer.text, run, &mut table, &answer.sources.concat());
        let table = table.map_err(|refusal| {
            let line = self.lines.of(refusal.span.start());
            (
                Error::invalid(format!("{}, in line {line} of {}", refusal.message, self.name)),
                declaration.offset,
            )
        })?;
        let (notation, roles) = (self.language.name(), Roles::Declared);
        let draft = Draft { notation, roles, either_sign: false, ..writer.draft(&table) };
        let (line, scope) = (self.lines.of(table.a.site.start()), answer.address.clone());
        let place = Place { line, scope, numbers: numbers(table.terms()), is_looked_up: false };
        Ok(Reading { title: String::new(), place, draft: Ok(draft), proposal: None })
    }

    /// The one place that the scope means. A name may stand for several, of which only some have
    /// the variables: a class and its constructor, or overloads.
    fn chosen<'r>(
        &self,
        declaration: &Declaration,
        all: &[&'r Answer],
        run: &Run,
    ) -> std::result::Result<&'r Answer, Blame> {
        let Cell { text: scope, offset } = &declaration.scope;
        let is_absent = |x: &Value| x.is_unknown(Cause::Outside) || x.is_unknown(Cause::Blank);
        let is_filled = |x: &&&Answer| {
            !x.values.iter().any(is_absent) && x.values.iter().any(Value::has_numbers)
        };
        let (branches, own): (Vec<&Answer>, Vec<&Answer>) =
            all.iter().filter(is_filled).partition(|x| x.is_of_branch);
        let has_final = own.iter().any(|answer| answer.is_final) && declaration.ordinal.is_none();
        let mut distinct: Vec<&Answer> = Vec::new();
        for answer in own.into_iter().filter(|answer| answer.is_final || !has_final) {
            distinct.extend(distinct.iter().all(|other| !agree(other, answer)).then_some(answer));
        }
        let differs = |branch: &&&Answer| distinct.first().is_none_or(|own| !agree(own, branch));
        let mut others: Vec<&str> = branches
            .iter()
            .filter(|x| x.is_final || !has_final)
            .filter(differs)
            .map(|x| &*x.address)
            .collect();
        others.dedup();
        let message = match (declaration.ordinal, &distinct[..]) {
            (Some(k), [_, ..]) => match distinct.get(k.wrapping_sub(1)) {
                Some(answer) => return Ok(answer),
                None => {
                    format!("`{scope}` stands for {} tables, and there is no #{k}", distinct.len())
                }
            },
            _ if !others.is_empty() => format!(
                "the table depends on a condition; choose with `given`, or name a branch as the scope: {}",
                listed(&others)
            ),
            (_, [only]) => return Ok(only),
            (_, [_, ..]) => format!(
                "ambiguous: the scope has {} such tables; choose with `given`, or as `{scope}#1`",
                distinct.len()
            ),
            // The one that lacks least explains what is wrong.
            (_, []) => {
                match all.iter().rev().min_by_key(|x| {
                    (
                        x.values.iter().filter(|x| is_absent(x)).count(),
                        x.is_of_branch,
                        Reverse(x.names.len()),
                    )
                }) {
                    Some(answer) => return Ok(answer),
                    None => {
                        let scopes: Vec<&str> = run.scopes.iter().map(String::as_str).collect();
                        let error = match scopes.is_empty() {
                            true => {
                                Error::invalid(format!("there is no scope `{scope}`, and no other"))
                            }
                            false => unknown("scope", scope, &scopes),
                        };
                        return Err((error, *offset));
                    }
                }
            }
        };
        Err((Error::invalid(message), *offset))
    }

    /// Why `name` has no value.
    fn explained(
        &self,
        name: &str,
        doubt: crate::source::arrays::Doubt,
        answer: &Answer,
        writer: &Writer<'_>,
    ) -> Error {
        let (culprit, line) = (doubt.span.quoted(writer.text), self.lines.of(doubt.span.start()));
        let culprit = culprit.trim_start_matches('(').trim_end_matches(')');
        let scope = match answer.address.as_str() {
            "" => self.name.to_owned(),
            address => format!("`{address}`"),
        };
        let is_in_source = doubt.span != Span::default() && doubt.span.start() < self.text.len();
        let names: Vec<&str> = answer.names.iter().map(|name| &**name).collect();
        let has = if names.is_empty() {
            "it has no constants".into()
        } else {
            format!("it has {}", listed(&names))
        };
        let subject = doubt.about(&format!("`{name}`"));
        let error = Error::invalid(match doubt.cause {
            Cause::Outside if is_in_source => format!(
                "`{name}` depends on `{culprit}` in line {line} of {}; `given` can set that",
                self.name
            ),
            _ if is_in_source => {
                format!("{subject}, at `{culprit}` in line {line} of {}", self.name)
            }
            Cause::Outside => format!("{scope} has no `{culprit}`; {has}"),
            _ => format!("{subject}; the scope is {scope}, and {has}"),
        });
        if let Cause::Limit(_) = doubt.cause {
            error.with_kind(crate::error::ErrorKind::Limit)
        } else {
            error
        }
    }
}

fn listed(names: &[&str]) -> String {
    let more = if names.len() > MOST_LISTED { " and more" } else { "" };
    format!("{}{more}", names[..names.len().min(MOST_LISTED)].join(", "))
}

/// Whether both have the same numbers, from the same places.
fn agree(one: &Answer, other: &Answer) -> bool {
    one.values.iter().zip(&other.values).all(|(x, y)| x.has_numbers_of(y))
}
