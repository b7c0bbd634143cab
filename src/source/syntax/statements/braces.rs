//! Blocks in braces: the C family, Rust and R.

use crate::source::syntax::language::Language::*;
use crate::source::syntax::parser::{Parser, Stretch};
use crate::source::syntax::text::lexer::Class;
use crate::source::syntax::tree::{
    Arm, Choice, Expr, Function, Holding, Kind, Lifetime, Loop, Parameter, Passes, Span, Statement,
    Storage, Type,
};

const SCOPES: [&str; 10] = [
    "class",
    "struct",
    "namespace",
    "union",
    "interface",
    "enum",
    "mod",
    "impl",
    "trait",
    "record",
];

impl<'a> Parser<'_, 'a> {
    pub fn braced(&mut self, stretch: Stretch) -> Vec<Statement<'a>> {
        let body = self.within(stretch.clone(), |parser| {
            let mut out = Vec::new();
            while parser.at < parser.end {
                parser.statement(&mut out);
            }
            Some(out)
        });
        body.unwrap_or_else(|| vec![self.opaque(stretch)])
    }

    /// Takes a block; one that a fragment leaves open runs to the end.
    fn block(&mut self) -> Option<Stretch> {
        let open = self.peek().filter(|token| token.is_any(&["{", "#{"]))?;
        let close =
            Some(open.partner as usize).filter(|close| (self.at + 1..self.end).contains(close));
        let start = std::mem::replace(&mut self.at, close.map_or(self.end, |close| close + 1));
        Some(start + 1..close.unwrap_or(self.end))
    }

    /// The block or the single statement under an `if` or a loop.
    fn body(&mut self) -> Vec<Statement<'a>> {
        let (mut out, start) = (Vec::new(), self.at);
        // What `#if` holds is no scope.
        if self.sees("#{") || (self.sees("{") && self.language == R) {
            return self.block().map_or(out, |inner| self.braced(inner));
        }
        if self.at < self.end
            && self
                .deeper(|parser| {
                    let _: () = parser.statement(&mut out);
                    Some(())
                })
                .is_none()
        {
            self.at = self.end;
            out.push(self.opaque(start..self.end));
        }
        out
    }

    /// What stands between a keyword and its block.
    fn header(&mut self) -> Stretch {
        self.eat("constexpr");
        if self.language != Rust {
            return self.group("(").unwrap_or(self.at..self.at);
        }
        let open = self.find(self.rest(), &["{"]).unwrap_or(self.end);
        std::mem::replace(&mut self.at, open)..open
    }

    /// A condition that cannot be parsed is unknown, and its side effects go to `out`.
    pub fn condition(&mut self, stretch: Stretch, out: &mut Vec<Statement<'a>>) -> Expr<'a> {
        self.trouble = None;
        self.expression_in(stretch.clone()).unwrap_or_else(|| {
            if self.tokens[stretch.clone()].iter().any(|token| self.is_assignment(token)) {
                out.push(self.opaque(stretch.clone()));
            }
            Expr::unknown(self.span(&stretch))
        })
    }

    fn statement(&mut self, out: &mut Vec<Statement<'a>>) {
        let (start, language) = (self.at, self.language);
        let first = &self.tokens[start];
        let is_label = first.is_name()
            && self.ahead(1).is_some_and(|next| next.is(":"))
            && language.is_like_c();
        if let Some(inner) = self.block() {
            let body = self.braced(inner);
            return out.push(Statement::Block(body));
        }
        self.at += 1;
        match (first.text, language) {
            _ if first.class == Class::Text => self.at -= 1,
            (";" | "}" | ",", _) | ("unsafe", Rust) | ("finally", Java | JavaScript) => return,
            ("try", C | Java | JavaScript) if self.sees("{") => {
                let body = self.body();
                return out.push(Statement::Try(body));
            }
            _ if is_label => {
                self.at += 1;
                return out.push(Statement::Label(first.text));
            }
            ("template", C) => {
                let inner = self.angles().unwrap_or_default();
                let pairs = self.tokens[inner].windows(2);
                let named = pairs.filter(|pair| pair[0].is_any(&["class", "typename"]));
                self.template = named.map(|pair| pair[1].text).collect();
                return self.types.extend(&self.template);
            }
            ("#", Rust) | ("@", Java) => {
                self.eat("!");
                (language == Java).then(|| self.name());
                self.group(if language == Rust { "[" } else { "(" }).or_else(|| self.angles());
                return;
            }
            ("if", _) => return self.conditional(out),
            ("switch", C | Java | JavaScript) | ("match", Rust) => return self.switch(out),
            ("for" | "foreach" | "while", _)
            | ("do" | "catch", C | Java | JavaScript)
            | ("loop", Rust)
            | ("repeat", R) => {
                return self.repetition(first.text, out);
            }
            _ => self.at -= 1,
        }
        let end = match language {
            R => self
                .outer(start..self.line_end(start, self.end))
                .skip(1)
                .find(|&k| self.tokens[k].is("else") && self.find(start..k, &["if"]).is_none())
                .unwrap_or(self.line_end(start, self.end)),
            _ => match self.definition(out) {
                Some(end) => end,
                None => return,
            },
        };
        self.simple(start..end, out);
        self.at = end.max(start + 1);
        self.eat(";");
    }

    /// Reads a function, a class or a macro that holds a block. If there is none, gives the end
    /// of the simple statement that starts here.
    fn definition(&mut self, out: &mut Vec<Statement<'a>>) -> Option<usize> {
        let (start, language) = (self.at, self.language);
        let (mut is_assigned, mut has_list, mut angles) = (false, false, 0);
        for k in self.outer(self.rest()) {
            let (token, previous) = (&self.tokens[k], &self.tokens[k.max(1) - 1]);
            let is_macro = self.tokens[start].is_name() && k == start + 1 && token.is("(");
            // ADD_TABLE(NAME, { statements })
            let inner = self.inside(k);
            if is_macro
                && let Some(open) =
                    self.find(inner.clone(), &["{"]).filter(|&open| self.tokens[open - 1].is(","))
                && self.find(self.inside(open), &[";"]).is_some()
            {
                let body = self.braced(self.inside(open));
                out.push(Statement::Function(Box::new(Function {
                    title: self.tokens[inner.start].span,
                    body,
                    ..Function::default()
                })));
                self.at = self.after(k);
                return None;
            }
            // A macro or a line of a fragment that has no semicolon.
            let starts_statement = token.starts_line && k > start && previous.ends_operand() && {
                let sign =
                    self.outer(k + 1..self.end).find(|&j| !self.tokens[j].is_any(&["[", "("]));
                let is_assignment = token.is_name() && sign.is_some_and(|j| self.tokens[j].is("="));
                token.is_any(&["if", "for", "while", "switch", "return", "case"]) && !is_assigned
                    || (is_assigned && (is_assignment || language == JavaScript && token.is_name()))
                    || (k == self.after(start + 1)
                        && self.tokens[start + 1].is("(")
                        && token.is_name()
                        && !token.is_any(&["const", "noexcept", "throws", "override"]))
            };
            if token.is(";") || starts_statement || token.is("}") {
                return Some(k);
            }
            is_assigned |= (self.is_assignment(token)
                && !previous.is("operator")
                && self.find(start..k, &["<"]).is_none_or(|_| {
                    language != Rust
                        || !self.tokens[start].is_any(&["impl", "fn", "pub"])
                        || self.find(start..k, &["const", "static"]).is_some()
                }))
                || token.is("return");
            angles +=
                i32::from(token.is("<") && !previous.is("operator")) - i32::from(token.is(">"));
            has_list |= token.is("(") && !previous.is("pub") && angles <= 0;
            if !token.is("{") || is_assigned {
                continue;
            }
            let keyword = self.find(start..k, &SCOPES).filter(|_| {
                self.find(start..k, &["fn"]).is_none() && !(has_list && previous.is(")"))
            });
            let has_statements = self.find(self.inside(k), &[";"]).is_some();
            // In `Name() : member{…} {`, the last block is the body.
            let is_member = has_list
                && language == C
                && self.tokens.get(self.after(k)).is_some_and(|next| next.is_any(&[",", "{"]))
                && !previous.is(")");
            let is_function =
                if language == Rust { self.find(start..k, &["fn"]).is_some() } else { has_list };
            if is_member
                || !(is_function
                    || has_statements
                    || keyword.is_some()
                    || self.tokens[start].is("extern"))
            {
                continue;
            }
            let mut function =
                self.within(start..k, |parser| Some(parser.signature())).unwrap_or_default();
            let initialisers = self
                .find(start..k, &[":"])
                .filter(|_| is_function && language == C && keyword.is_none());
            for piece in initialisers.map_or(Vec::new(), |colon| self.split(colon + 1..k, &[","])) {
                function.body.extend(self.initialiser(piece));
            }
            function.returns.is_inferred |= self.template.contains(&function.returns.name);
            self.template.clear();
            self.at = k;
            let inner = self.block()?;
            function.body.extend(self.braced(inner));
            match keyword {
                Some(keyword) => self.class(start..k, keyword, function.body, out),
                None if is_function => out.push(Statement::Function(Box::new(function))),
                None => out.extend(function.body),
            }
            return None;
        }
        Some(self.end)
    }

    /// `b{0.5, 0.5}` or `Base(…)`, before the body of a constructor.
    fn initialiser(&mut self, piece: Stretch) -> Option<Statement<'a>> {
        self.within(piece, |parser| {
            let start = parser.at;
            let target = parser.name()?;
            let is_single =
                parser.sees("(") && parser.find(parser.at + 1..parser.end - 1, &[","]).is_none();
            if is_single || parser.sees("{") {
                return Some(Statement::Expr(Expr::assign(target, parser.primary()?)));
            }
            parser.at = start;
            parser.expression().map(Statement::Expr)
        })
    }

    /// A class, with the variables or the names of types that C declares behind its block.
    fn class(
        &mut self,
        head: Stretch,
        keyword: usize,
        body: Vec<Statement<'a>>,
        out: &mut Vec<Statement<'a>>,
    ) {
        let mut scope = self.scope(keyword..head.end, body);
        let is_record =
            self.language == C && self.tokens[keyword].is_any(&["struct", "class", "union"]);
        let end = self.find(self.rest(), &[";"]).filter(|&end| is_record && end > self.at);
        let is_typedef = self.tokens[head.start].is("typedef");
        if let (Some(end), true, "") = (end, is_typedef, scope.name) {
            (scope.name, scope.title) = (self.tokens[end - 1].text, self.tokens[end - 1].span);
        }
        let kind = Type { name: scope.name, ..self.declared_type(head.start..keyword) };
        self.unions.extend(self.tokens[keyword].is("union").then_some(scope.name));
        let is_open = scope.name.is_empty() && self.tokens[keyword].is("namespace");
        out.push(Statement::Scope(Box::new(scope)));
        out.extend(is_open.then_some(Statement::Use("", None)));
        let Some(end) = end else { return };
        let mut declared = Vec::new();
        let declare = |parser: &mut Self| {
            parser.declare_each(&kind, Lifetime::Block, (false, false), &mut declared)
        };
        if self.within(self.at..end, declare).is_none() {
            return;
        }
        self.at = end;
        for statement in declared {
            match statement {
                Statement::Declare(alias) if is_typedef => {
                    self.define_type(alias.target.name().unwrap_or(""), alias.kind)
                }
                variable => out.push(variable),
            }
        }
    }

    /// `head` starts with the keyword.
    pub fn scope(&mut self, head: Stretch, body: Vec<Statement<'a>>) -> Function<'a> {
        let after_for = self.find(head.clone(), &["for"]).unwrap_or(head.start);
        let first = self.within(after_for + 1..head.end, |parser| {
            parser.angles();
            parser.name()
        });
        let (name, title) =
            first.map_or(("", Span::default()), |first| (first.name().unwrap_or(""), first.span));
        let bases = self.tokens[head].iter().skip(2).filter(|token| token.is_name());
        let parameter = |name| Parameter { name, ..Parameter::default() };
        let parameters = bases.map(|base| parameter(base.text)).collect();
        Function { name, title, parameters, body, ..Function::default() }
    }

    fn conditional(&mut self, out: &mut Vec<Statement<'a>>) {
        let (mut arms, span) = (Vec::new(), self.tokens[self.at - 1].span);
        loop {
            let header = self.header();
            let condition = self.condition(header, out);
            arms.push(Arm { title: condition.span, condition: Some(condition), body: self.body() });
            if !self.eat("else") {
                break;
            } else if !self.eat("if") {
                arms.push(Arm { condition: None, title: Span::default(), body: self.body() });
                break;
            }
        }
        out.push(Statement::choice(arms, span));
    }

    fn switch(&mut self, out: &mut Vec<Statement<'a>>) {
        let header = self.header();
        let (span, subject) = (self.span(&header), Some(self.condition(header, out)));
        let inner = self.block().unwrap_or(self.at..self.at);
        let mut arms: Vec<Arm<'a>> = Vec::new();
        let marks: Vec<usize> = self
            .outer(inner.clone())
            .filter(|&k| self.tokens[k].is_any(&["case", "default", "=>"]))
            .collect();
        let (mut next, mut falls_through) = (inner.start, self.language != Rust);
        for (n, &mark) in marks.iter().enumerate() {
            let stop = marks.get(n + 1).copied().unwrap_or(inner.end);
            let (label, body) = if self.language == Rust {
                let end = match self.tokens.get(mark + 1).is_some_and(|open| open.is("{")) {
                    true => self.after(mark + 1),
                    false => self.find(mark..stop, &[","]).unwrap_or(stop),
                };
                (std::mem::replace(&mut next, end).min(mark)..mark, mark + 1..end)
            } else {
                let colon = self.find(mark..stop, &[":"]).or_else(|| {
                    falls_through = false;
                    self.find(mark..stop, &["->"])
                });
                let colon = colon.unwrap_or(mark);
                (mark + 1..colon.max(mark + 1), colon + 1..stop)
            };
            let last = self.tokens[label.clone()].last();
            let title = last.map_or(Span::default(), |last| last.span);
            let is_default = self.tokens[mark].is("default") || last.is_some_and(|t| t.is("_"));
            let condition = (!is_default).then(|| self.labels(label));
            arms.push(Arm { condition, title, body: self.braced(body) });
        }
        out.push(Statement::Choice(Box::new(Choice { subject, arms, falls_through, span })));
    }

    /// The labels of a `case`. A name in a pattern is a variable, and gets a value that is not known.
    pub fn labels(&mut self, stretch: Stretch) -> Expr<'a> {
        let is_pattern = matches!(self.language, Python | Rust);
        let has_name = self.tokens[stretch.clone()].iter().any(|token| token.is_name());
        let labels = (!(is_pattern && has_name)).then(|| self.tuple(stretch.clone())).flatten();
        let (span, tokens) = (self.span(&stretch), self.tokens);
        let is_variable = |&k: &usize| {
            let is_path = tokens[k - 1].is_any(&[".", "::"])
                || tokens.get(k + 1).is_some_and(|next| next.is_any(&[".", "::", "(", "{"]));
            is_pattern
                && !is_path
                && tokens[k].is_name()
                && !tokens[k].text.starts_with(char::is_uppercase)
        };
        let pattern =
            stretch.start.max(1)..self.find(stretch.clone(), &["if"]).unwrap_or(stretch.end);
        let variable = |k: usize| Expr { kind: Kind::Name(tokens[k].text), span: tokens[k].span };
        let variables = Kind::List(pattern.filter(is_variable).map(variable).collect());
        labels.unwrap_or(Expr::assign(Expr { kind: variables, span }, Expr::unknown(span)))
    }

    fn repetition(&mut self, keyword: &str, out: &mut Vec<Statement<'a>>) {
        let span = self.tokens[self.at - 1].span;
        let is_bare = matches!(keyword, "do" | "repeat");
        let header = if is_bare { self.at..self.at } else { self.header() };
        let (mut before, mut step) = (Vec::new(), Vec::new());
        let test =
            |parser: &mut Self, stretch: Stretch, step: &mut Vec<Statement<'a>>| match stretch
                .is_empty()
            {
                true => Expr::whole(1, span),
                false => parser.condition(stretch, step),
            };
        let mut passes = match &self.split(header.clone(), &[";"])[..] {
            [start, condition, last] => {
                self.simple(start.clone(), &mut before);
                self.simple(last.clone(), &mut step);
                Passes::While(test(self, condition.clone(), &mut step), step)
            }
            _ if keyword == "catch" => Passes::While(Expr::unknown(span), step),
            _ if keyword.starts_with("for") => self
                .each(header.clone())
                .unwrap_or_else(|| Passes::While(Expr::unknown(span), vec![self.opaque(header)])),
            _ => Passes::While(test(self, header, &mut step), step),
        };
        let mut body = self.body();
        if keyword == "do" && self.eat("while") {
            let header = self.header();
            passes = Passes::Again(test(self, header, &mut body));
        }
        let has_own_counter = matches!(before.first(), Some(Statement::Declare(_)));
        before.push(Statement::Loop(Box::new(Loop { passes, body, span })));
        out.extend(if has_own_counter { vec![Statement::Block(before)] } else { before });
    }

    /// `x in xs`, or the C family's `double &x : xs`.
    fn each(&mut self, header: Stretch) -> Option<Passes<'a>> {
        if !self.language.is_like_c() {
            return self.loop_heads(header)?.pop().map(|(target, all)| Passes::Each(target, all));
        }
        let mark = self.find(header.clone(), &[":", "in", "of"]).filter(|&k| k > header.start)?;
        // JavaScript's `in` gives the keys.
        (self.language != JavaScript || self.tokens[mark].is("of")).then_some(())?;
        let (target, all) =
            (self.expression_in(mark - 1..mark)?, self.expression_in(mark + 1..header.end)?);
        let (span, kind) = (all.span, self.declared_type(header.start..mark - 1));
        let kind = match (kind.holding, kind.storage) {
            (Holding::Reference, _) => Kind::Address(Box::new(all)),
            (_, Some(Storage::Integer | Storage::Bounded(..) | Storage::Double))
                if self.language == C =>
            {
                Kind::Cast(kind.storage?, Box::new(all))
            }
            _ => all.kind,
        };
        Some(Passes::Each(target, Expr { kind, span }))
    }
}
