//! Declarations and parameters: new variables, with the shapes and types that they are given.

use std::rc::Rc;

use crate::source::machine::{Machine, Use};
use crate::source::syntax::tree::{Declaration, Expr, Holding, Kind, Lifetime, Span, Type};
use crate::source::values::store::{Address, Place};
use crate::source::values::term::Term;
use crate::source::values::{
    Cause, Declared, Key, Keyed, Layout, List, Outcome, Slot, Value, arrays,
};

/// A larger array is work space, and no table: 258 rows, and their square in one line.
const MOST_ROWS: usize = 258;
const TOO_MANY: Cause = Cause::Doubt("this has more entries than its declaration");

/// The first index, if it is given, and the length.
type Bounds = (Option<i64>, usize);

impl<'p, 'a> Machine<'p, 'a> {
    pub fn declare(&mut self, declaration: &'p Declaration<'a>) {
        let Declaration { target, kind, lifetime, value } = declaration;
        let Some(name) = target.name().filter(|_| *lifetime != Lifetime::Allocated) else {
            return self.declare_part(declaration);
        };
        let scope =
            if *lifetime == Lifetime::Function { self.frame.home } else { self.frame.scope };
        let is_alive = |address: &Address| self.store.get(*address).is_some();
        let earlier = self.scopes[scope].names.get(name).copied().filter(is_alive);
        let saved = self.statics.get(&target.span).copied().filter(is_alive);
        if let Some(address) = saved.filter(|_| self.frame.is_called) {
            self.scopes[scope].names.insert(name, address);
            return;
        }
        let adds_up = self.rules.declarations_add_up && kind.holding != Holding::Reference;
        let address = match earlier.filter(|_| adds_up || *lifetime == Lifetime::Function) {
            Some(address) => self.declare_again(address, declaration),
            None => {
                let given = value.as_ref().filter(|_| !adds_up).map(|x| self.refer(x, Use::Read));
                let was_table = earlier
                    .and_then(|address| self.store.get(address))
                    .is_some_and(|old| old.slot.value.is_table());
                let slot = self.bound(target, kind, given.as_ref());
                if let Some(x) = value.as_ref().filter(|_| {
                    kind.holding == Holding::Reference
                        && !kind.is_constant
                        && !slot.value.has_links()
                }) {
                    x.walk(&mut |x| {
                        x.name().into_iter().for_each(|name| {
                            self.spoil_array(name, "this reference is not followed".into(), x.span)
                        })
                    });
                }
                // What points to an earlier variable of that name keeps it.
                earlier.map(|_| self.scopes[scope].names.remove(name));
                let address = self.define(scope, name, slot);
                self.store.edit(address).into_iter().for_each(|cell| cell.was_table = was_table);
                if adds_up { self.declare_again(address, declaration) } else { address }
            }
        };
        if *lifetime == Lifetime::Static && self.frame.is_called {
            self.statics.insert(target.span, address);
        }
    }

    /// A pattern, a member of a class, or an array that is allocated.
    fn declare_part(&mut self, Declaration { target, kind, value, .. }: &'p Declaration<'a>) {
        let outer = self.frame.scope;
        // `double Method::a21 = 1/gamma` sees the other members of its class.
        if let Kind::Member(class, _) = &target.kind {
            self.open_members(class);
        }
        let given = value.as_ref().map(|x| self.refer(x, Use::Read));
        self.frame.scope = outer;
        if target.last_name().is_some() {
            let (value, place) =
                (self.bound(target, kind, given.as_ref()).value, self.refer(target, Use::Whole));
            return place
                .place()
                .into_iter()
                .for_each(|place| self.put(place, value.clone(), Some(target.span)));
        }
        let given = given.unwrap_or_else(|| self.unknown(Cause::Blank, target.span));
        self.destructure(target, given, &mut |machine, target, value| {
            let slot = machine.bound(target, kind, Some(&value));
            target.name().map(|name| machine.define(machine.frame.scope, name, slot));
        });
    }

