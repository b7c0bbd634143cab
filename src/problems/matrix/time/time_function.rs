//! Scalar functions of time on [0, T], and a little beyond.

use super::jet::{Binary, Jet, Unary};
use crate::error::{Error, Result};
use crate::exact::formula::Formula;
use crate::input::expression::{self, Names};
use crate::numeric::Real;

const MAX_LENGTH: usize = 10_000;

const UNARY: [(&str, Unary); 14] = [
    ("exp", Unary::Exp),
    ("log", Unary::Log),
    ("ln", Unary::Log),
    ("sqrt", Unary::Sqrt),
    ("sin", Unary::Sin),
    ("cos", Unary::Cos),
    ("tan", Unary::Tan),
    ("atan", Unary::Atan),
    ("sinh", Unary::Sinh),
    ("cosh", Unary::Cosh),
    ("sech", Unary::Sech),
    ("tanh", Unary::Tanh),
    ("erf", Unary::Erf),
    ("abs", Unary::Abs),
];
const BINARY: [(&str, Binary); 2] = [("max", Binary::Max), ("min", Binary::Min)];

/// Stands for an infinite argument of exp, tanh and their kin, in a number that every precision has.
const FAR: f64 = 1e4;

/// A formula in t, with each operation after its operands.
#[derive(Clone, Debug)]
pub(in crate::problems::matrix) struct TimeFunction {
    pub program: Vec<Operation>,
    /// T.
    pub end: f64,
    poles: Vec<Pole>,
    /// What to say if it has no finite value; a file adds its place to this.
    pub failure: Error,
}

/// A function whose argument has a pole at 0 or at T.
#[derive(Clone, Copy, Debug)]
struct Pole {
    /// That of the function in the program.
    place: usize,
    /// It is at T.
    is_late: bool,
    /// That of the argument within [0, T].
    sign: f64,
}

/// Operands are named by their places.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::problems::matrix) enum Operation {
    Time,
    Number(f64),
    Pi,
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

/// Appends the operations of a formula, and gives the place of the last.
fn compile(formula: &Formula, program: &mut Vec<Operation>) -> Result<usize> {
    let chain =
        |parts: &[(bool, Formula)], operators: [Binary; 2], program: &mut Vec<Operation>| {
            let first = compile(&parts[0].1, program)?;
            program.extend(parts[0].0.then_some(Operation::Unary(Unary::Negate, first)));
            parts[1..].iter().try_fold(program.len() - 1, |so_far, (is_marked, part)| {
                let next = compile(part, program)?;
                program.push(Operation::Binary(operators[usize::from(*is_marked)], so_far, next));
                Ok(program.len() - 1)
            })
        };
    let operation = match formula {
        Formula::Literal(text) => {
            let number = text.parse().ok().filter(|x: &f64| x.is_finite());
            Operation::Number(
                number.ok_or_else(|| Error::invalid(format!("`{text}` is not a finite number")))?,
            )
        }
        Formula::Pi => Operation::Pi,
        Formula::Sum(terms) => return chain(terms, [Binary::Add, Binary::Subtract], program),
        Formula::Product(factors) => {
            return chain(factors, [Binary::Multiply, Binary::Divide], program);
        }
        Formula::Power(base, exponent) => {
            Operation::Binary(Binary::Power, compile(base, program)?, compile(exponent, program)?)
        }
        Formula::Apply(name, arguments) => {
            let places =
                arguments.iter().map(|x| compile(x, program)).collect::<Result<Vec<_>>>()?;
            match (
                UNARY.iter().find(|f| f.0 == *name),
                BINARY.iter().find(|f| f.0 == *name),
                &places[..],
            ) {
                (Some(&(_, function)), _, &[x]) => Operation::Unary(function, x),
                (_, Some(&(_, function)), &[x, y]) => Operation::Binary(function, x, y),
                (unary, ..) => {
                    let count = if unary.is_some() { "one argument" } else { "two arguments" };
                    return Err(Error::invalid(format!("`{name}` takes {count}")));
                }
            }
        }
        // The parser lets no other name and no other function through.
        _ => Operation::Time,
    };
    program.push(operation);
    Ok(program.len() - 1)
}

impl TimeFunction {
    /// The function that `text` describes; or the error, with its byte offset in `text`.
    pub fn parse(text: &str, end: f64) -> std::result::Result<Self, (Error, usize)> {
        if text.len() > MAX_LENGTH {
            return Err((
                Error::limit(format!("a formula has at most {MAX_LENGTH} characters")),
                0,
            ));
        }
        let functions = UNARY.iter().map(|f| f.0).chain(BINARY.iter().map(|f| f.0));
        let (formula, mut program) =
            (expression::parse(text, &Names::of_function("t", functions))?, Vec::new());
        compile(&formula, &mut program).map_err(|error| (error, 0))?;
        Ok(Self::new(program, end))
    }

