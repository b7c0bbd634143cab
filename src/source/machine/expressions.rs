//! What an expression stands for: a place if it names one, and else a value.

use std::rc::Rc;

use super::memory::Level;
use super::{MAX_DEPTH, Machine, Use};
use crate::source::syntax::rules::Literal;
use crate::source::syntax::tree::{Argument, Expr, Kind, Operator, Range, Span};
use crate::source::values::store::Place;
use crate::source::values::term::{Mark, Term};
use crate::source::values::{
    Cause, Key, Keyed, Layout, MAX_ENTRIES, Outcome, Slot, TOO_LARGE, UNKNOWN_SIZE, Value, arrays,
};

const TOO_DEEP: Cause =
    Cause::Limit("past a limit: expressions, blocks and calls may nest 150 deep");

impl<'p, 'a> Machine<'p, 'a> {
    pub fn refer(&mut self, x: &'p Expr<'a>, usage: Use) -> Value {
        if !self.spend(1, x.span) || self.depth > MAX_DEPTH {
            return self.unknown(TOO_DEEP, x.span);
        }
        self.depth += 1;
        let outcome = self.evaluate(x, usage);
        self.depth -= 1;
        self.steps += outcome.as_ref().map_or(0, |value| value.entries() / 4);
        self.or_unknown(outcome, x.span)
    }

    /// What an assignment or a call would get.
    pub fn value(&mut self, x: &'p Expr<'a>) -> Value {
        let place = self.refer(x, Use::Read);
        self.read(&place)
    }

    /// A copy with no links.
    pub fn constant(&mut self, x: &'p Expr<'a>) -> Value {
        let place = self.refer(x, Use::Read);
        self.loaded(&place)
    }

    fn evaluate(&mut self, x: &'p Expr<'a>, usage: Use) -> Outcome {
        let span = x.span;
        Ok(match &x.kind {
            Kind::Number(digits, storage, origin) => {
                Value::Number(Term::literal(digits, *storage, span, *origin))
            }
            Kind::Text(text) => Value::Text((*text).into(), span),
            Kind::Name(name) => self.named(name, usage, span),
            Kind::Outermost(name) => match self.find_in(0, name) {
                Some(address) => self.variable(address, span),
                None => self.unknown(Cause::Outside, span),
            },
            Kind::Member(owner, name) => {
                let place = self.refer(owner, usage.of_owner());
                self.member(owner, &place, name, usage, span)
            }
            Kind::Call(callee, arguments) => self.call(callee, arguments, usage, span),
            Kind::Index(array, indices) => {
                match (!usage.writes()).then(|| self.defined_later(span)).flatten() {
                    Some(value) => value,
                    None => {
                        let array = self.refer(array, usage.of_owner());
                        self.subscript(&array, &indices.iter().collect::<Vec<_>>(), usage, span)
                    }
                }
            }
            Kind::Negative(x) => self.arithmetic(span).negated(&self.constant(x))?,
            Kind::Not(x) => {
                Value::Number(Term::truth(!self.truth(x).ok_or("this is not known")?, span))
            }
            Kind::Transpose(x) => {
                let array = self.refer(x, Use::Read);
                self.rearranged(&array, span, arrays::transposed)
            }
            Kind::Address(x) => self.address(x),
            Kind::Target(x) => self.target(x, usage, span),
            Kind::Spread(x) => self.refer(x, Use::Read),
            Kind::Cast(storage, x) => {
                let value = self.value(x);
                self.stored(value, Some(*storage), span)
            }
            Kind::Chain(first, rest) => self.chain(first, rest),
            Kind::Range(range) => self.range(range, span)?,
            Kind::List(items) => Value::list(self.values(items)?, self.list_layout())?,
            Kind::Matrix(blocks) => self.matrix(blocks)?,
            Kind::Repeat(pair) => match (self.value(&pair[0]), self.constant(&pair[1]).integer()) {
                (entry, Some(count @ 0..)) => arrays::filled(&[count as usize], &entry)?,
                (entry, _) if !entry.has_numbers() => self.unknown(Cause::Blank, span),
                _ => return Err(UNKNOWN_SIZE),
            },
            Kind::Record(fields) => {
                let values: Vec<Value> =
                    fields.iter().map(|field| self.value(&field.value)).collect();
                self.record(Keyed::default(), fields.iter().zip(values))?
            }
            Kind::Conditional(parts) => self.conditional(parts, usage),
            Kind::Comprehension(all) => self.comprehension(all),
            Kind::Lambda(function) => self.closure(function),
            Kind::Assign(None, sides) => self.assign(&sides[0], &sides[1]),
            Kind::Assign(Some(operator), sides) => self.update(*operator, sides, span)[1].clone(),
            Kind::Postfix(update) => match &update.kind {
                Kind::Assign(Some(operator), sides) => {
                    self.update(*operator, sides, span)[0].clone()
                }
                _ => self.value(update),
            },
            Kind::Unknown => return Err("this is not known".into()),
        })
    }

