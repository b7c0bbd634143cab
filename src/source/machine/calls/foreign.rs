//! Calls that are not followed: what they may change, and what they give.

use std::rc::Rc;

use crate::source::machine::expressions::is_self;
use crate::source::machine::invocation::{Given, Invocation};
use crate::source::machine::library::Known;
use crate::source::machine::{Binding, Machine, Scene, Use};
use crate::source::syntax::rules::Transfer;
use crate::source::syntax::tree::Kind;
use crate::source::values::store::Place;
use crate::source::values::{Cause, Key, Keyed, Slot, Symbol, Value};

pub(super) const MAY_CHANGE: Cause = Cause::Doubt("this call may change it");

impl<'p, 'a> Machine<'p, 'a> {
    /// `listed` is what the allow-list says of the function, which then could not be evaluated.
    pub fn foreign(&mut self, call: &Invocation<'p, 'a>, listed: Option<Known>) -> Value {
        let receiver = call
            .receiver
            .as_ref()
            .filter(|x| !is_self(x.written) && !matches!(x.loaded, Value::Scope(_)));
        let all: Vec<&Given<'p, 'a>> = receiver.into_iter().chain(&call.arguments).collect();
        let is_marked = self.rules.marks_changes && call.name.ends_with('!')
            || all.iter().any(|x| x.key == Some("out"));
        let listed = listed.filter(|known| !is_marked || matches!(known, Known::Overwrite));
        let is_handed_over =
            listed.is_none() && !is_marked && is_whole_method(&all, call.is_effect);
        let written: Vec<&Given<'p, 'a>> = match listed {
            _ if is_handed_over => self.overwritten(call),
            None | Some(Known::Change) => all.clone(),
            Some(Known::Overwrite | Known::Append | Known::Extend | Known::Set | Known::Clear) => {
                let is_module = |x: &&&Given<'p, 'a>| x.is_module();
                all.iter().find(|x| !is_module(x)).into_iter().copied().collect()
            }
            Some(_) => Vec::new(),
        };
        if listed.is_none() && !is_marked && !call.is_effect && !is_handed_over {
            written.iter().for_each(|given| self.offer(given, call));
        }
        for given in &written {
            let is_receiver = receiver.is_some_and(|x| std::ptr::eq(x, *given));
            self.expose(given, is_receiver, call);
        }
        if is_handed_over {
            self.hand_over(call, &all);
        }
        // A stepper may be given what a constructor makes of named arrays.
        let has_fields = call.arguments.iter().any(|x| x.key.is_some() && x.loaded.is_table());
        if self.is_symbolic && !(is_handed_over && has_fields && !call.is_effect) {
            let is_sure = call.is_effect || is_marked || !self.rules.has_objects();
            return self.traced(call, is_sure && (listed.is_none() || !written.is_empty()));
        }
        match listed {
            None => self.constructed(call, is_handed_over),
            Some(Known::Show | Known::Observe | Known::Compute(_))
            | Some(Known::Change | Known::Overwrite) => {
                self.unknown("this function is not known", call.span)
            }
            Some(known) => {
                // The largest of some rows is one of them, and that of some numbers is a number.
                let is_of_rows = known == Known::Choose
                    && all.iter().any(|x| x.loaded.nesting() > 1)
                    && self.rules.has_objects();
                let may_show = known.may_show() && self.rules.assignment != Transfer::Copies;
                let shown = all.iter().filter(|_| may_show || is_of_rows);
                let shown: Vec<&Value> = shown
                    .map(|x| if x.loaded.is_container() { &x.place } else { &x.value })
                    .collect();
                self.vague(&shown, "this form of the call is not followed", call.span)
            }
        }
    }

