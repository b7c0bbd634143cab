//! What is at a place: the value itself, a pointer to it, or a copy with no links.

use std::collections::BTreeSet;

use crate::source::machine::Machine;
use crate::source::syntax::rules::Transfer;
use crate::source::syntax::tree::{Holding, Span};
use crate::source::values::arrays::OUT_OF_RANGE;
use crate::source::values::store::{Address, Cell, Place};
use crate::source::values::term::Term;
use crate::source::values::{
    Cause, Declared, Key, MAX_NESTING, Outcome, Slot, Symbol, TOO_LARGE, Value,
};

impl Machine<'_, '_> {
    /// What is stored at the place, and the declaration that governs it.
    pub fn slot(&mut self, place: &Place) -> Slot {
        let Some(cell) = self.store.get(place.cell) else {
            return Slot::new(self.unknown("this is no longer in scope", place.span), place.span);
        };
        let mut slot = cell.slot.clone();
        slot.value = cell.volatile.map_or(slot.value, Value::Unknown);
        for (k, key) in place.path.iter().enumerate() {
            let found = match (&slot.value, key) {
                (Value::Keyed(keyed), _) => keyed.slots.get(key).cloned(),
                (Value::List(list), Key::Index(k)) => {
                    list.items.get(*k as usize).map(|item| Slot::new(item.clone(), slot.site))
                }
                _ => None,
            };
            let found = found.unwrap_or_else(|| {
                Slot::new(self.missing(&slot.value, &place.path[k..], place.span), slot.site)
            });
            let is_constant = slot.declared.is_constant || found.declared.is_constant;
            slot = match key {
                Key::Index(_) => Slot { value: found.value, ..slot },
                Key::Field(_) => {
                    Slot { declared: Declared { is_constant, ..found.declared }, ..found }
                }
            };
        }
        if let Some((symbol, _)) = place.any {
            slot.value = Value::Unknown(symbol);
        }
        slot
    }

    pub fn content(&mut self, place: &Place) -> Value {
        self.slot(place).value
    }

    /// The part at the start of `path`, which was never stored.
    fn missing(&mut self, whole: &Value, path: &[Key], span: Span) -> Value {
        let Some(symbol) = whole.symbol().filter(|_| whole.monomials().is_empty()) else {
            return self.unknown(OUT_OF_RANGE, span);
        };
        // An array that is filled entry by entry is zero elsewhere.
        let is_filled = whole.is_table() && !symbol.cause.is_doubt() && !self.is_symbolic;
        if is_filled && !whole.is_record() && whole.nesting() == path.len() {
            let zero = Value::Number(Term::unset(span));
            return path[1..].iter().rev().fold(zero, |inner, key| {
                self.changed(Value::Nothing, std::slice::from_ref(key), Slot::new(inner, span))
            });
        }
        let part = self.part(symbol, &path[0], span);
        if !self.rules.has_objects() || matches!(path[0], Key::Index(_)) {
            return Value::Unknown(part);
        }
        let known = self.objects.get(&part.id).copied().filter(|&x| self.store.get(x).is_some());
        let object = known.unwrap_or_else(|| self.allocate(Value::Unknown(part), span).cell);
        self.objects.insert(part.id, object);
        Place::of(object, span).pointer()
    }

    /// The symbol for an entry or a field of an unknown value.
    pub fn part(&mut self, of: Symbol, key: &Key, span: Span) -> Symbol {
        let mut number = |parent: u32| {
            self.symbols += 1;
            *self.parts.entry((parent, key.clone())).or_insert(self.symbols)
        };
        let (id, root) = (number(of.id), number(of.root));
        let name = match key {
            _ if !self.is_symbolic => None,
            Key::Field(name) if !name.starts_with('[') => Some(name.clone()),
            _ => self.run.names.get(&of.root).cloned(),
        };
        self.run.names.extend(name.map(|name| (root, name)));
        Symbol { id, root, span: if of.cause == Cause::Outside { span } else { of.span }, ..of }
    }

    pub fn allocate(&mut self, value: Value, span: Span) -> Place {
        Place::of(self.store.add(Cell::new(Slot::new(value, span), None)), span)
    }

    /// The place at the end of all pointers. A value that is nowhere is given one.
    pub fn object(&mut self, value: &Value, span: Span) -> Place {
        let Some(place) = value.place() else { return self.allocate(value.clone(), span) };
        let mut place = Place { span, ..Place::clone(place) };
        for _ in 0..MAX_NESTING {
            let Slot { value, declared, .. } = self.slot(&place);
            let Some(next) = value.place().filter(|_| place.offset.is_none()) else {
                return Place { is_constant: place.is_constant || declared.is_constant, ..place };
            };
            place = Place { span, ..Place::clone(next) };
        }
        Place { any: Some((self.symbol(TOO_LARGE, span), 1)), ..place }
    }

