//! Blocks in braces: the C family, Rust and R.

use crate::input::source::syntax::language::Language::*;
use crate::input::source::syntax::parser::{Parser, Stretch};
use crate::input::source::syntax::text::lexer::Class;
use crate::input::source::syntax::tree::{
    Arm, Choice, Expr, Function, Kind, Loop, Operator, Range, Span, Statement,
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
            Expr { kind: Kind::Unknown, span: self.span(&stretch) }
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
            (";" | "}" | ",", _)
            | ("unsafe", Rust)
            | ("try" | "finally", C | Java | JavaScript) => return,
            _ if is_label => return self.at += 1,
            ("#", Rust) | ("@", Java) | ("template", C) => {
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
        let (mut is_assigned, mut has_list) = (false, false);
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
            has_list |= token.is("(") && !previous.is("pub");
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
            self.at = k;
            let inner = self.block()?;
            function.body.extend(self.braced(inner));
            match keyword {
                Some(keyword) => out.push(self.scope(keyword..k, function.body)),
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

    /// `head` starts with the keyword.
    pub fn scope(&mut self, head: Stretch, body: Vec<Statement<'a>>) -> Statement<'a> {
        let after_for = self.find(head.clone(), &["for"]).unwrap_or(head.start);
        let first = self.within(after_for + 1..head.end, |parser| {
            parser.angles();
            parser.name()
        });
        let (name, title) =
            first.map_or(("", Span::default()), |first| (first.name().unwrap_or(""), first.span));
        let bases = self.tokens[head].iter().skip(2).filter(|token| token.is_name());
        let parameters = bases.map(|base| (base.text, None)).collect();
        Statement::Scope(Box::new(Function {
            name,
            title,
            parameters,
            body,
            ..Function::default()
        }))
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
        out.push(Statement::Choice(Box::new(Choice { arms, falls_through: false, span })));
    }

    fn switch(&mut self, out: &mut Vec<Statement<'a>>) {
        let header = self.header();
        let span = self.span(&header);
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
            let title = self.tokens[label].last().map_or(Span::default(), |last| last.span);
            let condition =
                (!self.tokens[mark].is("default")).then_some(Expr { kind: Kind::Unknown, span });
            arms.push(Arm { condition, title, body: self.braced(body) });
        }
        out.push(Statement::Choice(Box::new(Choice { arms, falls_through, span })));
    }

    fn repetition(&mut self, keyword: &str, out: &mut Vec<Statement<'a>>) {
        let span = self.tokens[self.at - 1].span;
        let header =
            if matches!(keyword, "do" | "repeat") { self.at..self.at } else { self.header() };
        let (mut over, mut before, mut extra) = (None, Vec::new(), Vec::new());
        match &self.split(header.clone(), &[";"])[..] {
            [start, condition, step] => {
                self.simple(start.clone(), &mut before);
                let condition = self.condition(condition.clone(), &mut extra);
                self.simple(step.clone(), &mut extra);
                over = counter(&before, &condition, &extra);
                if over.is_some() {
                    (before, extra) = (Vec::new(), Vec::new());
                } else {
                    extra.push(Statement::Expr(condition));
                }
            }
            _ if keyword.starts_with("for") => {
                match self.find(header.clone(), &[":", "in", "of"]) {
                    Some(mark) if self.language.is_like_c() => {
                        over = self
                            .expression_in(mark.max(1) - 1..mark)
                            .zip(self.expression_in(mark + 1..header.end));
                        // A reference lets the body write the entries.
                        if self.find(header.start..mark, &["&"]).is_some()
                            && self.find(header.clone(), &["const"]).is_none()
                        {
                            over.iter_mut().for_each(|(_, x)| {
                                *x = Expr { span: x.span, kind: Kind::Address(Box::new(x.clone())) }
                            });
                        }
                    }
                    _ => over = self.loop_heads(header.clone()).and_then(|mut heads| heads.pop()),
                }
            }
            _ if header.is_empty() => {}
            _ => {
                let condition = self.condition(header.clone(), &mut extra);
                extra.push(Statement::Expr(condition));
            }
        }
        if over.is_none() && extra.is_empty() && keyword.starts_with("for") {
            extra.push(self.opaque(header));
        }
        let mut body = self.body();
        body.extend(extra);
        out.extend(before);
        out.push(Statement::Loop(Box::new(Loop { over, body, span })));
    }
}

/// The variable and the range of `for (i = first; i < last; i++)`.
fn counter<'a>(
    start: &[Statement<'a>],
    condition: &Expr<'a>,
    step: &[Statement<'a>],
) -> Option<(Expr<'a>, Expr<'a>)> {
    let (target, first) = match start {
        [Statement::Declare(declaration)] => (&declaration.target, declaration.value.as_ref()?),
        [Statement::Expr(Expr { kind: Kind::Assign(None, sides), .. })] => (&sides[0], &sides[1]),
        _ => return None,
    };
    let [Statement::Expr(Expr { kind: Kind::Assign(Some(change), sides), .. })] = step else {
        return None;
    };
    let Kind::Chain(left, rest) = &condition.kind else { return None };
    let [(comparison, last)] = &rest[..] else { return None };
    let step = match (change, comparison) {
        (Operator::Add, Operator::Less | Operator::AtMost) => sides[1].clone(),
        (Operator::Subtract, Operator::Greater | Operator::AtLeast) => {
            Expr { kind: Kind::Negative(Box::new(sides[1].clone())), ..sides[1] }
        }
        _ => return None,
    };
    let includes_last = matches!(comparison, Operator::AtMost | Operator::AtLeast);
    let range = Range {
        first: Some(first.clone()),
        last: Some(last.clone()),
        step: Some(step),
        includes_last,
    };
    let is_counter =
        target.name().is_some() && left.name() == target.name() && sides[0].name() == target.name();
    is_counter.then(|| {
        (target.clone(), Expr { kind: Kind::Range(Box::new(range)), span: condition.span })
    })
}
