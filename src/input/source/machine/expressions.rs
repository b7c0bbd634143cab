//! The value of an expression.

use std::rc::Rc;

use super::{MAX_DEPTH, Machine};
use crate::input::source::machine::functions::constructors::shape;
use crate::input::source::roles::names;
use crate::input::source::syntax::language::Language;
use crate::input::source::syntax::tree::{Argument, Expr, Kind, Operator, Range, Span, Storage};
use crate::input::source::values::term::{Mark, Term};
use crate::input::source::values::{
    Cause, Key, Keyed, Layout, MAX_ENTRIES, Outcome, TOO_LARGE, Value, arrays,
};

impl<'p, 'a> Machine<'p, 'a> {
    /// Evaluates a statement. A call whose result is dropped is there to change something.
    pub fn effect(&mut self, x: &'p Expr<'a>) -> Value {
        match &x.kind {
            Kind::Call(callee, arguments) => self.call(callee, arguments, x.span, true),
            _ => self.value(x),
        }
    }

    pub fn value(&mut self, x: &'p Expr<'a>) -> Value {
        if !self.spend(1, x.span) || self.depth > MAX_DEPTH {
            return self
                .doubt("past a limit: expressions, blocks and calls may nest 150 deep", x.span);
        }
        self.depth += 1;
        let outcome = self.evaluate(x);
        self.depth -= 1;
        match (outcome, &x.kind) {
            (Ok(value), Kind::Name(_) | Kind::Member(..) | Kind::Assign(..)) => value,
            (outcome, _) => self.or_doubt(outcome, x.span),
        }
    }

    fn evaluate(&mut self, x: &'p Expr<'a>) -> Outcome {
        let span = x.span;
        Ok(match &x.kind {
            Kind::Number(digits, storage, origin) => {
                Value::Number(Term::literal(digits, *storage, span, *origin))
            }
            Kind::Text(text) => Value::Text((*text).into(), span),
            Kind::Name(name) => self.named(name, span),
            Kind::Member(base, name) => self.member(base, name, span),
            Kind::Call(callee, arguments) => self.call(callee, arguments, span, false),
            Kind::Index(base, indices) => match self.defined_later(span) {
                Some(value) => value,
                None => {
                    let array = self.value(base);
                    self.entry(&array, &indices.iter().collect::<Vec<_>>(), span)?
                }
            },
            Kind::Negative(x) => {
                let x = self.value(x);
                self.arithmetic(span).negated(&x)?
            }
            Kind::Not(x) => Value::whole((!self.truth(x).ok_or("this is not known")?).into(), span),
            Kind::Transpose(x) => arrays::transposed(&self.value(x))?,
            Kind::Address(inner) => match &inner.kind {
                // `&A[0][0]` hands over all of A.
                Kind::Index(..) if self.language == Language::C => self.value(array_of(inner)),
                _ => self.value(inner),
            },
            Kind::Spread(x) => self.value(x),
            Kind::Cast(storage, x) => {
                let value = self.value(x);
                self.as_stored(value, Some(*storage), span)
            }
            Kind::Chain(first, rest) => self.chain(first, rest)?,
            Kind::Range(range) => self.range(range, span)?,
            Kind::List(items) => Value::list(self.values(items)?, self.list_layout())?,
            Kind::Matrix(blocks) => {
                let blocks =
                    blocks.iter().map(|line| self.values(line)).collect::<Outcome<Vec<_>>>()?;
                let is_matrix =
                    self.language == Language::Julia && blocks.len() == 1 && blocks[0].len() > 1;
                match arrays::joined(&blocks)? {
                    rows if self.language == Language::Julia
                        && rows.iter().all(|row| row.len() == 1) =>
                    {
                        Value::list(rows.concat(), Layout::Column)?
                    }
                    rows => arrays::of_rows(rows, !is_matrix)?,
                }
            }
            Kind::Repeat(pair) => match (
                self.value(&pair[0]),
                self.value(&pair[1]).integer().and_then(|n| usize::try_from(n).ok()),
            ) {
                (entry, Some(count)) => arrays::filled(&[count], &entry)?,
                (entry, None) if !entry.has_numbers() => {
                    Value::Unknown(self.symbol(Cause::Blank, span))
                }
                _ => return Err("the size of this array is not known"),
            },
            Kind::Record(fields) => {
                let values =
                    fields.iter().map(|field| self.value(&field.value)).collect::<Vec<_>>();
                Value::Keyed(Rc::new(self.record(Keyed::default(), fields, &values)?))
            }
            Kind::Conditional(parts) => match self.truth(&parts[0]) {
                Some(holds) => self.value(&parts[if holds { 1 } else { 2 }]),
                None => {
                    let (x, y) = (self.value(&parts[1]), self.value(&parts[2]));
                    [&x, &y].into_iter().for_each(|value| self.keep(value, span));
                    self.merged(&x, &y, "its value depends on this condition", parts[0].span)
                }
            },
            Kind::Comprehension(all) => self.comprehension(all),
            Kind::Lambda(function) => {
                // Whoever gets it may call it.
                function.body.iter().for_each(|statement| {
                    statement.walk_expressions(&mut |inner| {
                        if let Kind::Assign(_, sides) = &inner.kind {
                            sides[0].root().into_iter().for_each(|name| {
                                self.spoil(name, "this may change it", inner.span)
                            });
                        }
                    })
                });
                self.functions.push((function, self.frame.level));
                Value::Function(self.functions.len() - 1)
            }
            Kind::Assign(operator, sides) => self.assign(*operator, &sides[0], &sides[1], span),
            Kind::Unknown => return Err("this is not known"),
        })
    }