    /// The value at the end of all pointers, whose parts may still be links.
    pub fn peek(&mut self, value: &Value) -> Value {
        let Some(place) = value.place() else { return value.clone() };
        let place = self.object(value, place.span);
        self.content(&place)
    }

    /// What an assignment or a call would get from this place or view.
    pub fn read(&mut self, value: &Value) -> Value {
        let Value::Alias(place) = value else {
            let is_view = value.items().is_some() && value.has_links();
            let copy = is_view.then(|| value.map_parts(&mut |part| Ok(self.read(part))).ok());
            return copy.flatten().unwrap_or_else(|| value.clone());
        };
        let Slot { value: content, declared, .. } = self.slot(place);
        if let Some((_, depth)) = place.any {
            let around = self.loaded(&place.whole().alias());
            let is_shared = self.rules.assignment != Transfer::Copies
                && (around.nesting() > depth || depth == 0);
            return if is_shared { Value::Pointer(place.clone()) } else { content };
        }
        let is_array = content.is_container() && !content.is_record()
            || content.symbol().is_some() && place.path.is_empty() && place.offset.is_none();
        match &content {
            Value::Function(index) => self.escape(*index),
            _ if self.rules.has_objects() && content.is_container() => {
                return Value::Pointer(place.clone());
            }
            // C's array is a pointer to its first entry.
            _ if declared.holding == Holding::Array && is_array && self.rules.arrays_decay => {
                return Place { offset: Some(0), ..self.object(value, place.span) }.pointer();
            }
            _ => {}
        }
        self.read(&content)
    }

    /// A copy with no links.
    pub fn loaded(&mut self, value: &Value) -> Value {
        let outcome = self.resolved(value, &mut Vec::new());
        self.or_unknown(outcome, value.place().map_or(self.frame.title, |place| place.span))
    }

    /// `open` are the places that are being copied, to which a part may point back.
    fn resolved(&mut self, value: &Value, open: &mut Vec<Place>) -> Outcome {
        if !value.has_links() {
            return Ok(value.clone());
        }
        let Some(place) = value.place() else {
            self.steps += value.parts().count() / 4;
            return value.map_parts(&mut |part| self.resolved(part, open));
        };
        if open.len() > 2 * MAX_NESTING || !self.spend(1, place.span) {
            return Err(TOO_LARGE);
        } else if open.iter().any(|outer| outer.is(place)) {
            return Ok(self.unknown("this holds itself", place.span));
        }
        let content = match (self.content(place), place.offset.unwrap_or(0)) {
            (content, 0) => content,
            (Value::List(list), offset) => {
                list.with(list.items.get(offset as usize..).ok_or(OUT_OF_RANGE)?.to_vec())?
            }
            _ => self.unknown("this pointer into an array is not followed", place.span),
        };
        open.push(Place::clone(place));
        let copy = self.resolved(&content, open);
        open.pop();
        copy
    }

    /// A view of the array at this place: the same shape, with an alias for each entry.
    pub fn view(&mut self, place: &Place, array: &Value) -> Outcome {
        let Value::List(list) = array else {
            return Ok(if let Value::Alias(_) = array {
                array.clone()
            } else {
                place.clone().alias()
            });
        };
        self.steps += list.items.len() / 2;
        let entry = |(k, item)| self.view(&place.child(Key::Index(k as i64), place.span), item);
        list.with(list.items.iter().enumerate().map(entry).collect::<Outcome<_>>()?)
    }

    /// The places that the links in a value lead to, at any distance, with what each holds.
    pub fn reach(&mut self, value: &Value) -> Vec<(Place, Value)> {
        let (mut found, mut open) = (Vec::new(), vec![value.clone()]);
        let mut seen: BTreeSet<(Address, Vec<Key>)> = BTreeSet::new();
        while let Some(value) = open.pop() {
            self.steps += 1;
            open.extend(value.parts().filter(|part| part.has_links()).cloned());
            let Some(place) = value.place().map(|place| place.whole()) else { continue };
            if seen.insert((place.cell, place.path.clone())) {
                let Slot { value, declared, .. } = self.slot(&place);
                open.extend((value.has_links() && !place.is_constant).then(|| value.clone()));
                let is_constant = place.is_constant || declared.is_constant;
                found.push((Place { is_constant, ..place }, value));
            }
        }
        found
    }
}
