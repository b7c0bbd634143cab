//! Entries, slices and fields: the places that they mean, in arrays of known or of unknown size.

use crate::source::machine::{Machine, Use};
use crate::source::syntax::rules::Literal;
use crate::source::syntax::tree::{Expr, Kind, Span, Storage};
use crate::source::values::arrays::{self, OUT_OF_RANGE};
use crate::source::values::store::Place;
use crate::source::values::{Cause, Key, Layout, Outcome, TOO_MANY_STAGES, UNKNOWN_SIZE, Value};

const UNKNOWN_INDEX: Cause = Cause::Doubt("this index is not known");

enum Subscript {
    One(Key),
    Many(Vec<i64>),
    Range {
        first: Option<i64>,
        last: Option<i64>,
        step: i64,
        includes_last: bool,
    },
    /// Each component of a vector in turn, which in a trace stands for the vector itself.
    Component,
}

impl<'p, 'a> Machine<'p, 'a> {
    /// An alias of one entry, or a view. As a target, a pointer stands for all of its array.
    pub fn subscript(
        &mut self,
        array: &Value,
        indices: &[&'p Expr<'a>],
        usage: Use,
        span: Span,
    ) -> Value {
        if indices.is_empty() {
            return self.object(array, span).pointer();
        }
        // A slice that is not itself assigned is a copy.
        let copy = array.items().map(|_| self.read(array));
        let place = self.object(copy.as_ref().unwrap_or(array), span);
        let content = self.content(&place);
        let subscripts: Vec<_> =
            (0..indices.len()).map(|k| self.evaluated(indices, k, &content)).collect();
        let selected = subscripts.into_iter().collect::<Outcome<Vec<_>>>();
        let selected = selected.and_then(|all| self.selected(&place, &all, indices[0].span, usage));
        selected.unwrap_or_else(|cause| match content {
            Value::Unknown(_)
                if !usage.writes() && !content.is_unknown(Cause::Blank) && place.any.is_none() =>
            {
                content
            }
            _ => self.somewhere(place, indices.len(), cause),
        })
    }

    /// The entry that `at(i)` or `get(A, i, j)` means.
    pub fn entry(&mut self, array: &Value, indices: &[&Value], usage: Use, span: Span) -> Value {
        let place = self.object(array, span);
        let subscripts = indices.iter().map(|x| index(x).map(|k| Subscript::One(Key::Index(k))));
        let selected = subscripts.collect::<Outcome<Vec<_>>>();
        let selected = selected.and_then(|all| self.picked(place.clone(), &all, usage));
        selected.unwrap_or_else(|cause| self.somewhere(place, indices.len(), cause))
    }

    /// Some part of the place, so many levels down.
    pub fn somewhere(&mut self, place: Place, levels: usize, cause: Cause) -> Value {
        let (symbol, depth) = place.any.unwrap_or_else(|| (self.symbol(cause, place.span), 0));
        Place { any: Some((symbol, depth + levels)), offset: None, ..place }.alias()
    }

    fn evaluated(
        &mut self,
        indices: &[&'p Expr<'a>],
        k: usize,
        array: &Value,
    ) -> Outcome<Subscript> {
        let x = indices[k];
        if x.name().is_some_and(|name| self.frame.components.contains(&name)) {
            return Ok(Subscript::Component);
        }
        let lengths = match (indices.len(), arrays::shape(array)) {
            (1, lengths) if lengths.len() == 2 && self.rules.is_column_major => {
                vec![array.entries()]
            }
            (2, lengths) if lengths.len() == 1 && array.layout() == Some(Layout::Row) => {
                vec![1, lengths[0]]
            }
            (_, lengths) => lengths,
        };
        self.ends.push(lengths.get(k).map(|&length| length as i64 + self.rules.first_index - 1));
        let subscript = self.subscript_of(x);
        self.ends.pop();
        subscript
    }

    fn subscript_of(&mut self, x: &'p Expr<'a>) -> Outcome<Subscript> {
        if let Kind::Range(range) = &x.kind {
            let mut bound =
                |x: &'p Option<Expr<'a>>| x.as_ref().map(|x| index(&self.constant(x))).transpose();
            return Ok(match (bound(&range.first)?, bound(&range.last), bound(&range.step)?) {
                (first, Err(_), None)
                    if self.is_symbolic && first.is_none_or(|k| k == self.rules.first_index) =>
                {
                    Subscript::Component
                }
                (first, last, step) => Subscript::Range {
                    first,
                    last: last?,
                    step: step.unwrap_or(1),
                    includes_last: range.includes_last,
                },
            });
        }
        Ok(match self.constant(x) {
            Value::Text(name, _) => Subscript::One(Key::Field(name)),
            // `y[n]` and `y[n + 1]` are told apart by how they are written.
            value if self.is_symbolic && value.symbol().is_some() => Subscript::One(Key::Field(
                format!("[{}]", x.span.of(self.text).replace(' ', "")).into(),
            )),
            Value::List(list)
                if list.layout != Layout::Sequence || x.span.of(self.text).starts_with('[') =>
            {
                Subscript::Many(list.items.iter().map(index).collect::<Outcome<_>>()?)
            }
            value => Subscript::One(Key::Index(index(&value)?)),
        })
    }