    /// What a new variable of this type holds, if it is `given` this place or value.
    pub fn bound(&mut self, target: &Expr<'a>, kind: &'p Type<'a>, given: Option<&Value>) -> Slot {
        let (span, name) = (target.span, target.last_name().unwrap_or(""));
        let Type { storage, holding, is_constant, is_inferred, .. } = *kind;
        let mut declared = Declared {
            storage: storage.or(self.implicit(name)),
            holding,
            is_constant,
            is_inferred,
        };
        let value = match (holding, given) {
            (Holding::Reference, Some(Value::Alias(place))) => {
                Place { is_constant: is_constant || place.is_constant, ..Place::clone(place) }
                    .alias()
            }
            (Holding::Reference, Some(view)) if view.has_links() => view.clone(),
            (Holding::Pointer, _) => {
                let given = given.cloned().unwrap_or_else(|| self.unknown(Cause::Blank, span));
                self.name_symbol(&given, name);
                let pointer = self.pointer_to(&given, declared, span);
                declared = Declared { holding, ..Declared::default() };
                pointer
            }
            _ => {
                let given = given.map(|given| self.read(given));
                let blank = self.blank(kind, given.as_ref(), span);
                let value =
                    given.map_or(blank.clone(), |given| self.initialised(&blank, &given, span));
                let value = self.stored(value, declared.storage, span);
                if is_inferred && self.rules.truncates {
                    declared.storage = declared.storage.or(value.number().map(Term::storage));
                }
                let value = self.typed(value, declared, name);
                let value = self.labelled(target, value);
                let value = self.own(value);
                // Java's type is that of the object.
                let object =
                    value.place().filter(|_| self.rules.has_objects() && storage.is_some());
                let rows = object.map_or(Vec::new(), |_| self.reach(&value));
                for (row, _) in rows {
                    self.store
                        .edit(row.cell)
                        .into_iter()
                        .for_each(|cell| cell.slot.declared.storage = storage);
                }
                value
            }
        };
        Slot { value, site: span, declared }
    }

    /// What a pointer holds once it is given this place or value, which has the `declared` type.
    pub fn pointer_to(&mut self, given: &Value, declared: Declared, span: Span) -> Value {
        let place = match (self.read(given), given) {
            (Value::Pointer(place), _) => Place::clone(&place),
            (
                value @ (Value::Nothing | Value::Number(_) | Value::Function(_) | Value::Text(..)),
                _,
            ) => return value,
            (_, Value::Alias(place)) => Place { offset: Some(0), ..Place::clone(place) },
            (value, _) => {
                let value = self.stored(value, declared.storage, span);
                let place = self.allocate(value, span);
                self.store
                    .edit(place.cell)
                    .into_iter()
                    .for_each(|cell| cell.slot.declared.storage = declared.storage);
                Place { offset: Some(0), ..place }
            }
        };
        Place { is_constant: declared.is_constant, ..place }.pointer()
    }

    /// Storage that nothing is stored in yet. A size that is left open is that of `given`.
    fn blank(&mut self, kind: &'p Type<'a>, given: Option<&Value>, span: Span) -> Value {
        // In a trace a variable is a vector, whatever its type.
        let is_vector = self.is_symbolic && given.is_none();
        let record = (!is_vector && kind.storage.is_none())
            .then(|| self.instance(kind.name, span))
            .flatten();
        let bounds = self.bounds(&kind.sizes, given.map_or(Vec::new(), arrays::shape));
        let blank = match bounds.as_deref() {
            Some([]) => record,
            Some(_) if is_vector && self.rules.fills_arrays => None,
            Some(bounds) => {
                array_of(bounds, &record.unwrap_or(Value::Number(Term::unset(span)))).ok()
            }
            None => None,
        };
        blank.unwrap_or_else(|| self.unknown(Cause::Blank, span))
    }

    /// A record with the fields of a class of the file that has no constructor.
    fn instance(&mut self, class: &str, span: Span) -> Option<Value> {
        let Value::Scope(scope) = self.held(class).filter(|_| !self.rules.has_objects())? else {
            return None;
        };
        let mut record = Keyed::over(self.symbol(Cause::Blank, span));
        self.steps += self.scopes[scope].names.len();
        for (name, &address) in &self.scopes[scope].names {
            let slot = &self.store.get(address).filter(|_| *name != class)?.slot;
            if !slot.declared.is_constant && slot.declared.holding != Holding::Undeclared
                || self.rules.fills_arrays
            {
                let is_pointer = slot.declared.holding == Holding::Pointer;
                let value =
                    if is_pointer { Value::Unknown(record.base?) } else { slot.value.clone() };
                record.put(Key::Field((*name).into()), Slot { value, ..*slot }).ok()?;
            }
        }
        (!record.slots.is_empty()).then(|| Value::Keyed(Rc::new(record)))
    }

