//! Finds out cheaply which functions could hold a method, in a file that does not speak of one.
//!
//! There only plain signs count. A table then has a matrix and a known fraction in some array, and
//! a step gives a function a sum with a multiple of its own result, or of the step size. The survey
//! follows these few facts through the text, with no values, and errs on the side of a run.

use std::collections::HashMap;
use std::ops::BitOr;

use super::machine::{Barren, Known, identity, known};
use super::names;
use super::syntax::Program;
use super::syntax::rules::Rules;
use super::syntax::tree::{Argument, Expr, Function, Kind, Operator, Passes, Statement, Storage};

/// Calls of the file's own functions are followed so deep.
const MAX_CALLS: usize = 4;
/// In a set of calls, the place of the step size.
const STEP: u64 = 1;

pub(super) struct Survey {
    pub barren: Barren,
    pub has_steps: bool,
}

/// The most that the machine could know of a value.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Shape {
    is_known: bool,
    has_fraction: bool,
    /// 0 for a number, 1 for a vector, and 2 for anything deeper.
    nesting: usize,
    /// The calls that it comes from; those whose results were multiplied; and then also added.
    calls: u64,
    scaled: u64,
    staged: u64,
}

/// What has been seen in a scope.
#[derive(Clone, Copy, Default)]
struct Evidence {
    has_matrix: bool,
    has_fractions: bool,
    has_stage: bool,
}

struct Surveyor<'p, 'a> {
    program: &'p Program<'a>,
    rules: &'static Rules,
    /// With it, y + h·f needs no second stage.
    speaks_of_euler: bool,
    shapes: HashMap<&'a str, Shape>,
    /// What the names held before the functions at hand.
    trail: Vec<(&'a str, Shape)>,
    functions: HashMap<&'a str, &'p Function<'a>>,
    /// Those whose turn comes when their scope is done.
    waiting: Vec<&'p Function<'a>>,
    results: HashMap<(usize, Shape), (Shape, Evidence)>,
    calls: usize,
    evidence: Evidence,
    survey: Survey,
}

/// `None` if nothing in the file could be a method.
pub(super) fn of(text: &str, program: &Program<'_>, rules: &'static Rules) -> Option<Survey> {
    let mut surveyor = Surveyor {
        program,
        rules,
        speaks_of_euler: ["euler", "Euler", "EULER"].iter().any(|word| text.contains(word)),
        shapes: HashMap::new(),
        trail: Vec::new(),
        functions: HashMap::new(),
        waiting: Vec::new(),
        results: HashMap::new(),
        calls: 0,
        evidence: Evidence::default(),
        survey: Survey { barren: Barren::new(), has_steps: false },
    };
    surveyor.scope(&program.statements).then_some(surveyor.survey)
}

impl Shape {
    fn number(has_fraction: bool) -> Self {
        Self { is_known: true, has_fraction, ..Self::default() }
    }

    fn nested(self, levels: usize) -> Self {
        Self { nesting: (self.nesting + levels).min(2), ..self }
    }

    fn entry(self) -> Self {
        Self { nesting: self.nesting.saturating_sub(1), ..self }
    }

    /// What a function that is not followed leaves of it.
    fn unknown(self) -> Self {
        Self { is_known: false, has_fraction: false, nesting: 0, ..self }
    }

    fn combined(self, operator: Operator, other: Self) -> Self {
        use Operator::*;
        let both =
            if self.is_known && other.is_known { self | other } else { (self | other).unknown() };
        match operator {
            Add | Subtract => Self { staged: both.staged | both.scaled, ..both },
            Multiply | MatrixProduct => Self { scaled: both.calls, ..both },
            Divide | MatrixDivide | Power | MatrixPower => {
                Self { scaled: both.scaled | self.calls, has_fraction: both.is_known, ..both }
            }
            And | Or => self | other,
            _ => Self { is_known: both.is_known, ..Self::default() },
        }
    }
}

impl BitOr for Shape {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            is_known: self.is_known || other.is_known,
            has_fraction: self.has_fraction || other.has_fraction,
            nesting: self.nesting.max(other.nesting),
            calls: self.calls | other.calls,
            scaled: self.scaled | other.scaled,
            staged: self.staged | other.staged,
        }
    }
}

