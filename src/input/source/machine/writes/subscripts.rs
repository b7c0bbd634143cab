//! Indices and slices: which entries they mean, in an array of known or of unknown size.

use crate::input::source::machine::Machine;
use crate::input::source::machine::expressions::steps;
use crate::input::source::syntax::language::Language;
use crate::input::source::syntax::tree::{Expr, Kind, Range, Span};
use crate::input::source::values::arrays::{self, Pick};
use crate::input::source::values::term::Term;
use crate::input::source::values::{Cause, Key, Layout, Outcome, Symbol, Value};

pub(in crate::input::source::machine) const UNKNOWN_INDEX: &str = "this index is not known";

/// What one subscript means in an array of unknown size.
pub(in crate::input::source::machine) enum Keys {
    One(Key),
    Many(Vec<Key>),
    /// All components of a vector, which stands for the vector itself.
    All,
}

impl<'p, 'a> Machine<'p, 'a> {
    pub fn entry(&mut self, array: &Value, indices: &[&'p Expr<'a>], span: Span) -> Outcome {
        match array {
            Value::List(_) if !indices.iter().any(|index| self.is_component(index)) => {
                let (shaped, picks) = self.picks(array, indices)?;
                arrays::picked(&shaped, &picks)
            }
            // A number is its own first entry.
            Value::Number(_)
                if indices.iter().all(|index| {
                    self.value(index).integer() == Some(self.language.first_index())
                }) =>
            {
                Ok(array.clone())
            }
            Value::Unknown(_) if !self.is_symbolic => {
                indices.iter().for_each(|index| drop(self.value(index)));
                Ok(array.clone())
            }
            _ => {
                let keys =
                    indices.iter().map(|index| self.keys(index)).collect::<Outcome<Vec<_>>>()?;
                self.keyed_entry(array, &keys, span)
            }
        }
    }

    fn keyed_entry(&mut self, array: &Value, keys: &[Keys], span: Span) -> Outcome {
        let Some((first, rest)) = keys.split_first() else { return Ok(array.clone()) };
        let one = |machine: &mut Self, key: &Key| {
            let found = match array {
                Value::Keyed(keyed) => keyed.slots.get(key).map(|slot| slot.value.clone()),
                _ => None,
            };
            let is_fresh = |symbol: Symbol| {
                !matches!(symbol.cause, Cause::Doubt(_)) && array.is_table() && !machine.is_symbolic
            };
            match (found, array, array.symbol()) {
                (Some(found), ..) => machine.keyed_entry(&found, rest, span),
                (_, Value::Symbolic(terms), _)
                    if terms.iter().all(|term| term.symbols.len() < 3) =>
                {
                    Err("this entry of a formula is not followed")
                }
                (_, Value::Keyed(keyed), Some(symbol))
                    if keyed.has_indices()
                        && is_fresh(symbol)
                        && matches!(key, Key::Index(_))
                        && array.nesting() == rest.len() + 1 =>
                {
                    Ok(Value::Number(Term::unset(span)))
                }
                (_, _, Some(symbol)) => {
                    let part = Value::Unknown(machine.part(symbol, key.clone(), span));
                    machine.keyed_entry(&part, rest, span)
                }
                _ => Err("there is no such entry"),
            }
        };
        match first {
            Keys::One(key) => one(self, key),
            Keys::Many(keys) => {
                self.spend(keys.len(), span).then_some(()).ok_or(UNKNOWN_INDEX)?;
                Value::list(
                    keys.iter().map(|key| one(self, key)).collect::<Outcome<_>>()?,
                    Layout::Row,
                )
            }
            Keys::All if matches!(array, Value::List(_)) => Err(UNKNOWN_INDEX),
            Keys::All => self.keyed_entry(array, rest, span),
        }
    }

    /// The symbol for an entry or a field of an unknown value.
    pub fn part(&mut self, of: Symbol, key: Key, span: Span) -> Symbol {
        let number = |machine: &mut Self, parent: u32| {
            machine.symbols += 1;
            *machine.parts.entry((parent, key.clone())).or_insert(machine.symbols)
        };
        if !self.is_symbolic {
            return Symbol { span: if of.cause == Cause::Outside { span } else { of.span }, ..of };
        }
        let (id, root) = (number(self, of.id), number(self, of.root));
        let is_field = matches!(&key, Key::Field(name) if !name.starts_with('['));
        let name = match &key {
            Key::Field(name) if is_field => Some(name.clone()),
            _ => self.run.names.get(&of.root).cloned(),
        };
        self.run.names.extend(name.map(|name| (root, name)));
        Symbol { id, root, whole: of.whole, ..of }
    }

    pub fn is_component(&self, index: &Expr<'a>) -> bool {
        index.name().is_some_and(|name| self.frame.components.contains(&name))
    }

