//! Declarations of variables in the C family and in Rust, and the heads of functions.

use crate::source::syntax::language::Language::*;
use crate::source::syntax::parser::{Parser, Stretch};
use crate::source::syntax::tree::{
    Declaration, Expr, Function, Holding, Kind, Lifetime, Parameter, Statement, Storage, Type,
};

impl<'a> Parser<'_, 'a> {
    /// `typedef int Count`, `using Count = int` or `type Count = i32`.
    pub fn typedef(&mut self) {
        self.at += 1;
        if let Some(sign) = self.find(self.rest(), &["="]) {
            let kind = self.declared_type(sign + 1..self.end);
            return self.define_type(self.tokens[self.at].text, kind);
        }
        let mut declared = Vec::new();
        self.declarations(&mut declared);
        for statement in declared {
            if let Statement::Declare(declaration) = statement {
                self.define_type(declaration.target.name().unwrap_or(""), declaration.kind);
            }
        }
    }

    pub fn define_type(&mut self, name: &'a str, kind: Type<'a>) {
        self.types.insert(name);
        self.typedefs.insert(name, kind);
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
            // `double (*rows)[2]`
            let is_bracketed = self.sees("(")
                && !names.is_empty()
                && self.ahead(1).is_some_and(|mark| mark.is_any(&["*", "&"]))
                && self.tokens[..self.end].get(self.after(start)).is_some_and(|next| next.is("["));
            if is_bracketed {
                return Some(start);
            } else if self.name().is_some() {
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
        // A `*` belongs to the name behind it, and not to the type.
        let marks = self.tokens[self.at..first].iter().rev();
        let marks = marks.take_while(|token| token.is_any(&["*", "&", "&&", "const"])).count();
        let words = self.at..first - marks;
        let is_static = self.find(words.clone(), &["static"]).is_some();
        let lifetime = if is_static { Lifetime::Static } else { Lifetime::Block };
        let is_wrapped = self.tokens[words.clone()].iter().any(|t| t.is_any(&["array", "Array"]));
        let is_container = self.find(words.clone(), &["<"]).is_some();
        let kind = self.declared_type(words);
        self.at = first - marks;
        self.types.insert(kind.name);
        self.declare_each(&kind, lifetime, (is_container, is_wrapped), out)
    }

    /// `a[2] = {…}, *p`, behind their type.
    pub fn declare_each(
        &mut self,
        common: &Type<'a>,
        lifetime: Lifetime,
        (is_container, is_wrapped): (bool, bool),
        out: &mut Vec<Statement<'a>>,
    ) -> Option<()> {
        let is_container = is_container || is_array_class(common.name);
        loop {
            let (target, mut kind) = self.declared_name(common.clone())?;
            let start = self.at;
            let mut value = match self.group("(") {
                // A prototype, or a constructor.
                Some(inner) => match self.arguments(inner) {
                    Some(mut only) if only.len() == 1 && !is_container => {
                        only.pop().map(|only| only.value)
                    }
                    Some(arguments) => {
                        let name = if is_container { "vector" } else { "constructor" };
                        let name = Expr { kind: Kind::Name(name), span: target.span };
                        Some(self.finish(start, Kind::Call(Box::new(name), arguments)))
                    }
                    None => return Some(()),
                },
                None if self.eat("=") || self.sees("{") => Some(self.expression()?),
                None => None,
            };
            let is_scalar = kind.sizes.is_empty() && !is_container && self.language == C;
            match value.as_mut().map(|value| &mut value.kind) {
                Some(Kind::Lambda(function)) => {
                    let (name, title) = (target.last_name()?, target.span);
                    let function = Function { name, title, ..std::mem::take(function) };
                    out.push(Statement::Function(Box::new(function)));
                    return Some(());
                }
                Some(list) if is_wrapped => unwrap_braces(list),
                // `double x{0.5}`
                Some(Kind::List(items)) if items.len() == 1 && is_scalar => value = items.pop(),
                _ => {}
            }
            kind.is_constant &= value.is_some() || kind.holding == Holding::Pointer;
            let shared = self.unions.contains(kind.name).then(|| vec![target.clone()]);
            out.push(Statement::Declare(Box::new(Declaration { target, kind, lifetime, value })));
            out.extend(
                shared.map(|variable| Statement::Volatile(variable, "a union is not followed")),
            );
            if !self.eat(",") {
                let is_prototype =
                    self.tokens[self.at - 1].is(")") && self.find(start..self.at, &["="]).is_none();
                let is_done = self.at >= self.end || is_prototype;
                return if is_done { Some(()) } else { self.fail("this is not understood") };
            }
        }
    }

    /// `*p`, `Class::a[2]` or `(*rows)[2]`, and what that makes of the type before it.
    fn declared_name(&mut self, mut kind: Type<'a>) -> Option<(Expr<'a>, Type<'a>)> {
        let bracket = self.peek().filter(|open| open.is("(")).map(|_| self.after(self.at));
        self.at += usize::from(bracket.is_some());
        while let Some(mark) = self.peek().filter(|mark| mark.is_any(&["*", "&", "&&", "const"])) {
            match mark.text {
                "*" => kind.holding = Holding::Pointer,
                "const" => kind.is_constant |= kind.holding != Holding::Pointer,
                _ => kind.holding = Holding::Reference,
            }
            self.at += 1;
        }
        self.eat_any(&["restrict", "__restrict", "__restrict__"]);
        let start = self.at;
        let mut target = self.name()?;
        self.angles();
        while self.eat("::") {
            let member = self.name()?.name()?;
            target = self.finish(start, Kind::Member(Box::new(target), member));
            self.angles();
        }
        self.at = bracket.unwrap_or(self.at);
        let mut sizes = Vec::new();
        while let Some(inner) = self.group("[") {
            sizes.push(self.slice(inner)?);
        }
        if !sizes.is_empty() && bracket.is_none() && self.language != Java {
            sizes.append(&mut kind.sizes);
            (kind.holding, kind.sizes) = (Holding::Array, sizes);
        }
        Some((target, kind))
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
                if let Some(Statement::Declare(declaration)) = out.last_mut()
                    && self.tokens[keyword].is("var")
                {
                    declaration.lifetime = Lifetime::Function;
                }
            }
            return Some(());
        }
        self.at = keyword + 1;
        let is_constant = !self.eat("mut") && self.language == Rust;
        self.eat("ref");
        self.bound(self.at, sign, is_constant, out)
    }

    pub fn bound(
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
        let is_constant = is_constant && sign.is_some();
        let kind = Type { storage, is_constant, is_inferred: true, ..Type::default() };
        out.push(Statement::declare(target, kind, value));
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
            function.parameters = self.parameters(inner);
        }
        let words = whole.start..name.unwrap_or(whole.start);
        function.returns = match language {
            C | Java => self.declared_type(words),
            Fortran | FixedFortran => Type { storage: self.type_of(words), ..Type::default() },
            _ => Type::default(),
        };
        // Julia's `where {T}`
        let generic = self.find(whole.clone(), &["where"]).map_or(0..0, |k| k + 1..whole.end);
        self.types.extend(self.tokens[generic].iter().map(|token| token.text));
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

    pub fn parameters(&mut self, inner: Stretch) -> Vec<Parameter<'a>> {
        let mut parameters = Vec::new();
        // A comma within a template parts nothing.
        let (mut angles, mut start) = (0, inner.start);
        for piece in self.split(inner, &[",", ";"]).into_iter().filter(|piece| !piece.is_empty()) {
            let sign = self.find(piece.clone(), &["="]);
            let head = piece.start..sign.unwrap_or(piece.end);
            let count = |mark: &str| {
                self.tokens[head.clone()].iter().filter(|token| token.is(mark)).count() as i32
            };
            let was_open = angles > 0;
            start = if was_open { start } else { piece.start };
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
            let span = name.map_or(self.span(&piece), |name| name.span);
            let name = name.map_or("_", |name| {
                if self.language == Mathematica {
                    name.text.split('_').next().unwrap_or("_")
                } else {
                    name.text
                }
            });
            let (name, kind) = match self.language {
                C | Java => {
                    self.typed_parameter(start..head.end).unwrap_or((name, Type::default()))
                }
                _ if name == "varargin"
                    || name != "_"
                        && self.find(head, &["*", "**", "..."]).is_some()
                        && self.language != Rust =>
                {
                    (name, Type::holding(Holding::Array))
                }
                _ => (name, Type { is_inferred: true, ..Type::default() }),
            };
            let default = sign.and_then(|sign| self.expression_in(sign + 1..piece.end));
            parameters.push(Parameter { name, span, kind, default });
        }
        parameters
    }

    fn typed_parameter(&mut self, stretch: Stretch) -> Option<(&'a str, Type<'a>)> {
        let mut declared = Vec::new();
        let trouble = self.trouble;
        self.within(stretch.clone(), |parser| parser.declarations(&mut declared));
        self.trouble = trouble;
        let Statement::Declare(declaration) = declared.pop()? else { return None };
        let mut kind = declaration.kind;
        kind.is_constant = self.declared_type(stretch).is_constant;
        kind.is_inferred |= self.template.contains(&kind.name);
        // C passes an array as a pointer to it.
        if kind.holding == Holding::Array {
            (kind.holding, kind.sizes) = (Holding::Pointer, Vec::new());
        }
        Some((declaration.target.name()?, kind))
    }
}

/// Whether a type with no template is an array all the same, as Eigen's `VectorXd` is.
fn is_array_class(name: &str) -> bool {
    name.contains("Mat") || name.contains("Vec")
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
