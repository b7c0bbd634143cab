//! Statements that hold no block, and what becomes of those that cannot be parsed.

use crate::source::syntax::expression::ASSIGNMENTS;
use crate::source::syntax::language::Language::*;
use crate::source::syntax::parser::{MAX_DEPTH, Parser, Stretch};
use crate::source::syntax::text::lexer::{Class, Token};
use crate::source::syntax::tree::{
    Arm, Expr, Function, Kind, Lifetime, Opaque, Statement, Trouble,
};

impl<'a> Parser<'_, 'a> {
    pub fn simple(&mut self, stretch: Stretch, out: &mut Vec<Statement<'a>>) {
        if stretch.is_empty() {
            return;
        }
        self.trouble = None;
        let before = out.len();
        if self.within(stretch.clone(), |parser| parser.plain_statement(out)).is_none() {
            out.truncate(before);
            out.push(self.opaque(stretch));
        }
    }

    pub fn opaque(&mut self, stretch: Stretch) -> Statement<'a> {
        let span = self.span(&stretch);
        let unknown = Trouble { span, cause: "this is not understood", is_limit: false };
        let trouble = self.trouble.take().unwrap_or(unknown);
        let (mut assigns, mut mentions) = (Vec::new(), Vec::new());
        // For each open bracket, the names since the last assignment in it.
        let mut pending = vec![Vec::new()];
        // R also assigns from left to right.
        let mut points_right = false;
        let has_numbers = self.tokens[stretch.clone()]
            .iter()
            .filter(|token| token.class == Class::Number)
            .count()
            > 3;
        for token in &self.tokens[stretch] {
            if token.is_name() {
                mentions.push(token.text);
                assigns.extend(points_right.then_some((token.text, token.span)));
                pending
                    .last_mut()
                    .into_iter()
                    .for_each(|names| names.push((token.text, token.span)));
            } else if token.is_any(&["(", "[", "{"]) {
                pending.push(Vec::new());
            } else if token.is_any(&[")", "]", "}"]) && pending.len() > 1 {
                // In `(a, b) = …` the names in the brackets are the targets.
                let inner = pending.pop().unwrap_or_default();
                pending
                    .last_mut()
                    .filter(|names| names.is_empty())
                    .into_iter()
                    .for_each(|names| names.clone_from(&inner));
            } else if self.is_assignment(token) || token.is_any(&["++", "--"]) {
                assigns.extend(pending.last_mut().map(std::mem::take).unwrap_or_default());
            } else if token.is_any(&["->", "->>"]) && self.language == R {
                points_right = true;
            } else if token.is(";") {
                pending.last_mut().into_iter().for_each(Vec::clear);
            }
        }
        // The words of a listing's prose are no variables.
        mentions.retain(|_| self.language != Listing);
        Statement::Opaque(Box::new(Opaque { assigns, mentions, has_numbers, trouble }))
    }

    /// A statement that may assign any name in it, such as Fortran's `read`.
    pub fn assigning_all(&mut self, stretch: Stretch, cause: &'static str) -> Statement<'a> {
        let names = self.tokens[stretch.clone()].iter().filter(|token| token.is_name());
        let assigns = names.map(|token| (token.text, token.span)).collect();
        let trouble = Trouble { span: self.span(&stretch), cause, is_limit: false };
        Statement::Opaque(Box::new(Opaque {
            assigns,
            mentions: Vec::new(),
            has_numbers: false,
            trouble,
        }))
    }

    /// Julia's `condition && statement`.
    fn guarded(&mut self) -> Option<Statement<'a>> {
        let (k, mut body) = (self.guard()?, Vec::new());
        let condition = self.expression_in(self.at..k)?;
        let (span, is_negated) = (condition.span, self.tokens[k].is("||"));
        let kind = if is_negated { Kind::Not(Box::new(condition)) } else { condition.kind };
        self.simple(k + 1..self.end, &mut body);
        let arm = Arm { condition: Some(Expr { kind, span }), title: span, body };
        Some(Statement::choice(vec![arm], span))
    }

    /// A line of a listing that assigns nothing. Titles and notes are passed over, but not the rest
    /// of a value.
    fn remark(&mut self, out: &mut Vec<Statement<'a>>) {
        let tokens = &self.tokens[self.rest()];
        let is_prose = tokens.iter().any(|token| token.is_name() && token.text.len() > 1);
        let has_number = tokens.iter().any(|token| token.class == Class::Number);
        if !is_prose && has_number && !out.is_empty() {
            out.push(Statement::Stray(tokens[0].span));
        } else if self.ahead(1).is_some_and(|next| next.is_any(&["(", "."]) && !next.is_spaced) {
            out.extend(self.expression_in(self.rest()).map(Statement::Expr));
        }
    }

    /// `from fractions import Fraction as F` assigns F.
    fn renamings(&self) -> Vec<Statement<'a>> {
        let name =
            |k: usize| Expr { kind: Kind::Name(self.tokens[k].text), span: self.tokens[k].span };
        let places = self.rest().skip(1).filter(|&k| self.tokens[k].is("as") && k + 1 < self.end);
        places.map(|k| Statement::Expr(Expr::assign(name(k + 1), name(k - 1)))).collect()
    }

    fn plain_statement(&mut self, out: &mut Vec<Statement<'a>>) -> Option<()> {
        let (first, language) = (self.peek()?, self.language);
        let is_keyword =
            first.is_name() && self.ahead(1).is_none_or(|next| !self.is_assignment(next));
        let names = |parser: &Self| {
            parser.tokens[parser.at + 1..parser.end]
                .iter()
                .filter(|t| t.is_name())
                .map(|t| t.text)
                .collect::<Vec<_>>()
        };
        match (if is_keyword { first.text } else { "" }, language) {
            ("return", _) => {
                let value = self.at + 1..self.end;
                out.push(Statement::Return(if value.is_empty() {
                    None
                } else {
                    Some(self.tuple(value)?)
                }));
            }
            ("throw", C | Java | JavaScript)
            | ("raise", Python)
            | ("stop", Fortran | FixedFortran) => out.push(Statement::Abort),
            ("continue", Fortran | FixedFortran) | ("pass" | "assert", Python) => {}
            ("break" | "continue" | "exit" | "cycle", _)
                if self.end == self.at + 2 && language != Listing =>
            {
                out.push(Statement::Goto(Vec::new(), self.span(&self.rest())))
            }
            ("break", _) | ("exit", Fortran | FixedFortran) => out.push(Statement::Break),
            ("continue", _) | ("cycle", Fortran | FixedFortran) | ("next", R) => {
                out.push(Statement::Continue)
            }
            ("goto", _) | ("go", Fortran | FixedFortran) => {
                let class = if language.is_fortran() { Class::Number } else { Class::Name };
                let labels = self.tokens[self.at + 1..self.end].iter().filter(|t| t.class == class);
                let labels = labels.map(|label| label.text).collect();
                out.push(Statement::Goto(labels, self.span(&self.rest())))
            }
            ("import" | "from", Python) => out.extend(self.renamings()),
            ("use", Rust) if !self.tokens[self.end - 1].is("*") => {}
            ("typedef", C) | ("type", Rust) => self.typedef(),
            ("using", C) if self.find(self.rest(), &["="]).is_some() => self.typedef(),
            ("using", C) if self.ahead(1).is_some_and(|next| !next.is("namespace")) => {
                if let [.., owner, name] = names(self)[..] {
                    out.push(Statement::Use(owner, Some(vec![(name, name)])));
                }
            }
            ("using", C | Julia) | ("use", Rust) => {
                out.extend(names(self).into_iter().map(|name| Statement::Use(name, None)))
            }
            ("import" | "export" | "package", Julia | Java) | ("friend", C) => {}
            ("persistent", Matlab) if let Some(sign) = self.find(self.rest(), &["="]) => {
                self.bound(self.at + 1, Some(sign), false, out)?;
                if let Some(Statement::Declare(declaration)) = out.last_mut() {
                    declaration.lifetime = Lifetime::Static;
                }
            }
            ("persistent", Matlab) => {
                out.push(self.assigning_all(self.rest(), "this keeps its value between calls"))
            }
            ("local" | "let", Julia) => {
                for piece in self.split(self.at + 1..self.end, &[","]) {
                    let sign = self.find(piece.clone(), &["="]);
                    self.within(piece.clone(), |own| own.bound(piece.start, sign, false, out))?;
                }
            }
            ("global" | "nonlocal", Python | Matlab | Julia) | ("const", Julia) => {
                let assignment = self.find(self.rest(), &["="]);
                if first.is_any(&["global", "nonlocal"]) {
                    out.push(Statement::Global(
                        names(self)
                            .into_iter()
                            .take(assignment.map_or(usize::MAX, |_| 1))
                            .collect(),
                    ));
                }
                self.at += 1;
                assignment.map_or(Some(()), |_| self.assignments(out))?
            }
            ("del", Python) | ("cin", C) | ("load", Matlab) => {
                out.push(self.assigning_all(self.rest(), "this may change it"))
            }
            (_, Julia) if self.guard().is_some() => out.push(self.guarded()?),
            (_, Fortran | FixedFortran) => self.fortran_statement(out)?,
            (_, Listing) if self.find(self.rest(), &ASSIGNMENTS).is_none() => self.remark(out),
            _ => match self.declarations(out) {
                Some(found) => found?,
                None => self.assignments(out)?,
            },
        }
        Some(())
    }

    /// The last `&&` or `||` of Julia's `done && return`.
    fn guard(&self) -> Option<usize> {
        let jump = self.find(self.rest(), &["return", "break", "continue"])?;
        Some(jump - 1).filter(|&k| k > self.at && self.tokens[k].is_any(&["&&", "||"]))
    }

    /// `a, b = x = 1, 2`, or an expression alone.
    pub fn assignments(&mut self, out: &mut Vec<Statement<'a>>) -> Option<()> {
        let (whole, language) = (self.rest(), self.language);
        // Eigen's `A << 1, 2, 3, 4`
        if language == C
            && self.find(whole.clone(), &[",", "="]).is_some_and(|k| self.tokens[k].is(","))
            && let Some(k) = self.find(whole.clone(), &["<<"])
        {
            let (target, values) =
                (self.expression_in(whole.start..k)?, self.tuple(k + 1..whole.end)?);
            out.push(Statement::Expr(Expr::assign(target, values)));
            return Some(());
        }
        if language.is_like_c() {
            let mut parts = vec![self.expression()?];
            while self.eat(",") {
                parts.push(self.expression()?);
            }
            out.extend(parts.into_iter().map(Statement::Expr));
            return if self.at < self.end { self.fail("this is not understood") } else { Some(()) };
        }
        let stop = self
            .find(whole.clone(), &["lambda", "function", "->", "&&", "||", "if"])
            .filter(|&k| language != Listing || !self.tokens[k].is("->"));
        let signs: Vec<usize> = self
            .outer(whole.start..stop.unwrap_or(whole.end))
            .filter(|&k| self.is_assignment(&self.tokens[k]))
            .collect();
        if signs.len() > MAX_DEPTH {
            return self.too_deep();
        }
        let mut value = self.tuple(signs.last().map_or(whole.start, |last| last + 1)..whole.end)?;
        for (k, &sign) in signs.iter().enumerate().rev() {
            let start = if k > 0 { signs[k - 1] + 1 } else { whole.start };
            // An annotation, as in `A: np.ndarray = …` or `f(x) where {T} = …`
            let end = self.find(start..sign, &[":", "where"]).unwrap_or(sign);
            let is_call =
                self.tokens[start].is_name() && start + 1 < end && self.after(start + 1) == end;
            let has_pattern = self.tokens[start..end]
                .iter()
                .skip(1)
                .any(|token| token.is_name() && token.text.contains('_'));
            if is_call
                && ((language == Julia && self.tokens[start + 1].is("("))
                    || (language == Mathematica && has_pattern))
            {
                let head = self.within(start..sign, |parser| Some(parser.signature()))?;
                out.push(Statement::Function(Box::new(Function {
                    body: vec![Statement::Return(Some(value))],
                    ..head
                })));
                return Some(());
            }
            let target = self.tuple(start..end)?;
            if let (Some(name), Kind::Lambda(function), 0) = (target.name(), &mut value.kind, k) {
                out.push(Statement::Function(Box::new(Function {
                    name,
                    title: target.span,
                    ..std::mem::take(function)
                })));
                return Some(());
            }
            out.extend(
                target
                    .root()
                    .filter(|_| self.tokens[sign].is("<<-"))
                    .map(|name| Statement::Global(vec![name])),
            );
            value = Expr {
                span: target.span.to(value.span),
                kind: self.assignment(self.tokens[sign].text, target, value),
            };
        }
        out.push(Statement::Expr(value));
        Some(())
    }

    /// Where the statement that starts at `start` ends, in a language where a line end can end it.
    pub fn line_end(&self, start: usize, end: usize) -> usize {
        let language = self.language;
        let mut has_sign = false;
        let ends = |&k: &usize| {
            let (token, previous) = (&self.tokens[k], &self.tokens[k.max(1) - 1]);
            let is_open = match language {
                Python | Matlab | Fortran | FixedFortran => false,
                Listing => {
                    let is_operator =
                        |x: &Token<'_>| x.is_any(&["+", "-", "*", "/", "//", "^", "=", ":="]);
                    let goes_on = self
                        .tokens
                        .get(k + 1)
                        .is_some_and(|next| !next.starts_line && !is_operator(next));
                    has_sign && (is_operator(previous) || (is_operator(token) && goes_on))
                }
                _ => !previous.ends_operand() && !previous.is_any(&["...", "&", "."]),
            };
            // `a = 1 b = 2`
            let starts_another = language == Listing
                && has_sign
                && token.is_name()
                && token.is_spaced
                && previous.ends_operand()
                && {
                    let sign =
                        self.outer(k + 1..end).find(|&j| !self.tokens[j].is_any(&["[", "("]));
                    sign.is_some_and(|j| self.tokens[j].is("=") && !self.tokens[j].starts_line)
                };
            has_sign |= self.is_assignment(token);
            let is_mark = token.is(";") || (matches!(language, Matlab | Listing) && token.is(","));
            is_mark || (k > start && ((token.starts_line && !is_open) || starts_another))
        };
        self.outer(start..end).find(ends).unwrap_or(end)
    }
}