    pub fn keys(&mut self, index: &'p Expr<'a>) -> Outcome<Keys> {
        if self.is_component(index) {
            return Ok(Keys::All);
        }
        if let Kind::Range(range) = &index.kind {
            let first = self.bound(&range.first, Some(self.language.first_index()));
            return match (first, self.bound(&range.last, None), self.bound(&range.step, Some(1))) {
                (Some(first), Some(last), Some(step)) if last >= 0 => Ok(Keys::Many(
                    steps(first, last, step, range.includes_last)?.map(Key::Index).collect(),
                )),
                _ if self.is_symbolic && first == Some(self.language.first_index()) => {
                    Ok(Keys::All)
                }
                _ => Err("the size of this array is not known"),
            };
        }
        self.ends.push(None);
        let value = self.value(index);
        self.ends.pop();
        match (&value, value.integer()) {
            (Value::Text(name, _), _) => Ok(Keys::One(Key::Field(name.clone()))),
            (_, Some(k)) if k >= 0 => Ok(Keys::One(Key::Index(k))),
            (Value::Number(x), None) if x.near() > 1e9 => {
                Err("past a limit: a tableau may have 256 stages")
            }
            // `y[n]` and `y[n + 1]` are told apart by how they are written.
            _ if self.is_symbolic => Ok(Keys::One(Key::Field(
                format!("[{}]", index.span.of(self.text).replace(' ', "")).into(),
            ))),
            _ => Err(UNKNOWN_INDEX),
        }
    }

    fn bound(&mut self, bound: &'p Option<Expr<'a>>, default: Option<i64>) -> Option<i64> {
        bound.as_ref().map_or(default, |bound| self.value(bound).integer())
    }

    /// The positions that the indices mean, with the array in the shape that they address.
    pub fn picks(
        &mut self,
        array: &Value,
        indices: &[&'p Expr<'a>],
    ) -> Outcome<(Value, Vec<Pick>)> {
        let is_rectangular = self.language.is_column_major() || self.language == Language::Listing;
        let is_jagged = matches!(array, Value::List(list) if list.layout == Layout::Column);
        let shaped = match (indices.len(), array.nesting()) {
            (1, 2) if self.language.is_column_major() && !is_jagged => {
                Value::list(arrays::flat(array, true)?, Layout::Column)?
            }
            (2, 1) if is_rectangular => arrays::of_rows(arrays::rows(array)?, false)?,
            _ => array.clone(),
        };
        // Round brackets count from 1 in every language that has them.
        let before = indices.first().and_then(|index| self.text.get(..index.span.start()));
        if self.language == Language::Listing
            && !before.is_some_and(|before| before.trim_end().ends_with('('))
        {
            return Err(
                "ambiguous: this index may count from 0 or from 1; give the file the extension of its language",
            );
        }
        let (mut picks, mut level) = (Vec::new(), Some(&shaped));
        for index in indices {
            let Some(Value::List(list)) = level else {
                return Err("this has more indices than the array");
            };
            let first = list.first.unwrap_or(self.language.first_index());
            self.ends.push(Some(first + list.items.len() as i64 - 1));
            let pick = self.pick(index, first, list.items.len() as i64);
            self.ends.pop();
            let pick = pick?;
            level =
                pick.positions().first().and_then(|&k| list.items.get(k)).or(list.items.first());
            picks.push(pick);
        }
        // NumPy pairs two lists of indices; the others cross them.
        let lists = indices.iter().zip(&picks).filter(|(index, pick)| {
            matches!(pick, Pick::Many(_)) && !matches!(index.kind, Kind::Range(_))
        });
        if self.language == Language::Python && lists.count() > 1 {
            return Err("these lists of indices are not followed");
        }
        Ok((shaped, picks))
    }

    fn pick(&mut self, index: &'p Expr<'a>, first: i64, length: i64) -> Outcome<Pick> {
        let from_end = matches!(self.language, Language::Python | Language::Mathematica);
        let position = |k: i64| {
            if k < 0 && from_end { k.saturating_add(length) } else { k.saturating_sub(first) }
        };
        let checked = |k: i64| usize::try_from(k).map_err(|_| "this index is out of range");
        let Kind::Range(range) = &index.kind else {
            let value = self.value(index);
            let one = |x: &Value| checked(position(x.integer().ok_or(UNKNOWN_INDEX)?));
            return match value.items() {
                Some(items) => items.iter().map(one).collect::<Outcome<_>>().map(Pick::Many),
                None => one(&value).map(Pick::One),
            };
        };
        let Range { first: start, last, step, includes_last } = &**range;
        let step = self.bound(step, Some(1)).ok_or(UNKNOWN_INDEX)?;
        let (low, high) = if step < 0 { (length - 1, 0) } else { (0, length - 1) };
        let mut end = |end: &'p Option<Expr<'a>>| {
            end.as_ref()
                .map(|end| self.value(end).integer().map(position).ok_or(UNKNOWN_INDEX))
                .transpose()
        };
        let (start, last) = (end(start)?.unwrap_or(low), end(last)?);
        let positions = steps(start, last.unwrap_or(high), step, *includes_last || last.is_none())?;
        // Python cuts a slice to the array.
        let positions =
            positions.filter(|k| self.language != Language::Python || (0..length).contains(k));
        positions.map(checked).collect::<Outcome<_>>().map(Pick::Many)
    }
}
