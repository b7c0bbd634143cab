//! Assignments to an entry, a slice or a field.

use super::subscripts::Keys;
use crate::input::source::machine::Machine;
use crate::input::source::syntax::language::Language;
use crate::input::source::syntax::tree::{Expr, Kind, Span, Storage};
use crate::input::source::values::arrays::{self, Pick};
use crate::input::source::values::{Cause, Key, Keyed, Layout, Outcome, Value};
use std::rc::Rc;

/// One step from a variable towards the part of it that is assigned.
pub(in crate::input::source::machine) enum Step<'p, 'a> {
    Field(&'a str, Span),
    Indices(Vec<&'p Expr<'a>>),
}

impl<'p, 'a> Machine<'p, 'a> {
    pub fn change(&mut self, name: &str, steps: &[Step<'p, 'a>], value: Value, span: Span) {
        if self.variables.get(name).is_none() {
            let blank = self.named(name, span);
            let blank = if blank.symbol().is_some() {
                blank
            } else {
                Value::Unknown(self.symbol(Cause::Outside, span))
            };
            let site = Span::new(span.start(), span.start() + name.len());
            let variable = self.local(blank, site);
            self.variables.set(name, Some(variable));
        }
        let Some(old) = self.variables.get(name) else { return };
        let is_replacing = matches!(steps, [Step::Field(field, _)] if !self.is_update && matches!(&old.value, Value::Keyed(keyed) if keyed.slots.get(&Key::Field((*field).into())).is_some_and(|slot| slot.value.is_table())));
        let field = steps
            .iter()
            .rev()
            .find_map(|step| if let Step::Field(field, _) = step { Some(*field) } else { None });
        let storage =
            self.storage_of(field.unwrap_or(name), Some(old).filter(|_| field.is_none()), &value);
        if is_replacing {
            self.supersede(&old.clone());
        }
        let value = self.as_stored(value, storage, span);
        // Subscripts may read the variable, so it stays in place unless they are plain numbers.
        let is_plain = steps.iter().all(|step| !matches!(step, Step::Indices(indices) if indices.iter().any(|index| index.mentions(name))));
        let Some(mut variable) = self.variables.take(name) else { return };
        if !is_plain {
            self.variables.put_back(name, variable.clone());
        }
        // A parameter is an array from where it is first filled.
        if matches!(variable.value, Value::Unknown(_)) && variable.site == self.frame.title {
            variable.site = span;
        }
        let old = std::mem::replace(&mut variable.value, Value::Nothing);
        let is_record = matches!(&value, Value::Keyed(keyed) if !keyed.has_indices());
        let changed = self.changed(old, steps, value, span);
        variable.value = changed.unwrap_or_else(|cause| self.doubt(cause, span));
        variable.written = span;
        let (aliases, value) = (variable.aliases.clone(), variable.value.clone());
        self.variables.put_back(name, variable);
        let is_field = match steps.last() {
            Some(Step::Indices(indices)) => {
                indices.iter().all(|index| matches!(index.kind, Kind::Text(_)))
            }
            _ => true,
        };
        self.reach_aliases(
            name,
            &aliases,
            &value,
            is_record || (is_field && !self.is_in_place && matches!(value, Value::Keyed(_))),
            span,
        );
    }

