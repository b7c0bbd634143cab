//! The shapes of expressions.

use super::Surveyor;
use super::shape::{Callees, STEP, Shape};
use crate::source::machine::Known::*;
use crate::source::machine::known;
use crate::source::names;
use crate::source::syntax::tree::Operator::{Divide, MatrixDivide};
use crate::source::syntax::tree::{Argument, Expr, Kind};

impl<'p, 'a> Surveyor<'p, 'a> {
    /// Numbers count as known if most of them are.
    pub fn all(&mut self, items: impl IntoIterator<Item = &'p Expr<'a>>) -> Shape {
        let mut lead = 0;
        let shapes = items.into_iter().map(|x| self.shape(x));
        let shapes = shapes.inspect(|shape| lead += if shape.is_known { 1 } else { -1 });
        let all = shapes.reduce(Shape::beside).unwrap_or_default();
        if lead > 0 || all.nesting > 0 { all } else { all.unknown() }
    }

    pub fn shape(&mut self, x: &'p Expr<'a>) -> Shape {
        let is_numeral = |text: &str| {
            text.ends_with(char::is_numeric)
                && text.chars().all(|c| c.is_ascii_digit() || "-+./e".contains(c))
        };
        let shape = match &x.kind {
            Kind::Number(digits, ..) => Shape::number(digits.parse().ok()),
            Kind::Text(text) if is_numeral(text) => Shape::number(text.parse().ok()),
            Kind::Name(name) | Kind::Outermost(name) => self.named(name),
            Kind::Member(owner, name) => self.shape(owner) | self.named(name),
            Kind::Call(callee, arguments) => self.call(callee, arguments),
            Kind::Index(array, indices) => {
                let (array, given) = (self.shape(array), self.all(indices));
                match array.is_known {
                    // Julia's `Float64[…]` is a list.
                    false if self.rules.has_directions && given.has_fraction => {
                        self.evidence.see_new(given.nested(1))
                    }
                    _ if indices.iter().any(|x| matches!(x.kind, Kind::Range(_))) => {
                        array.changed()
                    }
                    _ => array.entry(),
                }
            }
            Kind::Negative(x) => {
                let shape = self.shape(x);
                self.evidence.see_new(Shape { total: shape.total.map(|x| -x), ..shape })
            }
            Kind::Transpose(x) | Kind::Cast(_, x) => self.shape(x),
            Kind::Address(x) | Kind::Target(x) | Kind::Spread(x) => self.shape(x),
            Kind::Chain(first, rest) => {
                let first = self.shape(first);
                let shape = rest.iter().fold(first, |so_far, (operator, x)| {
                    let other = self.shape(x);
                    self.evidence.has_factor |=
                        matches!(operator, Divide | MatrixDivide) && other.is_known;
                    so_far.combined(*operator, other)
                });
                self.evidence.stages |= if self.speaks_of_euler { shape.staged & STEP } else { 0 };
                self.evidence.see_new(shape)
            }
            Kind::Range(range) => self.all(&range.last).grid(),
            Kind::List(items) => self.row(items),
            Kind::Matrix(rows) => {
                let all =
                    rows.iter().map(|row| self.row(row)).reduce(Shape::beside).unwrap_or_default();
                let is_column = rows.iter().all(|row| row.len() == 1);
                self.evidence.see_new(all);
                all.nested(usize::from(rows.len() > 1 && !is_column))
            }
            Kind::Repeat(pair) => {
                let shape = self.shape(&pair[0]).nested(1).changed();
                self.evidence.see_new(shape)
            }
            Kind::Record(fields) => self.fields(fields),
            Kind::Conditional(parts) => self.shape(&parts[1]) | self.shape(&parts[2]),
            Kind::Comprehension(all) => {
                all.loops.iter().for_each(|(target, source)| self.each(target, source));
                let shape = self.shape(&all.item).nested(all.loops.len()).changed();
                self.evidence.see_new(shape)
            }
            Kind::Lambda(function) => {
                self.within(function, Shape::default(), |own| own.block(&function.body))
            }
            Kind::Assign(operator, sides) => {
                let mut value = self.shape(&sides[1]);
                if let Some(operator) = operator {
                    let updated = self.shape(&sides[0]).combined(*operator, value);
                    self.evidence.stages |=
                        if self.speaks_of_euler { updated.staged & STEP } else { 0 };
                    value = self.evidence.see_new(updated);
                }
                self.store(&sides[0], value);
                value
            }
            _ => Shape::default(),
        };
        self.evidence.see(shape);
        shape
    }

