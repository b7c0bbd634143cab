//! What an expression starts with: a number, a name, a bracket, or a function.

use super::language::Language::*;
use super::parser::{Parser, Stretch};
use super::text::lexer::{Class, Token};
use super::tree::{Capture, Expr, Function, Kind, Operator, Parameter, Statement, Storage, Type};
use crate::exact::formula::Formula;
use crate::input::expression::{self, Names};

const LONG_LITERAL: &str =
    "past a limit: a literal may have 10,000 digits, and an exponent of ±10,000";

/// Julia's macros that change no value.
const PLAIN_MACROS: [&str; 15] = [
    ".", "views", "inbounds", "muladd", "fastmath", "simd", "inline", "time", "static", "SMatrix",
    "SVector", "SArray", "MMatrix", "MVector", "MArray",
];

impl<'a> Parser<'_, 'a> {
    pub fn primary(&mut self) -> Option<Expr<'a>> {
        let (start, language) = (self.at, self.language);
        let Some(token) = self.peek() else { return self.fail("a number is missing here") };
        if token.is_any(&["(", "[", "{"]) {
            let inner = self.group(token.text)?;
            let kind = match token.text {
                "(" => self.parentheses(inner)?,
                "[" if language == C && self.sees_any(&["(", "{"]) => {
                    return self.closure(start, inner);
                }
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
            (_, "||", Rust) => self.function_of(Vec::new())?,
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
            (_, "@", Julia) => self.julia_macro(token)?,
            (_, ":", Julia) if next.is_some_and(|next| next.is_name() && !next.is_spaced) => {
                Kind::Text(self.name()?.name()?)
            }
            (_, "if", R | Rust) => self.if_value()?,
            (_, "new", C | Java | JavaScript) => self.construction()?,
            (_, "typename", C) => return self.deeper(Self::primary),
            (_, "::", C) => Kind::Outermost(self.name()?.name()?),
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
                if matches!(name, "matrix!" | "dmatrix!") {
                    self.rows(inner)?
                } else {
                    self.square(inner)?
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

    /// Macros such as `@SMatrix` leave the value as it is.
    fn julia_macro(&mut self, token: &Token<'a>) -> Option<Kind<'a>> {
        let name = if self.eat(".") { "." } else { self.name()?.name()? };
        let outer = (self.is_dotted, self.views);
        self.is_dotted |= name == ".";
        self.views = self.views.or((name == "views").then_some(0));
        let value = if self.peek()?.is_spaced {
            self.deeper(Self::value)
        } else {
            self.deeper(Self::primary)
        };
        (self.is_dotted, self.views) = outer;
        Some(match PLAIN_MACROS.contains(&name) {
            true => value?.kind,
            false => Expr::call(name, vec![value?], token.span).kind,
        })
    }

    /// The rows of Rust's `matrix![1, 2; 3, 4]`.
    fn rows(&mut self, inner: Stretch) -> Option<Kind<'a>> {
        let rows = self.split(inner, &[";"]).into_iter().filter(|row| !row.is_empty());
        let row =
            |row: Stretch| Some(Expr { span: self.span(&row), kind: Kind::List(self.items(row)?) });
        rows.map(row).collect::<Option<_>>().map(Kind::List)
    }

    pub fn number(&mut self, token: &Token<'a>) -> Option<Expr<'a>> {
        let language = self.language;
        let plain = token.text.bytes().all(|b| b.is_ascii_digit());
        let (digits, storage) =
            if plain && token.text.starts_with('0') && matches!(language, C | Java) {
                (u64::from_str_radix(token.text, 8).ok().map(|n| n.to_string()), Storage::Integer)
            } else if plain {
                (Some(token.text.to_owned()), Storage::Integer)
            } else if is_plain_decimal(token.text) && !language.is_fortran() {
                (Some(token.text.to_owned()), Storage::Double)
            } else {
                let mut text = token.text.to_lowercase().replace(['\'', '\\', '\n'], "");
                if token.text.contains('\n') {
                    text.retain(|c| c != ' ');
                }
                if let Some((before, after)) = text.split_once('`') {
                    text = format!("{before}{}", after.find('*').map_or("", |at| &after[at..]));
                }
                // The suffixes that C++ libraries define for their type of real number.
                let real = ["_rt", "_prt", "_real", "_r"].iter().find_map(|x| text.strip_suffix(x));
                text = real
                    .filter(|_| language == C)
                    .map_or(text.clone(), |digits| format!("{digits}d"));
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
                        return self.stop(LONG_LITERAL, true);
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
        self.peek()?;
        while self.name().is_some() && self.eat_any(&[".", "::"]) {}
        let name = self.tokens[start..self.at].last().map_or("new", |last| last.text);
        self.angles();
        self.eat("*");
        let mut sizes = Vec::new();
        while let Some(inner) = self.group("[") {
            sizes.extend(self.items(inner).unwrap_or_default());
        }
        let (span, storage) = (self.span(&(start..self.at)), self.storage(start..start + 1));
        let typed = |kind: Kind<'a>| match storage {
            Some(storage) => Kind::Cast(storage, Box::new(Expr { kind, span })),
            None => kind,
        };
        if let Some(inner) = self.group("{") {
            return self.braces(inner).map(typed);
        }
        match self.group("(").filter(|_| sizes.is_empty()) {
            Some(inner) => Some(Kind::Call(
                Box::new(Expr { kind: Kind::Name(name), span }),
                self.arguments(inner)?,
            )),
            None => Some(typed(Expr::call("new[]", sizes, span).kind)),
        }
    }

    /// `[&](double t) { … }`, behind the square brackets around its captures.
    fn closure(&mut self, start: usize, captures: Stretch) -> Option<Expr<'a>> {
        let mut capture = Capture::default();
        for piece in self.split(captures, &[","]) {
            match &self.tokens[piece] {
                [] => {}
                [only] if only.is_any(&["=", "&", "this"]) => capture.copies_all |= only.is("="),
                [name] => capture.exceptions.push(name.text),
                [_, name] => capture.exceptions.extend(capture.copies_all.then_some(name.text)),
                _ => return self.fail("this capture is not understood"),
            }
        }
        let parameters = self.group("(").map_or(Vec::new(), |inner| self.parameters(inner));
        let open = self.find(self.rest(), &["{"])?;
        let returns = match self.find(self.at..open, &["->"]) {
            Some(arrow) => self.declared_type(arrow + 1..open),
            None => Type::default(),
        };
        self.at = open;
        let Kind::Lambda(function) = self.function_of(parameters)? else { return None };
        let function = Function { returns, capture: Some(capture), ..*function };
        Some(self.finish(start, Kind::Lambda(Box::new(function))))
    }

    /// `x -> …` or `(x, y) => …`, behind the arrow.
    pub fn lambda(&mut self, head: &Expr<'a>) -> Option<Kind<'a>> {
        let mut names = Vec::new();
        head.walk(&mut |x| names.extend(x.name()));
        let parameter = |name| Parameter { name, ..Parameter::default() };
        self.function_of(names.into_iter().map(parameter).collect())
    }

    fn function_of(&mut self, parameters: Vec<Parameter<'a>>) -> Option<Kind<'a>> {
        let body = match self.language.has_braces().then(|| self.group("{")).flatten() {
            Some(inner) => self.braced(inner),
            None => vec![Statement::Return(Some(self.deeper(Self::expression)?))],
        };
        let copies_all = self.language.rules().closures_copy;
        let capture = Some(Capture { copies_all, exceptions: Vec::new() });
        Some(Kind::Lambda(Box::new(Function { parameters, capture, body, ..Function::default() })))
    }
}

/// Whether it is short, and has our own spelling already, as most decimals do.
fn is_plain_decimal(text: &str) -> bool {
    let is_digits =
        |part: &str| (1..100).contains(&part.len()) && part.bytes().all(|b| b.is_ascii_digit());
    text.split_once('.').is_some_and(|(whole, fraction)| is_digits(whole) && is_digits(fraction))
}