    pub fn changed(
        &mut self,
        old: Value,
        steps: &[Step<'p, 'a>],
        value: Value,
        span: Span,
    ) -> Outcome {
        let Some((step, rest)) = steps.split_first() else {
            return Ok(self.checked_twice(&old, value, span));
        };
        let indices = match step {
            Step::Field(field, site) => {
                return self.keyed(
                    old,
                    &[Keys::One(Key::Field((*field).into()))],
                    (rest, *site),
                    value,
                    span,
                );
            }
            Step::Indices(indices) => indices,
        };
        let is_work_space = self.is_symbolic && !old.has_numbers() && value.symbol().is_some();
        let old = match old {
            Value::List(list)
                if list.items.is_empty()
                    || (self.language == Language::Listing
                        && !Value::List(list.clone()).has_numbers()) =>
            {
                Value::Unknown(self.symbol(Cause::Blank, span))
            }
            Value::List(_) if is_work_space => Value::Unknown(self.symbol(Cause::Blank, span)),
            Value::Number(x) if x.integer() == Some(0) => {
                Value::Unknown(self.symbol(Cause::Blank, span))
            }
            old => old,
        };
        let Value::List(list) = &old else {
            let keys = indices.iter().map(|index| self.keys(index)).collect::<Outcome<Vec<_>>>();
            return match keys {
                // Clearing an array of unknown size leaves it as it was before anything was stored.
                Err(_) if value.integer() == Some(0) && !old.has_numbers() => Ok(old),
                keys => self.keyed(old, &keys?, (rest, span), value, span),
            };
        };
        let (mut shaped, picks) = self.picks(&old, indices)?;
        self.steps += list.items.len() / 8;
        if matches!(self.language, Language::Matlab | Language::R)
            && shaped.nesting() >= old.nesting()
        {
            let sizes: Vec<usize> = picks
                .iter()
                .map(|pick| pick.positions().iter().max().map_or(0, |last| last + 1))
                .collect();
            shaped = arrays::grown(&shaped, &sizes, span)?;
        }
        let value = self.as_stored(
            value,
            (list.layout == Layout::Integers).then_some(Storage::Integer),
            span,
        );
        let is_single = picks.iter().all(|pick| matches!(pick, Pick::One(_)));
        let is_row = is_single
            && list.layout != Layout::Sequence
            && self.language == Language::Python
            && picks.len() < old.nesting();
        let new = if !rest.is_empty() || (is_single && !is_row) {
            is_single.then_some(()).ok_or("this assignment is not followed")?;
            arrays::changed(&shaped, &picks, &mut |old| {
                self.changed(old.clone(), rest, value.clone(), span)
            })?
        } else {
            let room = arrays::picked(&shaped, &picks)?;
            let entries = arrays::flat(&value, false)?;
            let is_shaped = value.nesting() < 2
                || room.nesting() < 2
                || room.items().map(<[_]>::len) == value.items().map(<[_]>::len);
            if (entries.len() != room.entries() && value.is_container())
                || !is_shaped
                || (value.nesting() == 1
                    && room.nesting() == 2
                    && room
                        .items()
                        .is_some_and(|rows| rows.len() > 1 && rows.len() < entries.len()))
            {
                return Err("the number of values does not fit these entries");
            }
            self.steps += room.entries();
            let mut entries = entries.into_iter().cycle();
            arrays::changed(&shaped, &picks, &mut |old| old.map(&mut |_| entries.next().ok_or("")))?
        };
        // One index into a matrix counts along its columns.
        match old.items() {
            Some(rows) if new.nesting() < old.nesting() && shaped.nesting() < old.nesting() => {
                arrays::reshaped(arrays::flat(&new, true)?, &[rows.len() as i64, -1], true)
            }
            _ => Ok(new),
        }
    }

    pub fn keyed(
        &mut self,
        old: Value,
        keys: &[Keys],
        (rest, site): (&[Step<'p, 'a>], Span),
        value: Value,
        span: Span,
    ) -> Outcome {
        let Some((first, others)) = keys.split_first() else {
            return self.changed(old, rest, value, span);
        };
        let targets: Vec<(&Key, Value)> = match (first, value.items()) {
            (Keys::All, _) => return self.keyed(old, others, (rest, site), value, span),
            (Keys::One(key), _) => vec![(key, value)],
            (Keys::Many(keys), None) => keys.iter().map(|key| (key, value.clone())).collect(),
            (Keys::Many(keys), Some(items)) if keys.len() == items.len() => {
                keys.iter().zip(items.iter().cloned()).collect()
            }
            _ => return Err("the number of values does not fit these entries"),
        };
        let mut keyed = match old {
            Value::Keyed(keyed) => {
                self.steps += if Rc::strong_count(&keyed) > 1 { keyed.slots.len() / 4 } else { 0 };
                Rc::unwrap_or_clone(keyed)
            }
            Value::Unknown(base) => Keyed::over(base),
            Value::Nothing => Keyed::over(self.symbol(Cause::Blank, span)),
            _ => return Err("this is no array"),
        };
        for (key, value) in targets {
            self.spend(1, span).then_some(()).ok_or("")?;
            let is_whole = others.is_empty() && rest.is_empty();
            let (old, site) = match (keyed.take(key), keyed.base) {
                (Some(slot), _) => {
                    (slot.value, if is_whole && !self.is_update { site } else { slot.site })
                }
                (None, Some(base)) => (Value::Unknown(self.part(base, key.clone(), site)), site),
                (None, None) => (Value::Nothing, site),
            };
            let new = match self.keyed(old, others, (rest, site), value, span) {
                // The other fields of a record stay known.
                Err(cause) if matches!(key, Key::Field(_)) => self.doubt(cause, span),
                new => new?,
            };
            keyed.put(key.clone(), new, site)?;
        }
        Ok(Value::Keyed(Rc::new(keyed)))
    }
}
