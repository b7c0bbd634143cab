//! Operators and their precedence.

use super::language::Language::*;
use super::parser::{MAX_DEPTH, Parser, Stretch};
use super::text::lexer::{Class, Token};
use super::tree::Operator::{self, *};
use super::tree::{Argument, Expr, Kind, Range, Storage};

// How tightly each kind of operator binds.
const OR: u8 = 1;
const AND: u8 = 2;
const COMPARISON: u8 = 3;
const RANGE: u8 = 4;
const BITS: u8 = 5;
const SUM: u8 = 6;
const PRODUCT: u8 = 7;
const FRACTION: u8 = 8;

const CASTS: [&str; 5] =
    ["static_cast", "const_cast", "reinterpret_cast", "dynamic_cast", "numeric_cast"];

pub(super) const ASSIGNMENTS: [&str; 22] = [
    "=", ":=", "<-", "<<-", ".=", "+=", "-=", "*=", "/=", "^=", "%=", "|=", "&=", "@=", "**=",
    "//=", "<<=", ">>=", ".+=", ".-=", ".*=", "./=",
];

impl<'a> Parser<'_, 'a> {
    pub fn expression_in(&mut self, stretch: Stretch) -> Option<Expr<'a>> {
        self.wholly(stretch, Self::expression)
    }

    pub fn is_assignment(&self, token: &Token<'_>) -> bool {
        token.text.ends_with(['=', '-'])
            && token.is_any(&ASSIGNMENTS)
            && !(token.is("/=") && self.language.is_fortran())
    }

    pub fn expression(&mut self) -> Option<Expr<'a>> {
        let start = self.at;
        let target = self.value()?;
        let Some(sign) = self.peek().filter(|token| self.is_assignment(token)) else {
            return Some(target);
        };
        self.at += 1;
        let value = self.deeper(Self::expression)?;
        Some(self.finish(start, self.assignment(sign.text, target, value)))
    }

    pub fn assignment(&self, sign: &str, target: Expr<'a>, value: Expr<'a>) -> Kind<'a> {
        let is_plain = matches!(sign, "=" | ":=" | "<-" | "<<-" | ".=");
        let operator = (!is_plain)
            .then(|| self.operator(&sign[..sign.len() - 1]).map_or(Other, |found| found.0));
        // Julia's `x .= y` writes into the array, which no subscript at all stands for.
        let target = match sign.starts_with('.') || self.is_dotted {
            true => Expr { span: target.span, kind: Kind::Index(Box::new(target), Vec::new()) },
            false => target,
        };
        Kind::Assign(operator, Box::new([target, value]))
    }

    pub fn deeper<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.depth += 1;
        let found = if self.depth > MAX_DEPTH { self.too_deep() } else { parse(self) };
        self.depth -= 1;
        found
    }

    /// An expression that is no assignment.
    pub fn value(&mut self) -> Option<Expr<'a>> {
        let start = self.at;
        let first = self.binary(OR)?;
        let kind = if self.eat("?") {
            let outer = std::mem::replace(&mut self.keeps_colon, true);
            let chosen = self.deeper(Self::value);
            self.keeps_colon = outer;
            self.eat(":").then_some(())?;
            Kind::Conditional(Box::new([first, chosen?, self.deeper(Self::value)?]))
        } else if self.language == Python
            && self.sees("if")
            && self.find(self.rest(), &["else"]).is_some()
        {
            self.at += 1;
            let condition = self.binary(OR)?;
            self.eat("else").then_some(())?;
            Kind::Conditional(Box::new([condition, first, self.deeper(Self::value)?]))
        } else if (self.language == Julia && self.eat("->"))
            || (self.language.is_like_c() && self.eat("=>"))
        {
            self.lambda(&first)?
        } else {
            return Some(first);
        };
        Some(self.finish(start, kind))
    }

    fn operator(&self, text: &str) -> Option<(Operator, u8)> {
        let language = self.language;
        let has_matrices = matches!(language, Julia | Matlab) && !self.is_dotted;
        Some(match (text, language) {
            ("+" | ".+", _) => (Add, SUM),
            ("-" | ".-", _) => (Subtract, SUM),
            ("*", _) if self.is_dotted => (Multiply, PRODUCT),
            ("*", Julia | Matlab | Listing | C | Rust)
            | ("%*%", _)
            | ("@", Python)
            | (".", Mathematica) => (MatrixProduct, PRODUCT),
            ("*" | ".*", _) => (Multiply, PRODUCT),
            ("/", _) if has_matrices => (MatrixDivide, PRODUCT),
            ("/" | "./", _) => (Divide, PRODUCT),
            ("//" | ".//", Julia) => (Divide, FRACTION),
            ("//", Listing) => (Divide, PRODUCT),
            ("//", Python) | ("%/%", _) => (FloorDivide, PRODUCT),
            ("%", _) => (Remainder, PRODUCT),
            ("\\" | "÷" | "//", _) => (Other, PRODUCT),
            ("**" | ".^", _) => (Power, 0),
            ("^", Julia | Matlab) => (MatrixPower, 0),
            ("^", R | Mathematica | Listing) => (Power, 0),
            ("^" | "&" | "|" | "<<", _) => (Other, BITS),
            ("<" | ".lt.", _) => (Less, COMPARISON),
            ("<=" | ".le." | "≤", _) => (AtMost, COMPARISON),
            (">" | ".gt.", _) => (Greater, COMPARISON),
            (">=" | ".ge." | "≥", _) => (AtLeast, COMPARISON),
            ("==" | "===" | ".eq.", _) | ("is", Python) => (Equal, COMPARISON),
            ("!=" | "!==" | "~=" | ".ne." | "≠", _) | ("/=", Fortran | FixedFortran) => {
                (Unequal, COMPARISON)
            }
            ("in", Python | Julia) | ("isa" | "=>" | "∈" | "≈", Julia) | ("->", Mathematica) => {
                (Other, COMPARISON)
            }
            ("&&" | ".and.", _) | ("and", Python) => (And, AND),
            ("||" | ".or.", _) | ("or", Python) => (Or, OR),
            _ => return None,
        })
    }

    /// Whether the next token starts another entry of `[1 -2]`.
    fn starts_entry(&self) -> bool {
        let is_sign =
            self.sees_any(&["+", "-"]) && self.ahead(1).is_some_and(|next| !next.is_spaced);
        self.in_matrix
            && self.peek().is_some_and(|token| token.starts_line || (token.is_spaced && is_sign))
    }

    fn sees_operand(&self) -> bool {
        self.peek().is_some_and(|token| {
            let is_word = token.is_name()
                && self.operator(token.text).is_none()
                && !token.is_any(&["for", "if", "end"]);
            is_word
                || matches!(token.class, Class::Number | Class::Typeset)
                || token.is_any(&["(", "√", "∛"])
        })
    }

    pub fn binary(&mut self, least: u8) -> Option<Expr<'a>> {
        let (start, language) = (self.at, self.language);
        let mut first = self.deeper(Self::unary)?;
        let mut rest: Vec<(Operator, Expr<'a>)> = Vec::new();
        let mut ranges = 0;
        while let Some(token) =
            self.peek().filter(|t| t.class != Class::Text && !self.starts_entry())
        {
            let has_colon = matches!(language, Julia | Matlab | R | Listing) && !self.keeps_colon;
            let level = if language == R { FRACTION } else { RANGE };
            if ((has_colon && token.is(":")) || token.is_any(&["..", "..="]))
                && level >= least
                && ranges < 2
            {
                first = chain(first, std::mem::take(&mut rest));
                self.at += 1;
                let last = if self.at < self.end { Some(self.binary(level + 1)?) } else { None };
                let range = match first.kind {
                    Kind::Range(inner) if ranges == 1 => Range { step: inner.last, last, ..*inner },
                    _ => Range {
                        first: Some(first),
                        last,
                        step: None,
                        includes_last: !token.is(".."),
                    },
                };
                (first, ranges) = (self.finish(start, Kind::Range(Box::new(range))), ranges + 1);
                continue;
            }
            let is_beside = match language {
                Mathematica => self.sees_operand() || self.sees("{"),
                Listing => {
                    self.sees_operand()
                        && token.class != Class::Number
                        && !(self.in_matrix && token.is_spaced)
                }
                _ => false,
            };
            let (mut operator, level) = match self.operator(token.text) {
                Some((_, level)) if level < least => break,
                Some(found) => found,
                None if is_beside && least <= PRODUCT => (Multiply, PRODUCT),
                None if language == Python && token.is("not") && least <= COMPARISON => {
                    self.at += 1;
                    (Other, COMPARISON)
                }
                None => break,
            };
            if is_beside
                && language == Listing
                && rest.last().is_some_and(|(last, _)| *last == Divide)
            {
                return self.fail("ambiguous: a/bc may be a/(b*c) or (a/b)*c; add brackets or `*`");
            } else if is_beside && token.class == Class::Typeset {
                return self.fail("ambiguous: a mixed number or a product? Write `+` or `*`");
            }
            self.at += usize::from(!is_beside);
            if (token.is("is") && self.eat("not")) || (token.is(">") && self.eat(">")) {
                operator = if token.is("is") { Unequal } else { Extract };
            }
            rest.push((operator, self.binary(level + 1)?));
        }
        Some(chain(first, rest))
    }

    fn unary(&mut self) -> Option<Expr<'a>> {
        let (start, language) = (self.at, self.language);
        let Some(token) = self.peek() else { return self.fail("a number is missing here") };
        let operand = |parser: &mut Self| {
            parser.at += 1;
            parser.eat("mut");
            parser.deeper(Self::unary).map(Box::new)
        };
        let kind = match (token.text, language) {
            _ if token.class == Class::Text => return self.power(),
            ("-", _) => Kind::Negative(operand(self)?),
            ("+", _) => return operand(self).map(|x| *x),
            ("*", C | Rust) => target(operand(self)?),
            // Nothing can be written through a shared borrow, so it is as good as a copy.
            ("&", Rust) if self.ahead(1).is_none_or(|next| !next.is("mut")) => {
                return operand(self).map(|x| *x);
            }
            ("*" | "**", Python) | ("...", JavaScript) => Kind::Spread(operand(self)?),
            ("&", C | Rust) => Kind::Address(operand(self)?),
            ("!" | "~", _) if self.ahead(1).is_some_and(|next| !next.is(",")) => {
                Kind::Not(operand(self)?)
            }
            ("not", Python) | (".not.", _) => {
                self.at += 1;
                Kind::Not(Box::new(self.binary(COMPARISON)?))
            }
            ("++" | "--", _) => {
                let target = *operand(self)?;
                self.increment(token, target)
            }
            ("√" | "∛", _) => {
                let name = if token.is("√") { "sqrt" } else { "cbrt" };
                Expr::call(name, vec![*operand(self)?], token.span).kind
            }
            _ => return self.power(),
        };
        Some(self.finish(start, kind))
    }

    fn increment(&self, sign: &Token<'a>, target: Expr<'a>) -> Kind<'a> {
        self.assignment(if sign.is("++") { "+=" } else { "-=" }, target, Expr::whole(1, sign.span))
    }

    fn power(&mut self) -> Option<Expr<'a>> {
        let (start, language) = (self.at, self.language);
        let base = self.postfix()?;
        let mut rest = Vec::new();
        while let Some(token) = self.peek().filter(|_| !self.starts_entry()) {
            let is_factor =
                self.tokens[self.at - 1].is(")") || matches!(base.kind, Kind::Number(..));
            match self.operator(token.text).filter(|_| token.class == Class::Symbol) {
                // Only MATLAB takes a^b^c from the left.
                Some((operator, 0)) if language == Matlab => {
                    self.at += 1;
                    let negative = self.eat("-");
                    let exponent = self.postfix()?;
                    rest.push((
                        operator,
                        if negative {
                            self.finish(start, Kind::Negative(Box::new(exponent)))
                        } else {
                            exponent
                        },
                    ));
                }
                Some((operator, 0)) => {
                    self.at += 1;
                    rest.push((operator, self.deeper(Self::unary)?));
                }
                _ if token.class == Class::Typeset
                    && !token
                        .text
                        .starts_with(|c| ('¼'..='¾').contains(&c) || ('⅐'..='⅞').contains(&c)) =>
                {
                    self.at += 1;
                    rest.push((Power, self.typeset(token)?));
                }
                // Julia's 2x binds tighter than any quotient.
                _ if language == Julia && is_factor && !token.is_spaced && self.sees_operand() => {
                    rest.push((MatrixProduct, self.deeper(Self::unary)?))
                }
                _ => break,
            }
        }
        Some(Expr { span: self.span(&(start..self.at)), ..chain(base, rest) })
    }

    /// `base(…)`
    fn called(&mut self, base: Expr<'a>) -> Option<Kind<'a>> {
        let inner = self.group("(")?;
        let mut arguments = self.arguments(inner)?;
        let defined = base.name().and_then(|name| self.typedefs.get(name)?.storage);
        Some(match defined.filter(|_| arguments.len() == 1) {
            Some(storage) => Kind::Cast(storage, Box::new(arguments.pop()?.value)),
            // Its operand is never evaluated.
            None if base.name() == Some("sizeof") && self.language == C => Kind::Unknown,
            None => Kind::Call(Box::new(base), arguments),
        })
    }

    /// `base[…]`, which starts at the token `start`.
    fn indexed(&mut self, base: Expr<'a>, start: usize) -> Option<Kind<'a>> {
        let token = self.peek()?;
        let inner = self.group("[")?;
        Some(match self.subscript(base, inner)? {
            kind @ Kind::Index(..) if self.views.is_some() => {
                Expr::call("view", vec![self.finish(start, kind)], token.span).kind
            }
            kind => kind,
        })
    }

    /// `base{…}`
    fn initialised(&mut self, base: Expr<'a>) -> Option<Kind<'a>> {
        let is_template = self.tokens[self.at - 1].is(">");
        let inner = self.group("{")?;
        Some(match self.braces(inner)? {
            // `T{1}` converts, and `vector<T>{1}` holds.
            Kind::List(mut items) if items.len() == 1 && self.language == C && !is_template => {
                Kind::Call(Box::new(base), vec![Argument { key: None, value: items.pop()? }])
            }
            kind => kind,
        })
    }

    fn postfix(&mut self) -> Option<Expr<'a>> {
        let (start, language, depth) = (self.at, self.language, self.depth);
        let mut base = self.primary()?;
        while let Some(token) = self.peek().filter(|token| !(self.in_matrix && token.is_spaced)) {
            let is_callable =
                !matches!(base.kind, Kind::Number(..) | Kind::Chain(..) | Kind::Negative(_));
            let is_path = matches!(base.kind, Kind::Name(_) | Kind::Member(..));
            let next = self.ahead(1);
            let kind = match (token.text, language) {
                _ if token.class == Class::Text => break,
                ("(", _) if is_callable && language != Mathematica => self.called(base)?,
                ("[", _) => self.indexed(base, start)?,
                (".", Julia) | ("::", Rust)
                    if next.is_some_and(|next| next.is_any(&["(", "<"])) =>
                {
                    self.at += 1;
                    self.angles();
                    continue;
                }
                ("::", Julia) => {
                    self.at += 1;
                    self.deeper(Self::postfix)?;
                    continue;
                }
                (".", Mathematica) | ("->", Julia | Mathematica | R) => break,
                ("." | "->" | "::", _) | ("%", Fortran | FixedFortran | Listing) | ("$", R) => {
                    let Some(mut member) = next.filter(|next| next.class != Class::Symbol) else {
                        break;
                    };
                    self.at += 2;
                    if member.is("template") {
                        member = self.peek()?;
                        self.at += 1;
                    }
                    match member.class {
                        Class::Number => Kind::Index(Box::new(base), vec![self.number(member)?]),
                        _ => Kind::Member(Box::new(base), member.text),
                    }
                }
                ("'" | ".'", Julia | Matlab | Listing) => {
                    self.at += 1;
                    Kind::Transpose(Box::new(base))
                }
                ("...", Julia) => {
                    self.at += 1;
                    Kind::Spread(Box::new(base))
                }
                ("++" | "--", _)
                    if next.is_none_or(|next| next.class == Class::Symbol && !next.is("(")) =>
                {
                    self.at += 1;
                    let update = self.increment(token, base);
                    Kind::Postfix(Box::new(self.finish(start, update)))
                }
                ("?", Rust) => {
                    self.at += 1;
                    continue;
                }
                ("as", Rust) => {
                    self.at += 2;
                    let storage = Storage::named(next?.text);
                    Kind::Cast(storage.unwrap_or(Storage::Double), Box::new(base))
                }
                ("<", C | Java) if is_path => {
                    let before = self.at;
                    let Some(types) = self.angles().filter(|_| self.sees_any(&["(", "::", "{"]))
                    else {
                        self.at = before;
                        break;
                    };
                    if !base.last_name().is_some_and(|name| CASTS.contains(&name)) {
                        continue;
                    }
                    let inner = self.group("(")?;
                    let value = self.expression_in(inner)?;
                    self.cast(types, value)
                }
                ("{", Julia) => {
                    let inner = self.group("{")?;
                    base = self.with_sizes(base, inner);
                    continue;
                }
                ("{", Matlab) => {
                    let inner = self.group("{")?;
                    self.subscript(base, inner)?
                }
                ("{", C | Java | Rust) if is_path => self.initialised(base)?,
                _ => break,
            };
            base = self.finish(start, kind);
            self.depth += 1;
            if self.depth > MAX_DEPTH {
                return self.too_deep();
            }
        }
        self.depth = depth;
        Some(base)
    }
}

fn chain<'a>(first: Expr<'a>, rest: Vec<(Operator, Expr<'a>)>) -> Expr<'a> {
    match rest.last() {
        Some((_, last)) => {
            Expr { span: first.span.to(last.span), kind: Kind::Chain(Box::new(first), rest) }
        }
        None => first,
    }
}

/// C defines `p[i]` as `*(p + i)`.
fn target(pointer: Box<Expr<'_>>) -> Kind<'_> {
    match pointer.kind {
        Kind::Chain(array, mut rest)
            if matches!(rest[..], [(Add, _)]) && array.name().is_some() =>
        {
            Kind::Index(array, vec![rest.remove(0).1])
        }
        _ => Kind::Target(pointer),
    }
}
