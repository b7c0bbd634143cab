//! Blocks that are made of lines: by indentation in Python, and up to `end` in the others.

use crate::source::syntax::language::Language::*;
use crate::source::syntax::parser::{MAX_DEPTH, Parser, Stretch};
use crate::source::syntax::text::lexer::Token;
use crate::source::syntax::tree::{Arm, Choice, Expr, Function, Loop, Passes, Span, Statement};

/// What a line does to the nesting.
pub(crate) enum Line<'a> {
    Simple,
    Open(Head<'a>),
    /// `else`, `elif` or `case`: another arm of the choice that is open.
    Arm(Option<Expr<'a>>, Span),
    Close,
    Nothing,
}

pub(crate) enum Head<'a> {
    /// With its first condition, until the first arm takes that.
    Choice(Option<Expr<'a>>),
    Switch(Expr<'a>),
    /// Outermost first; with none, it is not known how often the loop runs.
    Loop(Vec<(Expr<'a>, Expr<'a>)>),
    While(Expr<'a>),
    Try,
    Function(Function<'a>),
    /// The line, from its keyword.
    Scope(Stretch),
    /// Its statements simply run.
    Plain,
    /// Julia's `let`, with what it declares.
    Block(Vec<Statement<'a>>),
}

pub(crate) struct Open<'a> {
    head: Head<'a>,
    span: Span,
    /// Python's indentation, or the label that ends a Fortran loop.
    pub mark: usize,
    arms: Vec<Arm<'a>>,
    body: Vec<Statement<'a>>,
    pub keyword: &'a str,
}

/// The blocks that are open, above the statements of the top level.
#[derive(Default)]
pub(crate) struct Nest<'a> {
    top: Vec<Statement<'a>>,
    pub open: Vec<Open<'a>>,
    /// A decorator waits for its function.
    is_decorated: bool,
    /// The last function that was closed for want of an `end`, by its place at the top level.
    unended: Option<usize>,
}

impl<'a> Nest<'a> {
    /// An `end` that is left over shows that the functions since the unended one lie within that.
    fn end_outer(&mut self) {
        let Some(outer) = self.unended.take() else { return };
        let inner = self.top.split_off(outer + 1);
        if let Some(Statement::Function(function)) = self.top.last_mut() {
            function.body.extend(inner);
        }
    }

    pub fn body(&mut self) -> &mut Vec<Statement<'a>> {
        self.open.last_mut().map_or(&mut self.top, |open| &mut open.body)
    }
}

const JULIA_BLOCKS: [&str; 13] = [
    "function", "if", "for", "while", "let", "begin", "try", "struct", "module", "macro", "quote",
    "do", "type",
];

impl<'a> Parser<'_, 'a> {
    pub fn lined(&mut self, stretch: Stretch) -> Vec<Statement<'a>> {
        let mut nest = Nest::default();
        let read = self.within(stretch.clone(), |parser| {
            while parser.at < parser.end {
                parser.line(&mut nest)?;
            }
            Some(())
        });
        while !nest.open.is_empty() {
            self.close(&mut nest);
        }
        nest.top.extend(read.is_none().then(|| self.opaque(stretch)));
        nest.top
    }

    fn line(&mut self, nest: &mut Nest<'a>) -> Option<()> {
        let (start, language) = (self.at, self.language);
        let mut end = self.line_end(start, self.end);
        if matches!(language, Julia | Matlab) {
            end = self.find(start + 1..end, &["end", "else", "elseif"]).unwrap_or(end);
        }
        let first = &self.tokens[start];
        let (mut mark, mut label) = (0, None);
        if language == Python {
            mark = if first.starts_line { self.indentation(first.span) } else { usize::MAX };
            let is_arm = first.is_any(&["elif", "else", "except", "finally"]);
            while nest
                .open
                .last()
                .is_some_and(|open| open.mark > mark || (open.mark == mark && !is_arm))
            {
                self.close(nest);
            }
        }
        // Each reader leaves `at` behind what it took; the rest of the line is read afresh.
        let outer = std::mem::replace(&mut self.end, end);
        if language.is_fortran() {
            label = first.text.parse::<usize>().ok();
            self.at += usize::from(label.is_some());
            nest.body().extend(label.map(|_| Statement::Label(first.text)));
        }
        let (from, keyword) = (self.at, self.peek().map_or("", |token| token.text));
        let line = match language {
            _ if self.at == end => Line::Nothing,
            Python => self.python_line(nest),
            Julia | Matlab => self.keyword_line(nest),
            Mathematica => self.module_line(nest),
            Listing => self.listing_line(),
            _ => self.fortran_line(nest, &mut mark),
        };
        let span = self.span(&(from..end));
        let opened = |head| Open { head, span, mark, arms: Vec::new(), body: Vec::new(), keyword };
        match line {
            Line::Simple => {
                self.simple(self.rest(), nest.body());
                self.at = end;
            }
            Line::Open(_) if self.depth + nest.open.len() >= MAX_DEPTH => {
                self.trouble = None;
                return self.too_deep();
            }
            Line::Open(head) => nest.open.push(opened(head)),
            Line::Arm(condition, title) => match nest.open.last_mut() {
                Some(open) if matches!(open.head, Head::Choice(_) | Head::Switch(_)) => {
                    open.end_arm();
                    open.arms.push(Arm { condition, title, body: Vec::new() });
                }
                // A handler, or the `else` of a loop: it may run or not.
                _ => {
                    self.close(nest);
                    let head = Head::Choice(Some(Expr::unknown(span)));
                    nest.open.push(opened(head));
                }
            },
            Line::Close if nest.open.is_empty() => nest.end_outer(),
            Line::Close => self.close(nest),
            Line::Nothing => {}
        }
        while label.is_some() && nest.open.last().map(|open| open.mark) == label {
            self.close(nest);
        }
        self.views = self.views.filter(|&open| open < nest.open.len());
        (self.end, self.is_dotted) = (outer, false);
        if self.at >= end || self.at == start {
            self.at = end.max(start + 1).min(outer);
            (self.at == end).then(|| self.eat_any(&[";", ","]));
        }
        Some(())
    }

    fn indentation(&self, first: Span) -> usize {
        let margin = self.text.get(..first.start()).unwrap_or("").rsplit('\n').next().unwrap_or("");
        margin.chars().fold(0, |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 })
    }

    fn close(&mut self, nest: &mut Nest<'a>) {
        let Some(mut open) = nest.open.pop() else { return };
        if matches!(open.head, Head::Choice(_) | Head::Switch(_)) {
            open.end_arm();
        }
        let Open { head, span, arms, body, .. } = open;
        let repeated = |passes, body| vec![Statement::Loop(Box::new(Loop { passes, body, span }))];
        let statements = match head {
            Head::Choice(_) => vec![Statement::choice(arms, span)],
            Head::Switch(subject) => {
                let choice = Choice { subject: Some(subject), arms, falls_through: false, span };
                vec![Statement::Choice(Box::new(choice))]
            }
            Head::Loop(heads) if heads.is_empty() || heads.len() > 8 => {
                repeated(Passes::While(Expr::unknown(span), Vec::new()), body)
            }
            Head::Loop(heads) => heads
                .into_iter()
                .rev()
                .fold(body, |body, (target, all)| repeated(Passes::Each(target, all), body)),
            Head::While(condition) => repeated(Passes::While(condition, Vec::new()), body),
            Head::Try => vec![Statement::Try(body)],
            Head::Function(function) => {
                vec![Statement::Function(Box::new(Function { body, ..function }))]
            }
            Head::Scope(head) => vec![Statement::Scope(Box::new(self.scope(head, body)))],
            Head::Plain => body,
            Head::Block(declared) => vec![Statement::Block([declared, body].concat())],
        };
        nest.body().extend(statements);
    }

    fn python_line(&mut self, nest: &mut Nest<'a>) -> Line<'a> {
        self.eat("async");
        let (start, colon) = (self.at, self.find(self.rest(), &[":"]));
        let keyword = self
            .peek()
            .filter(|token| token.is_name() || token.is("@"))
            .map_or("", |token| token.text);
        let header = start + 1..colon.unwrap_or(start + 1).max(start + 1);
        let is_wrapped = keyword != "@" && std::mem::take(&mut nest.is_decorated);
        if self.tokens[self.rest()].iter().any(|token| token.is("yield")) {
            let mut open = nest.open.iter_mut().rev().map(|open| &mut open.head);
            if let Some(Head::Function(function)) =
                open.find(|head| matches!(head, Head::Function(_)))
            {
                function.is_wrapped = true;
            }
        }
        let line = match keyword {
            "@" => {
                let is_plain = |name: &Token<'_>| name.is_any(&["staticmethod", "classmethod"]);
                nest.is_decorated |= !self.ahead(1).is_some_and(is_plain);
                Line::Nothing
            }
            _ if colon.is_none() => return Line::Simple,
            "def" | "cdef" | "cpdef" => {
                let function = self.within(start..header.end, |parser| Some(parser.signature()));
                Line::Open(Head::Function(Function { is_wrapped, ..function.unwrap_or_default() }))
            }
            "class" => Line::Open(Head::Scope(start..header.end)),
            "if" => Line::Open(Head::Choice(Some(self.condition(header, nest.body())))),
            "elif" => {
                Line::Arm(Some(self.condition(header.clone(), nest.body())), self.span(&header))
            }
            "else" | "except" => Line::Arm(None, Span::default()),
            "for" => Line::Open(Head::Loop(self.loop_heads(header.clone()).unwrap_or_else(|| {
                nest.body().push(self.assigning_all(header, "this loop is not understood"));
                Vec::new()
            }))),
            "while" => Line::Open(Head::While(self.condition(header, nest.body()))),
            "try" => Line::Open(Head::Try),
            "with" => {
                let end = self.find(header.clone(), &["as"]).unwrap_or(header.end);
                self.simple(header.start..end, nest.body());
                Line::Open(Head::Plain)
            }
            "finally" => {
                self.close(nest);
                Line::Open(Head::Plain)
            }
            "match" if colon == Some(self.end - 1) => {
                Line::Open(Head::Switch(self.condition(header, nest.body())))
            }
            "case" if nest.open.last().is_some_and(|open| open.keyword == "match") => {
                self.case(header)
            }
            _ => return Line::Simple,
        };
        self.at = colon.filter(|_| keyword != "@").map_or(self.end, |colon| colon + 1);
        line
    }

    pub fn case(&mut self, label: Stretch) -> Line<'a> {
        Line::Arm(Some(self.labels(label.clone())), self.span(&label))
    }

    /// A line of Julia or MATLAB.
    fn keyword_line(&mut self, nest: &mut Nest<'a>) -> Line<'a> {
        let is_julia = self.language == Julia;
        let (start, end) = (self.at, self.end);
        let opens = |k: &usize| {
            let token = &self.tokens[*k];
            let is_word = *k > start
                && (self.tokens[k - 1].is(".") || (self.tokens[k - 1].is(":") && !token.is_spaced));
            token.is_any(&JULIA_BLOCKS)
                && !is_word
                && (!token.is("type")
                    || (*k > start && self.tokens[k - 1].is_any(&["abstract", "primitive"])))
        };
        let at =
            if is_julia { self.outer(self.rest()).find(opens).unwrap_or(start) } else { start };
        if self.sees("@") && self.ahead(1).is_some_and(|name| name.is("views")) {
            self.views = self.views.or(Some(nest.open.len()));
        }
        let keyword = if self.tokens[at].is_name() { self.tokens[at].text } else { "" };
        let is_assigned = self.tokens[..end].get(at + 1).is_some_and(|next| next.is("="));
        // In `x = if …`, x gets a value that is not followed.
        if self.find(start..at, &["=", "do"]).is_some() || keyword == "do" {
            let statement = self.opaque(start..at);
            nest.body().push(statement);
        }
        self.at = at + 1;
        // The header may share its line with the body.
        let mut header = |parser: &mut Self| {
            let rest = parser.rest();
            parser.value().unwrap_or_else(|| {
                parser.at = rest.end;
                parser.condition(rest, nest.body())
            })
        };
        let line = match (keyword, is_julia) {
            _ if is_assigned => Line::Simple,
            ("if", _) => return Line::Open(Head::Choice(Some(header(self)))),
            ("elseif", _) => {
                let condition = header(self);
                let title = condition.span;
                return Line::Arm(Some(condition), title);
            }
            ("else", _) | ("otherwise", false) => return Line::Arm(None, Span::default()),
            ("catch", _) => Line::Arm(None, Span::default()),
            ("for", _) | ("parfor", false) => {
                let inner = if is_julia { None } else { self.group("(") };
                let Some(heads) = self.loop_heads(inner.unwrap_or(self.rest())) else {
                    // The body may be on this line too.
                    let statement = self.opaque(self.rest());
                    nest.body().push(statement);
                    self.at = end;
                    return Line::Open(Head::Loop(Vec::new()));
                };
                Line::Open(Head::Loop(heads))
            }
            ("while", _) => return Line::Open(Head::While(header(self))),
            ("do", _) => Line::Open(Head::Loop(Vec::new())),
            ("switch", false) => Line::Open(Head::Switch(header(self))),
            ("case", false) => self.case(self.rest()),
            ("function", _) | ("macro" | "quote", true) => {
                // MATLAB's functions need no `end`.
                if !is_julia && nest.open.last().is_some_and(|open| open.keyword == "function") {
                    self.close(nest);
                    nest.unended = nest.top.len().checked_sub(1).filter(|_| nest.open.is_empty());
                }
                self.at = at;
                Line::Open(Head::Function(self.signature()))
            }
            ("struct" | "module" | "type", true) | ("classdef", false) => {
                Line::Open(Head::Scope(at..end))
            }
            ("begin", true) | ("unwind_protect", false) => return Line::Open(Head::Plain),
            ("try", _) => return Line::Open(Head::Try),
            ("properties" | "methods" | "arguments" | "events", false)
                if self.at == end
                    || nest.open.last().is_some_and(|open| open.keyword == "classdef") =>
            {
                Line::Open(Head::Plain)
            }
            ("let", true) => {
                let mut declared = Vec::new();
                self.simple(at..if at + 1 < end { end } else { at }, &mut declared);
                Line::Open(Head::Block(declared))
            }
            ("end", _) => return Line::Close,
            (
                "endif" | "endfor" | "endwhile" | "endfunction" | "endswitch" | "end_try_catch"
                | "end_unwind_protect" | "until",
                false,
            ) => Line::Close,
            _ => Line::Simple,
        };
        self.at = if matches!(line, Line::Simple) { start } else { end };
        if is_julia && matches!(line, Line::Simple) {
            return self.macro_line();
        }
        line
    }

    /// Macros before a statement leave it as it is, but `@.` turns it into one on entries.
    fn macro_line(&mut self) -> Line<'a> {
        while self.sees("@") && self.ahead(2).is_some_and(|next| next.is_spaced || next.is(".")) {
            if self.ahead(1).is_some_and(|name| {
                name.is_any(&["assert", "test", "show", "info", "warn", "error", "doc"])
            }) {
                self.at = self.end;
                return Line::Nothing;
            }
            self.is_dotted |= self.ahead(1).is_some_and(|name| name.is_any(&[".", ".."]));
            self.at += 2 + usize::from(self.ahead(2).is_some_and(|next| next.is(".")));
        }
        Line::Simple
    }

    /// Mathematica's `f[x_] := Module[{a = …}, …]`, whose arguments are statements.
    fn module_line(&mut self, nest: &mut Nest<'a>) -> Line<'a> {
        let keyword = self.find(self.rest(), &["Module", "With", "Block"]);
        let Some(k) = keyword.filter(|&k| {
            k + 2 < self.end && self.after(k + 1) == self.end && self.tokens[k + 2].is("{")
        }) else {
            return Line::Simple;
        };
        let mut function =
            self.within(self.at..k, |parser| Some(parser.signature())).unwrap_or_default();
        for piece in self.split(self.inside(k + 2), &[","]) {
            let (sign, body) = (self.find(piece.clone(), &["="]), &mut function.body);
            if self.within(piece.clone(), |own| own.bound(piece.start, sign, false, body)).is_none()
            {
                self.simple(piece, body);
            }
        }
        for piece in self.split(self.after(k + 2)..self.end - 1, &[",", ";"]) {
            let body = self
                .find(piece.clone(), &["Module", "With", "Block"])
                .map(|_| self.lined(piece.clone()));
            match body {
                Some(body) => function.body.extend(body),
                None => self.simple(piece, &mut function.body),
            }
        }
        nest.body().push(Statement::Function(Box::new(function)));
        self.at = self.end;
        Line::Nothing
    }

    fn listing_line(&mut self) -> Line<'a> {
        // The full stop that ends a printed listing, and Maple's colon.
        self.end -= usize::from(self.tokens[self.end - 1].is_any(&[".", ":"]));
        if self.at == self.end { Line::Nothing } else { Line::Simple }
    }
}

impl Open<'_> {
    fn end_arm(&mut self) {
        let body = std::mem::take(&mut self.body);
        match (self.arms.last_mut(), &mut self.head) {
            (Some(arm), _) => arm.body = body,
            (None, Head::Choice(first @ Some(_))) => {
                let title = first.as_ref().map_or(Span::default(), |condition| condition.span);
                self.arms.push(Arm { condition: first.take(), title, body });
            }
            _ => {}
        }
    }
}