    pub fn list_layout(&self) -> Layout {
        match self.rules.literal {
            Literal::Sequence => Layout::Sequence,
            Literal::Row => Layout::Row,
            Literal::Column => Layout::Column,
        }
    }

    /// The entries of a literal, each of which remembers its place.
    fn values(&mut self, items: &'p [Expr<'a>]) -> Outcome<Vec<Value>> {
        let mut values = Vec::new();
        for item in items {
            match (self.value(item), &item.kind) {
                (value, Kind::Spread(_)) => {
                    let all = self.items(&value, item.span).ok_or(UNKNOWN_SIZE)?;
                    values.extend(all.iter().map(|item| self.read(item)).collect::<Vec<_>>());
                }
                (Value::Number(x), _) if !item.span.contains(x.span()) => {
                    values.push(Value::Number(x.marked(Mark::Placed, item.span)))
                }
                (value, _) => {
                    values.push(if value.is_container() { self.own(value) } else { value })
                }
            }
            if values.len().max(items.len()) > MAX_ENTRIES {
                return Err(TOO_LARGE);
            }
        }
        Ok(values)
    }

    fn matrix(&mut self, lines: &'p [Vec<Expr<'a>>]) -> Outcome {
        let mut blocks = Vec::new();
        for line in lines {
            let values = self.values(line)?;
            blocks.push(values.iter().map(|value| self.loaded(value)).collect::<Vec<_>>());
        }
        // Where a list is a column, a single row is a matrix all the same.
        let has_vectors = self.rules.literal == Literal::Column;
        match arrays::joined(&blocks)? {
            rows if has_vectors && rows.iter().all(|row| row.len() == 1) => {
                Value::list(rows.concat(), Layout::Column)
            }
            rows => {
                arrays::of_rows(rows, !(has_vectors && blocks.len() == 1 && blocks[0].len() > 1))
            }
        }
    }

    /// Fields with no key are numbered.
    pub fn record(
        &mut self,
        mut record: Keyed,
        fields: impl Iterator<Item = (&'p Argument<'a>, Value)>,
    ) -> Outcome {
        for (k, (field, value)) in fields.enumerate() {
            let key = match field.key.as_ref().map(|key| (key, &key.kind)) {
                Some((_, Kind::Name(name) | Kind::Text(name) | Kind::Member(_, name))) => {
                    Key::Field((*name).into())
                }
                Some((key, _)) => {
                    Key::Index(self.constant(key).integer().ok_or("this key is not known")?)
                }
                None if record.has_indices() => {
                    Err("this mix of entries with and without an index is not followed")?
                }
                None => Key::Field(format!("#{}", k + 1).into()),
            };
            record.put(key, Slot::new(value, field.key.as_ref().unwrap_or(&field.value).span))?;
        }
        Ok(Value::Keyed(Rc::new(record)))
    }

    fn chain(&mut self, first: &'p Expr<'a>, rest: &'p [(Operator, Expr<'a>)]) -> Value {
        let mut value = self.value(first);
        // The middle of `a < b < c`.
        let mut compared: Option<Value> = None;
        for (operator, operand) in rest {
            let span = first.span.to(operand.span);
            let is_comparison = (Operator::Less..=Operator::Unequal).contains(operator);
            let (middle, so_far) = (compared.take().filter(|_| is_comparison), self.holds(&value));
            value = match (operator, so_far) {
                (Operator::And | Operator::Or, None) => {
                    let other = self.perhaps(operand, first.span);
                    self.either(&value, &other, first.span)
                }
                (Operator::And, Some(false)) | (Operator::Or, Some(true)) => {
                    self.as_truth(value, span)
                }
                (Operator::And | Operator::Or, _) => {
                    let other = self.value(operand);
                    self.as_truth(other, span)
                }
                (Operator::Extract, _) if value.number().is_none() && self.rules.arrays_decay => {
                    let place = self.refer(operand, Use::Read);
                    self.spoil(&place, "this may read a new value for it", span);
                    self.unknown("this is not known", span)
                }
                _ => {
                    let other = self.value(operand);
                    compared =
                        (is_comparison && self.rules.chains_comparisons).then(|| other.clone());
                    match middle {
                        Some(_) if so_far != Some(true) => value,
                        middle => self.operate(&middle.unwrap_or(value), *operator, &other, span),
                    }
                }
            };
        }
        value
    }

    /// Where there are no objects, `&&` and `||` give 0 or 1 and not an operand.
    fn as_truth(&mut self, value: Value, span: Span) -> Value {
        let holds = self.holds(&value).filter(|_| !self.rules.has_objects());
        holds.map_or(value, |holds| Value::Number(Term::truth(holds, span)))
    }

    pub fn operate(&mut self, x: &Value, operator: Operator, y: &Value, span: Span) -> Value {
        use Operator::{Add, Multiply, Subtract};
        let (a, b) = (self.peek(x), self.peek(y));
        if let (Operator::Equal | Operator::Unequal, Some(is_same)) =
            (operator, self.is_given_word(&a, &b))
        {
            return Value::Number(Term::truth(is_same == (operator == Operator::Equal), span));
        }
        let is_list =
            |x: &Value| x.layout() == Some(Layout::Sequence) && self.rules.updates_in_place;
        let outcome = match (x, operator) {
            (Value::Pointer(place), Add | Subtract)
                if place.offset.is_some() && y.place().is_none() =>
            {
                let shift =
                    b.integer().map(|n| if operator == Add { n } else { n.saturating_neg() });
                return self.shifted(place, shift);
            }
            (_, Add) if is_list(&a) && is_list(&b) => {
                Value::list(a.parts().chain(b.parts()).cloned().collect(), Layout::Sequence)
            }
            // What is not known may be a list too, and then the two are joined.
            (_, Add)
                if let (Value::Unknown(lost), list) | (list, Value::Unknown(lost)) = (&a, &b)
                    && is_list(list)
                    && !self.is_symbolic =>
            {
                return self.vague(&[list], lost.cause, lost.span);
            }
            (_, Multiply) if is_list(&a) && !b.is_container() && b.monomials().is_empty() => {
                self.repeated(&a, &b)
            }
            (_, Multiply) if is_list(&b) && a.integer().is_some() => self.repeated(&b, &a),
            _ if matches!(y, Value::Pointer(place) if place.offset.is_some())
                && operator == Add =>
            {
                return self.vague(&[x, y], "this arithmetic on pointers is not followed", span);
            }
            _ => {
                let (a, b) = (self.loaded(x), self.loaded(y));
                self.steps += (a.entries() + b.entries()) / 4
                    + a.monomials().len() * b.monomials().len().max(4) / 4;
                self.arithmetic(span).apply(&a, operator, &b)
            }
        };
        self.or_unknown(outcome, span)
    }

    /// `[x] * n` holds the same objects n times.
    fn repeated(&mut self, list: &Value, count: &Value) -> Outcome {
        let items: Vec<Value> = list.parts().map(|item| self.own(item.clone())).collect();
        match count.integer().map(|count| items.len().saturating_mul(count.max(0) as usize)) {
            Some(length) if length > MAX_ENTRIES => Err(TOO_LARGE),
            Some(length) => {
                Value::list(items.into_iter().cycle().take(length).collect(), Layout::Sequence)
            }
            None if self.is_symbolic && !list.has_numbers() => Err(Cause::Blank),
            None => Err("a list is repeated here, and it is not known how often".into()),
        }
    }

    fn shifted(&mut self, place: &Place, shift: Option<i64>) -> Value {
        match shift.and_then(|shift| shift.checked_add(place.offset?)) {
            Some(offset) => Place { offset: Some(offset), ..place.clone() }.pointer(),
            None => {
                let any = Some((
                    self.symbol("this arithmetic on pointers is not followed", place.span),
                    0,
                ));
                Place { any: place.any.or(any), ..place.clone() }.pointer()
            }
        }
    }

    /// `&x`. That of an entry points into its array, whose rows lie one behind the other.
    fn address(&mut self, x: &'p Expr<'a>) -> Value {
        let target = self.refer(x, Use::Read);
        let Value::Alias(place) = &target else {
            return self.pointer_to(&target, Default::default(), x.span);
        };
        let mut place = Place::clone(place);
        let is_entry = |key: &mut Key| matches!(key, Key::Index(_));
        let is_scalar = !self.content(&place).is_container() && self.rules.arrays_decay;
        let Some(Key::Index(mut offset)) = place.path.pop_if(|key| is_scalar && is_entry(key))
        else {
            place.any.iter_mut().for_each(|(_, depth)| *depth = depth.saturating_sub(1));
            return place.pointer();
        };
        let mut outer = place.clone();
        if let Some(Key::Index(row)) = outer.path.pop_if(is_entry)
            && let matrix @ Value::List(_) = self.content(&outer)
            && let [_, width] = arrays::shape(&matrix)[..]
            && let Ok(view) = self
                .view(&outer, &matrix)
                .and_then(|view| Value::list(arrays::flat(&view, false)?, Layout::Row))
        {
            (place, offset) = (self.allocate(view, x.span), row * width as i64 + offset);
        }
        Place { offset: Some(offset), ..place }.pointer()
    }

    /// `*p`
    fn target(&mut self, x: &'p Expr<'a>, usage: Use, span: Span) -> Value {
        let variable = self.refer(x, usage.of_owner());
        let pointer = self.read(&variable);
        let Some(place) = pointer.place() else { return variable };
        let Slot { value, declared, .. } = self.slot(place);
        let is_array = value.is_container() && !value.is_record()
            || declared.storage.is_some() && !self.is_symbolic;
        match place.offset {
            _ if place.any.is_some() => self.somewhere(Place::clone(place), 1, UNKNOWN_SIZE),
            Some(offset) if is_array || offset != 0 => {
                self.entry(&pointer, &[&Value::whole(0, span)], usage, span)
            }
            _ => Place { span, ..place.whole() }.alias(),
        }
    }

    /// The array in another shape: a view where arrays are objects, and else a copy.
    pub fn rearranged(
        &mut self,
        array: &Value,
        span: Span,
        arrange: impl FnOnce(&Value) -> Outcome,
    ) -> Value {
        let content = self.peek(array);
        let is_shared = self.rules.has_objects() && array.place().is_some();
        let outcome = match content.layout() {
            Some(Layout::Row | Layout::Column | Layout::Matrix) if is_shared => {
                let place = self.object(array, span);
                let view = self.view(&place, &content).and_then(|view| arrange(&view));
                view.map(|view| self.allocate(view, span).pointer())
            }
            _ => arrange(&self.loaded(array)),
        };
        outcome.unwrap_or_else(|cause| self.vague(&[array][..is_shared.into()], cause, span))
    }

    fn range(&mut self, range: &'p Range<'a>, span: Span) -> Outcome {
        let mut bound = |x: &'p Option<Expr<'a>>| x.as_ref().map(|x| self.constant(x).integer());
        match (bound(&range.first), bound(&range.last), bound(&range.step).unwrap_or(Some(1))) {
            // R's `1:0` counts down, and the others' is empty.
            (Some(Some(first)), Some(Some(last)), Some(step)) => {
                let step = if self.rules.ranges_turn && first > last { -step } else { step };
                self.counted(arrays::range(first, last, step, range.includes_last)?, span)
            }
            _ => Err("the bounds of this range are not known".into()),
        }
    }

    pub fn counted(&mut self, numbers: Vec<i64>, span: Span) -> Outcome {
        Value::list(
            numbers.into_iter().map(|n| Value::whole(n, span)).collect(),
            self.list_layout(),
        )
    }

    /// `owner.name`, where `place` is what the owner stands for.
    pub fn member(
        &mut self,
        owner: &Expr<'a>,
        place: &Value,
        name: &'a str,
        usage: Use,
        span: Span,
    ) -> Value {
        let is_own = is_self(owner) && self.peek(place).field(name).is_none();
        if !is_own {
            return self.field(place, name, usage, span);
        }
        // The class that a method belongs to is a scope around it.
        let class = self.around().find(|&scope| self.scopes[scope].level == Level::Class);
        let variable =
            class.and_then(|class| self.find_in(class, name)).map(|cell| self.variable(cell, span));
        let is_field = self.rules.methods_see_class && !self.rules.constants_are_unordered;
        let is_known = |machine: &mut Self, variable: &Value| {
            usage != Use::Whole && machine.loaded(variable).symbol().is_none()
        };
        if let Some(variable) = variable.filter(|variable| is_field || is_known(self, variable)) {
            return variable;
        } else if usage == Use::Part {
            self.alter(Err(name.into()), span);
        }
        let later = Span::new(span.end().saturating_sub(name.len()), span.end());
        let later = (!usage.writes()).then(|| self.defined_later(later)).flatten();
        later.unwrap_or_else(|| self.field(place, name, usage, span))
    }

    pub fn field(&mut self, owner: &Value, name: &'a str, usage: Use, span: Span) -> Value {
        let content = self.peek(owner);
        if let Some(value) =
            (usage != Use::Whole).then(|| self.attribute(owner, &content, name, span)).flatten()
        {
            return value;
        }
        let key = Key::Field(name.into());
        let place = match &content {
            Value::Scope(scope) => match self.find_in(*scope, name) {
                Some(address) => return self.variable(address, span),
                None if usage.writes() => {
                    let blank = self.unknown(Cause::Outside, span);
                    return Place::of(self.define(*scope, name, Slot::new(blank, span)), span)
                        .alias();
                }
                None => return self.unknown(Cause::Outside, span),
            },
            Value::Unknown(symbol) if owner.place().is_none() && !usage.writes() => {
                return Value::Unknown(self.part(*symbol, &key, span));
            }
            _ => self.object(owner, span),
        };
        // A constructor that is not followed may keep its arguments under any name.
        let hidden =
            content.field("").filter(|_| usage != Use::Whole && content.field(name).is_none());
        let hidden = hidden.and_then(|slot| slot.value.place()).map(|kept| kept.whole());
        if hidden.is_some() || content.items().is_some_and(|items| !items.is_empty()) {
            return self.somewhere(
                Place { span, ..hidden.unwrap_or(place) },
                0,
                "this field is not known".into(),
            );
        }
        let field = place.child(key, span);
        if usage == Use::Part && self.rules.has_objects() && content.field(name).is_none() {
            let object = self.content(&field);
            self.put(&field, object, Some(span));
        }
        field.alias()
    }
}

pub(super) fn is_self(x: &Expr<'_>) -> bool {
    matches!(x.name(), Some("self" | "Self" | "cls" | "this"))
}
