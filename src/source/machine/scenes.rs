//! Takes the scenes, and watches for functions that change the tables of other scopes.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::run::Alteration;
use super::{Binding, Machine, Scene};
use crate::source::syntax::tree::{Expr, Function, Holding, Span};
use crate::source::values::store::{Address, Cell, Mark, Place};
use crate::source::values::{Key, MAX_NESTING, Slot, Value};

/// The most arrays from outer scopes that a scene shows.
const MOST_FOREIGN: usize = 50;

/// Functions are told apart by where they stand in the syntax tree.
pub(crate) fn identity(function: &Function<'_>) -> usize {
    std::ptr::from_ref(function).addr()
}

#[derive(Default)]
pub(super) struct Watch {
    /// The cells that hold numbers of a scope whose statements are done, with the sites of the
    /// variables that lead to them.
    sealed: HashMap<Address, Vec<Span>>,
    /// The function that is being run on its own, and how many sealed tables it has replaced.
    running: Option<(usize, usize)>,
    pub changes: Vec<(usize, Alteration)>,
    /// The callers of a function answer for what it does, unless one of them is not followed.
    pub followed: HashSet<usize>,
    pub escaped: HashSet<usize>,
}

impl Watch {
    /// Gives the number of changes so far.
    pub fn start(&mut self, function: &Function<'_>) -> usize {
        self.running = Some((identity(function), 0));
        self.changes.len()
    }

    /// Whether the function has altered a table. To replace several arrays is to set up another,
    /// and one that `restores` the numbers that it found has changed nothing.
    pub fn stop(&mut self, first: usize, restores: bool) -> bool {
        let replaces = self.running.take().is_some_and(|(_, replaced)| replaced > 1);
        if replaces || restores && self.changes[first..].iter().all(|(_, change)| change.of.is_ok())
        {
            self.changes.truncate(first);
        }
        self.changes[first..].iter().any(|(_, change)| change.of.is_ok())
    }

    /// Whether one of the changes from `first` on is to the variable at this address.
    pub fn has_altered(&self, address: Address, first: usize) -> bool {
        let sites = self.sealed.get(&address).map_or(&[][..], |sites| sites);
        self.changes[first..]
            .iter()
            .any(|(_, change)| change.of.as_ref().is_ok_and(|x| sites.contains(x)))
    }

    pub fn alterations(&self) -> Vec<Alteration> {
        let stands =
            |function: &usize| !self.followed.contains(function) || self.escaped.contains(function);
        self.changes.iter().filter(|(function, _)| stands(function)).map(|x| x.1.clone()).collect()
    }
}