    /// Brings the array into the shape that the subscripts address, and picks from that.
    fn selected(
        &mut self,
        place: &Place,
        subscripts: &[Subscript],
        first: Span,
        usage: Use,
    ) -> Outcome {
        let (mut place, rules) = (place.clone(), self.rules);
        let is_round = self.text.get(..first.start()).is_some_and(|x| x.trim_end().ends_with('('));
        let lists = subscripts.iter().filter(|x| matches!(x, Subscript::Many(_))).count();
        if usage.writes() && rules.arrays_grow {
            self.grow(&place, subscripts)?;
        }
        let array = self.content(&place);
        let shaped = match (subscripts.len(), array.nesting(), array.layout()) {
            // Round brackets count from 1 in every language that has them.
            (.., Some(_)) if rules.is_listing && !is_round && array.has_numbers() => Err(
                "ambiguous: this index may count from 0 or from 1; give the file the extension of its language",
            )?,
            // NumPy pairs two lists of indices, and the others cross them.
            _ if lists > 1 && rules.slices_share => Err("these lists of indices are not followed")?,
            (1, 2, Some(Layout::Matrix)) => Err("one index into this matrix is not followed")?,
            (1, 2, Some(_)) if rules.is_column_major => {
                Some(Value::list(arrays::flat(&self.view(&place, &array)?, true)?, Layout::Column)?)
            }
            (2, 1, Some(_)) if rules.is_column_major || rules.is_listing => {
                Some(arrays::of_rows(arrays::rows(&self.view(&place, &array)?)?, false)?)
            }
            _ => None,
        };
        place = shaped.map_or(place, |view| self.allocate(view, first));
        let picked = self.picked(place, subscripts, usage)?;
        let is_all = matches!(subscripts, [Subscript::Range { first: None, last: None, .. }]);
        Ok(match picked.layout() {
            Some(Layout::Sequence) | None => picked,
            Some(_) if rules.slices_share && lists == 0 => self.allocate(picked, first).pointer(),
            Some(_)
                if picked.nesting() == 1
                    && (rules.literal == Literal::Column || is_all && rules.has_directions) =>
            {
                arrays::laid_out(&picked, Layout::Column)?
            }
            Some(_) => picked,
        })
    }

    fn grow(&mut self, place: &Place, subscripts: &[Subscript]) -> Outcome<()> {
        let mut array = self.content(place);
        let size = |subscript: &Subscript| {
            let last = match subscript {
                Subscript::One(Key::Index(k)) | Subscript::Range { last: Some(k), .. } => *k,
                Subscript::Many(all) => all.iter().copied().max().unwrap_or(0),
                _ => 0,
            };
            usize::try_from(last.saturating_sub(self.rules.first_index - 1)).unwrap_or(0)
        };
        let (sizes, shape) =
            (subscripts.iter().map(size).collect::<Vec<_>>(), arrays::shape(&array));
        let has_room = sizes.len() == shape.len() && sizes.iter().zip(&shape).all(|(m, n)| m <= n);
        let is_open = |&n: &usize| n == 0 && (self.is_symbolic || sizes.contains(&0));
        if has_room || sizes.len() < shape.len() || shape.first().is_none_or(is_open) {
            return Ok(());
        } else if sizes.len() > shape.len() {
            array = arrays::of_rows(arrays::rows(&array)?, false)?;
        }
        self.steps += array.entries() / 4;
        self.put(place, arrays::grown(&array, &sizes, place.span)?, None);
        Ok(())
    }

