//! Assignments: to a variable, an entry, a slice, a field, or several of those.

use crate::source::machine::{Machine, Use};
use crate::source::syntax::rules::Transfer;
use crate::source::syntax::tree::{Expr, Holding, Kind, Operator, Span, Storage};
use crate::source::values::store::Place;
use crate::source::values::term::Mark;
use crate::source::values::{Cause, Declared, Key, Layout, Slot, Value};

/// What is done with each target of a pattern, and its share of the value.
type Deal<'d, 'p, 'a> = &'d mut dyn FnMut(&mut Machine<'p, 'a>, &'p Expr<'a>, Value);

impl<'p, 'a> Machine<'p, 'a> {
    pub fn assign(&mut self, target: &'p Expr<'a>, source: &'p Expr<'a>) -> Value {
        let is_single = !matches!(target.kind, Kind::List(_) | Kind::Matrix(_) | Kind::Record(_));
        let early =
            (is_single && self.rules.targets_come_first).then(|| self.refer(target, Use::Whole));
        let given = self.refer(source, Use::Read);
        if let Some((_, sum)) = self.frame.last_size.take().filter(|(call, _)| *call == source.span)
        {
            self.note_formula(target, &sum, false);
        }
        let value = self.read(&given);
        // Owned before it is stored, so that `a = b = …` gives both names one object.
        let value = self.own(value);
        let is_update = target.name().is_some_and(|name| source.mentions(name));
        if !is_single {
            self.assign_all(target, value.clone());
            return value;
        }
        if self.is_symbolic && self.peek(&value).symbol().is_some() {
            self.make_room(target);
        }
        let place = early.unwrap_or_else(|| self.refer(target, Use::Whole));
        if !place.has_links() {
            self.spoil(&given, "this assignment is not followed", target.span);
        }
        let is_pointer = place.place().is_some_and(|place| self.holds_pointer(place));
        let stored = if is_pointer {
            self.pointer_to(&given, Declared::default(), source.span)
        } else {
            value.clone()
        };
        self.write(target, &place, stored, is_update);
        // A type converts the value, for what follows too.
        if self.rules.truncates { place } else { value }
    }

    fn holds_pointer(&mut self, place: &Place) -> bool {
        !matches!(place.path.last(), Some(Key::Index(_)))
            && self.slot(place).declared.holding == Holding::Pointer
    }

    pub fn assign_all(&mut self, pattern: &'p Expr<'a>, value: Value) {
        self.destructure(pattern, value, &mut |machine, target, value| {
            let (value, place) = (machine.read(&value), machine.refer(target, Use::Whole));
            machine.write(target, &place, value, false);
        });
    }

    /// Turns the array of which `x` is a part into room for vectors, if it holds nothing yet.
    pub fn make_room(&mut self, x: &'p Expr<'a>) {
        let array = match &x.kind {
            Kind::Index(..) => x.array(),
            Kind::Call(array, _) if self.rules.indexes_with_calls => array,
            _ => return,
        };
        if array.last_name().is_some() && array.root().is_some_and(|name| self.find(name).is_some())
        {
            let array = self.refer(array, Use::Read);
            let place = self.object(&array, x.span);
            let content = self.content(&place);
            (content.layout() != Some(Layout::Sequence)).then(|| self.vacate(&place, &content));
        }
    }

