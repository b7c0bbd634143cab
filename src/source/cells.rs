//! Writes a table that was found as a draft: formulas, constants, and where each entry stands.

use std::collections::{BTreeMap, HashMap};

use super::syntax::Supposition;
use super::syntax::language::Language;
use super::syntax::tree::{Span, Storage};
use super::values::term::{How, Mark, Term};
use crate::exact::formula::Formula;
use crate::input::draft::{self, Blocks, Draft, Lines, Written};
use crate::input::expression::{self, Names, canonical_name};
use crate::source::arrays::{Cell, reach};
use crate::source::names;
use crate::source::table::{Block, Table};
use crate::tableau::concern::Concern;
use crate::tableau::origin::Site;
use crate::tableau::part::{Part, Position, Role};
use crate::tableau::spelling::Style;

/// A value that is used twice gets a name if its formula has more parts than this.
const LARGEST_REPEATED: usize = 40;

pub(super) struct Writer<'w> {
    pub text: &'w str,
    /// Where the source ends, and what declarations ask begins.
    pub end: usize,
    pub lines: &'w Lines,
    pub language: Language,
    pub suppositions: &'w [Supposition],
}

/// Turns terms into formulas. Constants that several entries use keep their names.
struct Speller<'w> {
    text: &'w str,
    uses: HashMap<usize, usize>,
    known: HashMap<(usize, bool), (Formula, usize)>,
    constants: Vec<(draft::Cell, draft::Cell)>,
    /// The term behind each of them.
    definitions: Vec<Term>,
}

impl Speller<'_> {
    /// The name of a constant that this term is, if it stays one.
    fn constant_name(&self, term: &Term) -> Option<String> {
        let is_shared = self.uses.get(&term.address()) > Some(&1) && term.integer().is_none();
        self.name(term).filter(|name| is_shared && !names::may_be_entry(name))
    }

    fn name(&self, term: &Term) -> Option<String> {
        let How::Marked(Mark::Named(site), _) = term.how() else { return None };
        let name = canonical_name(site.of(self.text).rsplit(['.', '>', '%']).next()?);
        matches!(expression::parse(&name, &Names::of([name.as_str()])), Ok(Formula::Name(own)) if own == name).then_some(name)
    }

    /// With its number of parts. `as_meant` leaves out what the compiler truncates.
    fn formula(&mut self, term: &Term, as_meant: bool) -> (Formula, usize) {
        let as_meant = as_meant && term.is_truncated();
        if let Some(known) = self.known.get(&(term.address(), as_meant)) {
            return known.clone();
        }
        let mut size = 1;
        let mut part = |speller: &mut Self, part: &Term| {
            let (formula, parts) = speller.formula(part, as_meant);
            size += parts;
            formula
        };
        let mut formula = match term.how() {
            How::Unset => Formula::whole(0),
            How::Literal(digits, _) => Formula::Literal(digits.clone()),
            How::Counted(n) => Formula::whole(*n),
            How::Marked(Mark::Truncated(n), _) if !as_meant => Formula::whole(*n),
            How::Quoted(text) => {
                expression::parse(text, &Names::default()).unwrap_or(Formula::Name(text.clone()))
            }
            How::Pi => Formula::Pi,
            How::Sum(terms) => {
                Formula::Sum(terms.iter().map(|(minus, x)| (*minus, part(self, x))).collect())
            }
            How::Product(factors) => {
                let mut factors: Vec<(bool, Formula)> =
                    factors.iter().map(|(divides, x)| (*divides, part(self, x))).collect();
                // `3*one/4` is the fraction 3/4.
                let mut is_unit = term
                    .how()
                    .parts()
                    .map(|x| {
                        x.integer() == Some(1)
                            && !x.is_truncated()
                            && matches!(x.how(), How::Marked(Mark::Named(_), _))
                    })
                    .enumerate();
                factors.retain_mut(|(_, factor)| match is_unit.next() {
                    Some((0, true)) => (*factor = Formula::whole(1), true).1,
                    other => other.is_none_or(|(_, is_unit)| !is_unit),
                });
                // (−1)/2 is written −1/2.
                let (negative, first) = factors[0].1.unsigned();
                factors[0].1 = first.clone();
                Formula::Product(factors).negated_if(negative)
            }
            How::Power([base, exponent]) => {
                Formula::Power(part(self, base).into(), part(self, exponent).into())
            }
            How::Call(function, x) => Formula::Call(*function, part(self, x).into()),
            How::Marked(_, inner) => part(self, inner),
        };
        let is_large = size > LARGEST_REPEATED && self.uses.get(&term.address()) > Some(&1);
        if let Some(wanted) = self
            .constant_name(term)
            .or(is_large.then(|| self.name(term).unwrap_or("t".into())))
            .filter(|_| !matches!(formula, Formula::Name(_)))
        {
            let definition = formula.to_string();
            let is_free = |name: &String| {
                self.constants.iter().rev().take(200).all(|(other, own)| {
                    !other.text.eq_ignore_ascii_case(name) || own.text == definition
                })
            };
            let name = Some(wanted.clone())
                .filter(|name| is_free(name) && self.constants.len() < 200)
                .unwrap_or(format!("{wanted}_{}", self.constants.len() + 1));
            let at = term.span().start();
            if self.constants.iter().take(200).all(|(other, _)| other.text != name) {
                self.constants
                    .push((draft::Cell::new(&name, at), draft::Cell::new(&definition, at)));
                self.definitions.push(term.clone());
            }
            (formula, size) = (Formula::Name(name), 1);
        }
        self.known.insert((term.address(), as_meant), (formula.clone(), size));
        (formula, size)
    }
}