    fn picked(&mut self, place: Place, subscripts: &[Subscript], usage: Use) -> Outcome {
        let span = place.span;
        let Some((subscript, rest)) = subscripts.split_first() else {
            let content = self.content(&place);
            return Ok(if let Value::Alias(_) = content { content } else { place.alias() });
        };
        let place = self.object(&place.alias(), span);
        let mut array = self.content(&place);
        if matches!(subscript, Subscript::Component) && self.vacate(&place, &array) {
            array = self.content(&place);
        }
        let list = array.items().filter(|items| !items.is_empty() || !usage.writes());
        let first = self.first_index(&array);
        let is_first = |k: i64| k == first && place.offset.unwrap_or(0) == 0;
        let is_all = match *subscript {
            Subscript::Component => list.is_none() || usage.writes() && rest.is_empty(),
            Subscript::Range { first, last: None, step: 1, .. } => {
                self.is_symbolic && list.is_none() && first.is_none_or(is_first)
            }
            // A number is its own first entry.
            Subscript::One(Key::Index(k)) => {
                is_first(k) && array.has_numbers() && array.number().is_some()
            }
            _ => false,
        };
        let keys = match subscript {
            // The offset tells C's array from a pointer to it.
            _ if is_all && rest.is_empty() && usage == Use::Whole => {
                return Ok(place.whole().pointer());
            }
            _ if is_all => {
                return self.picked(
                    Place { offset: rest.is_empty().then_some(0), ..place },
                    rest,
                    usage,
                );
            }
            Subscript::One(key @ Key::Field(_)) if list.is_none() => {
                return self.picked(place.child(key.clone(), span), rest, usage);
            }
            Subscript::One(Key::Index(k)) => {
                let key =
                    self.position(k.saturating_add(place.offset.unwrap_or(0)), first, list)?;
                return self.picked(place.child(key, span), rest, usage);
            }
            Subscript::Many(all) => all.iter().map(|&k| self.position(k, first, list)).collect(),
            Subscript::Range { .. } => self.sliced(subscript, first, list),
            _ => Err(UNKNOWN_INDEX),
        };
        let keys: Vec<Key> = keys?;
        self.spend(keys.len(), span).then_some(()).ok_or(UNKNOWN_INDEX)?;
        let items =
            keys.into_iter().map(|key| match self.picked(place.child(key, span), rest, usage)? {
                // A row of an array is no object of its own.
                Value::Alias(row)
                    if array.nesting() > 1 && array.layout() != Some(Layout::Sequence) =>
                {
                    let content = self.content(&row);
                    self.view(&row, &content)
                }
                item => Ok(item),
            });
        let layout = match (array.layout().unwrap_or(Layout::Row), rest) {
            (Layout::Row, [Subscript::One(_)]) => Layout::Column,
            (layout, _) => layout,
        };
        Value::list(items.collect::<Outcome<_>>()?, layout)
    }

    fn first_index(&self, array: &Value) -> i64 {
        let declared = if let Value::List(list) = array { list.first } else { None };
        declared.unwrap_or(self.rules.first_index)
    }

    /// A list is addressed from 0; an array of unknown size as the program does it.
    fn position(&self, index: i64, first: i64, list: Option<&[Value]>) -> Outcome<Key> {
        let Some(length) = list.map(|items| items.len() as i64) else {
            return if index < 0 { Err(UNKNOWN_SIZE) } else { Ok(Key::Index(index)) };
        };
        let is_from_end = index < 0 && self.rules.counts_from_end;
        let k = if is_from_end { index + length } else { index.saturating_sub(first) };
        if (0..length).contains(&k) { Ok(Key::Index(k)) } else { Err(OUT_OF_RANGE) }
    }

    fn sliced(&self, range: &Subscript, low: i64, list: Option<&[Value]>) -> Outcome<Vec<Key>> {
        let &Subscript::Range { first, last, step, includes_last } = range else {
            return Err(UNKNOWN_INDEX);
        };
        let length = list.map(|items| items.len() as i64);
        let high = length.map(|length| low + length - 1);
        let is_cut = self.rules.counts_from_end && !includes_last;
        let absolute = |k: i64| match length {
            Some(length) if is_cut && k < 0 => Some((k + length).max(-i64::from(step < 0))),
            Some(length) if is_cut => Some(k.min(length - i64::from(step < 0))),
            None if k < 0 => None,
            _ => Some(k),
        };
        let (start, end) = if step < 0 { (high, Some(low)) } else { (Some(low), high) };
        let ends = first.map_or(start, absolute).zip(last.map_or(end, absolute));
        let (start, end) = ends.ok_or(UNKNOWN_SIZE)?;
        let indices = arrays::range(start, end, step, includes_last || last.is_none())?;
        indices
            .into_iter()
            .map(|k| if k < 0 && is_cut { Err(OUT_OF_RANGE) } else { self.position(k, low, list) })
            .collect()
    }

    /// In a trace, an array that holds nothing yet is room for vectors, whatever its size.
    pub fn vacate(&mut self, place: &Place, array: &Value) -> bool {
        let is_empty = |x: &Value| x.symbol().is_none() && !x.has_numbers() && !x.has_links();
        let is_room = self.is_symbolic
            && array.items().is_some()
            && is_empty(array)
            && array.parts().all(|row| is_empty(row) && row.parts().next().is_none_or(is_empty));
        if is_room {
            let blank = self.unknown(Cause::Blank, place.span);
            let name = self.store.get(place.cell).and_then(|cell| cell.name.clone());
            name.into_iter().for_each(|name| self.name_symbol(&blank, &name));
            self.put(place, blank, None);
        }
        is_room
    }
}

fn index(value: &Value) -> Outcome<i64> {
    match value.number() {
        Some(x) if x.storage() == Storage::Boolean => Err("a mask is not followed".into()),
        Some(x) if x.near() > 1e9 => Err(TOO_MANY_STAGES),
        _ => value.integer().filter(|k| k.abs() < 1 << 32).ok_or(UNKNOWN_INDEX),
    }
}