    /// `x += y` and its kin. Gives the value before, and the value after.
    pub fn update(
        &mut self,
        operator: Operator,
        sides: &'p [Expr<'a>; 2],
        span: Span,
    ) -> [Value; 2] {
        let [target, source] = sides;
        let is_variable = target.name().is_some_and(|name| self.assigned(name).is_some());
        let is_dotted = matches!(&target.kind, Kind::Index(_, indices) if indices.is_empty());
        let place = self.refer(target, if is_variable { Use::Whole } else { Use::Part });
        let (old, change) = (self.read(&place), self.value(source));
        let new = self.operate(&old, operator, &change, span);
        let object =
            old.place().filter(|_| self.rules.updates_in_place).map(|_| self.object(&old, span));
        match object.map(|object| (self.content(&object), object)) {
            Some((array, object)) if array.is_container() || object.any.is_some() => {
                if array.layout() != Some(Layout::Sequence) {
                    self.note_formula(target, &new, true);
                    self.fill(&object, &new);
                    return [old.clone(), old];
                }
                // A list changes, and a tuple does not.
                let items = self.peek(&new).map_parts(&mut |item| Ok(item.clone()));
                let doubt =
                    self.vague(&[&array], "this changes it, if it is a list and no tuple", span);
                let items = self.or_unknown(items, span);
                self.write(target, &place, items, true);
                self.put(&object, doubt, None);
                return [old, place];
            }
            // What takes a slope is a vector, and so most likely an array.
            Some((vector, object)) if self.has_slope(&change) || self.has_slope(&vector) => {
                let doubt =
                    self.unknown(Cause::Flaw("this changes an array that has a second name"), span);
                self.put(&object, doubt, None);
            }
            _ => {}
        }
        let is_vector = place.place().is_some_and(|place| place.offset.is_some()) || is_dotted;
        let place = if is_vector { self.object(&place, span).whole().pointer() } else { place };
        self.write(target, &place, new, true);
        [old, place]
    }

    /// Deals a tuple or a record out to the targets of a pattern, or gives all of it to one.
    pub fn destructure(&mut self, pattern: &'p Expr<'a>, value: Value, each: Deal<'_, 'p, 'a>) {
        let targets = match &pattern.kind {
            Kind::List(targets) => &targets[..],
            Kind::Matrix(rows) if rows.len() == 1 => &rows[0],
            Kind::Record(fields) => {
                for field in fields {
                    let name = field.key.as_ref().and_then(Expr::name).unwrap_or("");
                    let part = self.field(&value, name, Use::Read, field.value.span);
                    self.destructure(&field.value, part, each);
                }
                return;
            }
            Kind::Address(inner) | Kind::Spread(inner) => {
                return self.destructure(inner, value, each);
            }
            _ => return each(self, pattern, value),
        };
        let is_plain = targets.iter().all(|target| !matches!(target.kind, Kind::Spread(_)));
        let (items, whole) = (self.items(&value, pattern.span), self.peek(&value));
        let items = items.filter(|items| items.len() == targets.len() && is_plain);
        // All are read before any is written, as in `a, b = b, a`.
        let items: Option<Vec<Value>> = items.map(|all| all.iter().map(|x| self.read(x)).collect());
        for (k, target) in targets.iter().enumerate() {
            let part = match (&items, &whole) {
                (Some(items), _) => items[k].clone(),
                (None, Value::Unknown(symbol)) if value.place().is_none_or(|x| x.any.is_none()) => {
                    Value::Unknown(self.part(*symbol, &Key::Index(k as i64), target.span))
                }
                _ => self.vague(&[&value], "the values do not fit these targets", pattern.span),
            };
            self.destructure(target, part, each);
        }
    }

    /// Stores in what `target` was evaluated to.
    pub fn write(&mut self, target: &'p Expr<'a>, place: &Value, value: Value, is_update: bool) {
        let span = target.span;
        let value = self.labelled(target, value);
        self.note_formula(target, &value, is_update);
        let outcome = match place {
            Value::Alias(place) => return self.replace(target, place, value, is_update),
            Value::Pointer(place) => {
                return self.fill(&Place { span, ..Place::clone(place) }, &value);
            }
            Value::List(_) if place.has_links() => self.fill_view(place, &value, span),
            _ => Err("this assignment is not followed".into()),
        };
        let Err(cause) = outcome else { return };
        let mut names = Vec::new();
        target.walk(&mut |x| names.extend(x.name()));
        names.into_iter().for_each(|name| self.spoil_array(name, cause, span));
    }

    pub fn spoil_array(&mut self, name: &str, cause: Cause, span: Span) {
        let Some(variable) = self.find(name).map(|address| self.variable(address, span)) else {
            return;
        };
        match self.peek(&variable) {
            Value::Function(index) => self.escape(index),
            value if value.number().is_none() => self.spoil(&variable, cause, span),
            _ => {}
        }
    }

    fn replace(&mut self, target: &'p Expr<'a>, place: &Place, mut value: Value, is_update: bool) {
        let (span, rules) = (target.span, self.rules);
        let place = Place { span, ..place.clone() };
        let Slot { value: old, declared, .. } = self.slot(&place);
        let is_entry = matches!(place.path.last(), Some(Key::Index(_))) || place.any.is_some();
        let is_row = is_entry && old.items().is_some();
        let is_array = declared.holding == Holding::Array && !is_entry;
        // A function of MATLAB gives its first result to a single target.
        if rules.assignment == Transfer::Copies && value.layout() == Some(Layout::Sequence) {
            value = value.items().and_then(<[_]>::first).unwrap_or(&value).clone();
        }
        if is_row && rules.has_objects() {
            return self.fill(&place, &value);
        } else if old.items().is_some()
            && value.number().is_some()
            && rules.assignment == Transfer::AsDeclared
        {
            return self.forget(&place, "this stores a number in place of an array", span);
        }
        if !is_update && !is_entry {
            self.before_replacing(target, &place, &old, &value);
        }
        let is_sized =
            old.items().is_some() && (value.items().is_none() || value.entries() == old.entries());
        if rules.fills_arrays && (is_sized || is_array && value.number().is_some()) {
            self.fill(&place, &value);
            value = self.content(&place);
        } else if rules.fills_arrays && is_array && value.nesting() < old.nesting() {
            value = self.unknown("the number of entries does not fit the declaration", span);
        }
        let differs = old
            .number()
            .zip(value.number())
            .is_some_and(|(x, y)| !x.is_unset() && x.near() != y.near());
        if rules.is_listing && differs && !is_update {
            value = self.unknown("this is assigned twice, with different values", span);
        }
        let is_global = target.name().is_some_and(|name| self.find_in(0, name) == Some(place.cell));
        let is_soft = rules.has_soft_scopes && self.frame.home == 0 && self.frame.loops > 0;
        if is_soft && is_global && !old.is_unknown(Cause::Outside) && !self.is_symbolic {
            value = self.vague(&[&old, &value], "in a script this makes a new variable", span);
        }
        // The rows of an array hold copies, and only a list is known to hold objects.
        let around = self.content(&Place {
            path: place.path.split_last().map_or(Vec::new(), |x| x.1.to_vec()),
            ..place.whole()
        });
        let is_copied = is_entry
            && (self.is_symbolic && around.symbol().is_some()
                || around.layout() == Some(Layout::Row));
        value =
            self.typed(value, declared, target.array().last_name().or(target.root()).unwrap_or(""));
        value = if is_copied { self.loaded(&value) } else { self.own(value) };
        self.put(&place, value, (!is_update).then_some(span));
        if let Some((name, cell)) = target.name().zip(self.store.edit(place.cell)) {
            cell.name = cell.name.take().or(place.path.is_empty().then(|| name.into()));
        }
    }

    /// A type that the file does not define is taken to be real, unless the name is a counter's.
    pub fn typed(&mut self, value: Value, declared: Declared, name: &str) -> Value {
        let is_counter = declared.holding == Holding::Undeclared
            && name.starts_with(|c| ('i'..='n').contains(&c));
        if !self.rules.truncates || declared.storage.is_some() || declared.is_inferred || is_counter
        {
            return value;
        }
        let real = value.map_numbers(|x| {
            x.stored(if x.storage() == Storage::Integer { Storage::Double } else { x.storage() })
        });
        real.unwrap_or(value)
    }

    /// A number remembers the name that it was stored under.
    pub fn labelled(&mut self, target: &Expr<'a>, value: Value) -> Value {
        if self.is_symbolic {
            let name = target.array().last_name().or(target.root()).unwrap_or("");
            let content = self.peek(&value);
            if self.stays_symbol(name, &content) {
                let symbol = self.unknown(Cause::Outside, target.span);
                self.name_symbol(&symbol, name);
                return symbol;
            }
            self.name_symbol(&content, name);
        }
        match value {
            Value::Number(x) if target.span != Span::default() => {
                Value::Number(x.marked(Mark::Named(target.span), x.span()))
            }
            _ => value,
        }
    }
}
