//! Numbers, and everything in brackets: lists, matrices, records, arguments and subscripts.

use super::language::Language::*;
use super::lexer::{Class, Token};
use super::parser::{Parser, Stretch};
use super::tree::{
    Argument, Comprehension, Expr, Function, Kind, Operator, Range, Statement, Storage,
};
use crate::exact::formula::Formula;
use crate::input::expression::{self, Names};

impl<'a> Parser<'_, 'a> {
    pub fn primary(&mut self) -> Option<Expr<'a>> {
        let (start, language) = (self.at, self.language);
        let Some(token) = self.peek() else { return self.fail("a number is missing here") };
        if token.is_any(&["(", "[", "{"]) {
            let inner = self.group(token.text)?;
            let kind = match token.text {
                "(" => self.parentheses(inner)?,
                "[" if language == C && self.sees("(") => return self.closure(start),
                "[" => self.square(inner)?,
                _ if language == Matlab => Kind::List(self.matrix(inner)?.concat()),
                _ => self.braces(inner)?,
            };
            return Some(self.finish(start, kind));
        }
        self.at += 1;
        let next = self.peek();
        let kind = match (token.class, token.text, language) {
            (Class::Number, ..) => return self.number(token),
            (Class::Typeset, ..) => return self.typeset(token),
            (Class::Text, text, _)
                if next.is_none_or(|next| next.class != Class::Text || self.in_matrix) =>
            {
                Kind::Text(text)
            }
            (Class::Text, ..) => {
                while self.peek().is_some_and(|next| next.class == Class::Text) {
                    self.at += 1;
                }
                Kind::Unknown
            }
            (_, "lambda", Python) | (_, "|", Rust) => {
                let close = self.find(self.rest(), &[":", "|"])?;
                let parameters = self.parameters(self.at..close);
                self.at = close + 1;
                self.function_of(parameters)?
            }
            (_, "@", Matlab) | (_, "function", R | JavaScript) if self.sees("(") => {
                let inner = self.group("(")?;
                let parameters = self.parameters(inner);
                self.function_of(parameters)?
            }
            (_, "@", Matlab) => self.name()?.kind,
            // Macros such as @SMatrix and @view leave the value as it is.
            (_, "@", Julia) => {
                let name = self.name()?.name()?;
                let value = if self.peek()?.is_spaced {
                    self.deeper(Self::value)
                } else {
                    self.deeper(Self::primary)
                }?;
                let is_known = name.starts_with(['S', 'M'])
                    || ["view", "views", "inbounds", "muladd", "fastmath"].contains(&name);
                if is_known { value.kind } else { Expr::call(name, vec![value], token.span).kind }
            }
            (_, ":", Julia) if next.is_some_and(|next| next.is_name() && !next.is_spaced) => {
                Kind::Text(self.name()?.name()?)
            }
            (_, "if", R | Rust) => self.if_value()?,
            (_, "new", C | Java | JavaScript) => self.construction()?,
            (_, "typename", C) | (_, "::", C) => return self.deeper(Self::primary),
            (_, "#", _) if self.at == self.end && start > 0 && self.tokens[start - 1].is("(") => {
                Kind::Unknown
            }
            (_, ".true.", _) => Kind::Name("true"),
            (_, ".false.", _) => Kind::Name("false"),
            (_, "~", Matlab) | (_, "...", Python) | (_, "*", Fortran | FixedFortran) => {
                Kind::Unknown
            }
            // big"0.1", r"text"
            (Class::Name, name, _)
                if next.is_some_and(|next| next.class == Class::Text && !next.is_spaced) =>
            {
                let text = self.deeper(Self::primary)?;
                Expr::call(name, vec![text], token.span).kind
            }
            (Class::Name, name, Rust) if name.ends_with('!') && self.sees("[") => {
                let inner = self.group("[")?;
                match name.contains("matrix") {
                    true => Kind::List(
                        self.split(inner, &[";"])
                            .into_iter()
                            .filter(|row| !row.is_empty())
                            .map(|row| {
                                Some(Expr {
                                    span: self.span(&row),
                                    kind: Kind::List(self.items(row)?),
                                })
                            })
                            .collect::<Option<_>>()?,
                    ),
                    false => self.square(inner)?,
                }
            }
            (Class::Name, name, _) => Kind::Name(name),
            _ => {
                self.at = start;
                return self.fail("this is not understood");
            }
        };
        Some(self.finish(start, kind))
    }

    pub fn number(&mut self, token: &Token<'a>) -> Option<Expr<'a>> {
        let language = self.language;
        let plain = token.text.bytes().all(|b| b.is_ascii_digit());
        let (digits, storage) = if plain
            && token.text.starts_with('0')
            && matches!(language, C | Java)
        {
            (u64::from_str_radix(token.text, 8).ok().map(|n| n.to_string()), Storage::Integer)
        } else if plain {
            (Some(token.text.to_owned()), Storage::Integer)
        } else {
            let mut text = token.text.to_lowercase().replace(['\'', '\\', '\n'], "");
            if token.text.contains('\n') {
                text.retain(|c| c != ' ');
            }
            if let Some((before, after)) = text.split_once('`') {
                text = format!("{before}{}", after.find('*').map_or("", |at| &after[at..]));
            }
            let is_single = match language {
                Fortran | FixedFortran => {
                    (!text.contains(['d', 'q', '_'])
                        || text.ends_with("_4")
                        || text.ends_with("_sp"))
                        && text.contains(['.', 'e'])
                }
                Listing => false,
                _ => text.contains('f') && !text.ends_with("f64"),
            };
            let mut text = text.replace("*^", "e");
            match language {
                Fortran | FixedFortran => text.truncate(text.find('_').unwrap_or(text.len())),
                Julia => text = text.replace('f', "e").replace('_', ""),
                Listing => {}
                _ => text.retain(|c| c != '_'),
            }
            let bare = ["f32", "f64", "usize", "i32", "i64", "u32", "u64"]
                .iter()
                .fold(text.as_str(), |text, suffix| text.strip_suffix(suffix).unwrap_or(text));
            let bare = if language == Listing {
                bare
            } else {
                bare.trim_end_matches(['l', 'u', 'f', 'd', 'q', 'm'])
            };
            let is_whole =
                bare.bytes().all(|b| b.is_ascii_digit()) && !text.contains(['f', 'd', 'm']);
            let digits = match expression::parse(bare, &Names::default()) {
                Ok(Formula::Literal(digits)) => Some(digits),
                Err((error, _)) if error.kind() == crate::error::ErrorKind::Limit => {
                    self.at -= 1;
                    return self.fail("past a limit: a literal may have 10,000 digits, and an exponent of ±10,000");
                }
                _ => None,
            };
            (
                digits,
                if is_single {
                    Storage::Single
                } else if is_whole {
                    Storage::Integer
                } else {
                    Storage::Double
                },
            )
        };
        Some(Expr {
            kind: digits
                .map_or(Kind::Unknown, |digits| Kind::Number(digits, storage, token.origin)),
            span: token.span,
        })
    }

    /// The value of `½`, or the exponent in `10⁻³`.
    pub fn typeset(&mut self, token: &Token<'a>) -> Option<Expr<'a>> {
        let parse = |text: &str| expression::parse(text, &Names::default()).ok();
        let formula = match parse(token.text).or_else(|| parse(&format!("1{}", token.text)))? {
            Formula::Power(_, exponent) => *exponent,
            fraction => fraction,
        };
        let at = |kind: Kind<'a>| Expr { kind, span: token.span };
        let number =
            |x: &Formula| Some(at(Kind::Number(x.literal()?.into(), Storage::Double, token.span)));
        Some(match (formula.unsigned().0, &formula.parts()[..]) {
            (_, [p, q]) => {
                at(Kind::Chain(Box::new(number(p)?), vec![(Operator::Divide, number(q)?)]))
            }
            (true, _) => at(Kind::Negative(Box::new(number(&formula)?))),
            _ => number(&formula)?,
        })
    }

    fn items(&mut self, inner: Stretch) -> Option<Vec<Expr<'a>>> {
        let mut pieces = self.split(inner, &[","]);
        pieces.pop_if(|last| Stretch::is_empty(last));
        pieces.into_iter().map(|piece| self.expression_in(piece)).collect()
    }

    fn parentheses(&mut self, inner: Stretch) -> Option<Kind<'a>> {
        let (language, tokens) = (self.language, &self.tokens[inner.clone()]);
        if let [first, .., last] = tokens
            && first.is("/")
            && last.is("/")
        {
            return self.square(inner.start + 1..inner.end - 1);
        }
        if matches!(language, C | Java) && self.is_cast(inner.clone()) {
            let storage = self.storage(inner).unwrap_or(Storage::Double);
            let negative = self.eat("-");
            let start = self.at;
            let value = Kind::Cast(storage, Box::new(self.binary(u8::MAX)?));
            return Some(if negative {
                Kind::Negative(Box::new(self.finish(start, value)))
            } else {
                value
            });
        }
        if let Some(all) = self.comprehension(inner.clone()) {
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

    fn is_cast(&self, inner: Stretch) -> bool {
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

    fn square(&mut self, mut inner: Stretch) -> Option<Kind<'a>> {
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

    fn matrix(&mut self, inner: Stretch) -> Option<Vec<Vec<Expr<'a>>>> {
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
                        key: (self.language == Rust && value.name().is_some())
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
            let value = self.slice(piece.start + 2 * usize::from(has_key)..piece.end)?;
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
                    !Stretch::is_empty(part)
                        && !(part.len() == 1 && self.tokens[part.start].is("*"))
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
        match base.name().filter(|name| name.ends_with("SMatrix") || *name == "MMatrix") {
            Some(_) => Expr::call("{}", self.items(inner).unwrap_or_default(), span),
            None => base,
        }
    }

    /// `None` if there is no `for`; `Some(None)` if it cannot be read.
    fn comprehension(&mut self, inner: Stretch) -> Option<Option<Kind<'a>>> {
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

    /// R's and Rust's `if`, as a value.
    fn if_value(&mut self) -> Option<Kind<'a>> {
        let condition = match self.language {
            R => self.group("(")?,
            _ => {
                let open = self.find(self.rest(), &["{"])?;
                std::mem::replace(&mut self.at, open)..open
            }
        };
        let condition = self.expression_in(condition)?;
        let branch = |parser: &mut Self| match parser.group("{") {
            Some(inner) => parser.expression_in(inner),
            None => parser.deeper(Self::value),
        };
        let chosen = branch(self)?;
        self.eat("else").then_some(())?;
        Some(Kind::Conditional(Box::new([condition, chosen, branch(self)?])))
    }

    /// What follows `new`.
    fn construction(&mut self) -> Option<Kind<'a>> {
        let start = self.at;
        while self.name().is_some() && self.eat_any(&[".", "::"]) {}
        let name = self.tokens[start..self.at].last().map_or("new", |last| last.text);
        self.angles();
        self.eat("*");
        let mut sizes = Vec::new();
        while let Some(inner) = self.group("[") {
            sizes.extend(self.items(inner).unwrap_or_default());
        }
        if let Some(inner) = self.group("{") {
            return self.braces(inner);
        }
        let span = self.span(&(start..self.at));
        match self.group("(").filter(|_| sizes.is_empty()) {
            Some(inner) => Some(Kind::Call(
                Box::new(Expr { kind: Kind::Name(name), span }),
                self.arguments(inner)?,
            )),
            None => Some(Expr::call("alloc", sizes, span).kind),
        }
    }

    /// `[&](double t) { … }`, behind its square brackets.
    fn closure(&mut self, start: usize) -> Option<Expr<'a>> {
        let inner = self.group("(")?;
        let parameters = self.parameters(inner);
        self.at = self.find(self.rest(), &["{"])?;
        let kind = self.function_of(parameters)?;
        Some(self.finish(start, kind))
    }

    /// `x -> …` or `(x, y) => …`, behind the arrow.
    pub fn lambda(&mut self, head: &Expr<'a>) -> Option<Kind<'a>> {
        let mut parameters = Vec::new();
        head.walk(&mut |x| parameters.extend(x.name().map(|name| (name, None))));
        self.function_of(parameters)
    }

    fn function_of(&mut self, parameters: Vec<(&'a str, Option<Expr<'a>>)>) -> Option<Kind<'a>> {
        let body = match self.language.has_braces().then(|| self.group("{")).flatten() {
            Some(inner) => self.braced(inner),
            None => vec![Statement::Return(Some(self.deeper(Self::expression)?))],
        };
        Some(Kind::Lambda(Box::new(Function { parameters, body, ..Function::default() })))
    }
}
