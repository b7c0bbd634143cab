//! What each statement does.

use super::variables::Variable;
use super::{Flow, Machine};
use crate::error::Error;
use crate::input::source::roles::names;
use crate::input::source::syntax::tree::{Declaration, Expr, Kind, Opaque, Span, Statement};
use crate::input::source::values::term::Term;
use crate::input::source::values::{Cause, Key, Keyed, List, Outcome, Value, arrays};

impl<'p, 'a> Machine<'p, 'a> {
    pub fn statement(&mut self, statement: &'p Statement<'a>) -> Flow {
        if !self.spend(1, self.frame.title) {
            return Flow::Break;
        }
        match statement {
            Statement::Expr(x) => {
                let is_last = self.language.returns_last_value()
                    && self.frame.level > 0
                    && self.frame.rest.iter().all(|rest| rest.is_empty());
                if is_last
                    && self.frame.components.is_empty()
                    && !self.frame.is_looping
                    && !matches!(x.kind, Kind::Assign(..))
                {
                    return self.returning(x, true);
                }
                let value = self.effect(x);
                if !matches!(x.kind, Kind::Assign(..)) {
                    self.keep(&value, x.span);
                }
            }
            Statement::Declare(declaration) => self.declare(declaration),
            Statement::Choice(choice) => return self.choose(choice),
            Statement::Loop(repeated) => return self.repeat(repeated),
            Statement::Block(body) => return self.inner_block(body),
            Statement::Scope(scope) if !self.frame.is_called && !self.frame.is_fork => {
                self.scope(scope)
            }
            Statement::Scope(_) | Statement::Function(_) => {}
            Statement::Return(Some(x)) => return self.returning(x, false),
            Statement::Return(None) => return Flow::Return(Value::Nothing),
            Statement::Break => return Flow::Break,
            Statement::Continue => return Flow::Continue,
            Statement::Goto => (self.frame.has_jumped, self.frame.may_have_left) = (true, true),
            Statement::Use(name) => self.import(name),
            Statement::Global(names) => self.frame.globals.extend(names),
            Statement::Implicit(storage) => self.implicit = self.implicit.max(Some(*storage)),
            Statement::Opaque(opaque) => self.opaque(opaque),
            Statement::Stray(span) => {
                let message = "this number belongs to no assignment; if it continues the one above, join the lines";
                self.error.get_or_insert(Error::invalid(message).at(self.text, span.start()));
            }
        }
        Flow::Next
    }

    /// `may_be_effect` if it is merely the last statement.
    fn returning(&mut self, x: &'p Expr<'a>, may_be_effect: bool) -> Flow {
        let value = if may_be_effect && self.language != super::Language::Julia {
            self.effect(x)
        } else {
            self.value(x)
        };
        self.note_result(&value, x.span);
        Flow::Return(value)
    }

    pub fn opaque(&mut self, opaque: &Opaque<'a>) {
        let (span, cause) = (opaque.trouble.span, opaque.trouble.cause);
        self.steps += opaque.mentions.len() + opaque.assigns.len();
        if cause.contains("may nest") && opaque.assigns.len() > 1 {
            self.error.get_or_insert(
                Error::new(crate::error::ErrorKind::Limit, cause).at(self.text, span.start()),
            );
        }
        for (name, site) in &opaque.assigns {
            if self.variables.get(name).is_none() {
                let variable = Variable {
                    was_table: opaque.has_numbers && names::may_be_part(name),
                    ..self.local(Value::Nothing, *site)
                };
                self.variables.set(name, Some(variable));
            }
            self.spoil(name, cause, span);
        }
        let may_mutate = !self.language.passes_copies();
        for name in opaque.mentions.iter().filter(|_| may_mutate) {
            if self.variables.get(name).is_some_and(|variable| variable.value.is_table()) {
                self.spoil(name, cause, span);
            }
        }
    }

