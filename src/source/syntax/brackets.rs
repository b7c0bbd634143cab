//! Everything in brackets: lists, matrices, records, arguments and subscripts.

use super::language::Language::*;
use super::parser::{Parser, Stretch};
use super::text::lexer::{Class, Token};
use super::tree::{Argument, Comprehension, Expr, Holding, Kind, Range, Storage, Type};

impl<'a> Parser<'_, 'a> {
    pub fn items(&mut self, inner: Stretch) -> Option<Vec<Expr<'a>>> {
        let mut pieces = self.split(inner, &[","]);
        pieces.pop_if(|last| Stretch::is_empty(last));
        pieces.into_iter().map(|piece| self.expression_in(piece)).collect()
    }

    pub fn parentheses(&mut self, inner: Stretch) -> Option<Kind<'a>> {
        let (language, tokens) = (self.language, &self.tokens[inner.clone()]);
        if let [first, .., last] = tokens
            && first.is("/")
            && last.is("/")
        {
            return self.square(inner.start + 1..inner.end - 1);
        }
        if matches!(language, C | Java) && self.is_cast(inner.clone()) {
            let negative = self.eat("-");
            let start = self.at;
            let value = self.binary(u8::MAX)?;
            let value = self.cast(inner, value);
            return Some(if negative {
                Kind::Negative(Box::new(self.finish(start, value)))
            } else {
                value
            });
        }
        if let Some(all) = self.comprehension(inner.clone()).or_else(|| self.implied_do(&inner)) {
            return all;
        }
        let has_keys = language == Julia && self.find(inner.clone(), &["=", ";"]).is_some();
        match self.find(inner.clone(), &[","]).is_some() || inner.is_empty() {
            true if has_keys => Some(Kind::Record(self.arguments(inner)?)),
            // C's comma gives the last value, and Fortran's a complex number.
            true if language == C || language.is_fortran() => {
                Some(Expr::call(",", self.items(inner.clone())?, self.span(&inner)).kind)
            }
            true => Some(Kind::List(self.items(inner)?)),
            false => {
                let value = self.expression_in(inner)?;
                // Keeps (g)(1 - g) from looking like a call.
                Some(if value.name().is_some() && matches!(language, Julia | Listing) {
                    Kind::Chain(Box::new(value), Vec::new())
                } else {
                    value.kind
                })
            }
        }
    }

    /// A cast to a pointer or a reference leaves the numbers behind it as they are.
    pub fn cast(&self, kind: Stretch, value: Expr<'a>) -> Kind<'a> {
        match self.declared_type(kind) {
            Type { holding: Holding::Pointer | Holding::Reference, .. } => value.kind,
            Type { storage, .. } => Kind::Cast(storage.unwrap_or(Storage::Double), Box::new(value)),
        }
    }

    /// Fortran's `(x, i = 1, n)`. `None` if this is none; `Some(None)` if it cannot be read.
    fn implied_do(&mut self, inner: &Stretch) -> Option<Option<Kind<'a>>> {
        let sign = self.find(inner.clone(), &["="]).filter(|_| self.language.is_fortran())?;
        let mut read = || {
            let item = self.expression_in(inner.start..sign.checked_sub(2)?.max(inner.start))?;
            let loops = vec![self.counter(sign - 1..inner.end)?];
            let all = Comprehension { item, loops, is_grid: false, filter: None };
            Some(Kind::Comprehension(Box::new(all)))
        };
        Some(read())
    }

    pub fn is_cast(&self, inner: Stretch) -> bool {
        let tokens = &self.tokens[inner.clone()];
        let is_type = tokens.first().is_some_and(Token::is_name)
            && tokens.len() < 16
            && self
                .outer(inner.clone())
                .all(|k| self.tokens[k].is_name() || self.tokens[k].is_any(&["::", "*", "["]))
            && tokens.windows(2).all(|pair| !(pair[0].is("*") && pair[1].is_name()));
        is_type
            && self.peek().is_some_and(|next| {
                let is_sign = next.is_any(&["-", "+", "&", "*"]);
                let is_sure =
                    self.storage(inner).is_some() || tokens.last().is_some_and(|last| last.is("*"));
                next.class != Class::Symbol
                    || next.is_any(&["(", "{"])
                    || (is_sign && is_sure && !(next.is("*") && tokens.len() == 1))
            })
    }

    pub fn square(&mut self, mut inner: Stretch) -> Option<Kind<'a>> {
        if let Some(all) = self.comprehension(inner.clone()) {
            return all;
        }
        let has = |parser: &Self, mark: &str| parser.find(inner.clone(), &[mark]);
        let has_rows = self
            .outer(inner.clone())
            .skip(1)
            .any(|k| self.tokens[k].starts_line && !self.tokens[k - 1].is(","));
        let is_nested = self.tokens[inner.clone()]
            .first()
            .is_some_and(|first| first.is("[") && first.partner as usize + 1 == inner.end);
        match self.language {
            Rust if has(self, ";").is_some() => {
                let k = has(self, ";")?;
                Some(Kind::Repeat(Box::new([
                    self.expression_in(inner.start..k)?,
                    self.expression_in(k + 1..inner.end)?,
                ])))
            }
            // A constructor joins the arrays in it, and may name a type.
            Fortran | FixedFortran => {
                inner.start = has(self, "::").map_or(inner.start, |k| k + 1);
                Some(Expr::call("[]", self.items(inner.clone())?, self.span(&inner)).kind)
            }
            Julia | Listing if is_nested => Some(Kind::List(self.items(inner)?)),
            Julia if has(self, ",").is_some() => Some(Kind::List(self.items(inner)?)),
            Listing if has(self, ",").is_some() && has(self, ";").is_none() && !has_rows => {
                Some(Kind::List(self.items(inner)?))
            }
            Julia | Matlab | Listing => Some(Kind::Matrix(self.matrix(inner)?)),
            _ => Some(Kind::List(self.items(inner)?)),
        }
    }

    pub fn matrix(&mut self, inner: Stretch) -> Option<Vec<Vec<Expr<'a>>>> {
        self.wholly(inner, |parser| {
            parser.in_matrix = true;
            let mut rows = vec![Vec::new()];
            while let Some(token) = parser.peek() {
                let runs_on = parser.language == Listing && parser.tokens[parser.at - 1].is(",");
                if token.is(";") || (token.starts_line && !runs_on) {
                    rows.push(Vec::new());
                }
                // Julia's `;;` starts a column, which is the same only at the end.
                if token.is(";")
                    && parser.language == Julia
                    && parser.ahead(1).is_some_and(|next| next.is(";"))
                    && parser.ahead(2).is_some()
                {
                    return None;
                }
                if !parser.eat_any(&[";", ","]) {
                    let is_parted = token.is_spaced
                        || parser.tokens[parser.at - 1].is_any(&[",", ";", "[", "{"]);
                    is_parted.then_some(())?;
                    rows.last_mut()?.push(parser.value()?);
                }
            }
            rows.retain(|row| !row.is_empty());
            Some(rows)
        })
    }

    pub fn braces(&mut self, inner: Stretch) -> Option<Kind<'a>> {
        if self.language == Python && self.find(inner.clone(), &["for"]).is_some() {
            return Some(Kind::Unknown);
        }
        let mut fields = Vec::new();
        for piece in self.split(inner, &[","]).into_iter().filter(|piece| !piece.is_empty()) {
            let first = &self.tokens[piece.start];
            let mark = self
                .find(piece.clone(), &[":", "=", "?", "lambda"])
                .filter(|&k| self.tokens[k].is_any(&[":", "="]));
            fields.push(match mark {
                // {.b = …}, {[2] = …}, {"b": …}
                Some(k) if self.language != Mathematica => {
                    let (start, end) = (
                        piece.start + usize::from(first.is_any(&[".", "["])),
                        k - usize::from(first.is("[")),
                    );
                    Argument {
                        key: Some(self.expression_in(start..end)?),
                        value: self.expression_in(k + 1..piece.end)?,
                    }
                }
                _ => {
                    let value = self.expression_in(piece)?;
                    Argument {
                        key: (matches!(self.language, Rust | JavaScript) && value.name().is_some())
                            .then(|| value.clone()),
                        value,
                    }
                }
            });
        }
        Some(match fields.iter().any(|field| field.key.is_some()) {
            true => Kind::Record(fields),
            false => Kind::List(fields.into_iter().map(|field| field.value).collect()),
        })
    }

    pub fn arguments(&mut self, inner: Stretch) -> Option<Vec<Argument<'a>>> {
        if let Some(all) = self.comprehension(inner.clone()).filter(|_| {
            self.language != Julia
                || self.find(inner.clone(), &[",", "for"]).is_some_and(|k| self.tokens[k].is("for"))
        }) {
            return Some(vec![Argument {
                key: None,
                value: Expr { kind: all?, span: self.span(&inner) },
            }]);
        }
        let keywords = self.find(inner.clone(), &[";"]).unwrap_or(inner.end);
        let mut arguments = Vec::new();
        for piece in
            self.split(inner.clone(), &[",", ";"]).into_iter().filter(|piece| !piece.is_empty())
        {
            if self.language == Julia && self.find(piece.clone(), &["for"]).is_some() {
                let kind = self.comprehension(piece.start..inner.end)??;
                arguments
                    .push(Argument { key: None, value: Expr { kind, span: self.span(&piece) } });
                break;
            }
            let has_key = piece.len() > 2
                && self.tokens[piece.start + 1].is_any(&["=", "=>"])
                && !self.language.is_like_c();
            let key = has_key.then(|| self.expression_in(piece.start..piece.start + 1)).flatten();
            let start = piece.start + 2 * usize::from(has_key);
            let mut value = self.slice(start..piece.end)?;
            // Fortran passes a copy of a variable that stands in brackets.
            if self.language.is_fortran() && self.tokens[start].is("(") && value.root().is_some() {
                value = Expr { span: value.span, kind: Kind::Chain(Box::new(value), Vec::new()) };
            }
            // Julia's f(; b) is short for f(; b = b).
            let key = key.or_else(|| {
                (piece.start > keywords && value.name().is_some()).then(|| value.clone())
            });
            arguments.push(Argument { key, value });
        }
        Some(arguments)
    }

    /// An expression, or a range with parts left out.
    pub fn slice(&mut self, piece: Stretch) -> Option<Expr<'a>> {
        let (span, language) = (self.span(&piece), self.language);
        let is_bare = piece.is_empty()
            || (piece.len() == 1 && self.tokens[piece.start].is_any(&[":", "..", "All", "*"]));
        let has_slices = (language == Python || language.is_fortran())
            && self.find(piece.clone(), &["lambda"]).is_none();
        let range = match &self.split(piece.clone(), &[":"])[..] {
            _ if is_bare => Range::default(),
            [first, last, step @ ..] if has_slices && step.len() < 2 => {
                let mut part = |part: Option<&Stretch>| match part.filter(|part| {
                    part.len() > 1 || (part.len() == 1 && !self.tokens[part.start].is("*"))
                }) {
                    Some(part) => self.expression_in(part.clone()).map(Some),
                    None => Some(None),
                };
                Range {
                    first: part(Some(first))?,
                    last: part(Some(last))?,
                    step: part(step.first())?,
                    includes_last: language != Python,
                }
            }
            _ => return self.expression_in(piece),
        };
        Some(Expr { kind: Kind::Range(Box::new(range)), span })
    }

    pub fn subscript(&mut self, base: Expr<'a>, mut inner: Stretch) -> Option<Kind<'a>> {
        let is_double = self.tokens[inner.clone()]
            .first()
            .is_some_and(|first| first.is("[") && first.partner as usize + 1 == inner.end);
        let name = base.name().unwrap_or("");
        match self.language {
            Mathematica | R if is_double => inner = inner.start + 1..inner.end - 1,
            Mathematica => return Some(Kind::Call(Box::new(base), self.arguments(inner)?)),
            // T[1 2; 3 4]
            Julia | Listing
                if inner.is_empty()
                    || Storage::named(name).is_some()
                    || ["T", "T1", "T2", "FT", "SA", "Rational", "Any"].contains(&name) =>
            {
                return self.square(inner);
            }
            _ => {}
        }
        let indices = self.split(inner, &[","]).into_iter().map(|piece| self.slice(piece));
        Some(Kind::Index(Box::new(base), indices.collect::<Option<_>>()?))
    }

    /// `SMatrix{2, 3}` becomes a call, since its sizes shape what it is given.
    pub fn with_sizes(&mut self, base: Expr<'a>, inner: Stretch) -> Expr<'a> {
        let span = base.span;
        match base.name().filter(|name| matches!(*name, "SMatrix" | "MMatrix")) {
            Some(_) => Expr::call("{}", self.items(inner).unwrap_or_default(), span),
            None => base,
        }
    }

    /// `None` if there is no `for`; `Some(None)` if it cannot be read.
    pub fn comprehension(&mut self, inner: Stretch) -> Option<Option<Kind<'a>>> {
        let first = self
            .find(inner.clone(), &["for"])
            .filter(|_| matches!(self.language, Python | Julia))?;
        let filter = self.find(first..inner.end, &["if"]);
        let mut read = || {
            let clauses = self.split(first + 1..filter.unwrap_or(inner.end), &["for"]);
            let mut loops = Vec::new();
            for clause in &clauses {
                loops.extend(self.loop_heads(clause.clone())?);
            }
            let filter = match filter {
                Some(k) => Some(self.expression_in(k + 1..inner.end)?),
                None => None,
            };
            let (item, is_grid) =
                (self.expression_in(inner.start..first)?, loops.len() > clauses.len());
            Some(Kind::Comprehension(Box::new(Comprehension { item, loops, is_grid, filter })))
        };
        Some(read())
    }

    /// `i in 1:3, j = 1:i`
    pub fn loop_heads(&mut self, stretch: Stretch) -> Option<Vec<(Expr<'a>, Expr<'a>)>> {
        let marks: &[&str] = if self.language == Julia { &[","] } else { &[] };
        let pieces = self.split(stretch, marks);
        let head = |piece: Stretch| {
            let k = self.find(piece.clone(), &["in", "=", "∈", "of"])?;
            Some((self.tuple(piece.start..k)?, self.tuple(k + 1..piece.end)?))
        };
        pieces.into_iter().map(head).collect()
    }

    /// An expression, or several that are parted by commas.
    pub fn tuple(&mut self, stretch: Stretch) -> Option<Expr<'a>> {
        match self
            .find(stretch.clone(), &[",", "lambda", "|", "<"])
            .is_some_and(|k| self.tokens[k].is(","))
        {
            true => {
                Some(Expr { span: self.span(&stretch), kind: Kind::List(self.items(stretch)?) })
            }
            false => self.expression_in(stretch),
        }
    }
}