    /// The arguments in whose entries the file's own function stores, if the call may be of one.
    fn overwritten<'c>(&self, call: &'c Invocation<'p, 'a>) -> Vec<&'c Given<'p, 'a>> {
        let parameters = self.overwrites.get(call.name);
        let is_written = |&(k, given): &(usize, &Given<'p, 'a>)| {
            parameters.into_iter().flatten().any(|&(place, name)| {
                matches!(given.written.kind, Kind::Spread(_))
                    || given.key.map_or(k == place, |key| key == name)
            })
        };
        call.arguments.iter().enumerate().filter(is_written).map(|(_, given)| given).collect()
    }

    /// Makes unknown all that the function can write through this argument.
    fn expose(&mut self, given: &Given<'p, 'a>, is_receiver: bool, call: &Invocation<'p, 'a>) {
        let (rules, value) = (self.rules, &given.loaded);
        // In a trace, what holds no numbers becomes the result of the call.
        if rules.passing == Transfer::Copies || self.is_symbolic && !value.has_numbers() {
            return;
        }
        let is_fraction = value.integer().is_none() && rules.passing == Transfer::AsDeclared;
        let takes_place = match value.number() {
            Some(_) => {
                (rules.may_take_references || is_receiver)
                    && (call.usage != Use::Read || is_fraction && !is_receiver)
            }
            None => {
                is_receiver
                    || rules.passing == Transfer::Refers
                    || rules.may_take_references
                    || rules.is_listing
            }
        };
        let mut link = if takes_place && given.value.place().is_none() {
            given.place.clone()
        } else {
            given.value.clone()
        };
        if let (Value::Alias(place), Transfer::Refers) = (&link, rules.passing) {
            // An entry stands for the rest of its array.
            let mut place = Place::clone(place);
            while place.path.pop_if(|key| matches!(key, Key::Index(_))).is_some() {}
            link = place.alias();
        }
        self.spoil_older(&link, call.first_new, MAY_CHANGE, call.span);
    }

    /// An array with no part of a method beside it may be a whole one, which the call then
    /// receives.
    fn offer(&mut self, given: &Given<'p, 'a>, call: &Invocation<'p, 'a>) {
        let variable = given.written.name().and_then(|name| self.find(name));
        let Some(variable) = variable.filter(|_| given.loaded.is_table() && self.may_stage())
        else {
            return;
        };
        let others = self.written(self.frame.mark).into_iter().filter(|&other| other != variable);
        let others: Vec<Binding> = others.filter_map(|other| self.binding(other)).collect();
        if others
            .iter()
            .all(|other| !(other.value.is_table() && (self.sought.is_part)(&other.name)))
        {
            let bindings = Vec::from_iter(self.binding(variable));
            self.run.readers.extend(bindings.iter().map(|array| (array.site, call.callee.span)));
            let (title, path) = (self.frame.title, self.frame.path.clone());
            self.run.scenes.push(Scene { title, path, bindings, ..Scene::default() });
        }
    }

    /// The call receives the method as it is now. Its arrays stay known, as a stated assumption.
    fn hand_over(&mut self, call: &Invocation<'p, 'a>, all: &[&Given<'p, 'a>]) {
        // But what the file's own method of that name assigns does not.
        let fields = self.changed_by.get(call.name).cloned().unwrap_or_default();
        for owner in call.receiver.iter().filter(|owner| owner.loaded.is_record()) {
            for name in fields.iter().filter(|name| owner.loaded.field(name).is_some()) {
                let field = self.field(&owner.place, name, Use::Read, call.span);
                self.spoil(&field, MAY_CHANGE, call.span);
            }
        }
        self.frame.is_used = true;
        let is_name = |x: &&Given<'p, 'a>| {
            let is_constant = x
                .written
                .name()
                .is_some_and(|name| name.len() > 3 && !name.contains(char::is_lowercase));
            matches!(x.loaded, Value::Text(..))
                || matches!(x.loaded, Value::Unknown(_)) && is_constant
        };
        if let Some(name) =
            call.arguments.iter().find(is_name).filter(|_| self.frame.rest.len() > 1)
        {
            self.frame.title = name.written.span;
        }
        let is_label =
            |x: &&Given<'p, 'a>| x.key == Some("name") && matches!(x.written.kind, Kind::Text(_));
        self.frame.label = call.arguments.iter().find(is_label).map(|x| x.written.span);
        for given in all.iter().filter(|x| x.loaded.is_container() && x.written.root().is_some()) {
            let reached = self.reach(&given.place);
            let arrays = reached
                .iter()
                .filter(|(_, content)| content.items().is_some() && content.is_table());
            self.frame.handed.extend(arrays.map(|(place, _)| place.cell));
            let variable = given.written.root().and_then(|name| self.store.get(self.find(name)?));
            let is_exposed = self.rules.passing != Transfer::Copies
                && (given.value.has_links() || self.rules.may_take_references);
            let site = variable
                .filter(|x| is_exposed && !x.slot.declared.is_constant)
                .map(|x| x.slot.site);
            self.run.readers.extend(site.map(|site| (site, call.callee.span)));
        }
    }

    /// What an unknown function gives. If that is a constructor, its arguments are the fields.
    pub fn constructed(&mut self, call: &Invocation<'p, 'a>, is_handed_over: bool) -> Value {
        let result = self.symbol("this function is not known", call.span);
        let count = |test: &dyn Fn(&Given<'p, 'a>) -> bool| {
            call.arguments.iter().filter(|x| test(x)).count()
        };
        let has_fields = count(&|x| x.loaded.is_table()) > 1
            || count(&|x| x.key.is_some() && x.loaded.is_table()) > 0
            || count(&|x| x.key.is_some_and(self.sought.is_entry)) > 1;
        if !has_fields {
            return Value::Unknown(result);
        }
        // An array that has a name is read under that.
        let is_named = |x: &Given<'p, 'a>| {
            x.key.is_none()
                && x.loaded.is_container()
                && x.written.root().is_some_and(|name| self.find(name).is_some())
                && !matches!(x.written.kind, Kind::Call(..))
        };
        let (named, fields): (Vec<_>, Vec<_>) =
            call.written.iter().zip(&call.arguments).partition(|(_, x)| is_named(x));
        let mut record = Keyed::over(Symbol { cause: Cause::Outside, ..result });
        if is_handed_over && !named.is_empty() && self.rules.assignment != Transfer::Copies {
            let kept = self.vague(
                &named.iter().map(|(_, x)| &x.value).collect::<Vec<_>>(),
                Cause::Blank,
                call.span,
            );
            // Only an assignment reaches them: for a call, the record is a whole method.
            let kept = kept.place().map_or(Value::Nothing, |x| {
                Place { is_constant: true, ..Place::clone(x) }.pointer()
            });
            let _ = record.put(Key::Field(Rc::from("")), Slot::new(kept, call.span));
        }
        let record =
            self.record(record, fields.into_iter().map(|(field, x)| (field, x.value.clone())));
        record.ok().filter(Value::is_record).unwrap_or(Value::Unknown(result))
    }
}

/// What is given a matrix and a vector, or a record of such, is a solver or a registry. What is
/// given one array may be anything, and so may a statement with two vectors.
fn is_whole_method(arguments: &[&Given<'_, '_>], is_effect: bool) -> bool {
    let values = || arguments.iter().map(|x| &x.loaded);
    let arrays = values().filter(|x| x.is_container()).count();
    let tables = values().filter(|x| x.is_table()).count();
    let is_bundle =
        |x: &Value| x.is_table() && (x.is_record() || x.nesting() > 2) || x.field("").is_some();
    // `&A[0][0]`
    let is_flat = |x: &&Given<'_, '_>| {
        let Kind::Address(entry) = &x.written.kind else { return false };
        matches!(&entry.kind, Kind::Index(row, _) if matches!(row.kind, Kind::Index(..)))
    };
    let has_matrix = values().any(|x| x.nesting() > 1) || arguments.iter().any(is_flat);
    // An array among several unknown arguments goes with the data of a problem.
    let unknowns = values().filter(|x| matches!(x, Value::Unknown(_))).count();
    values().any(is_bundle)
        || tables > 0 && (unknowns > 2 || arrays > 2 || arrays > 1 && has_matrix)
        || tables > 1 && !is_effect
}