    fn inner_block(&mut self, body: &'p [Statement<'a>]) -> Flow {
        let (mark, shadowed, outer_title) =
            (self.variables.mark(), self.frame.shadowed.len(), self.frame.title);
        let flow = self.block(body);
        // A branch that is followed to the end of its scope takes its declarations along.
        if self.frame.shadowed.len() > shadowed && !self.frame.is_trying {
            let sites: Vec<Span> = self.frame.shadowed[shadowed..]
                .iter()
                .filter_map(|(name, _)| Some(self.variables.get(name)?.site))
                .collect();
            self.stage(mark, Vec::new(), false, |variable| sites.contains(&variable.site));
            self.unshadow(shadowed);
            self.frame.title = outer_title;
        }
        flow
    }

    pub fn unshadow(&mut self, count: usize) {
        for (name, old) in
            self.frame.shadowed.split_off(count.min(self.frame.shadowed.len())).into_iter().rev()
        {
            self.variables.set(&name, old);
        }
    }

    fn declare(&mut self, declaration: &'p Declaration<'a>) {
        let Declaration { target, storage, is_constant, is_reference, sizes, value } = declaration;
        let Some(name) = target.name() else {
            // A member of a class, or a pattern.
            if let Some(x) = value {
                let value = self.value(x);
                let value = self.as_stored(value, *storage, x.span);
                self.store(target, value, Some(x));
            }
            return;
        };
        let is_fortran = self.language.is_fortran();
        let old = self.variables.get(name).cloned();
        // Fortran may declare a parameter of the function, or one variable in several statements.
        let earlier = old.clone().filter(|old| is_fortran && old.level == self.frame.level);
        let (storage, is_array) = (
            storage.or(earlier.as_ref().and_then(|old| old.storage)),
            !sizes.is_empty() || earlier.as_ref().is_some_and(|old| old.is_array),
        );
        let given = value.as_ref().map(|x| self.value(x));
        // Fortran's `c(2:*)` takes its lengths from its value.
        let mut lengths = std::iter::successors(given.as_ref().and_then(Value::items), |items| {
            items.first()?.items()
        })
        .map(|items| Some(items.len()).filter(|_| is_fortran));
        let bounds: Option<Vec<(Option<i64>, usize)>> =
            sizes.iter().map(|size| self.bounds(size, lengths.next().flatten())).collect();
        let blank = Value::Unknown(self.symbol(
            if is_array || !is_fortran { Cause::Blank } else { Cause::Outside },
            target.span,
        ));
        let empty = bounds
            .as_ref()
            .filter(|bounds| !bounds.is_empty())
            .and_then(|bounds| unset(bounds, target.span).ok());
        let initial = match (&earlier, given) {
            (Some(old), _) if old.value.symbol().is_none() || !is_array => old.value.clone(),
            (_, Some(given)) if !is_fortran => {
                let padded = empty.map_or(Ok(given.clone()), |empty| initialised(&empty, &given));
                self.or_doubt(padded, target.span)
            }
            _ => empty
                .filter(|_| !self.is_symbolic || !is_fortran || value.is_some())
                .unwrap_or(blank),
        };
        // `let a = convert(a)`
        let was_table = old.as_ref().is_some_and(|old| old.was_table)
            && value.as_ref().is_some_and(|x| x.mentions(name));
        self.frame.shadowed.push((name.into(), old));
        let site =
            earlier.filter(|old| old.value.has_numbers()).map_or(target.span, |old| old.site);
        let variable = Variable {
            storage,
            was_table,
            is_array: is_array && is_fortran,
            ..self.local(
                if is_fortran || value.is_none() { initial.clone() } else { Value::Nothing },
                site,
            )
        };
        self.variables.set(name, Some(variable));
        if let Some(x) = value {
            let given = if is_fortran { self.value(x) } else { initial };
            self.store(
                target,
                given,
                Some(x).filter(|_| *is_reference || self.language.shares_arrays()),
            );
            if *is_reference {
                self.alias(name, x, true);
                // A scalar has no aliases, so it cannot be trusted once a reference to it exists.
                let scalar = x.root().filter(|root| {
                    !is_constant
                        && !self.is_symbolic
                        && self.variables.get(root).is_some_and(|old| old.value.number().is_some())
                });
                scalar.into_iter().for_each(|root| self.spoil(root, "this may change it", x.span));
            }
        }
        if let Some(variable) = self.variables.take(name) {
            // A constant pointer to entries that are not constant protects nothing.
            let is_constant =
                *is_constant && value.is_some() && (!is_reference || variable.aliases.is_empty());
            self.constants
                .extend((is_constant && variable.value.is_container()).then_some(variable.site));
            self.variables.put_back(name, Variable { is_constant, ..variable });
        }
    }

    /// The first index, if it is given, and the length.
    fn bounds(
        &mut self,
        size: &'p Expr<'a>,
        implied: Option<usize>,
    ) -> Option<(Option<i64>, usize)> {
        match &size.kind {
            Kind::Range(range) if range.last.is_none() => Some((
                range.first.as_ref().map_or(Some(1), |first| self.value(first).integer()),
                implied?,
            )),
            Kind::Range(range) => {
                let (first, last) = (
                    self.value(range.first.as_ref()?).integer()?,
                    self.value(range.last.as_ref()?).integer()?,
                );
                Some((Some(first), usize::try_from(last.checked_sub(first)?).ok()? + 1))
            }
            _ => Some((None, self.value(size).integer()?.try_into().ok()?)),
        }
    }
}