/// The place of a function in a set of calls. Names that share one only cost a needless run.
fn place_of(name: &str) -> u64 {
    let hash =
        name.bytes().fold(0_u64, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    2 << (hash % 63)
}

impl<'p, 'a> Surveyor<'p, 'a> {
    /// Whether these statements, or the functions that they define, could hold a method.
    fn scope(&mut self, statements: &'p [Statement<'a>]) -> bool {
        let outer = std::mem::take(&mut self.waiting);
        self.block(statements);
        let Evidence { has_matrix, has_fractions, has_stage } = self.evidence;
        self.survey.has_steps |= has_stage;
        let mut is_promising = has_matrix && has_fractions || has_stage;
        for function in std::mem::replace(&mut self.waiting, outer) {
            // A function may have weights for a matrix that stands outside it.
            self.evidence = Evidence { has_matrix, ..Evidence::default() };
            match self.within(function, Shape::default(), |own| own.scope(&function.body)) {
                true => is_promising = true,
                false => drop(self.survey.barren.insert(identity(function))),
            }
        }
        is_promising
    }

    /// Does some work with the parameters of a function, and then forgets its variables.
    fn within<T>(
        &mut self,
        function: &'p Function<'a>,
        given: Shape,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mark = self.trail.len();
        for parameter in &function.parameters {
            let default = parameter.default.as_ref().map(|x| self.shape(x)).unwrap_or_default();
            self.set(parameter.name, given | default);
        }
        let result = work(self);
        self.shapes.extend(self.trail.drain(mark..).rev());
        result
    }

    /// What the statements may return.
    fn block(&mut self, statements: &'p [Statement<'a>]) -> Shape {
        let mut returned = Shape::default();
        for statement in statements {
            if let Statement::Function(function) = statement {
                self.functions.insert(function.name, function);
            }
        }
        let mut visit = |statement: &'p Statement<'a>| match statement {
            Statement::Expr(x) if !self.rules.returns_last_value => self.effect(x),
            Statement::Expr(x) | Statement::Return(Some(x)) => {
                self.effect_on_arguments(x);
                returned = returned | self.shape(x);
            }
            Statement::Declare(declaration) => {
                let shape = declaration.value.as_ref().map(|x| self.shape(x)).unwrap_or_default();
                let nesting = shape.nesting.max(declaration.kind.sizes.len().min(2));
                self.store(&declaration.target, Shape { nesting, ..shape });
            }
            Statement::Loop(repeated) => match &repeated.passes {
                Passes::Each(target, all) => self.each(target, all),
                Passes::While(x, _) | Passes::Again(x) => self.effect(x),
            },
            Statement::Choice(choice) => {
                choice.arms.iter().flat_map(|arm| &arm.condition).for_each(|x| self.effect(x))
            }
            Statement::Scope(class) => drop(self.block(&class.body)),
            Statement::Function(function) if self.calls == 0 => self.waiting.push(function),
            _ => {}
        };
        statements.iter().for_each(|statement| statement.walk(&mut visit));
        returned
    }

    fn effect(&mut self, x: &'p Expr<'a>) {
        self.shape(x);
        self.effect_on_arguments(x);
    }

    /// A call that stands by itself leaves its result in an argument.
    fn effect_on_arguments(&mut self, x: &'p Expr<'a>) {
        let Kind::Call(callee, arguments) = &x.kind else { return };
        let name = callee.last_name().unwrap_or("");
        let result = Shape { calls: place_of(name), ..Shape::default() };
        let variables = arguments.iter().map(|x| &x.value).filter(|x| x.root().is_some());
        variables.for_each(|x| self.store(x, result));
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

    /// A name keeps all that it has held, since the survey takes every branch.
    fn store(&mut self, target: &'p Expr<'a>, shape: Shape) {
        match &target.kind {
            Kind::Name(name) | Kind::Member(_, name) => {
                self.note_name(name, shape);
                let shape = shape | self.held(name);
                self.set(name, shape);
            }
            Kind::Index(array, indices) => self.store(array, shape.nested(indices.len())),
            Kind::Call(array, indices) => self.store(array, shape.nested(indices.len())),
            Kind::Address(x) | Kind::Target(x) | Kind::Spread(x) => self.store(x, shape),
            Kind::List(targets) => targets.iter().for_each(|x| self.store(x, shape)),
            Kind::Matrix(rows) => rows.iter().flatten().for_each(|x| self.store(x, shape)),
            _ => {}
        }
    }

    /// Numbered scalars join up to arrays, and a vector may hold a matrix if its name says so.
    fn note_name(&mut self, name: &str, shape: Shape) {
        self.note(shape);
        let digits = if shape.is_known { name.matches(char::is_numeric).count() } else { return };
        let evidence = &mut self.evidence;
        evidence.has_fractions |= digits > 0 && shape.has_fraction;
        evidence.has_matrix = evidence.has_matrix
            || digits > 1
            || digits > 0 && names::may_be_entry(name)
            || shape.nesting > 0 && names::may_hold_matrix(name);
    }

    fn note(&mut self, shape: Shape) {
        self.evidence.has_matrix |= shape.is_known && shape.nesting > 1;
        self.evidence.has_fractions |= shape.has_fraction && shape.nesting > 0;
        self.evidence.has_stage |= self.speaks_of_euler && shape.staged & STEP != 0;
    }

    fn all(&mut self, items: impl IntoIterator<Item = &'p Expr<'a>>) -> Shape {
        items.into_iter().fold(Shape::default(), |all, x| all | self.shape(x))
    }

    fn fields(&mut self, fields: &'p [Argument<'a>]) -> Shape {
        fields.iter().fold(Shape::default(), |all, Argument { key, value }| {
            let shape = self.shape(value);
            match key.as_ref().map(|key| &key.kind) {
                Some(Kind::Name(name) | Kind::Text(name)) => self.note_name(name, shape),
                Some(_) => self.note(shape.nested(1)),
                None => {}
            }
            all | shape
        })
    }

    fn shape(&mut self, x: &'p Expr<'a>) -> Shape {
        let shape = match &x.kind {
            Kind::Number(digits, storage, _) => {
                let is_whole = digits.parse::<f64>().is_ok_and(|x| x.fract() == 0.0);
                Shape::number(*storage != Storage::Integer && !is_whole)
            }
            Kind::Text(text)
                if text.starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c)) =>
            {
                Shape::number(text.contains(['.', '/']))
            }
            Kind::Name(name) | Kind::Outermost(name) => self.named(name),
            Kind::Member(owner, name) => self.shape(owner) | self.named(name),
            Kind::Call(callee, arguments) => self.call(callee, arguments),
            Kind::Index(array, indices) => {
                let (array, given) = (self.shape(array), self.all(indices));
                // Julia's `Float64[…]` is a list.
                let is_list = self.rules.has_directions && !array.is_known && given.has_fraction;
                if is_list { given.nested(1) } else { array }
            }
            Kind::Negative(x) | Kind::Transpose(x) | Kind::Cast(_, x) => self.shape(x),
            Kind::Address(x) | Kind::Target(x) | Kind::Spread(x) => self.shape(x),
            Kind::Chain(first, rest) => {
                rest.iter().fold(self.shape(first), |shape, (operator, x)| {
                    shape.combined(*operator, self.shape(x))
                })
            }
            Kind::Range(range) => self.all(&range.last).nested(1),
            // All of a Butcher array may stand in one vector.
            Kind::List(items) => {
                let width = items.len().isqrt();
                let is_bordered = width > 2 && [0, width].contains(&(items.len() - width * width));
                self.all(items).nested(1 + usize::from(is_bordered))
            }
            Kind::Matrix(rows) => self.all(rows.iter().flatten()).nested(rows.len().min(2)),
            Kind::Repeat(pair) => self.shape(&pair[0]).nested(1),
            Kind::Record(fields) => self.fields(fields),
            Kind::Conditional(parts) => self.all(&parts[1..]),
            Kind::Comprehension(all) => {
                all.loops.iter().for_each(|(target, source)| self.each(target, source));
                self.shape(&all.item).nested(all.loops.len())
            }
            Kind::Lambda(function) => {
                self.within(function, Shape::default(), |own| own.block(&function.body))
            }
            Kind::Assign(operator, sides) => {
                let value = self.shape(&sides[1]);
                let value = operator.map_or(value, |x| self.shape(&sides[0]).combined(x, value));
                self.store(&sides[0], value);
                value
            }
            _ => Shape::default(),
        };
        self.note(shape);
        shape
    }

    fn named(&self, name: &str) -> Shape {
        let step = Shape { calls: if names::is_step(name) { STEP } else { 0 }, ..Shape::default() };
        let is_constant = name.starts_with("M_") || matches!(name, "pi" | "PI" | "π");
        self.held(name) | step | if is_constant { Shape::number(true) } else { Shape::default() }
    }

    fn call(&mut self, callee: &'p Expr<'a>, arguments: &'p [Argument<'a>]) -> Shape {
        use Known::*;
        let name = callee.last_name().or(callee.root()).unwrap_or("");
        let (called, given) = (self.shape(callee), self.fields(arguments));
        let (all, own) = (called | given, self.functions.get(name).copied());
        let listed =
            known(name, self.rules).or(self.program.types.contains(name).then_some(RealType));
        match listed.filter(|_| own.is_none()) {
            Some(Root(_) | OfPi(_) | Power | Reciprocal | Fraction) => {
                Shape { has_fraction: all.is_known, ..all }
            }
            Some(Append | Extend | Set) => {
                let owner = if let Kind::Member(x, _) = &callee.kind { Some(&**x) } else { None };
                let mut operands = owner.into_iter().chain(arguments.iter().map(|x| &x.value));
                let (array, indices) = (operands.next(), operands.count().saturating_sub(1));
                array.into_iter().for_each(|x| self.store(x, given.nested(indices.max(1))));
                all
            }
            Some(Constant(_)) => Shape::number(false),
            Some(Reshape | Shaped(_) | Matrix | Stack | Beside | Diagonal) => all.nested(2),
            Some(Array) if self.rules.has_letters_for_truth => all.nested(2),
            Some(Vector | Flatten | Fill | Repeat | Container | Tabulate | Range) => all.nested(1),
            // What is stored in it later shows the shape.
            Some(Full(_) | Identity) => Shape::number(false).nested(1),
            Some(Show | Observe | Compute(_) | Choose | View) => all.unknown(),
            Some(_) => all,
            None => {
                // MATLAB's `feval(f, …)` calls f.
                let calls = if name == "feval" { u64::MAX } else { place_of(name) | STEP };
                self.evidence.has_stage |= given.staged & calls != 0;
                let result = own.map(|own| self.result(own, given)).unwrap_or_default();
                // It may as well be an entry of an array.
                let entry = if self.rules.indexes_with_calls { called } else { called.unknown() };
                Shape { calls: calls & !STEP, ..Shape::default() } | result | entry
            }
        }
    }

    /// What a function of the file makes of known arguments.
    fn result(&mut self, function: &'p Function<'a>, given: Shape) -> Shape {
        let given = Shape { calls: 0, scaled: 0, staged: 0, ..given };
        let is_followed = given.is_known || function.parameters.len() < 2;
        let key = (identity(function), given);
        if is_followed && self.calls < MAX_CALLS && !self.results.contains_key(&key) {
            self.results.insert(key, Default::default());
            let outer = std::mem::take(&mut self.evidence);
            self.calls += 1;
            let shape = self.within(function, given, |own| {
                own.block(&function.body) | own.all(&function.results)
            });
            self.calls -= 1;
            let shape = Shape { calls: 0, scaled: 0, staged: 0, ..shape };
            self.results.insert(key, (shape, std::mem::replace(&mut self.evidence, outer)));
        }
        let (shape, inner) = self.results.get(&key).copied().unwrap_or_default();
        self.evidence.has_matrix |= inner.has_matrix;
        self.evidence.has_fractions |= inner.has_fractions;
        shape
    }
}
