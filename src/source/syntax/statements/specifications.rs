//! Fortran's statements that hold no block. Most of them declare variables.

use crate::source::syntax::parser::{Parser, Stretch};
use crate::source::syntax::tree::{
    Declaration, Expr, Holding, Kind, Lifetime, Statement, Storage, Type,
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
    pub fn fortran_statement(&mut self, out: &mut Vec<Statement<'a>>) -> Option<()> {
        let whole = self.rest();
        if self.is_plain_assignment() {
            return self.assignments(out);
        }
        let keyword = self.name()?.name()?;
        match keyword {
            "call" => {
                let call = self.expression_in(self.rest())?;
                let (is_bare, span) = (!matches!(call.kind, Kind::Call(..)), call.span);
                let kind = if is_bare { Kind::Call(Box::new(call), Vec::new()) } else { call.kind };
                out.push(Statement::Expr(Expr { kind, span }))
            }
            "use" => out.push(self.used_module()?),
            "implicit" => self.implicit(out),
            "parameter" => {
                let (inner, kind) =
                    (self.group("(")?, Type { is_constant: true, ..Type::default() });
                self.entities(inner, &kind, Lifetime::Block, out)
            }
            "allocate" => self.allocation(out)?,
            "data" => match self.data() {
                Some(statements) => out.extend(statements),
                None => {
                    out.push(self.assigning_all(whole, "this form of `data` is not understood"))
                }
            },
            "common" => self.common(out)?,
            "read" => out.push(self.assigning_all(self.rest(), "this may change it")),
            "equivalence" => {
                let names = self.rest().filter(|&k| self.tokens[k].is_name()).collect::<Vec<_>>();
                let names = names.into_iter().filter_map(|k| self.expression_in(k..k + 1));
                out.push(Statement::Volatile(names.collect(), "`equivalence` is not followed"))
            }
            "save" if self.at < self.end && !self.sees("/") => {
                self.eat("::");
                self.entities(self.rest(), &Type::default(), Lifetime::Static, out)
            }
            "value" => {
                self.eat("::");
                let kind = Type { holding: Holding::Copy, ..Type::default() };
                self.entities(self.rest(), &kind, Lifetime::Block, out)
            }
            "write" | "print" | "format" | "save" | "public" | "private" | "external"
            | "intrinsic" | "deallocate" | "import" | "open" | "close" => {}
            _ if TYPES.contains(&keyword) => self.typed(whole, out)?,
            _ if self.find(whole.clone(), &["=>"]).is_some() => out.push(self.association(whole)),
            _ => return None,
        }
        Some(())
    }

    /// `use m, only: a, b => c`, behind its keyword.
    fn used_module(&mut self) -> Option<Statement<'a>> {
        self.at = self.find(self.rest(), &["::"]).map_or(self.at, |k| k + 1);
        let module = self.name()?.name()?;
        let Some(colon) = self.find(self.rest(), &[":"]) else {
            // Names that are changed without `only` are not followed, so none is taken.
            return Some(Statement::Use(module, (self.at < self.end).then(Vec::new)));
        };
        let pair = |piece: Stretch| {
            let words = &self.tokens[piece];
            Some((words.first()?.text, words.last()?.text))
        };
        let pieces = self.split(colon + 1..self.end, &[","]).into_iter();
        Some(Statement::Use(module, Some(pieces.filter_map(pair).collect())))
    }

    /// `implicit real*8 (a-h, o-z), integer (i-n)`, behind its keyword.
    fn implicit(&mut self, out: &mut Vec<Statement<'a>>) {
        for piece in self.split(self.rest(), &[","]) {
            let Some(open) = self.outer(piece.clone()).filter(|&k| self.tokens[k].is("(")).last()
            else {
                return out.push(Statement::Implicit(None, 'a'..='z'));
            };
            for letters in self.split(self.inside(open), &[","]) {
                let letter = |k: usize| self.tokens.get(k)?.text.chars().next();
                let range = letter(letters.start).zip(letter(letters.end - 1));
                let storage = self.type_of(piece.start..open);
                out.extend(range.map(|(first, last)| Statement::Implicit(storage, first..=last)));
            }
        }
    }

    /// `common /name/ a(2, 2), b`, behind its keyword.
    fn common(&mut self, out: &mut Vec<Statement<'a>>) -> Option<()> {
        self.eat("//");
        let parts = [std::slice::from_ref(&(0..0)), &self.split(self.rest(), &["/"])].concat();
        for pair in parts.chunks_exact(2).filter(|pair| !pair[1].is_empty()) {
            let mut declared = Vec::new();
            self.entities(pair[1].clone(), &Type::default(), Lifetime::Block, &mut declared);
            let target = |statement: &Statement<'a>| match statement {
                Statement::Declare(declaration) => Some(declaration.target.clone()),
                _ => None,
            };
            let variables = declared.iter().map(target).collect::<Option<_>>()?;
            out.append(&mut declared);
            let block = self.tokens[pair[0].clone()].first().map_or("", |name| name.text);
            out.push(Statement::Common(block, variables));
        }
        Some(())
    }

    /// `allocate(a(2, 2), b(0:1))`, behind its keyword.
    fn allocation(&mut self, out: &mut Vec<Statement<'a>>) -> Option<()> {
        let inner = self.group("(")?;
        for piece in self.split(inner.clone(), &[","]) {
            match self.expression_in(piece.clone()).map(|x| x.kind) {
                Some(Kind::Call(target, sizes)) => {
                    let sizes = sizes.into_iter().map(|size| size.value).collect();
                    let kind = Type { holding: Holding::Array, sizes, ..Type::default() };
                    let lifetime = Lifetime::Allocated;
                    let declaration = Declaration { target: *target, kind, lifetime, value: None };
                    out.push(Statement::Declare(Box::new(declaration)));
                }
                _ if self.tokens[piece].first().is_some_and(|key| key.is("source")) => {
                    out.push(self.assigning_all(inner.clone(), "this is not understood"))
                }
                _ => {}
            }
        }
        Some(())
    }

    /// `real(8), parameter :: a(2) = …`
    fn typed(&mut self, whole: Stretch, out: &mut Vec<Statement<'a>>) -> Option<()> {
        let colons = self.find(whole.clone(), &["::"]);
        let attributes = whole.start..colons.unwrap_or(whole.start);
        let has = |parser: &Self, word: &str| parser.find(attributes.clone(), &[word]);
        let mut kind = Type { storage: self.type_of(whole.clone()), ..Type::default() };
        if let Some(k) = has(self, "dimension") {
            self.at = k + 1;
            kind.sizes = self.sizes()?;
        }
        let intent = has(self, "intent").and_then(|k| self.tokens.get(k + 2..k + 4));
        kind.is_constant = has(self, "parameter").is_some()
            || intent.is_some_and(|words| words[0].is("in") && words[1].is(")"));
        if has(self, "value").is_some() {
            kind.holding = Holding::Copy;
        }
        self.at = whole.start + 1;
        self.eat("precision");
        self.at += 2 * usize::from(self.sees("*"));
        if let Some(inner) = self.group("(").filter(|_| self.tokens[whole.start].is("type")) {
            kind.name = self.tokens[inner].first().map_or("", |name| name.text);
        }
        let lifetime = has(self, "save").map_or(Lifetime::Block, |_| Lifetime::Static);
        let first = colons.map_or(self.rest().start, |k| k + 1);
        self.entities(first..whole.end, &kind, lifetime, out);
        Some(())
    }

    /// `real` is single precision unless it names another kind.
    pub fn type_of(&self, stretch: Stretch) -> Option<Storage> {
        let words = self.tokens[stretch].iter().take(8).map(|token| token.text);
        let is_noise = |word: &&str| ["kind", "=", "pure", "elemental", "recursive"].contains(word);
        match words.filter(|word| !is_noise(word)).collect::<Vec<_>>()[..] {
            ["integer", ..] => Some(Storage::Integer),
            ["logical", ..] => Some(Storage::Boolean),
            ["real", "*" | "(", "4" | "sp" | "real32" | "r4", ..] => Some(Storage::Single),
            ["real", "*" | "(", ..] | ["double" | "doubleprecision", ..] => Some(Storage::Double),
            ["real", ..] => Some(Storage::Single),
            _ => None,
        }
    }

    fn sizes(&mut self) -> Option<Vec<Expr<'a>>> {
        let Some(inner) = self.group("(") else { return Some(Vec::new()) };
        let pieces = self.split(inner, &[","]).into_iter();
        let size =
            |size: Stretch| self.slice(size.clone()).unwrap_or(Expr::unknown(self.span(&size)));
        Some(pieces.map(size).collect())
    }

    /// `a(2, 2) = …, b`
    fn entities(
        &mut self,
        stretch: Stretch,
        common: &Type<'a>,
        lifetime: Lifetime,
        out: &mut Vec<Statement<'a>>,
    ) {
        for piece in self.split(stretch, &[","]).into_iter().filter(|piece| !piece.is_empty()) {
            let declaration = self.within(piece.clone(), |parser| {
                let (target, own) = (parser.name()?, parser.sizes()?);
                let value = match parser.at < parser.end && !parser.sees_any(&["=>", "*"]) {
                    true => Some(parser.eat("=").then(|| parser.expression_in(parser.rest()))??),
                    false => None,
                };
                let mut kind = common.clone();
                kind.sizes = if own.is_empty() { kind.sizes } else { own };
                if !kind.sizes.is_empty() && kind.holding != Holding::Copy {
                    kind.holding = Holding::Array;
                }
                // A first value is given once, and not in each call.
                let is_saved = value.is_some() && !kind.is_constant;
                let lifetime = if is_saved { Lifetime::Static } else { lifetime };
                Some(Declaration { target, kind, lifetime, value })
            });
            out.push(match declaration {
                Some(found) => Statement::Declare(Box::new(found)),
                None => {
                    self.assigning_all(piece.start..piece.start + 1, "its value is not understood")
                }
            });
        }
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