    pub fn power_of_t(power: u32) -> Self {
        Self::new(
            vec![
                Operation::Time,
                Operation::Number(power.into()),
                Operation::Binary(Binary::Power, 0, 1),
            ],
            1.0,
        )
    }

    fn new(program: Vec<Operation>, end: f64) -> Self {
        let failure = Error::invalid("the time function or its derivative is not finite");
        let mut function = Self { program, end, poles: Vec::new(), failure };
        for is_late in [false, true] {
            let [near, nearer] = [1e-6, 1e-12]
                .map(|share| function.parts(&(end * if is_late { 1.0 - share } else { share })));
            for (place, operation) in function.program.iter().enumerate() {
                if let Operation::Unary(Unary::Exp | Unary::Tanh | Unary::Sech | Unary::Erf, x) =
                    *operation
                    && nearer[x].value.abs() > 10.0 * near[x].value.abs()
                {
                    function.poles.push(Pole { place, is_late, sign: nearer[x].value.signum() });
                }
            }
        }
        function
    }

    /// The value and the derivative. Some methods have nodes outside [0, T]. There a part that has
    /// died out at the end, such as exp(−1/t) or t^2.5, stays zero; and what then has no value is
    /// continued along its tangent.
    pub fn at<T: Real>(&self, t: &T) -> Jet<T> {
        let jet = self.evaluate(t);
        if jet.is_finite() {
            return jet;
        }
        // Only hardware numbers carry an infinity through to a finite result.
        let (time, within) = (t.as_f64(), t.as_f64().clamp(0.0, self.end));
        let continued =
            |jet: Jet<f64>| Jet { value: jet.value + (time - within) * jet.slope, ..jet };
        let found = Some(self.evaluate(&time))
            .filter(Jet::is_finite)
            .or_else(|| self.limit(within).map(continued));
        found
            .map_or(jet, |jet| Jet { value: T::from_f64(jet.value), slope: T::from_f64(jet.slope) })
    }

    /// For a gap such as that of t⁸·log t or sin(t)/t at 0. At a pole, two distances disagree.
    fn limit(&self, t: f64) -> Option<Jet<f64>> {
        let step = if t == 0.0 { 1e-60 * self.end } else { -4.0 * f64::EPSILON * t };
        let (near, nearer) = (self.evaluate(&(t + 4.0 * step)), self.evaluate(&(t + step)));
        let agree = |x: f64, y: f64| (x - y).abs() <= 1e-12 * (1.0 + x.abs());
        (agree(near.value, nearer.value) && agree(near.slope, nearer.slope)).then_some(nearer)
    }

    fn evaluate<T: Real>(&self, t: &T) -> Jet<T> {
        self.parts(t).pop().expect("a formula has an operation")
    }

    /// The result of each operation.
    pub fn parts<T: Real>(&self, t: &T) -> Vec<Jet<T>> {
        let beyond =
            (*t <= T::zero()).then_some(false).or((*t >= T::from_f64(self.end)).then_some(true));
        let has_died = |base: &Jet<T>| beyond.is_some() && base.value < T::zero();
        let mut all: Vec<Jet<T>> = Vec::with_capacity(self.program.len());
        for (place, operation) in self.program.iter().enumerate() {
            let pole =
                self.poles.iter().find(|pole| pole.place == place && Some(pole.is_late) == beyond);
            all.push(match (*operation, pole) {
                (Operation::Time, _) => Jet { value: t.clone(), slope: T::one() },
                (Operation::Number(x), _) => Jet::constant(T::from_f64(x)),
                (Operation::Pi, _) => Jet::constant(T::pi()),
                (Operation::Unary(function, _), Some(pole)) => {
                    Jet::constant(T::from_f64(FAR * pole.sign)).unary(function)
                }
                (Operation::Unary(Unary::Sqrt, x), _) if has_died(&all[x]) => {
                    Jet::constant(T::zero())
                }
                (Operation::Unary(function, x), _) => all[x].unary(function),
                (Operation::Binary(Binary::Power, x, y), _)
                    if has_died(&all[x])
                        && all[y].as_integer().is_none()
                        && all[y].value > T::zero() =>
                {
                    Jet::constant(T::zero())
                }
                (Operation::Binary(operator, x, y), _) => all[x].binary(operator, &all[y]),
            });
        }
        all
    }
}