    fn bounds(&mut self, sizes: &'p [Expr<'a>], implied: Vec<usize>) -> Option<Vec<Bounds>> {
        let bounds = |(k, size): (usize, &'p Expr<'a>)| {
            let Kind::Range(range) = &size.kind else {
                return Some((None, self.constant(size).integer()?.try_into().ok()?));
            };
            let first = range
                .first
                .as_ref()
                .map_or(Some(self.rules.first_index), |x| self.constant(x).integer())?;
            i32::try_from(first).ok()?;
            let Some(last) = &range.last else { return Some((Some(first), *implied.get(k)?)) };
            Some((
                Some(first),
                usize::try_from(self.constant(last).integer()?.checked_sub(first)?).ok()? + 1,
            ))
        };
        sizes.iter().enumerate().map(bounds).collect()
    }

    /// C fills what an initialiser leaves out with zeros, and lets it leave out inner braces.
    fn initialised(&mut self, blank: &Value, given: &Value, span: Span) -> Value {
        let outcome = match (blank, given) {
            (Value::List(room), Value::List(list))
                if arrays::shape(blank).len() == 2 && given.nesting() == 1 =>
            {
                arrays::flat(blank, false).and_then(|mut entries| {
                    entries
                        .get_mut(..list.items.len())
                        .ok_or(TOO_MANY)?
                        .clone_from_slice(&list.items);
                    arrays::reshaped(entries, &[room.items.len() as i64, -1], false)
                })
            }
            (Value::List(room), Value::List(list)) if list.items.len() > room.items.len() => {
                Err(TOO_MANY)
            }
            (Value::List(_), Value::Number(_)) => Err("braces are missing around this row".into()),
            (Value::List(_), _) if given.is_container() && !given.is_record() => {
                let mut keys = 0..;
                blank.map_parts(&mut |zero| {
                    let k = keys.next().unwrap_or(0);
                    let item = match given {
                        Value::Keyed(keyed) => {
                            keyed.slots.get(&Key::Index(k)).map(|slot| &slot.value)
                        }
                        _ => given.items().and_then(|items| items.get(k as usize)),
                    };
                    Ok(item.map_or(zero.clone(), |item| self.initialised(zero, item, span)))
                })
            }
            (Value::Keyed(fields), _) if given.is_container() && given.symbol().is_none() => {
                self.with_fields(fields, given, span)
            }
            (Value::Keyed(fields), Value::Number(_) | Value::Pointer(_)) => {
                Value::list(vec![given.clone()], Layout::Row)
                    .and_then(|only| self.with_fields(fields, &only, span))
            }
            _ => Ok(given.clone()),
        };
        self.or_unknown(outcome, span)
    }

    /// A record from its fields, which are named, or come in the order of their declarations.
    fn with_fields(&mut self, blank: &Keyed, given: &Value, span: Span) -> Outcome {
        let mut fields: Vec<(&Key, &Slot)> = blank.slots.iter().collect();
        fields.sort_by_key(|(_, slot)| slot.site);
        let mut record =
            if let Value::Keyed(named) = given { Keyed::clone(named) } else { Keyed::default() };
        if given.parts().count() > fields.len() {
            return Ok(given.clone());
        }
        for (k, (key, field)) in fields.into_iter().enumerate() {
            // Each field needs a site of its own, within the variable's.
            let site = Span::new(span.start(), span.end() + k);
            let positional = given
                .items()
                .and_then(|items| items.get(k))
                .map(|item| Slot::new(item.clone(), site));
            let Slot { value, site, .. } = record.take(key).or(positional).unwrap_or(field.clone());
            let value = self.initialised(&field.value, &value, span);
            let value = self.stored(value, field.declared.storage, span);
            record.put(key.clone(), Slot { value, site, declared: field.declared })?;
        }
        Ok(Value::Keyed(Rc::new(record)))
    }

    /// Fortran may declare one variable in several statements, and a parameter in its function.
    fn declare_again(&mut self, address: Address, declaration: &'p Declaration<'a>) -> Address {
        let Declaration { target, kind, value, .. } = declaration;
        let (span, variable) = (target.span, self.variable(address, target.span));
        let (given, old) = (value.as_ref().map(|x| self.value(x)), self.peek(&variable));
        let shaped = match &old {
            // A given value takes the type of its parameter.
            Value::Number(_) if !self.questions.given.is_empty() && !self.frame.is_called => {
                Some(self.stored(old.clone(), kind.storage, span))
            }
            _ if kind.holding == Holding::Copy => Some(self.loaded(&variable)),
            _ if kind.sizes.is_empty() => None,
            Value::Unknown(_) if variable.place().is_some_and(|place| place.cell == address) => {
                let blank = self.blank(kind, given.as_ref(), span);
                blank.is_container().then_some(blank)
            }
            _ if self
                .store
                .get(address)
                .is_some_and(|x| x.slot.declared.holding == Holding::Reference) =>
            {
                self.reshaped(&variable, &kind.sizes, span)
            }
            _ => None,
        };
        if let Some(Slot { value, site, declared }) =
            self.store.edit(address).map(|cell| &mut cell.slot)
        {
            *site = if old.has_numbers() { *site } else { span };
            *value = shaped.unwrap_or(value.clone());
            declared.storage = kind.storage.or(declared.storage);
            declared.is_constant |= kind.is_constant;
            declared.holding =
                if kind.sizes.is_empty() { declared.holding } else { Holding::Array };
        }
        given
            .into_iter()
            .for_each(|given| self.write(target, &Place::of(address, span).alias(), given, false));
        address
    }

    /// A routine sees the entries of its argument in the shape, and from the index, that it
    /// declares.
    fn reshaped(&mut self, argument: &Value, sizes: &'p [Expr<'a>], span: Span) -> Option<Value> {
        let mut place = self.object(argument, span);
        let array = self.content(&place);
        if self
            .store
            .get(place.cell)
            .is_some_and(|cell| cell.slot.declared.holding == Holding::Reference)
        {
            // The view must not show the variable that will hold it.
            place = self.allocate(array.clone(), span);
        }
        let implied = if sizes.len() == 1 { vec![array.entries()] } else { arrays::shape(&array) };
        let has_first =
            sizes.iter().any(|x| matches!(&x.kind, Kind::Range(range) if range.first.is_some()));
        if array.symbol().is_some()
            && !has_first
            && place.path.last().is_none_or(|key| matches!(key, Key::Field(_)))
        {
            return None;
        }
        let view =
            self.bounds(sizes, implied).filter(|_| array.items().is_some()).and_then(|bounds| {
                let (room, entries) =
                    (array_of(&bounds, &Value::Nothing).ok()?, self.view(&place, &array).ok()?);
                let mut entries =
                    arrays::flat(&entries, true).ok()?.get(..room.entries())?.to_vec();
                if let [(_, rows), _] = bounds[..] {
                    entries = arrays::flat(
                        &arrays::reshaped(entries, &[rows as i64, -1], true).ok()?,
                        false,
                    )
                    .ok()?;
                }
                let mut entries = entries.into_iter();
                room.map(&mut |_| entries.next().ok_or(TOO_MANY)).ok().filter(|_| bounds.len() < 3)
            });
        view.or_else(|| {
            // An entry stands for the rest of its array.
            while place.path.pop_if(|key| matches!(key, Key::Index(_))).is_some() {}
            let cause = "the shape in which this routine sees its argument is not followed";
            Some(self.vague(&[&place.pointer()], cause, span))
        })
    }
}

fn array_of(bounds: &[Bounds], entry: &Value) -> Outcome {
    let most = if bounds.len() == 1 { MOST_ROWS * MOST_ROWS } else { MOST_ROWS };
    bounds.iter().rev().try_fold(entry.clone(), |inner, &(first, size)| {
        let size =
            Some(size).filter(|&size| size <= most).ok_or("this array is too large for a table")?;
        let Value::List(list) = arrays::filled(&[size], &inner)? else { return Err(TOO_MANY) };
        let mut list = List::clone(&list);
        list.first = first;
        Ok(Value::List(list.into()))
    })
}
