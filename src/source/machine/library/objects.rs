//! The library's functions for which it matters *which* array they get: those that change one, and
//! those that give a part or a view of it.

use super::{Known, Request};
use crate::source::machine::{Machine, Use};
use crate::source::syntax::tree::Kind;
use crate::source::values::{Cause, Layout, Outcome, Value, arrays};

impl<'p, 'a> Machine<'p, 'a> {
    /// `b.append(x)`, `gsl_matrix_set(A, i, j, x)`, `memset(b, 0, n)`, `eval(text)`
    pub(super) fn change(
        &mut self,
        function: Known,
        request: &Request<'_, 'p, 'a>,
    ) -> Option<Value> {
        let (call, span) = (request.call, request.span);
        if function == Known::Evaluate && call.receiver.is_none() && call.usage != Use::Read {
            for variable in self.written(self.frame.mark) {
                self.spoil(&self.variable(variable, span), "this call may change it", span);
            }
            return Some(self.unknown("this function is not known", span));
        }
        let (array, rest) = request.data.split_first()?;
        let is_statement =
            call.is_effect || call.receiver.as_ref().is_some_and(|x| std::ptr::eq(x, *array));
        match (function, rest) {
            // Whatever its length becomes, an array with no numbers stays one.
            (Known::Clear, _) if !array.loaded.has_numbers() => {
                let fills_with = if call.receiver.is_some() {
                    rest.get(1)
                } else {
                    rest.first().filter(|_| rest.len() > 1)
                };
                fills_with.is_none_or(|x| !x.loaded.has_numbers()).then_some(())?;
                if call.receiver.is_some() && array.loaded.items().is_some() {
                    let (place, blank) =
                        (self.object(&array.place, span), self.unknown(Cause::Blank, span));
                    self.put(&place, blank, None);
                }
            }
            (Known::Overwrite, [source, ..])
                if source.loaded.is_table()
                    && array.loaded.symbol().is_some()
                    && !array.loaded.is_record()
                    && array.place.has_links() =>
            {
                let place = self.object(&array.place, span);
                self.forget(&place, "this call may change it", span);
            }
            (Known::Set, [indices @ .., value]) if call.is_effect && !indices.is_empty() => {
                rest.iter().all(|x| x.loaded.number().is_some()).then_some(())?;
                let indices: Vec<&Value> = indices.iter().map(|x| &x.loaded).collect();
                let entry = self.entry(&array.place, &indices, Use::Whole, span);
                self.put(entry.place()?, value.value.clone(), None);
            }
            (Known::Append | Known::Extend, [first, ..])
                if is_statement && array.place.place().is_some() =>
            {
                let (place, content) = (self.object(&array.place, span), self.peek(&array.place));
                let is_blank = content.is_unknown(Cause::Blank)
                    && !self.is_symbolic
                    && !self.rules.has_objects();
                let mut items = content.items().or(is_blank.then_some(&[]))?.to_vec();
                let more = match function {
                    Known::Extend => self.items(&first.value, span)?,
                    _ => rest.iter().map(|x| x.value.clone()).collect(),
                };
                for item in more {
                    let item = self.read(&item);
                    items.push(if item.is_container() { self.own(item) } else { item });
                }
                self.steps += items.len() / 4;
                let longer = Value::list(items, content.layout().unwrap_or(self.list_layout()));
                let longer = self.or_unknown(longer, span);
                self.put(&place, longer, None);
            }
            _ => return None,
        }
        Some(self.unknown("this function is not known", span))
    }