impl Writer<'_> {
    pub fn draft(&self, table: &Table) -> Draft {
        let mut uses: HashMap<usize, usize> = HashMap::new();
        table.terms().for_each(|term| *uses.entry(term.address()).or_default() += 1);
        reach(table.terms(), |term| {
            term.how().parts().for_each(|part| *uses.entry(part.address()).or_default() += 1)
        });
        let mut speller = Speller {
            text: self.text,
            uses,
            known: HashMap::new(),
            constants: Vec::new(),
            definitions: Vec::new(),
        };
        let mut draft = Draft { constants_may_be_noise: true, ..Draft::default() };
        let style = self.style(table);
        let mut line = |part: Part, row: usize, cells: &[Cell], site: Span| {
            let mut written = Vec::new();
            for (column, cell) in cells.iter().enumerate() {
                let Ok(term) = &cell.term else { continue };
                let (site, span) = self.site(&speller, cell, term, site, &style);
                let formula = speller.formula(term, false).0.to_string();
                let meant = term.is_truncated().then(|| {
                    draft::Cell::new(&speller.formula(term, true).0.to_string(), span.start())
                });
                draft.sites.insert(Position { part, row, column }, Written { site, meant });
                written.push(draft::Cell::new(&formula, span.start()));
            }
            draft::Line { cells: written, offset: site.start() }
        };
        let blocks = table.all_blocks();
        let mut lines = Blocks::new();
        for Block { part, line: own, rows } in &blocks {
            let rows = rows.iter().enumerate().map(|(i, row)| line(*part, i, row, own.site));
            lines.insert(*part, (rows.collect(), own.site.start()));
        }
        draft.blocks = lines;
        for ((name, _), term) in speller.constants.iter().zip(&speller.definitions) {
            if let How::Marked(Mark::Named(label), value) = term.how() {
                let cell = Cell { label: Some(label.quoted(self.text)), term: Ok(value.clone()) };
                draft
                    .constant_sites
                    .insert(name.text.clone(), self.site(&speller, &cell, value, *label, &style).0);
            }
        }
        draft.constants = speller.constants;
        for Block { part, line, .. } in &blocks {
            draft.names.insert(*part, line.name.clone());
            draft.assumed.extend(line.assumed.iter().map(|note| (*part, note.clone())));
        }
        draft.either_sign =
            blocks.iter().filter(|block| block.part.role == Role::BError).any(|block| {
                !matches!(names::core(&block.line.name).as_str(), "berror" | "berr")
                    && !block.line.name.eq_ignore_ascii_case(&block.part.identifier())
            });
        draft.declared_order =
            table.declared_order.map(|(order, site)| (order, self.lines.of(site.start())));
        draft.stored_bits = self.stored_bits(table);
        self.remark(table, &mut draft);
        draft
    }

    /// `None` if some decimal may keep all its digits: it is text, or its type may be a longer one.
    fn stored_bits(&self, table: &Table) -> Option<u32> {
        const AT_MOST_DOUBLE: [&str; 14] = [
            "", "f", "f0", "f32", "_f32", "_4", "_sp", "d", "d0", "f64", "_f64", "_8", "_dp",
            "_real64",
        ];
        let mut is_float = match self.language {
            Language::Mathematica | Language::Listing => false,
            // JSON is read as JavaScript, but is no program.
            Language::JavaScript => !self.text.trim_start().starts_with(['{', '[']),
            _ => true,
        };
        reach(table.terms(), |term| match term.how() {
            How::Literal(digits, origin) if digits.contains('.') => {
                let suffix = Style::suffix(origin.of(self.text)).to_lowercase();
                let is_quoted = origin.of(self.text).contains(['"', '\''])
                    || self.text[..origin.start()].trim_end_matches('-').ends_with(['"', '\'']);
                is_float &= !is_quoted && AT_MOST_DOUBLE.contains(&suffix.as_str());
            }
            How::Quoted(_) => is_float = false,
            _ => {}
        });
        let mut fractions = table.terms().filter(|term| term.integer().is_none());
        let is_single = fractions.all(|term| term.storage() == Storage::Single);
        is_float.then_some(if is_single { f32::MANTISSA_DIGITS } else { f64::MANTISSA_DIGITS })
    }

    /// Where an entry is written: behind the names that only pass it on.
    fn site(
        &self,
        speller: &Speller<'_>,
        cell: &Cell,
        mut term: &Term,
        array: Span,
        style: &Style,
    ) -> (Site, Span) {
        let is_written = |x: &Term| x.span() != Span::default() && x.span().start() < self.end;
        let mut cell = cell.clone();
        let (mut is_negated, mut is_whole) = (false, true);
        // What a declaration or a layout does to an entry is written nowhere.
        while !is_written(term) && !matches!(term.how(), How::Marked(Mark::Named(_), _)) {
            let Some(inner) = term.how().parts().find(|x| is_written(x.unmarked())) else { break };
            match term.how() {
                How::Sum(terms) if terms.len() == 1 => is_negated ^= terms[0].0,
                how => is_whole &= matches!(how, How::Marked(..)),
            }
            term = inner;
            cell.label = cell.label.map(|label| label.trim_start_matches('-').to_owned());
        }
        let (mut name, mut span) = (cell.label.clone(), term.span());
        let is_own = is_whole;
        while let How::Marked(mark, inner) = term.how() {
            match mark {
                Mark::Named(_) if speller.constant_name(term).is_some() => break,
                Mark::Named(site) => {
                    (name, span, is_whole) = (Some(site.quoted(self.text)), inner.span(), true)
                }
                Mark::Factor => (span, is_whole) = (term.span(), false),
                Mark::Placed | Mark::Unsigned | Mark::Widened | Mark::Assumed(..)
                    if is_whole
                        && span.contains(inner.span())
                        && !matches!(inner.how(), How::Marked(Mark::Named(_), _)) =>
                {
                    span = inner.span()
                }
                _ => {}
            }
            term = inner;
        }
        if let (How::Marked(Mark::Named(site), _), true) = (term.how(), span == term.span()) {
            // The constant's own text is no part of this entry.
            (span, is_whole) =
                (if name.is_some() && cell.label != name { *site } else { span }, false);
        }
        let is_implied =
            matches!(term.how(), How::Unset | How::Counted(_)) || span == Span::default();
        let mut origins: Vec<Span> = Vec::new();
        reach([term].into_iter(), |term| {
            if let How::Literal(_, origin) = term.how() {
                origins.push(*origin)
            }
        });
        let hull = origins
            .iter()
            .copied()
            .reduce(Span::to)
            .filter(|hull| !hull.of(self.text).contains('\n'));
        // The value of a macro is written where the macro is defined.
        if let Some(hull) = hull.filter(|hull| {
            !span.contains(*hull)
                && self.text[..hull.start()]
                    .rsplit('\n')
                    .next()
                    .is_some_and(|line| line.trim_start().starts_with('#'))
        }) {
            (name, span, is_whole) = (
                self.text[..hull.start()]
                    .rsplit('\n')
                    .next()
                    .and_then(|line| line.split_whitespace().nth(1))
                    .map(str::to_owned),
                hull,
                false,
            );
        }
        let is_implied = is_implied || span.start() >= self.end;
        let span = if span == Span::default() || span.start() >= self.end { array } else { span };
        let text = (is_own && is_whole && !is_implied).then(|| {
            span.of(self.text).trim_matches('"').split_whitespace().collect::<Vec<_>>().join(" ")
        });
        (
            Site {
                name,
                line: self.lines.of(span.start()),
                text,
                style: style.clone(),
                is_negated,
                meant: None,
            },
            span,
        )
    }

    /// How the table writes its numbers.
    fn style(&self, table: &Table) -> Style {
        let (mut suffixes, mut has_rationals): (BTreeMap<String, usize>, bool) =
            (BTreeMap::new(), false);
        reach(table.terms(), |term| match term.how() {
            How::Literal(digits, origin)
                if digits.contains(['.', 'e'])
                    || origin.of(self.text).contains(['.', 'd', 'D']) =>
            {
                *suffixes.entry(Style::suffix(origin.of(self.text))).or_default() += 1
            }
            How::Product(_) => {
                has_rationals |=
                    self.language == Language::Julia && term.span().of(self.text).contains("//")
            }
            _ => {}
        });
        let common = suffixes.into_iter().max_by_key(|(_, count)| *count).map(|(suffix, _)| suffix);
        let suffix = match self.language {
            language if language.is_fortran() => {
                common.filter(|suffix| !suffix.is_empty()).unwrap_or("d0".into())
            }
            Language::Julia | Language::Mathematica => String::new(),
            _ => common.unwrap_or_default(),
        };
        let power = if self.language.is_fortran() || self.language == Language::Python {
            "**"
        } else {
            "^"
        };
        Style::Code {
            needs_point: self.language.rules().truncates,
            suffix,
            over: if has_rationals { "//" } else { "/" },
            power,
        }
    }

    /// Adds what the compiler will do, what was taken on trust, and what was left aside.
    fn remark(&self, table: &Table, draft: &mut Draft) {
        let (mut truncated, mut widened, mut assumed) = (Vec::new(), Vec::new(), Vec::new());
        reach(table.terms(), |term| match term.how() {
            How::Marked(Mark::Truncated(n), inner) => truncated.push((inner.span(), *n)),
            How::Marked(Mark::Widened, inner) => widened.push(inner.unmarked().span()),
            How::Marked(Mark::Assumed(span, what), _) => {
                assumed.push(format!("`{}` {what}", span.quoted(self.text)))
            }
            How::Literal(_, origin) => {
                let around = self.suppositions.iter().filter(|guess| guess.span.contains(*origin));
                assumed.extend(around.map(|guess| {
                    format!(
                        "no flag of the compiler affects `{}`",
                        guess.condition.quoted(self.text)
                    )
                }));
            }
            _ => {}
        });
        let all = table
            .terms()
            .map(|term| term.unmarked().span())
            .filter(|span| *span != Span::default())
            .reduce(Span::to);
        let within = self
            .suppositions
            .iter()
            .filter(|guess| all.is_some_and(|all| all.contains(guess.condition)));
        assumed.extend(within.map(|guess| {
            format!("no flag of the compiler affects `{}`", guess.condition.quoted(self.text))
        }));
        assumed.sort();
        assumed.dedup();
        draft.assumed.extend(assumed.into_iter().map(|note| (Part::A, note)));
        let place = |span: Span| {
            format!("`{}` in line {}", span.quoted(self.text), self.lines.of(span.start()))
        };
        let more = |count: usize| {
            if count > 1 { format!(", and {} more like it", count - 1) } else { String::new() }
        };
        let language = self.language.name();
        if let Some((span, n)) = truncated.iter().min() {
            let message = format!(
                "{} is truncated to {n} in {language}{}; the findings are for what the program computes",
                place(*span),
                more(truncated.len())
            );
            draft.warnings.push((Concern::IntegerDivision, message));
        }
        if let Some(span) = widened.iter().min() {
            let message = format!(
                "{} is rounded to single precision before it becomes a double{}; the program has 7 digits of the numbers that the findings are for",
                place(*span),
                more(widened.len())
            );
            draft.warnings.push((Concern::SinglePrecision, message));
        }
        draft.warnings.extend(table.doubts.clone());
        let unused: Vec<String> = table
            .unused
            .iter()
            .map(|array| format!("{} (line {})", array.name, self.lines.of(array.site.start())))
            .collect();
        draft.warn_of_unused(&unused);
    }
}
