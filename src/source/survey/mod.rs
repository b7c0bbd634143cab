//! Finds out cheaply which functions could hold a method, in a file that does not speak of one.
//!
//! There only plain signs count. A table then has a matrix, weights and a fraction, and a step gives
//! a function a sum with a multiple of its own result, or of the step size. The survey follows these
//! few facts through the text once, and errs on the side of a run of the machine.

mod evidence;
mod expressions;
mod shape;

use std::collections::HashMap;

use super::machine::{Barren, identity};
use super::syntax::Program;
use super::syntax::rules::Rules;
use super::syntax::tree::{Expr, Function, Kind, Passes, Statement};
use evidence::Evidence;
use shape::{Callees, Shape};

/// Calls of the file's own functions are followed so deep.
const MAX_CALLS: usize = 4;
/// Parameters that take no argument.
const OWN: [&str; 3] = ["self", "cls", "void"];

#[derive(Default)]
pub(super) struct Survey {
    pub barren: Barren,
    pub has_tables: bool,
    pub has_steps: bool,
}

struct Surveyor<'p, 'a> {
    program: &'p Program<'a>,
    rules: &'static Rules,
    /// With it, y + h·f needs no second stage.
    speaks_of_euler: bool,
    shapes: HashMap<&'a str, Shape>,
    /// What the names held before the functions at hand.
    trail: Vec<(&'a str, Shape)>,
    /// The statement at hand may not run, so a variable may keep what it held.
    is_optional: bool,
    functions: HashMap<&'a str, &'p Function<'a>>,
    /// Those whose turn comes when their scope is done.
    waiting: Vec<&'p Function<'a>>,
    /// What each makes of arguments with a fraction or none, and of some nesting.
    results: HashMap<(usize, bool, usize), (Shape, Evidence)>,
    depth_of_calls: usize,
    /// Those that the scope at hand has called.
    callees: Vec<&'a str>,
    evidence: Evidence,
    survey: Survey,
}

pub(super) fn of(text: &str, program: &Program<'_>, rules: &'static Rules) -> Survey {
    let mut surveyor = Surveyor {
        program,
        rules,
        speaks_of_euler: text.contains("uler") || text.contains("EULER"),
        shapes: HashMap::new(),
        trail: Vec::new(),
        is_optional: false,
        functions: HashMap::new(),
        waiting: Vec::new(),
        results: HashMap::new(),
        depth_of_calls: 0,
        callees: Vec::new(),
        evidence: Evidence::default(),
        survey: Survey::default(),
    };
    surveyor.scope(&program.statements);
    surveyor.survey
}

impl<'p, 'a> Surveyor<'p, 'a> {
    /// Whether these statements, or the functions that they define, could hold a method; and the
    /// array that they may give.
    fn scope(&mut self, statements: &'p [Statement<'a>]) -> (bool, Shape) {
        let outer = std::mem::take(&mut self.waiting);
        self.callees.clear();
        let given = self.block(statements) | self.held("this");
        let (mut evidence, mut is_promising, mut getters) = (self.evidence, false, Vec::new());
        for function in std::mem::replace(&mut self.waiting, outer) {
            self.evidence = evidence.inner();
            let (has_more, array) =
                self.within(function, Shape::default(), |own| own.scope(&function.body));
            is_promising |= has_more;
            self.survey.barren.extend((!has_more).then_some(identity(function)));
            // A function with no arguments stands for the array that it gives.
            if array.nesting > 0 && function.parameters.iter().all(|x| OWN.contains(&x.name)) {
                evidence.see_named(function.name, array);
                evidence.see_new(array);
                getters.push(identity(function));
            }
        }
        for getter in getters.iter().filter(|_| evidence.shows_table()) {
            self.survey.barren.remove(getter);
        }
        self.survey.has_tables |= evidence.shows_table();
        self.survey.has_steps |= evidence.shows_step();
        (is_promising || evidence.shows_table() || evidence.shows_step(), given)
    }

    /// Does some work with the parameters of a function, and then forgets its variables.
    fn within<T>(
        &mut self,
        function: &'p Function<'a>,
        given: Shape,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (mark, was_optional) = (self.trail.len(), std::mem::take(&mut self.is_optional));
        for parameter in &function.parameters {
            let default = parameter.default.as_ref().map(|x| self.shape(x)).unwrap_or_default();
            self.set(parameter.name, given | default);
        }
        let result = work(self);
        self.shapes.extend(self.trail.drain(mark..).rev());
        self.is_optional = was_optional;
        result
    }

    /// What a function of the file makes of known arguments.
    fn result(&mut self, function: &'p Function<'a>, given: Shape) -> Shape {
        let key = (identity(function), given.has_fraction, given.nesting);
        let is_followed = given.is_known
            || function.parameters.iter().all(|x| OWN.contains(&x.name) || x.default.is_some());
        if is_followed && self.depth_of_calls < MAX_CALLS && !self.results.contains_key(&key) {
            self.results.insert(key, Default::default());
            let outer = (std::mem::take(&mut self.evidence), std::mem::take(&mut self.callees));
            self.depth_of_calls += 1;
            let shape = self.within(function, given.without_calls().changed(), |own| {
                own.block(&function.body) | own.all(&function.results)
            });
            self.depth_of_calls -= 1;
            self.results.insert(key, (shape.without_calls(), self.evidence));
            (self.evidence, self.callees) = outer;
        }
        let found = self.results.get(&key).filter(|_| is_followed);
        let (shape, inner) = found.copied().unwrap_or_default();
        // What it keeps to itself is in no scope that the machine shows.
        (shape.nesting > 0 || given.nesting > 0).then(|| self.evidence.add_arrays_of(inner));
        shape
    }

