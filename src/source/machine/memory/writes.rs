//! Changing what is at a place, and making it unknown.

use std::rc::Rc;

use crate::source::machine::Machine;
use crate::source::syntax::tree::{Span, Storage};
use crate::source::values::store::{Address, Place};
use crate::source::values::term::Term;
use crate::source::values::{Cause, Key, Keyed, Layout, Outcome, Slot, Symbol, Value, arrays};

const MISFIT: Cause = Cause::Doubt("the number of values does not fit these entries");

impl Machine<'_, '_> {
    /// Every write goes through here. A `site` renames the variable or the field.
    pub fn put(&mut self, place: &Place, mut value: Value, site: Option<Span>) {
        let (old, span) = (self.slot(&place.whole()), place.span);
        self.part_from_twins(place.cell, span);
        if let Some((symbol, depth)) = place.any {
            return self.put_somewhere(&place.whole(), &old.value, (symbol, depth), &value);
        }
        value = self.unless_skipped(place.cell, &old.value, value);
        let value = self.stored(value, old.declared.storage, span);
        self.observe(place, &old);
        let is_replaced = place.path.is_empty() && !value.is_table();
        let was_table = is_replaced && self.is_table(&old.value);
        let is_new = old.value.symbol().is_some() && !place.path.is_empty();
        let site = site.unwrap_or(if is_new { span } else { old.site });
        let slot = Slot { value, site, declared: old.declared };
        drop(old.value);
        let Some(cell) = self.store.edit(place.cell) else {
            return;
        };
        (cell.written, cell.was_table) =
            (span, cell.was_table || was_table || cell.slot.value.is_table());
        if place.path.is_empty() {
            return cell.slot = slot;
        }
        // Taken out, so that an array that nothing else holds is changed in place.
        let whole = std::mem::replace(&mut cell.slot.value, Value::Nothing);
        let whole = self.changed(whole, &place.path, slot);
        self.store.edit(place.cell).into_iter().for_each(|cell| cell.slot.value = whole.clone());
    }

    /// `copy` may be the array `source` itself. So a write to either makes the other unknown.
    pub fn twin(&mut self, source: &Value, copy: Value) -> Value {
        let is_array = self.peek(source).layout().is_some_and(|x| x != Layout::Sequence);
        if !(is_array && source.has_links() && self.rules.has_objects()) {
            return copy;
        }
        let (reached, copy) = (self.reach(source), self.own(copy));
        let holders = reached.iter().filter(|(_, content)| !content.has_links());
        let mut cells: Vec<Address> = holders.map(|(place, _)| place.cell).collect();
        let earlier = self.twins_of(&cells);
        cells.extend(earlier.into_iter().chain(copy.place().map(|place| place.cell)));
        cells.sort_unstable();
        cells.dedup();
        self.twins.push(cells);
        copy
    }

    fn twins_of(&mut self, cells: &[Address]) -> Vec<Address> {
        self.steps += self.twins.iter().map(Vec::len).sum::<usize>() / 16;
        let sets = self.twins.iter().filter(|set| set.iter().any(|x| cells.contains(x)));
        sets.flatten().copied().filter(|x| !cells.contains(x)).collect()
    }

    fn part_from_twins(&mut self, cell: Address, span: Span) {
        let others = self.twins_of(&[cell]);
        // Taken out, so that losing a twin does not lose the array that is written.
        let all = std::mem::take(&mut self.twins);
        for twin in others {
            let cause = "this may write to it or to a copy";
            self.spoil(&Place::of(twin, span).alias(), cause, span);
        }
        self.twins = all;
    }

    /// Stores in a part of `array`, and it is not known in which.
    fn put_somewhere(
        &mut self,
        place: &Place,
        array: &Value,
        (why, depth): (Symbol, usize),
        value: &Value,
    ) {
        // Clearing an array that holds no numbers leaves it as it is.
        if value.integer() == Some(0) && !self.is_table(array) && !self.is_symbolic {
            return;
        }
        self.keep(value, place.span);
        // Replacing an object in a list leaves that object as it is.
        let holds_objects = array.layout().is_none_or(|layout| layout == Layout::Sequence);
        if depth != 1 || !holds_objects {
            self.spoil(&Place { is_constant: false, ..place.clone() }.alias(), why.cause, why.span);
        }
        let rest = self.vague(&[array, value], why.cause, why.span);
        self.put(place, rest, None);
    }

