//! The functions and constants that tables are built with. One that is given anything but the
//! forms that are written here has no known value.

mod arrays;
mod constructors;
mod names;
mod objects;
mod scalars;

pub(crate) use names::{Known, known};
pub(crate) use scalars::quoted;

use super::Machine;
use super::invocation::{Given, Invocation};
use crate::exact::formula::Function;
use crate::source::syntax::tree::{Operator, Span, Storage};
use crate::source::values::term::Term;
use crate::source::values::{Cause, Outcome, Value, arrays as shapes};

/// Keywords that change no number.
const IDLE_KEYS: [&str; 4] = ["device", "requires_grad", "base", "precision"];

/// A call with its data in order: the receiver, unless that is a module, and then the arguments.
struct Request<'c, 'p, 'a> {
    call: &'c Invocation<'p, 'a>,
    data: Vec<&'c Given<'p, 'a>>,
    span: Span,
}

impl<'c> Request<'c, '_, '_> {
    fn key(&self, keys: &[&str]) -> Option<&'c Value> {
        self.call
            .arguments
            .iter()
            .find(|x| x.key.is_some_and(|key| keys.contains(&key)))
            .map(|x| &x.loaded)
    }

    /// Whether it has no keywords but these.
    fn has_only(&self, keys: &[&str]) -> bool {
        let mut given = self.call.arguments.iter().filter_map(|x| x.key);
        given.all(|key| keys.contains(&key) || IDLE_KEYS.contains(&key))
    }
}

impl<'p, 'a> Machine<'p, 'a> {
    pub fn constant_named(&self, name: &str, span: Span) -> Option<Value> {
        let root = |n: i64| Term::real(n, span).call(Function::Sqrt, span).ok();
        Some(Value::Number(match name {
            "None" | "NULL" | "nullptr" | "null" | "nothing" => return Some(Value::Nothing),
            "true" | "True" | "TRUE" => Term::truth(true, span),
            "false" | "False" | "FALSE" => Term::truth(false, span),
            "T" | "F" if self.rules.has_letters_for_truth => Term::truth(name == "T", span),
            "end" => Term::whole((*self.ends.last()?)?, span),
            "pi" | "Pi" | "PI" | "π" | "M_PI" => Term::pi(span),
            "M_SQRT2" | "SQRT_2" | "SQRT2" => root(2)?,
            "M_SQRT3" => root(3)?,
            "M_SQRT1_2" | "FRAC_1_SQRT_2" => {
                root(2)?.combine(Operator::Divide, &Term::real(2, span), false, span).ok()?
            }
            _ => return None,
        }))
    }

    /// `np.pi`, `A.T`, `b.length`
    pub fn attribute(
        &mut self,
        owner: &Value,
        content: &Value,
        name: &str,
        span: Span,
    ) -> Option<Value> {
        let Some(items) = content.items() else {
            return self
                .constant_named(name, span)
                .filter(|_| content.is_unknown(Cause::Outside) && name.len() > 1 && name != "end");
        };
        match name {
            "T" => Some(self.rearranged(owner, span, shapes::transposed)),
            "length" | "Length" | "size" if content.nesting() < 2 => {
                Some(Value::whole(items.len() as i64, span))
            }
            "shape" => self
                .counted(shapes::shape(content).into_iter().map(|n| n as i64).collect(), span)
                .ok(),
            "dtype" | "ndim" | "size" | "device" => {
                Some(self.unknown("this field is not known", span))
            }
            _ => None,
        }
    }

    fn listed(&self, name: &str) -> Option<Known> {
        known(name, self.rules).or(self.program.types.contains(name).then_some(Known::RealType))
    }

    /// How the type stores numbers that this value names, if it names one.
    pub fn type_of(&self, value: &Value) -> Option<Outcome<Storage>> {
        let name = if let Value::Text(name, _) = value { name } else { self.outside_name(value)? };
        match self.listed(name) {
            Some(Known::Convert(storage)) => Some(Ok(storage)),
            Some(Known::RealType | Known::Fraction) => Some(Ok(Storage::Double)),
            None if matches!(name, "d" | "f8" | "O") && value.symbol().is_none() => {
                Some(Ok(Storage::Double))
            }
            Some(Known::OtherType) => Some(Err("this type is not followed".into())),
            _ => value.symbol().is_none().then_some(Err("this type is not followed".into())),
        }
    }

    /// A call of a function that the file does not define.
    pub fn library(&mut self, call: &Invocation<'p, 'a>) -> Value {
        let words: Vec<&Value> =
            call.receiver.iter().chain(&call.arguments).map(|x| &x.loaded).collect();
        if let Some(truth) = self.compared_words(call.name, &words, call.span) {
            return truth;
        }
        let Some(mut function) = self.listed(call.name) else { return self.foreign(call, None) };
        let is_module = |x: &&Given<'p, 'a>| match &x.loaded {
            Value::Scope(_) => true,
            _ if function == Known::Get || x.loaded.is_unknown(Cause::Blank) => false,
            value => {
                value.is_unknown(Cause::Outside) && !(call.arguments.is_empty() && self.is_symbolic)
            }
        };
        let receiver = call.receiver.iter().filter(|x| !is_module(x));
        let data: Vec<_> =
            receiver.chain(call.arguments.iter().filter(|x| x.key.is_none())).collect();
        if call.name == "new"
            && call.receiver.as_ref().and_then(|x| self.listed(x.written.last_name()?))
                == Some(Known::Fraction)
        {
            function = Known::Fraction;
        } else if function == Known::Array && call.arguments.iter().any(|x| x.key == Some("copy")) {
            function = Known::AsArray;
        } else if data.len() > function.inputs() && self.rules.has_output_arguments {
            return self.foreign(call, Some(Known::Change));
        }
        let values: Vec<Value> = data.iter().map(|x| x.loaded.clone()).collect();
        self.steps += values.iter().map(|value| value.entries() / 4).sum::<usize>();
        if let (Known::Absolute, [sum @ Value::Symbolic(_)]) = (function, &values[..]) {
            self.frame.last_size = Some((call.span, sum.clone()));
        }
        let request = Request { call, data, span: call.span };
        if let Some(value) = self.change(function, &request) {
            return value;
        }
        // A statement would be idle if it were the function that we know by this name.
        let is_idle = call.is_effect && !self.rules.returns_last_value;
        let is_constructor =
            matches!(function, Known::RealType | Known::Shallow | Known::Allocate | Known::Vector)
                && (call.arguments.iter().any(|x| x.key.is_some())
                    || function != Known::Vector
                        && values.iter().filter(|x| x.is_table()).count() > 1);
        if is_idle && !function.is_statement() {
            // Or it is, and stores its result in an argument.
            let is_library = call.receiver.as_ref().is_some_and(Given::is_module);
            return self.foreign(call, is_library.then_some(Known::Change));
        } else if is_constructor && call.name == "dict" {
            return self.constructed(call, false);
        } else if is_constructor || function == Known::Evaluate {
            return self.foreign(call, None);
        }
        let outcome = self
            .object_function(function, &request)
            .or_else(|| self.walk(function, &request))
            .or_else(|| self.scalar_function(function, &values, &request))
            .or_else(|| self.new_array(function, &values, &request))
            .or_else(|| self.joined(function, &values, &request))
            .or_else(|| self.array_function(function, &values, &request));
        match outcome {
            Some(outcome) => self.or_unknown(outcome, call.span),
            None => self.foreign(
                call,
                Some(function).filter(|x| !matches!(x, Known::RealType | Known::Allocate)),
            ),
        }
    }
}