    /// All of a Butcher array may stand in one vector, if that has the length of one.
    fn row(&mut self, items: &'p [Expr<'a>]) -> Shape {
        let (width, shape) = (items.len().isqrt(), self.all(items).nested(1));
        let starts_at_zero = items.first().is_some_and(
            |x| matches!(&x.kind, Kind::Number(digits, ..) if digits.starts_with('0')),
        );
        let is_bordered = width > 2 && [0, width].contains(&(items.len() - width * width));
        let is_whole = shape.nesting == 1 && is_bordered && starts_at_zero;
        self.evidence.see_new(if is_whole { shape.nested(1).changed() } else { shape })
    }

    fn fields(&mut self, fields: &'p [Argument<'a>]) -> Shape {
        let field = |Argument { key, value }: &'p Argument<'a>| {
            let shape = self.shape(value);
            match key.as_ref().map(|key| &key.kind) {
                Some(Kind::Name(name) | Kind::Text(name)) => self.evidence.see_named(name, shape),
                Some(_) => return self.evidence.see_new(shape.nested(1).changed()),
                None => {}
            }
            shape
        };
        fields.iter().map(field).fold(Shape::default(), |all, shape| all | shape)
    }

    fn named(&self, name: &str) -> Shape {
        match name {
            "pi" | "PI" | "π" | "M_PI" | "M_SQRT2" | "M_SQRT3" | "M_SQRT1_2" => {
                Shape::number(None)
            }
            _ if names::is_step(name) => self.held(name) | Shape::result_of(STEP),
            _ => self.held(name),
        }
    }

    fn call(&mut self, callee: &'p Expr<'a>, arguments: &'p [Argument<'a>]) -> Shape {
        let name = callee.last_name().or(callee.root()).unwrap_or("");
        let called = self.shape(callee);
        let first = self.fields(&arguments[..arguments.len().min(1)]);
        let given = first | self.fields(&arguments[arguments.len().min(1)..]);
        // Sizes and options that are known make no array known.
        let listed =
            known(name, self.rules).or(self.program.types.contains(name).then_some(RealType));
        let has_data = called.is_known
            || first.is_known
            || matches!(listed, Some(ConvertLast | Shaped(_) | Map | Tabulate | Container | Fill))
            || given.nesting > 0 && given.has_fraction;
        let all = if has_data { called | given } else { (called | given).unknown() };
        let own = self.functions.get(name).copied();
        let made = match listed.filter(|_| own.is_none()) {
            Some(Root(_) | OfPi(_) | Power | Reciprocal | Fraction) => {
                Shape { has_fraction: all.is_known, ..all.changed() }
            }
            Some(Append | Extend | Set) => {
                let owner = if let Kind::Member(x, _) = &callee.kind { Some(&**x) } else { None };
                let mut operands = owner.into_iter().chain(arguments.iter().map(|x| &x.value));
                let (array, indices) = (operands.next(), operands.count().saturating_sub(1));
                let entries = given.nested(indices.max(1)).changed();
                array.into_iter().for_each(|x| self.add_to(x, entries));
                entries
            }
            Some(Constant(n)) => Shape::number(Some(n as f64)),
            Some(Reshape | Shaped(_)) if !all.has_fraction && all.nesting == 0 => all.unknown(),
            Some(Reshape | Shaped(_) | Matrix | Stack | Beside | Diagonal) => {
                all.nested(2).changed()
            }
            Some(Array) if self.rules.has_letters_for_truth => all.nested(2).changed(),
            Some(Vector | Flatten | Fill | Repeat | Container | Tabulate) => {
                all.nested(1).changed()
            }
            Some(Range) => all.grid(),
            Some(Full(Some(1)) | Identity) => all.nested(1).changed(),
            // What is stored in it later shows its shape.
            Some(Full(_) | Like(_) | Allocate) => Shape::default(),
            Some(Show | Observe | Compute(_) | Choose | View) => all.unknown(),
            Some(Same | Shallow | Listed | Deep | Array | AsArray | Convert(_) | ConvertLast) => {
                return all;
            }
            Some(_) => all.changed(),
            None => {
                // MATLAB's `feval(f, …)` calls f.
                let calls = if name == "feval" { Callees::MAX } else { self.callee(name) };
                self.evidence.stages |= given.staged & (calls | STEP);
                let result = own.map(|own| self.result(own, given)).unwrap_or_default();
                // It may as well be an entry of an array.
                let entry = if self.rules.indexes_with_calls { called } else { Shape::default() };
                return Shape::result_of(calls & !STEP) | result | entry.changed();
            }
        };
        self.evidence.see_new(made)
    }
}