    pub(super) fn object_function(
        &mut self,
        function: Known,
        request: &Request<'_, 'p, 'a>,
    ) -> Option<Outcome> {
        let (call, span, layout) = (request.call, request.span, self.list_layout());
        request.has_only(&[]).then_some(())?;
        Some(match (function, &request.data[..]) {
            (Known::Same, [x]) if call.name == "iter_mut" => {
                let pointer = |item: &Value| Some(Value::Pointer(item.place()?.clone()));
                Value::list(
                    self.items(&x.place, span)?.iter().map(pointer).collect::<Option<_>>()?,
                    layout,
                )
            }
            (Known::Same, [x]) if call.name == "data" => {
                Ok(self.pointer_to(&x.place, Default::default(), span))
            }
            (Known::Same, [x])
                if x.place.items().is_some() && x.place.has_links() && call.name == "view" =>
            {
                Ok(self.allocate(x.place.clone(), span).pointer())
            }
            (Known::Same, [x, rest @ ..]) if rest.is_empty() || call.name == "expect" => {
                Ok(x.place.clone())
            }
            (Known::View, [x]) if call.name == "squeeze" && x.loaded.nesting() == 1 => {
                (x.loaded.entries() > 1).then(|| Ok(x.value.clone()))?
            }
            (Known::Shallow, [x]) => {
                let content = self.peek(&x.place);
                Ok(if x.value.place().is_some_and(|place| place.any.is_some()) {
                    x.value.clone()
                } else {
                    self.read(&content)
                })
            }
            (Known::Listed, [x]) if self.is_symbolic && x.loaded.symbol().is_some() => {
                Ok(x.loaded.clone())
            }
            (Known::Listed, [x]) => {
                let items = self.items(&x.value, span)?;
                Value::list(items.iter().map(|item| self.read(item)).collect(), Layout::Sequence)
            }
            (Known::Deep, [x]) if call.name == "tolist" => {
                arrays::laid_out(&x.loaded, Layout::Sequence)
            }
            (Known::Deep, [x]) => {
                // The copy of a row that is there twice is there twice.
                let reached = self.reach(&x.value);
                let links = reached
                    .iter()
                    .flat_map(|(_, content)| content.parts())
                    .filter(|x| matches!(x, Value::Pointer(_)));
                (links.count() < reached.len().max(1)).then(|| Ok(x.loaded.clone()))?
            }
            (Known::Transpose, [x]) => Ok(self.rearranged(&x.value, span, arrays::transposed)),
            (Known::Get, [array, indices @ ..]) if !indices.is_empty() => Ok(self.entry(
                &array.place,
                &indices.iter().map(|x| &x.loaded).collect::<Vec<_>>(),
                call.usage,
                span,
            )),
            (Known::End(is_last), [x]) => Ok(self
                .items(&x.place, span)
                .and_then(|mut all| if is_last { all.pop() } else { all.into_iter().next() })?),
            (Known::Vector, [x])
                if x.loaded.items().is_some() && !self.rules.has_letters_for_truth =>
            {
                Ok(x.loaded.clone())
            }
            (Known::Vector, all)
                if all.iter().all(|x| !matches!(x.written.kind, Kind::Spread(_)))
                    && all.first()?.written.name() != Some("undef") =>
            {
                Value::list(all.iter().map(|x| x.value.clone()).collect(), Layout::Column)
            }
            _ => return None,
        })
    }

    /// The functions that go through the items of a list.
    pub(super) fn walk(
        &mut self,
        function: Known,
        request: &Request<'_, 'p, 'a>,
    ) -> Option<Outcome> {
        let span = request.span;
        // An entry is read when the loop comes to it, and earlier passes may have changed it.
        let lazy = |places: Vec<Value>| Value::list(places, Layout::Sequence);
        request
            .has_only(if function == Known::Enumerate { &["start"] } else { &[] })
            .then_some(())?;
        Some(match (function, &request.data[..]) {
            (Known::Zip, all) => {
                let lists =
                    all.iter().map(|x| self.items(&x.value, span)).collect::<Option<Vec<_>>>()?;
                let length = lists.iter().map(Vec::len).min()?;
                let tuples =
                    (0..length).map(|k| lazy(lists.iter().map(|list| list[k].clone()).collect()));
                tuples.collect::<Outcome<_>>().and_then(|all| Value::list(all, Layout::Sequence))
            }
            (Known::Enumerate, [list, start @ ..]) => {
                let start = start.first().map(|x| &x.loaded).or(request.key(&["start"]));
                let counts = start
                    .map_or(Some(self.rules.first_index), Value::integer)
                    .filter(|k| k.abs() < 1 << 32)?..;
                let pairs = counts.zip(self.items(&list.value, span)?);
                let pairs = pairs.map(|(k, item)| lazy(vec![Value::whole(k, span), item]));
                pairs.collect::<Outcome<_>>().and_then(|all| Value::list(all, Layout::Sequence))
            }
            (Known::Map, [x, y]) => {
                let ((Value::Function(index), list) | (list, Value::Function(index))) =
                    (&x.value, &y.value)
                else {
                    return None;
                };
                let (layout, items) = (self.peek(list).layout()?, self.items(list, span)?);
                let image = |item| self.apply(*index, vec![Some(item)], false);
                Value::list(items.into_iter().map(image).collect::<Option<_>>()?, layout)
            }
            (Known::Tabulate, [function, count]) => {
                let (Value::Function(index), Some(count @ 0..=300)) =
                    (&function.value, count.loaded.integer())
                else {
                    return None;
                };
                let image = |k| self.apply(*index, vec![Some(Value::whole(k, span))], false);
                Value::list((1..=count).map(image).collect::<Option<_>>()?, Layout::Column)
            }
            _ => return None,
        })
    }
}
