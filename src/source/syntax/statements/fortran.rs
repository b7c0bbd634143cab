//! Fortran's blocks.

use super::lines::{Head, Line, Nest};
use crate::source::syntax::parser::{Parser, Stretch};
use crate::source::syntax::tree::{Arm, Expr, Holding, Kind, Range, Span, Statement, Type};

impl<'a> Parser<'_, 'a> {
    /// Keywords are not reserved, so `do = 1` and `if(2) = 1` are assignments.
    pub fn is_plain_assignment(&self) -> bool {
        let is_part = |&k: &usize| self.tokens[k].is_any(&["(", "%"]) || self.tokens[k - 1].is("%");
        self.outer(self.at + 1..self.end)
            .find(|k| !is_part(k))
            .is_some_and(|k| self.tokens[k].is("="))
    }

    /// `label` receives the label that ends a loop.
    pub fn fortran_line(&mut self, nest: &mut Nest<'a>, label: &mut usize) -> Line<'a> {
        if self.ahead(2).is_some() && self.ahead(1).is_some_and(|colon| colon.is(":")) {
            self.at += 2;
        }
        if self.is_plain_assignment() {
            return Line::Simple;
        }
        let (start, end) = (self.at, self.end);
        let second = self.ahead(1).map_or("", |token| token.text);
        let in_interface =
            nest.open.last().is_some_and(|open| matches!(open.keyword, "interface" | "abstract"));
        let keyword = self.tokens[start].text;
        self.at += 1;
        let line = match keyword {
            "if" | "elseif" | "else" if keyword != "else" || self.eat("if") => {
                let inner = self.group("(").unwrap_or(end..end);
                let condition = self.condition(inner, nest.body());
                let title = condition.span;
                if keyword != "if" {
                    Line::Arm(Some(condition), title)
                } else if self.sees("then") {
                    Line::Open(Head::Choice(Some(condition)))
                } else if self.peek().is_some_and(|label| label.text.parse::<u32>().is_ok()) {
                    // An arithmetic `if` has three labels in place of a statement.
                    let labels = self.tokens[self.rest()].iter().step_by(2).map(|label| label.text);
                    nest.body().push(Statement::Goto(labels.collect(), title));
                    Line::Nothing
                } else {
                    let mut body = Vec::new();
                    self.simple(self.rest(), &mut body);
                    let arms = vec![Arm { condition: Some(condition), title, body }];
                    nest.body().push(Statement::choice(arms, title));
                    Line::Nothing
                }
            }
            "else" | "elsewhere" => Line::Arm(None, Span::default()),
            "do" => {
                *label = second.parse().unwrap_or(0);
                self.at += usize::from(*label > 0);
                self.eat(",");
                Line::Open(match (self.eat("while"), self.at == end) {
                    (true, _) => Head::While(self.condition(self.rest(), nest.body())),
                    (_, true) => Head::While(Expr::whole(1, self.tokens[start].span)),
                    _ => Head::Loop(self.counter(self.rest()).into_iter().collect()),
                })
            }
            "where" | "forall" if second == "(" && self.after(start + 1) == end => {
                // The mask picks entries, so no path through the block is the program's.
                Line::Open(Head::Loop(Vec::new()))
            }
            "select" | "selectcase" => {
                self.eat_any(&["case", "type"]);
                let inner = self.group("(").unwrap_or(end..end);
                Line::Open(Head::Switch(self.condition(inner, nest.body())))
            }
            "case" | "class" if second == "default" => Line::Arm(None, Span::default()),
            "case" => self.case((start + 2).min(end - 1)..end - 1),
            "type" | "class" if second == "is" => self.case(self.rest()),
            "associate" => {
                let inner = self.group("(").unwrap_or(end..end);
                let pieces = self.split(inner, &[","]).into_iter();
                Line::Open(Head::Block(pieces.map(|piece| self.association(piece)).collect()))
            }
            // The `continue` of a labelled loop has closed it already.
            _ if keyword.starts_with("end") && keyword != "endfile" => {
                let is_labelled = self.tokens[start.max(1) - 1].text.parse()
                    == Ok(nest.open.last().map_or(0, |open| open.mark));
                if is_labelled && !self.tokens[start].starts_line {
                    Line::Nothing
                } else {
                    Line::Close
                }
            }
            "module" if second == "procedure" && in_interface => Line::Nothing,
            _ if self
                .find(start..end, &["subroutine", "function", "program"])
                .is_some_and(|k| k + 1 < end && self.find(start..k, &["::"]).is_none())
                || (keyword, second) == ("module", "procedure") =>
            {
                self.at = start;
                Line::Open(Head::Function(self.signature()))
            }
            "module" | "submodule" | "interface" | "abstract" | "enum" => {
                Line::Open(Head::Scope(start..end))
            }
            "type" if second != "(" => {
                Line::Open(Head::Scope(self.find(start..end, &["::"]).unwrap_or(start)..end))
            }
            "block" => Line::Open(Head::Block(Vec::new())),
            "contains" => Line::Nothing,
            _ => {
                self.at = start;
                return Line::Simple;
            }
        };
        self.at = end;
        line
    }

    /// `p => b` gives b a second name.
    pub fn association(&mut self, stretch: Stretch) -> Statement<'a> {
        let sides = self.find(stretch.clone(), &["=>"]).and_then(|k| {
            Some((self.expression_in(stretch.start..k)?, self.expression_in(k + 1..stretch.end)?))
        });
        let kind = Type { holding: Holding::Reference, ..Type::default() };
        match sides.filter(|(target, _)| target.name().is_some()) {
            Some((target, value)) => Statement::declare(target, kind, Some(value)),
            None => self.assigning_all(stretch, "this pointer is not followed"),
        }
    }

    /// `i = first, last, step`
    pub fn counter(&mut self, stretch: Stretch) -> Option<(Expr<'a>, Expr<'a>)> {
        let sign = self.find(stretch.clone(), &["="])?;
        let parts = self
            .split(sign + 1..stretch.end, &[","])
            .into_iter()
            .map(|part| self.expression_in(part));
        let mut parts = parts.collect::<Option<Vec<_>>>()?.into_iter();
        let range = Range {
            first: parts.next(),
            last: parts.next(),
            step: parts.next(),
            includes_last: true,
        };
        Some((
            self.expression_in(stretch.start..sign)?,
            Expr { kind: Kind::Range(Box::new(range)), span: self.span(&stretch) },
        ))
    }
}