/// An array that nothing is stored in yet. A large one is work space, and no table.
fn unset(bounds: &[(Option<i64>, usize)], span: Span) -> Outcome {
    let Some(((first, size), rest)) = bounds.split_first() else {
        return Ok(Value::Number(Term::unset(span)));
    };
    if *size > 70_000 >> (8 * rest.len().min(1)) {
        return Err("this array is too large for a table");
    }
    let Value::List(list) = arrays::filled(&[*size], &unset(rest, span)?)? else { return Err("") };
    let mut list = List::clone(&list);
    list.first = *first;
    Ok(Value::List(list.into()))
}

/// C fills what an initialiser leaves out with zeros, and lets it leave out inner braces.
fn initialised(empty: &Value, given: &Value) -> Outcome {
    const TOO_MANY: &str = "this has more entries than its declaration";
    match (empty, given) {
        (Value::List(room), Value::List(list)) if empty.nesting() == 2 && given.nesting() == 1 => {
            let mut entries = arrays::flat(empty, false)?;
            entries.get_mut(..list.items.len()).ok_or(TOO_MANY)?.clone_from_slice(&list.items);
            arrays::reshaped(entries, &[room.items.len() as i64, -1], false)
        }
        (Value::List(room), Value::List(list)) if list.items.len() > room.items.len() => {
            Err(TOO_MANY)
        }
        (Value::List(room), Value::List(list)) => {
            let item = |(k, zero): (usize, &Value)| {
                list.items.get(k).map_or(Ok(zero.clone()), |item| initialised(zero, item))
            };
            room.with(room.items.iter().enumerate().map(item).collect::<Outcome<_>>()?)
        }
        (Value::List(room), Value::Keyed(keyed)) if keyed.has_indices() => {
            let Keyed { slots, .. } = &**keyed;
            let item = |(k, zero): (usize, &Value)| {
                slots
                    .get(&Key::Index(k as i64))
                    .map_or(Ok(zero.clone()), |slot| initialised(zero, &slot.value))
            };
            room.with(room.items.iter().enumerate().map(item).collect::<Outcome<_>>()?)
        }
        (Value::List(_), Value::Number(_)) => Err("braces are missing around this row"),
        _ => Ok(given.clone()),
    }
}