    pub fn list_layout(&self) -> Layout {
        match self.language {
            Language::Python => Layout::Sequence,
            Language::Julia => Layout::Column,
            _ => Layout::Row,
        }
    }

    /// The entries of a literal, each of which remembers its place.
    fn values(&mut self, items: &'p [Expr<'a>]) -> Outcome<Vec<Value>> {
        let mut values = Vec::new();
        if items.len() > MAX_ENTRIES {
            return Err(TOO_LARGE);
        }
        for item in items {
            match (self.value(item), &item.kind) {
                (value, Kind::Spread(_)) => values
                    .extend_from_slice(value.items().ok_or("the size of this array is not known")?),
                (Value::Number(x), _) if !item.span.contains(x.span()) => {
                    values.push(Value::Number(x.marked(Mark::Placed, item.span)))
                }
                (value, _) => values.push(value),
            }
            if values.len() > MAX_ENTRIES {
                return Err(TOO_LARGE);
            }
        }
        Ok(values)
    }

    /// Fields with no key are numbered.
    pub fn record(
        &mut self,
        mut record: Keyed,
        fields: &'p [Argument<'a>],
        values: &[Value],
    ) -> Outcome<Keyed> {
        for (k, (field, value)) in fields.iter().zip(values).enumerate() {
            let key = match field.key.as_ref().map(|key| (key, &key.kind)) {
                Some((_, Kind::Name(name) | Kind::Text(name) | Kind::Member(_, name))) => {
                    Key::Field((*name).into())
                }
                Some((key, _)) => {
                    Key::Index(self.value(key).integer().ok_or("this key is not known")?)
                }
                None if record.has_indices() => {
                    return Err("this mix of entries with and without an index is not followed");
                }
                None if field.value.root().is_some_and(|name| {
                    self.variables.get(name).is_some_and(|known| known.value.is_container())
                }) =>
                {
                    continue;
                }
                None => Key::Field(format!("#{}", k + 1).into()),
            };
            record.put(key, value.clone(), field.key.as_ref().unwrap_or(&field.value).span)?;
        }
        Ok(record)
    }

    fn chain(&mut self, first: &'p Expr<'a>, rest: &'p [(Operator, Expr<'a>)]) -> Outcome {
        let mut value = self.value(first);
        // In Python and Julia, `a < b < c` compares b twice.
        let mut compared: Option<Value> = None;
        for (operator, operand) in rest {
            let span = first.span.to(operand.span);
            if (Operator::Less..=Operator::Unequal).contains(operator)
                && matches!(self.language, Language::Python | Language::Julia)
            {
                let (other, so_far) =
                    (self.value(operand), compared.as_ref().map_or(Some(1), |_| value.integer()));
                let holds = self.arithmetic(span).apply(
                    compared.as_ref().unwrap_or(&value),
                    *operator,
                    &other,
                );
                value =
                    if so_far.is_some_and(|n| n != 0) { self.or_doubt(holds, span) } else { value };
                compared = Some(other);
                continue;
            }
            compared = None;
            if matches!(operator, Operator::And | Operator::Or) {
                let decisive = *operator == Operator::Or;
                value = match value.integer().map(|n| n != 0) {
                    Some(holds) if holds == decisive => value,
                    Some(_) => self.value(operand),
                    None => self.maybe(operand, first.span),
                };
                continue;
            }
            let other = self.value(operand);
            self.steps += (value.entries() + other.entries()) / 4
                + value.monomials() * other.monomials().max(4) / 4;
            value = self
                .arithmetic(span)
                .apply(&value, *operator, &other)
                .unwrap_or_else(|cause| self.doubt(cause, span));
        }
        Ok(value)
    }

    /// Evaluates what may not run, as in `flag && (b[1] = 0)`.
    fn maybe(&mut self, x: &'p Expr<'a>, condition: Span) -> Value {
        const UNDECIDED: &str = "its value depends on this condition";
        let mark = self.variables.mark();
        self.effect(x);
        for (name, ..) in
            self.variables.since(mark).into_iter().filter(|(_, _, new)| new.value.has_numbers())
        {
            self.spoil(&name, UNDECIDED, condition);
        }
        self.doubt(UNDECIDED, condition)
    }

    fn range(&mut self, range: &'p Range<'a>, span: Span) -> Outcome {
        let mut bound = |x: &'p Option<Expr<'a>>| x.as_ref().and_then(|x| self.value(x).integer());
        let (first, last, step) = (
            bound(&range.first),
            bound(&range.last),
            if range.step.is_some() { bound(&range.step) } else { Some(1) },
        );
        let counted = first.zip(last).zip(step).ok_or("the bounds of this range are not known")?;
        self.counted(counted.0.0, counted.0.1, counted.1, range.includes_last, span)
    }

    pub fn counted(
        &mut self,
        first: i64,
        last: i64,
        step: i64,
        includes_last: bool,
        span: Span,
    ) -> Outcome {
        let values =
            steps(first, last, step, includes_last)?.map(|n| Value::whole(n, span)).collect();
        Value::list(
            values,
            if self.language == Language::Julia { Layout::Column } else { Layout::Row },
        )
    }

    pub fn named(&mut self, name: &str, span: Span) -> Value {
        if let Some(variable) = self.variables.get(name) {
            return variable.value.clone();
        }
        if let Some(value) = self.constant(name, span).or_else(|| self.defined_later(span)) {
            return value;
        }
        let value = Value::Unknown(self.symbol(Cause::Outside, span));
        if self.is_symbolic {
            self.name_symbol(&value, name);
            let variable =
                super::Variable { written: Span::default(), ..self.local(value.clone(), span) };
            self.variables.set(name, Some(variable));
        }
        value
    }

    /// In a listing, the order of the lines and the case of the letters do not matter.
    pub fn defined_later(&mut self, span: Span) -> Option<Value> {
        let name = (!self.later.is_empty()).then(|| names::plain(span.of(self.text)))?;
        let is_later = |x: &&Expr<'a>| x.span > span || !name.contains(['[', '(']);
        let definition = self.later.get(&name).copied().filter(is_later)?;
        self.later.remove(&name);
        let value = self.value(definition);
        self.later.insert(name, definition);
        Some(match value {
            Value::Number(x) => Value::Number(x.marked(Mark::Named(span), definition.span)),
            _ => value,
        })
    }

    fn member(&mut self, base: &'p Expr<'a>, name: &str, span: Span) -> Value {
        let owner = self.value(base);
        let key = Key::Field(name.into());
        if let Value::Keyed(keyed) = &owner
            && let Some(slot) = keyed.slots.get(&key)
        {
            return slot.value.clone();
        }
        // The class that a method belongs to is the scope around it.
        let is_own = matches!(base.name(), Some("self" | "Self" | "cls" | "this"));
        if let Some(variable) = self.variables.get(name).filter(|variable| {
            is_own
                && (variable.level < self.frame.level || self.frame.is_class)
                && variable.value.has_numbers()
        }) {
            return variable.value.clone();
        }
        if let Some(value) = is_own
            .then(|| {
                self.defined_later(Span::new(span.end().saturating_sub(name.len()), span.end()))
            })
            .flatten()
        {
            return value;
        }
        match (owner.symbol(), name) {
            (Some(symbol), _) => self
                .constant(name, span)
                .filter(|_| symbol.cause == Cause::Outside)
                .unwrap_or_else(|| Value::Unknown(self.part(symbol, key, span))),
            (None, "T") => self.or_doubt(arrays::transposed(&owner), span),
            (None, "length" | "size" | "Length") if owner.nesting() == 1 || name != "size" => {
                owner.items().map_or(Value::Nothing, |items| Value::whole(items.len() as i64, span))
            }
            (None, "shape") => self.or_doubt(shape(&owner, span), span),
            _ => self.doubt("this field is not known", span),
        }
    }

    pub fn as_stored(&mut self, value: Value, storage: Option<Storage>, span: Span) -> Value {
        let Some(storage) = storage.filter(|_| value.symbol().is_none() || value.is_container())
        else {
            return value;
        };
        let stored = value.map(&mut |entry| {
            entry.number().map_or(Ok(entry.clone()), |x| x.stored(storage).map(Value::Number))
        });
        self.or_doubt(stored, span)
    }
}

/// The `A` of `A[0][0]`.
pub(super) fn array_of<'e, 'a>(x: &'e Expr<'a>) -> &'e Expr<'a> {
    match &x.kind {
        Kind::Index(array, _) => array_of(array),
        _ => x,
    }
}

pub(super) fn steps(
    first: i64,
    last: i64,
    step: i64,
    includes_last: bool,
) -> Outcome<impl Iterator<Item = i64>> {
    let (first, last, step) = (i128::from(first), i128::from(last), i128::from(step));
    let reach = (last - first) * step.signum() - i128::from(!includes_last);
    let count =
        if reach < 0 { Some(0) } else { reach.checked_div(step.abs()).map(|count| count + 1) };
    // No table has more rows; a longer range is a grid or a count of steps.
    let count = count.filter(|&count| count <= 2_000).ok_or("this range is too long to follow")?;
    Ok((0..count).map(move |k| (first + k * step) as i64))
}