impl<'a> Machine<'_, 'a> {
    pub fn may_stage(&self) -> bool {
        !self.is_symbolic && !self.frame.is_called
    }

    /// From here on, writes to the numbers of this scope and of its classes are alterations.
    pub fn seal(&mut self, scope: usize, depth: usize) {
        let variables: Vec<Address> = self.scopes[scope].names.values().copied().collect();
        for address in variables
            .into_iter()
            .filter(|_| !self.is_symbolic && depth < MAX_NESTING)
            .collect::<Vec<_>>()
        {
            let Some(Slot { value, site, .. }) =
                self.store.get(address).map(|cell| cell.slot.clone())
            else {
                continue;
            };
            match value {
                Value::Scope(inner) if inner > scope => self.seal(inner, depth + 1),
                _ if self.watch.sealed.contains_key(&address) => {}
                _ if value.has_numbers() || self.is_table(&value) => {
                    self.seal_at(Place::of(address, site).alias(), site)
                }
                _ => {}
            }
        }
    }

    fn seal_at(&mut self, variable: Value, site: Span) {
        for (place, content) in self.reach(&variable) {
            self.watch.sealed.entry(place.cell).or_default().push(site);
            let Value::Keyed(record) = content else { continue };
            for field in record.slots.values().filter(|field| field.value.has_links()) {
                for (place, _) in self.reach(&field.value) {
                    self.watch.sealed.entry(place.cell).or_default().push(field.site);
                }
            }
        }
    }

    /// Whether all that was there before the frame holds the same numbers again.
    pub fn is_restored(&self) -> bool {
        let mut changed = self.store.since(self.frame.mark);
        changed.all(|(_, old, new)| {
            old.is_none_or(|old| old.slot.value.has_numbers_of(&new.slot.value))
        })
    }

    pub fn alter(&mut self, of: Result<Span, Rc<str>>, at: Span) {
        let function = self.watch.running.filter(|_| !self.is_symbolic);
        self.watch.changes.extend(function.map(|(function, _)| (function, Alteration { of, at })));
    }

    /// Sees each write, before it replaces `old`.
    pub fn observe(&mut self, place: &Place, old: &Slot) {
        if self.frame.handed.contains(&place.cell) {
            self.frame.handed.clear();
            self.stage_frame(false);
        }
        let Some(mut sites) = self.watch.sealed.get(&place.cell).cloned() else { return };
        // A field has a site of its own, and so has each field of a record that is replaced.
        sites.extend(place.path.iter().any(|key| matches!(key, Key::Field(_))).then_some(old.site));
        if let Value::Keyed(record) = self.peek(&old.value) {
            sites.extend(record.slots.values().map(|field| field.site));
        }
        self.steps += sites.len();
        sites.into_iter().for_each(|site| self.alter(Ok(site), place.span));
    }

    /// A script may set up one method after another under the same names.
    pub fn before_replacing(&mut self, target: &Expr<'a>, place: &Place, old: &Value, new: &Value) {
        let is_entry = old.has_numbers() && target.name().is_some_and(self.sought.is_entry);
        let old = if self.is_symbolic { return } else { self.loaded(old) };
        let is_part = target.last_name().is_some_and(self.sought.is_part);
        let is_lost =
            is_part && self.frame.is_used && old.symbol().is_some_and(|x| x.cause.is_doubt());
        if !(is_entry || is_lost || old.is_table()) {
            return;
        }
        if self.watch.sealed.contains_key(&place.cell) && self.is_table(new) {
            self.watch.running.iter_mut().for_each(|(_, replaced)| *replaced += 1);
        }
        if self.time_of(place.cell) > self.frame.replaced.0 || self.frame.is_used {
            self.stage_frame(!self.frame.is_used || self.frame.trying.is_some());
            self.frame.handed.clear();
            (self.frame.replaced, self.frame.is_used, self.frame.label) =
                ((self.store.time, 0), false, None);
        }
        self.frame.replaced.1 += 1;
    }

    /// When the variable, or anything that it leads to, was last written.
    fn time_of(&mut self, address: Address) -> usize {
        let reached = self.reach(&Place::of(address, Span::default()).alias());
        reached
            .iter()
            .filter_map(|(place, _)| Some(self.store.get(place.cell)?.time))
            .max()
            .unwrap_or(0)
    }

    /// Whether the variable leads to a table, or to what is left of one.
    fn was_table(&mut self, address: Address) -> bool {
        let reached = self.reach(&Place::of(address, Span::default()).alias());
        let was_one = |place: &Place| {
            place.path.is_empty() && self.store.get(place.cell).is_some_and(|cell| cell.was_table)
        };
        reached.iter().any(|(place, content)| content.is_table() || was_one(place))
    }

    /// Keeps a record that is returned or passed on, and so gets no name.
    pub fn keep(&mut self, value: &Value, span: Span) {
        let value = if self.may_stage() { self.loaded(value) } else { return };
        if value.is_table() && value.nesting() > 1 {
            self.store
                .add(Cell::new(Slot::new(value, span), Some(&format!("#{}", self.store.time))));
        }
    }

    /// The variables that are in sight, from the innermost scope outwards.
    pub fn visible(&mut self) -> Vec<Address> {
        let scopes = self.around().map(|scope| &self.scopes[scope]);
        let all = scopes.flat_map(|scope| scope.names.iter().chain(&scope.imports));
        let mut all: Vec<Address> =
            all.filter(|(name, cell)| self.find(name) == Some(**cell)).map(|x| *x.1).collect();
        self.steps += all.len() / 8;
        all.sort();
        all.dedup();
        all
    }

    /// The variables in sight that were written since the mark, or that lead to an object that was.
    pub fn written(&mut self, mark: Mark) -> Vec<Address> {
        let (mut variables, mut objects) = (Vec::new(), HashSet::new());
        self.steps += self.store.distance(mark) / 4;
        for (address, old, cell) in self.store.since(mark) {
            let is_written = cell.written != Span::default()
                && old.is_none_or(|old| {
                    old.written != cell.written || !old.slot.value.is(&cell.slot.value)
                });
            let is_in_sight =
                |name: &Rc<str>| name.starts_with('#') || self.find(name) == Some(address);
            if is_written && cell.name.as_ref().is_some_and(is_in_sight) {
                variables.push(address);
            } else if is_written
                && (old.is_some() || self.rules.has_objects() && cell.written != cell.slot.site)
            {
                objects.extend(cell.slot.value.is_container().then_some(address));
            }
        }
        let own: HashSet<Address> = variables.iter().copied().collect();
        for address in if objects.is_empty() { Vec::new() } else { self.visible() } {
            let Some(cell) = self.store.get(address).filter(|cell| cell.name.is_some()) else {
                continue;
            };
            let value = Some(cell.slot.value.clone())
                .filter(|value| value.has_links() && !own.contains(&address));
            if value.is_some_and(|value| {
                self.reach(&value).iter().any(|(place, _)| objects.contains(&place.cell))
            }) {
                variables.push(address);
            }
        }
        variables
    }

    /// Whether one of these variables has held a table, or may be an entry of one.
    pub fn tells(&mut self, variables: &[Address]) -> bool {
        variables.iter().any(|&address| {
            let Some(Cell { name: Some(name), slot, .. }) = self.store.get(address).cloned() else {
                return false;
            };
            self.was_table(address)
                || slot.value.number().is_some() && (self.sought.is_entry)(&name)
        })
    }

    pub fn binding(&mut self, address: Address) -> Option<Binding> {
        let cell = self.store.get(address)?.clone();
        let value = self.loaded(&Place::of(address, cell.slot.site).alias());
        // An array that nothing declares stands where it is first filled.
        let slots =
            if let Value::Keyed(keyed) = &value { Some(keyed.slots.values()) } else { None };
        let filled =
            slots.into_iter().flatten().map(|slot| slot.site).min().unwrap_or(cell.written);
        let site = if cell.slot.site == Span::default() { filled } else { cell.slot.site };
        let was_table = self.was_table(address);
        Some(Binding { name: cell.name?, value, site, is_foreign: false, was_table })
    }

    pub fn stage_frame(&mut self, is_draft: bool) {
        if self.may_stage() {
            let own = self.written(self.frame.mark);
            self.stage_returning(own, is_draft);
        }
    }

    /// The scene of a pass of a loop: the variables that it gives whole values.
    pub fn stage_replaced(&mut self, mark: Mark) {
        let mut own = if self.may_stage() { self.written(mark) } else { return };
        own.retain(|&address| {
            self.store.get(address).is_some_and(|cell| cell.written == cell.slot.site)
        });
        self.stage(own, false);
    }

    /// With the arrays that the functions of the frame return.
    pub fn stage_returning(&mut self, own: Vec<Address>, is_draft: bool) {
        let returned = self.frame.returned.clone();
        self.stage_with(returned, own, is_draft);
    }

    pub fn stage(&mut self, own: Vec<Address>, is_draft: bool) {
        self.stage_with(Vec::new(), own, is_draft);
    }

    /// A variable that only shows entries of a part of a method is no array of its own.
    fn without_second_names(&mut self, variables: &[Address]) -> Vec<Address> {
        let mut shown: Vec<_> = variables.iter().map(|&x| (x, self.numbers_in(x))).collect();
        // Whatever its name, a pointer alone adds nothing to the part that it points into.
        let mut arrays = shown.iter_mut().filter(|(_, (_, cells))| !cells.is_empty());
        if let (Some((only, (is_part, _))), None) = (arrays.next(), arrays.next())
            && let Some(Holding::Pointer | Holding::Reference) =
                self.store.get(*only).map(|cell| cell.slot.declared.holding)
        {
            *is_part = false;
            let mut around = self.visible();
            around.retain(|address| !variables.contains(address));
            shown.extend(around.into_iter().map(|x| (x, self.numbers_in(x))).collect::<Vec<_>>());
        }
        let parts = shown.iter().map(|x| &x.1).filter(|(is_part, _)| *is_part);
        let taken: HashSet<Address> = parts.flat_map(|(_, cells)| cells).copied().collect();
        let is_own = |(is_part, cells): &(bool, Vec<Address>)| {
            *is_part || cells.is_empty() || cells.iter().any(|x| !taken.contains(x))
        };
        let own = shown[..variables.len()].iter().filter(|(_, numbers)| is_own(numbers));
        let mut kept: Vec<Address> = own.map(|(address, _)| *address).collect();
        kept.sort();
        kept
    }

    /// Whether a variable may be a part of a method, and the cells in which it has numbers or had.
    fn numbers_in(&mut self, variable: Address) -> (bool, Vec<Address>) {
        let reached = self.reach(&Place::of(variable, Span::default()).alias());
        let name = self.store.get(variable).and_then(|cell| cell.name.as_deref());
        let is_record = reached.iter().any(|(_, content)| content.is_record());
        let has_held = |(place, content): &&(Place, Value)| {
            content.has_numbers()
                || !content.has_links() && self.store.get(place.cell).is_some_and(|x| x.was_table)
        };
        let cells: Vec<Address> = reached.iter().filter(has_held).map(|x| x.0.cell).collect();
        (is_record || !cells.is_empty() && name.is_some_and(self.sought.is_part), cells)
    }

    fn stage_with(&mut self, mut bindings: Vec<Binding>, own: Vec<Address>, is_draft: bool) {
        self.may_stage().then(|| self.answer(is_draft));
        if !self.may_stage() || bindings.is_empty() && !self.tells(&own) {
            return;
        }
        let ((since, replaced), first) = (self.frame.replaced, bindings.len());
        for address in self.without_second_names(&own) {
            let is_foreign = replaced > 1 && self.time_of(address) <= since;
            bindings.extend(self.binding(address).map(|binding| Binding { is_foreign, ..binding }));
        }
        // Nothing is left over from an earlier method unless a new one has begun.
        let begins = |x: &Binding| {
            let is_matrix = x.value.items().is_some() && x.value.nesting() > 1;
            !x.is_foreign
                && (is_matrix || (self.sought.is_part)(&x.name) || (self.sought.is_entry)(&x.name))
        };
        if !bindings[first..].iter().any(begins) {
            bindings.iter_mut().for_each(|binding| binding.is_foreign = false);
        }
        self.steps += own.len();
        let own: HashSet<Address> = own.into_iter().collect();
        let mut others = if self.frame.is_helper { Vec::new() } else { self.visible() };
        others.retain(|&address| {
            !own.contains(&address)
                && self.peek(&Place::of(address, Span::default()).alias()).items().is_some()
        });
        let others = others.into_iter().filter_map(|address| self.binding(address));
        let tables = others.filter(|binding| binding.value.is_table()).take(MOST_FOREIGN);
        bindings.extend(tables.map(|binding| Binding { is_foreign: true, ..binding }));
        let title = self.frame.label.unwrap_or(self.frame.title);
        let is_remainder = self.frame.has_forked && !self.frame.is_fork;
        self.run.scenes.push(Scene {
            title,
            path: self.frame.path.clone(),
            bindings,
            is_draft,
            is_remainder,
        });
    }
}