    /// What the statements may return.
    fn block(&mut self, statements: &'p [Statement<'a>]) -> Shape {
        for statement in statements {
            if let Statement::Function(function) = statement {
                self.functions.insert(function.name, function);
            }
        }
        statements.iter().fold(Shape::default(), |returned, x| returned | self.statement(x))
    }

    fn optional_block(&mut self, statements: &'p [Statement<'a>]) -> Shape {
        let was_optional = std::mem::replace(&mut self.is_optional, true);
        let returned = self.block(statements);
        self.is_optional = was_optional;
        returned
    }

    /// What it may return.
    fn statement(&mut self, statement: &'p Statement<'a>) -> Shape {
        match statement {
            Statement::Return(Some(x)) => return self.shape(x),
            Statement::Expr(x) => {
                let shape = self.shape(x);
                self.effect_on_arguments(x);
                return if self.rules.returns_last_value { shape } else { Shape::default() };
            }
            Statement::Declare(declaration) => {
                let shape = declaration.value.as_ref().map(|x| self.shape(x)).unwrap_or_default();
                let nesting = shape.nesting.max(declaration.kind.sizes.len().min(2));
                self.store(&declaration.target, Shape { nesting, ..shape });
            }
            Statement::Loop(repeated) => {
                match &repeated.passes {
                    Passes::Each(target, all) => self.each(target, all),
                    Passes::While(x, _) | Passes::Again(x) => drop(self.shape(x)),
                }
                return self.optional_block(&repeated.body);
            }
            Statement::Choice(choice) => {
                self.all(choice.arms.iter().flat_map(|arm| &arm.condition));
                let arms = choice.arms.iter().map(|arm| self.optional_block(&arm.body));
                return arms.fold(Shape::default(), |returned, own| returned | own);
            }
            Statement::Block(body) | Statement::Try(body) => return self.optional_block(body),
            Statement::Scope(class) => drop(self.optional_block(&class.body)),
            Statement::Function(own) if self.depth_of_calls == 0 => self.waiting.push(own),
            _ => {}
        }
        Shape::default()
    }

    /// A call that stands by itself leaves its result in an argument.
    fn effect_on_arguments(&mut self, x: &'p Expr<'a>) {
        let Kind::Call(callee, arguments) = &x.kind else { return };
        let result = Shape::result_of(self.callee(callee.last_name().unwrap_or("")));
        let variables =
            arguments.iter().filter_map(|x| x.value.array().last_name().or(x.value.root()));
        variables.for_each(|name| self.set(name, self.held(name) | result));
    }

    /// In a scope with very many callees, the later ones share their bits.
    fn callee(&mut self, name: &'a str) -> Callees {
        let places = Callees::BITS as usize - 1;
        let known = self.callees.iter().position(|own| *own == name);
        self.callees.extend((known.is_none() && self.callees.len() < places).then_some(name));
        2 << known.unwrap_or(self.callees.len() - 1)
    }

    fn each(&mut self, target: &'p Expr<'a>, all: &'p Expr<'a>) {
        let item = self.shape(all).entry();
        self.store(target, item);
    }

    fn held(&self, name: &str) -> Shape {
        self.shapes.get(name).copied().unwrap_or_default()
    }

    fn set(&mut self, name: &'a str, shape: Shape) {
        let old = self.shapes.insert(name, shape).unwrap_or_default();
        self.trail.push((name, old));
    }

    fn store(&mut self, target: &'p Expr<'a>, shape: Shape) {
        match &target.kind {
            Kind::Name(name) if !self.is_optional && !self.rules.fills_arrays => {
                self.evidence.see_named(name, shape);
                self.set(name, shape);
            }
            Kind::List(targets) => targets.iter().for_each(|x| self.store(x, shape.changed())),
            Kind::Matrix(rows) => {
                rows.iter().flatten().for_each(|x| self.store(x, shape.changed()))
            }
            _ => self.add_to(target, shape),
        }
    }

    /// The variable or the field keeps what it held too.
    fn add_to(&mut self, target: &'p Expr<'a>, shape: Shape) {
        let (array, indices) = match &target.kind {
            Kind::Name(name) | Kind::Member(_, name) => {
                let held = self.held(name);
                // A number may fill an array.
                let is_filled = self.rules.fills_arrays && shape.nesting < held.nesting;
                let shape = if is_filled { (shape | held).changed() } else { shape | held };
                is_filled.then(|| self.evidence.see_new(shape));
                self.evidence.see_named(name, shape);
                return self.set(name, shape);
            }
            Kind::Index(array, indices) => (array, indices.len()),
            Kind::Call(array, indices) => (array, indices.len()),
            Kind::Address(x) | Kind::Spread(x) => (x, 0),
            Kind::Target(x) => (x, usize::from(x.name() != Some("this"))),
            _ => return,
        };
        let shape = self.evidence.see_new(shape.nested(indices).changed());
        self.add_to(array, shape);
    }
}