    /// `whole` with the slot at the end of the path.
    pub fn changed(&mut self, whole: Value, path: &[Key], slot: Slot) -> Value {
        let span = slot.site;
        let Some((key, rest)) = path.split_first() else { return slot.value };
        let mut keyed = match (whole, key) {
            (Value::List(mut list), Key::Index(k)) if !list.items.is_empty() => {
                self.steps += if Rc::strong_count(&list) > 1 { list.items.len() / 8 } else { 0 };
                let is_typed = self.rules.infers_integer_arrays && list.layout != Layout::Sequence;
                let storage = is_typed.then(|| list.items.iter().find_map(Value::number)).flatten();
                let value = self.stored(slot.value, storage.map(Term::storage), span);
                let change = |old| Ok(self.changed(old, rest, Slot { value, ..slot }));
                let outcome = Rc::make_mut(&mut list).change(*k as usize, change);
                return self.or_unknown(outcome.map(|()| Value::List(list)), span);
            }
            (Value::Keyed(keyed), _) => {
                self.steps += if Rc::strong_count(&keyed) > 1 { keyed.slots.len() / 4 } else { 0 };
                Rc::unwrap_or_clone(keyed)
            }
            (Value::Unknown(base), _) => Keyed::over(base),
            (old, _) if !old.has_numbers() && old.symbol().is_none() && !old.has_links() => {
                Keyed::over(self.symbol(Cause::Blank, span))
            }
            _ => return self.unknown("this is no array", span),
        };
        let slot = match (keyed.take(key), keyed.base) {
            _ if rest.is_empty() => slot,
            (Some(old), _) => Slot { value: self.changed(old.value, rest, slot), ..old },
            (None, base) => {
                let old =
                    base.map_or(Value::Nothing, |base| Value::Unknown(self.part(base, key, span)));
                Slot::new(self.changed(old, rest, slot), span)
            }
        };
        let outcome = keyed.put(key.clone(), slot).map(|()| Value::Keyed(Rc::new(keyed)));
        self.or_unknown(outcome, span)
    }

    /// What is left of a value in a variable of this type.
    pub fn stored(&mut self, value: Value, storage: Option<Storage>, span: Span) -> Value {
        let outcome = match storage {
            None => return value,
            Some(storage) if storage.is_whole() && !value.monomials().is_empty() => {
                Err(Cause::Flaw("this is cut to an integer"))
            }
            Some(storage) => value.map_numbers(|x| x.stored(storage)),
        };
        self.steps += value.entries() / 8;
        self.or_unknown(outcome, span)
    }

    /// Where arrays and records are objects, makes one of a value that is about to be kept.
    pub fn own(&mut self, mut value: Value) -> Value {
        if !self.rules.has_objects() || !(value.is_container() || value.symbol().is_some()) {
            return value;
        }
        let span = self.frame.title;
        let outcome = match value.layout() {
            None | Some(Layout::Sequence) => {
                value.map_parts(&mut |part| Ok(self.own(part.clone())))
            }
            _ if self.rules.infers_integer_arrays => of_one_type(&value),
            _ => Ok(value),
        };
        value = self.or_unknown(outcome, span);
        self.steps += value.entries() / 8;
        self.allocate(value, span).pointer()
    }

    /// Stores in the entries of the array at this place, and keeps its shape.
    pub fn fill(&mut self, place: &Place, value: &Value) {
        let (old, new) = (self.content(place), self.loaded(value));
        let is_vector = self.is_symbolic && new.symbol().is_some() && !old.has_links();
        let outcome = match (&old, place.any) {
            (_, Some((symbol, _))) => Err(symbol.cause),
            (_, None) if new.integer() == Some(0) && !self.is_symbolic && !self.is_table(&old) => {
                Ok(())
            }
            (Value::List(_), None) if !is_vector => {
                self.view(place, &old).and_then(|room| self.fill_view(&room, value, place.span))
            }
            _ if new.integer() == Some(0) && !self.is_symbolic => {
                let blank = self.unknown(Cause::Blank, place.span);
                return self.put(place, blank, None);
            }
            (Value::Unknown(_) | Value::Keyed(_), None)
                if new.number().is_some() && !self.is_symbolic =>
            {
                Err("the size of this array is not known".into())
            }
            _ => return self.put(place, new, None),
        };
        if let Err(cause) = outcome {
            self.forget(&place.whole(), cause, place.span);
        }
    }

