//! Declarations of variables in the C family and in Rust, and the heads of functions.

use crate::input::source::syntax::language::Language::*;
use crate::input::source::syntax::parser::{Parser, Stretch};
use crate::input::source::syntax::tree::{Declaration, Expr, Function, Kind, Statement, Storage};

impl<'a> Parser<'_, 'a> {
    /// How the type in this stretch stores its numbers.
    pub fn storage(&self, stretch: Stretch) -> Option<Storage> {
        let tokens = &self.tokens[stretch];
        let is_single = self.language != JavaScript && tokens.iter().any(|token| token.is("float"));
        let named = tokens
            .iter()
            .filter(|token| token.is_name())
            .filter_map(|token| Storage::named(token.text));
        if is_single { Some(Storage::Single) } else { named.max() }
    }

    /// `None` if the statement is no declaration; `Some(None)` if it is one that cannot be read.
    pub fn declarations(&mut self, out: &mut Vec<Statement<'a>>) -> Option<Option<()>> {
        let whole = self.rest();
        let sign = self.find(whole.clone(), &["=", ":="]);
        let has_keyword =
            self.find(whole.start..sign.unwrap_or(whole.end), &["let", "const", "static", "var"]);
        match self.language {
            Rust | JavaScript => has_keyword.map(|keyword| self.binding(keyword, sign, out)),
            C | Java => {
                let name = self.declarator();
                self.at = whole.start;
                name.map(|name| self.declarators(name, out))
            }
            // Words before the name, as in `where g = 1/2` or `const double a21 = 0.5`.
            Listing => {
                let words = self.outer(whole.start..sign?).filter(|&k| self.tokens[k].is_name());
                let is_member =
                    |k: usize| k > whole.start && self.tokens[k - 1].is_any(&[".", "->", "%"]);
                let has_type = |k: usize| {
                    k > whole.start
                        && self.tokens[k - 1].is(":")
                        && Storage::named(self.tokens[k].text).is_some()
                };
                let name = words.filter(|&k| !is_member(k) && !has_type(k)).last()?;
                let is_sized = self.tokens[name + 1].is("[")
                    && self.tokens.get(sign? + 1).is_some_and(|open| open.is("{"));
                if is_sized {
                    return Some(self.declarators(name, out));
                }
                self.at = name;
                None
            }
            _ => None,
        }
    }

    /// The first name that a type stands before.
    fn declarator(&mut self) -> Option<usize> {
        let mut names = Vec::new();
        while self.at < self.end {
            let start = self.at;
            if self.name().is_some() {
                self.angles();
                while self.eat_any(&["::", "."]) && self.name().is_some() {
                    self.angles();
                }
                names.push(start);
            } else if self.sees("[")
                && self.ahead(1).is_some_and(|next| next.is_any(&["]", ",", "["]))
                && names.len() < 2 + usize::from(self.language == Java) * 9
            {
                self.group("[")?;
            } else if names.is_empty() || !self.eat_any(&["*", "&", "&&"]) {
                break;
            }
        }
        let is_ended = self.peek().is_none_or(|next| next.is_any(&["=", ",", "[", "(", "{"]));
        names.last().copied().filter(|_| names.len() > 1 && is_ended)
    }

    fn declarators(&mut self, first: usize, out: &mut Vec<Statement<'a>>) -> Option<()> {
        let kind = self.at..first;
        let has = |parser: &Self, words: &[&str]| {
            parser.tokens[kind.clone()].iter().any(|token| token.is_any(words))
        };
        let storage = self.storage(kind.clone());
        let is_constant = has(self, &["const", "constexpr"]);
        let (mut is_reference, is_wrapped) =
            (has(self, &["*", "&"]), has(self, &["array", "Array"]));
        let is_container = has(self, &["<"])
            || self.tokens[kind.clone()]
                .iter()
                .any(|t| t.text.contains("Mat") || t.text.contains("Vec"));
        self.at = first;
        loop {
            while self.eat_any(&["*", "&", "const"]) {
                is_reference = true;
            }
            let start = self.at;
            let mut target = self.name()?;
            self.angles();
            while self.eat("::") {
                let member = self.name()?.name()?;
                target = self.finish(start, Kind::Member(Box::new(target), member));
                self.angles();
            }
            let mut sizes = Vec::new();
            while let Some(inner) = self.group("[") {
                sizes.push(self.slice(inner)?);
            }
            let start = self.at;
            let mut value = match self.group("(") {
                // A prototype, or a constructor.
                Some(inner) => match self.arguments(inner) {
                    Some(mut only) if only.len() == 1 && !is_container => {
                        only.pop().map(|only| only.value)
                    }
                    Some(arguments) => {
                        let name = Expr {
                            kind: Kind::Name(if is_container {
                                "container"
                            } else {
                                "constructor"
                            }),
                            span: target.span,
                        };
                        Some(self.finish(start, Kind::Call(Box::new(name), arguments)))
                    }
                    None => return Some(()),
                },
                None if self.eat("=") || self.sees("{") => Some(self.expression()?),
                None => None,
            };
            match value.as_mut().map(|value| &mut value.kind) {
                Some(Kind::Lambda(function)) => {
                    out.push(Statement::Function(Box::new(Function {
                        name: target.last_name()?,
                        title: target.span,
                        ..std::mem::take(function)
                    })));
                    return Some(());
                }
                Some(list) if is_wrapped => unwrap_braces(list),
                // `double x{0.5}`
                Some(Kind::List(items))
                    if items.len() == 1
                        && sizes.is_empty()
                        && !is_container
                        && self.language == C =>
                {
                    value = items.pop()
                }
                _ => {}
            }
            out.push(Statement::Declare(Box::new(Declaration {
                target,
                storage,
                is_constant,
                is_reference,
                sizes,
                value,
            })));
            is_reference = false;
            if !self.eat(",") {
                let is_prototype =
                    self.tokens[self.at - 1].is(")") && self.find(start..self.at, &["="]).is_none();
                return if self.at < self.end && !is_prototype {
                    self.fail("this is not understood")
                } else {
                    Some(())
                };
            }
        }
    }

    /// `let mut x: T = …`, `pub const X: T = …`
    fn binding(
        &mut self,
        keyword: usize,
        sign: Option<usize>,
        out: &mut Vec<Statement<'a>>,
    ) -> Option<()> {
        if self.language == JavaScript
            && self.find(self.rest(), &[":"]).is_none_or(|colon| Some(colon) > sign)
        {
            for piece in self.split(keyword + 1..self.end, &[","]) {
                let sign = self.find(piece.clone(), &["="]);
                self.within(piece.clone(), |parser| parser.bound(piece.start, sign, false, out))?;
            }
            return Some(());
        }
        self.at = keyword + 1;
        let is_constant = !self.eat("mut") && self.language == Rust;
        self.eat("ref");
        self.bound(self.at, sign, is_constant, out)
    }

    fn bound(
        &mut self,
        start: usize,
        sign: Option<usize>,
        is_constant: bool,
        out: &mut Vec<Statement<'a>>,
    ) -> Option<()> {
        let head = Some(start..sign.unwrap_or(self.end)).filter(|head| !head.is_empty())?;
        let colon = self.find(head.clone(), &[":"]).unwrap_or(head.end);
        let (target, storage) = (self.expression_in(start..colon)?, self.storage(colon..head.end));
        let mut value = match sign {
            Some(sign) => Some(self.expression_in(sign + 1..self.end)?),
            None => None,
        };
        if let (Some(name), Some(Kind::Lambda(function))) =
            (target.name(), value.as_mut().map(|value| &mut value.kind))
        {
            out.push(Statement::Function(Box::new(Function {
                name,
                title: target.span,
                ..std::mem::take(function)
            })));
            return Some(());
        }
        let is_reference = self
            .find(self.rest(), &["&"])
            .is_some_and(|k| self.tokens.get(k + 1).is_some_and(|next| next.is("mut")));
        let is_constant = is_constant && !is_reference && sign.is_some();
        out.push(Statement::Declare(Box::new(Declaration {
            target,
            storage,
            is_constant,
            is_reference,
            sizes: Vec::new(),
            value,
        })));
        Some(())
    }

    /// A function with no body yet, from the first name here that has parameters behind it.
    pub fn signature(&mut self) -> Function<'a> {
        let (whole, language) = (self.rest(), self.language);
        let bracket = if language == Mathematica { "[" } else { "(" };
        let is_list = |k: &usize| {
            let is_kind = *k > whole.start
                && self.tokens[k - 1].is_any(&[
                    "real",
                    "integer",
                    "type",
                    "pub",
                    "__attribute__",
                    "__launch_bounds__",
                ]);
            self.tokens[*k].is(bracket) && *k > whole.start && !is_kind
        };
        let open = self.outer(whole.clone()).find(is_list);
        let head = whole.start..open.unwrap_or(whole.end);
        let name = match self.find(head.clone(), &["fn"]) {
            Some(keyword) => Some(keyword + 1).filter(|&k| k < whole.end),
            None => self.outer(head.clone()).filter(|&k| self.tokens[k].is_name()).last(),
        };
        let mut function = Function::default();
        if let Some(name) = name.map(|k| &self.tokens[k]) {
            (function.name, function.title) = (name.text, name.span);
        }
        if let Some(open) = open {
            let inner = self.inside(open);
            // In `tableau(::RK4)` the type names the method.
            if let [mark, kind] = &self.tokens[inner.clone()]
                && mark.is("::")
            {
                function.title = kind.span;
            }
            function.storages = self
                .split(inner.clone(), &[","])
                .into_iter()
                .map(|piece| self.storage(piece))
                .collect();
            function.parameters = self.parameters(inner);
        }
        let results = match language {
            Matlab => self.find(head.clone(), &["="]).map(|sign| whole.start + 1..sign),
            Fortran | FixedFortran => self
                .find(whole, &["result"])
                .filter(|k| k + 1 < self.end)
                .map(|k| k + 1..self.after(k + 1))
                .or(name.map(|k| k..k + 1)),
            _ => None,
        };
        let results = results
            .and_then(|results| self.tokens.get(results))
            .unwrap_or(&[])
            .iter()
            .filter(|token| token.is_name());
        function.results =
            results.map(|token| Expr { kind: Kind::Name(token.text), span: token.span }).collect();
        function
    }

    pub fn parameters(&mut self, inner: Stretch) -> Vec<(&'a str, Option<Expr<'a>>)> {
        let mut parameters = Vec::new();
        // A comma within a template parts nothing.
        let mut angles = 0;
        for piece in self.split(inner, &[",", ";"]).into_iter().filter(|piece| !piece.is_empty()) {
            let sign = self.find(piece.clone(), &["="]);
            let head = piece.start..sign.unwrap_or(piece.end);
            let count = |mark: &str| {
                self.tokens[head.clone()].iter().filter(|token| token.is(mark)).count() as i32
            };
            let was_open = angles > 0;
            angles += if self.language.has_braces() { count("<") - count(">") } else { 0 };
            let mut names = self
                .outer(head.clone())
                .map(|k| &self.tokens[k])
                .filter(|token| token.is_name() && !token.is("mut"));
            let name = match self.language {
                C | Java if angles > 0 => continue,
                C | Java => names.last(),
                _ if was_open => continue,
                Julia if self.tokens[piece.start].is("::") => None,
                _ => names.next(),
            };
            let name = name.map_or("_", |name| {
                if self.language == Mathematica {
                    name.text.split('_').next().unwrap_or("_")
                } else {
                    name.text
                }
            });
            parameters.push((name, sign.and_then(|sign| self.expression_in(sign + 1..piece.end))));
        }
        parameters
    }
}

/// `std::array` takes its entries in two pairs of braces, or in one.
fn unwrap_braces(kind: &mut Kind<'_>) {
    if let Kind::List(items) = kind {
        if let [Expr { kind: Kind::List(inner), .. }] = &mut items[..] {
            *items = std::mem::take(inner);
        }
        items.iter_mut().for_each(|item| unwrap_braces(&mut item.kind));
    }
}
