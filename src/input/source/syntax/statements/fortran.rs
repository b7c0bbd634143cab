//! Fortran's statements.

use super::lines::{Head, Line, Nest};
use crate::input::source::syntax::parser::{Parser, Stretch};
use crate::input::source::syntax::tree::{
    Arm, Choice, Declaration, Expr, Kind, Range, Span, Statement, Storage,
};

const TYPES: [&str; 11] = [
    "real",
    "double",
    "doubleprecision",
    "integer",
    "logical",
    "character",
    "complex",
    "type",
    "class",
    "dimension",
    "procedure",
];

impl<'a> Parser<'_, 'a> {
    /// Keywords are not reserved, so `do = 1` and `if(2) = 1` are assignments.
    fn is_plain_assignment(&self) -> bool {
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
                } else {
                    let mut body = Vec::new();
                    self.simple(self.rest(), &mut body);
                    let arms = vec![Arm { condition: Some(condition), title, body }];
                    nest.body().push(Statement::Choice(Box::new(Choice {
                        arms,
                        falls_through: false,
                        span: title,
                    })));
                    Line::Nothing
                }
            }
            "else" | "elsewhere" => Line::Arm(None, Span::default()),
            "do" => {
                *label = second.parse().unwrap_or(0);
                self.at += usize::from(*label > 0);
                self.eat(",");
                Line::Open(Head::Loop(self.counter(self.rest()).into_iter().collect()))
            }
            "where" | "forall" if second == "(" && self.after(start + 1) == end => {
                Line::Open(Head::Choice(Some(Expr {
                    kind: Kind::Unknown,
                    span: self.span(&(start..end)),
                })))
            }
            "select" | "selectcase" => Line::Open(Head::Choice(None)),
            "case" | "class" if second == "default" => Line::Arm(None, Span::default()),
            "case" => self.case(start + 2..(end - 1).max(start + 2).min(end)),
            "type" | "class" if second == "is" => self.case(self.rest()),
            "associate" => {
                let inner = self.group("(").unwrap_or(end..end);
                for piece in self.split(inner, &[","]).into_iter().filter(|piece| piece.len() > 2) {
                    let target = self.expression_in(piece.start..piece.start + 1);
                    let statement = match target.zip(self.expression_in(piece.start + 2..piece.end))
                    {
                        Some((target, value)) => Statement::Declare(Box::new(Declaration {
                            target,
                            storage: None,
                            is_constant: false,
                            is_reference: true,
                            sizes: Vec::new(),
                            value: Some(value),
                        })),
                        None => self.assigning_all(piece, "this is not understood"),
                    };
                    nest.body().push(statement);
                }
                Line::Open(Head::Plain)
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
            "block" => Line::Open(Head::Block),
            "contains" => Line::Nothing,
            _ => {
                self.at = start;
                return Line::Simple;
            }
        };
        self.at = end;
        line
    }

    /// `i = first, last, step`
    fn counter(&mut self, stretch: Stretch) -> Option<(Expr<'a>, Expr<'a>)> {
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

    pub fn fortran_statement(&mut self, out: &mut Vec<Statement<'a>>) -> Option<()> {
        if self.is_plain_assignment() {
            return self.assignments(out);
        }
        let whole = self.rest();
        let keyword = self.name()?.name()?;
        match keyword {
            "call" => out.push(Statement::Expr(self.expression_in(self.rest())?)),
            "implicit" => out.extend(self.type_of(self.rest()).map(Statement::Implicit)),
            "parameter" => {
                let inner = self.group("(")?;
                self.entities(inner, (None, true), Vec::new(), out)?
            }
            "allocate" => {
                let inner = self.group("(")?;
                for piece in self.split(inner, &[","]) {
                    match self.expression_in(piece.clone()).map(|x| x.kind) {
                        Some(Kind::Call(target, sizes)) => out.push(Statement::Expr(Expr::assign(
                            *target,
                            Expr::call(
                                "alloc",
                                sizes.into_iter().map(|size| size.value).collect(),
                                self.span(&piece),
                            ),
                        ))),
                        _ if self.tokens[piece].first().is_some_and(|key| key.is("source")) => {
                            out.push(self.assigning_all(whole.clone(), "this is not understood"))
                        }
                        _ => {}
                    }
                }
            }
            "data" => match self.data() {
                Some(statements) => out.extend(statements),
                None => {
                    out.push(self.assigning_all(whole, "this form of `data` is not understood"))
                }
            },
            "read" | "equivalence" => {
                out.push(self.assigning_all(self.rest(), "this may change it"))
            }
            "write" | "print" | "format" | "save" | "public" | "private" | "external"
            | "intrinsic" | "common" | "deallocate" | "import" | "open" | "close" => {}
            _ if TYPES.contains(&keyword) => {
                let storage = self.type_of(whole.clone());
                let colons = self.find(whole.clone(), &["::"]);
                let attributes = whole.start..colons.unwrap_or(whole.start);
                let mut sizes = Vec::new();
                if let Some(k) = self.find(attributes.clone(), &["dimension"]) {
                    self.at = k + 1;
                    sizes = self.sizes()?;
                }
                self.at = whole.start + 1;
                self.eat("precision");
                self.at += 2 * usize::from(self.sees("*"));
                self.group("(");
                let is_constant = self.find(attributes, &["parameter"]).is_some();
                self.entities(
                    colons.map_or(self.rest().start, |k| k + 1)..whole.end,
                    (storage, is_constant),
                    sizes,
                    out,
                )?
            }
            // `p => b` gives b a second name.
            _ if self.sees("=>") => {
                let (target, value) = (
                    self.expression_in(whole.start..self.at)?,
                    self.expression_in(self.at + 1..self.end),
                );
                out.push(Statement::Declare(Box::new(Declaration {
                    target,
                    storage: None,
                    is_constant: false,
                    is_reference: true,
                    sizes: Vec::new(),
                    value,
                })));
            }
            _ => return None,
        }
        Some(())
    }

    /// `real` is single precision unless it names another kind.
    fn type_of(&self, stretch: Stretch) -> Option<Storage> {
        let words: Vec<&str> = self.tokens[stretch]
            .iter()
            .take(6)
            .map(|token| token.text)
            .filter(|word| !matches!(*word, "kind" | "="))
            .collect();
        match words[..] {
            ["integer", ..] => Some(Storage::Integer),
            ["real", "*" | "(", "4" | "sp" | "real32" | "r4", ..] | ["real", "(", _, "-", ..] => {
                Some(Storage::Single)
            }
            ["real", "*" | "(", ..] | ["double" | "doubleprecision", ..] => Some(Storage::Double),
            ["real", ..] => Some(Storage::Single),
            _ => None,
        }
    }

    fn sizes(&mut self) -> Option<Vec<Expr<'a>>> {
        let Some(inner) = self.group("(") else { return Some(Vec::new()) };
        let unknown = |span| Expr { kind: Kind::Unknown, span };
        Some(
            self.split(inner, &[","])
                .into_iter()
                .map(|size| self.slice(size.clone()).unwrap_or(unknown(self.span(&size))))
                .collect(),
        )
    }

    /// `a(2, 2) = …, b`
    fn entities(
        &mut self,
        stretch: Stretch,
        (storage, is_constant): (Option<Storage>, bool),
        sizes: Vec<Expr<'a>>,
        out: &mut Vec<Statement<'a>>,
    ) -> Option<()> {
        for piece in self.split(stretch, &[","]) {
            let declaration = self.within(piece.clone(), |parser| {
                let (target, own) = (parser.name()?, parser.sizes()?);
                let value = match parser.at < parser.end {
                    true => Some(parser.eat("=").then(|| parser.expression_in(parser.rest()))??),
                    false => None,
                };
                let sizes = if own.is_empty() { sizes.clone() } else { own };
                Some(Declaration {
                    target,
                    storage,
                    is_constant,
                    is_reference: false,
                    sizes,
                    value,
                })
            });
            out.push(declaration.map_or_else(
                || {
                    self.assigning_all(
                        piece.start..piece.end.min(piece.start + 1),
                        "its value is not understood",
                    )
                },
                |found| Statement::Declare(Box::new(found)),
            ));
        }
        Some(())
    }

    /// `data a, b(1) /3*0d0, 1d0/, c /…/`, as assignments from a call that deals the values out.
    fn data(&mut self) -> Option<Vec<Statement<'a>>> {
        let mut out = Vec::new();
        for pair in self.split(self.rest(), &["/"]).chunks_exact(2) {
            let mut lists = [Vec::new(), Vec::new()];
            for (list, stretch) in lists.iter_mut().zip(pair) {
                for piece in self
                    .split(stretch.clone(), &[","])
                    .into_iter()
                    .filter(|piece| !piece.is_empty())
                {
                    let (span, first) = (self.span(&piece), &self.tokens[piece.start]);
                    list.push(match self.find(piece.clone(), &["*"]) {
                        Some(k) => Expr {
                            kind: Kind::Repeat(Box::new([
                                self.expression_in(k + 1..piece.end)?,
                                self.expression_in(piece.start..k)?,
                            ])),
                            span,
                        },
                        None if first.is("(") => self.implied_section(piece)?,
                        None => self.expression_in(piece)?,
                    });
                }
            }
            let ([mut targets, values], span) = (lists, self.span(&pair[1]));
            let target = match targets.len() {
                1 => targets.pop()?,
                _ => Expr { kind: Kind::List(targets), span: self.span(&pair[0]) },
            };
            out.push(Statement::Expr(Expr::assign(target, Expr::call("//", values, span))));
        }
        Some(out)
    }

    /// `(a(2, j), j = 1, 3)` is the section `a(2, 1:3)`.
    fn implied_section(&mut self, piece: Stretch) -> Option<Expr<'a>> {
        let inner = piece.start + 1..piece.end - 1;
        let comma = self.find(inner.clone(), &[","])?;
        let (mut entry, (counter, range)) =
            (self.expression_in(inner.start..comma)?, self.counter(comma + 1..inner.end)?);
        let Kind::Call(_, indices) = &mut entry.kind else { return None };
        indices.iter_mut().find(|index| index.value.name() == counter.name())?.value = range;
        (!entry.mentions(counter.name()?)).then_some(entry)
    }
}