    /// Deals the entries of a value out to those of a view; a scalar goes to each.
    pub fn fill_view(&mut self, room: &Value, value: &Value, span: Span) -> Outcome<()> {
        let is_list = room.layout() == Some(Layout::Sequence);
        let (mut value, by_columns) = (self.peek(value), self.rules.is_column_major);
        value = if is_list { self.read(&value) } else { self.loaded(&value) };
        let (places, (outer, inner)) =
            (arrays::flat(room, by_columns)?, (arrays::shape(room), arrays::shape(&value)));
        let entries = match value.integer() {
            Some(0) => vec![Value::Number(Term::unset(span))],
            _ if is_list && value.items().is_some() => value.parts().cloned().collect(),
            _ => arrays::flat(&value, by_columns)?,
        };
        let is_flat = is_list || outer.len() < 2 || inner.len() < 2;
        let is_stretched = !is_list && self.rules.slices_share && outer.ends_with(&inner);
        let fits = entries.len() == places.len() && (is_flat || outer == inner);
        if !(fits || value.items().is_none() && inner.is_empty() || is_stretched)
            || !self.spend(places.len(), span)
        {
            return Err(MISFIT);
        }
        for (place, entry) in places.iter().filter_map(Value::place).zip(entries.iter().cycle()) {
            self.put(&Place { span, ..Place::clone(place) }, entry.clone(), None);
        }
        Ok(())
    }

    /// Makes unknown all that can be written through the links in a value.
    pub fn spoil(&mut self, value: &Value, cause: impl Into<Cause>, span: Span) {
        self.spoil_older(value, self.store.next(), cause.into(), span);
    }

    /// Spares the cells from `first_new` on, which nothing else can reach.
    pub fn spoil_older(&mut self, value: &Value, first_new: Address, cause: Cause, span: Span) {
        for (place, content) in self.reach(value) {
            let is_known = content.is_container() || content.number().is_some();
            if is_known && !place.is_constant && place.cell < first_new {
                let blurred = self.blurred(&content, cause, span);
                self.put(&Place { span, ..place }, blurred, None);
            }
        }
    }

    /// Makes the place unknown, even if nothing was known of it before.
    pub fn forget(&mut self, place: &Place, cause: impl Into<Cause>, span: Span) {
        let (cause, place) = (cause.into(), self.object(&place.clone().alias(), span));
        self.spoil(&place.clone().alias(), cause, span);
        if self.content(&place).symbol().is_some_and(|x| !x.cause.is_doubt() || self.is_symbolic) {
            let unknown = self.unknown(cause, span);
            self.put(&place, unknown, None);
        }
    }

    /// A record keeps the names of its fields, so that a refusal can tell which was lost.
    fn blurred(&mut self, value: &Value, cause: Cause, span: Span) -> Value {
        match value {
            Value::Keyed(_) if value.is_record() => {
                let outcome = value.map_parts(&mut |field| Ok(self.blurred(field, cause, span)));
                self.or_unknown(outcome, span)
            }
            _ => self.unknown(cause, span),
        }
    }

    /// An unknown value that may be any of these. A write through it reaches what they point to.
    pub fn vague(&mut self, values: &[&Value], cause: impl Into<Cause>, span: Span) -> Value {
        let symbol = self.symbol(cause, span);
        let reached: Vec<(Place, Value)> = values.iter().flat_map(|x| self.reach(x)).collect();
        let is_open = |(place, content): &(Place, Value)| {
            !place.is_constant
                && (content.has_numbers() || content.symbol().is_none() && !content.has_links())
        };
        let targets = reached.into_iter().filter(is_open).map(|(place, _)| place.pointer());
        match Value::list(targets.collect(), Layout::Sequence) {
            Ok(targets) if targets.has_links() => {
                Place { any: Some((symbol, 1)), ..self.allocate(targets, span) }.pointer()
            }
            _ => Value::Unknown(symbol),
        }
    }

    pub fn make_volatile(&mut self, address: Address, cause: &'static str, span: Span) {
        let symbol = self.symbol(cause, span);
        if let Some(cell) = self.store.edit(address).filter(|cell| !cell.slot.declared.is_constant)
        {
            cell.volatile = Some(symbol);
            cell.was_table |= cell.name.as_deref().is_some_and(self.sought.is_part);
        }
    }

    /// Whether it leads to an array or a record that holds a number other than zero.
    pub fn is_table(&mut self, value: &Value) -> bool {
        let leads_to_numbers =
            |machine: &mut Self| machine.reach(value).iter().any(|x| x.1.has_numbers());
        value.is_table() || value.has_links() && leads_to_numbers(self)
    }
}

/// One entry that is no integer makes all of them real.
fn of_one_type(array: &Value) -> Outcome {
    let is_whole = |x: &Value| x.number().is_some_and(|x| x.storage() <= Storage::Integer);
    if arrays::flat(array, false)?.iter().all(is_whole) {
        return Ok(array.clone());
    }
    array.map_numbers(|x| {
        if x.storage() <= Storage::Integer { x.stored(Storage::Double) } else { Ok(x.clone()) }
    })
}
