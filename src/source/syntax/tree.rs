//! One syntax tree for all languages.

pub(crate) use super::types::{Holding, Storage};

/// Bytes of the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end.max(start) as u32 }
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    pub fn of(self, text: &str) -> &str {
        text.get(self.start()..self.end()).unwrap_or("")
    }

    /// The text on one line, and short enough for a message.
    pub fn quoted(self, text: &str) -> String {
        let head: String = self.of(text).chars().take(200).collect();
        let line = head.split_whitespace().collect::<Vec<_>>().join(" ");
        match line.char_indices().nth(60) {
            Some((cut, _)) => format!("{}…", &line[..cut]),
            None => line,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub(crate) enum Operator {
    Add,
    Subtract,
    /// Entry by entry.
    Multiply,
    MatrixProduct,
    /// Truncates, where the language does.
    Divide,
    /// `/` of MATLAB and Julia, which solves a system if the divisor is an array.
    MatrixDivide,
    FloorDivide,
    Remainder,
    Power,
    MatrixPower,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
    /// `>>`, with which C++ also reads from a stream.
    Extract,
    Other,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Argument<'a> {
    pub key: Option<Expr<'a>>,
    pub value: Expr<'a>,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind<'a> {
    /// The digits in our own spelling, and where they stand, which may be in a macro.
    Number(String, Storage, Span),
    Text(&'a str),
    Name(&'a str),
    Member(Box<Expr<'a>>, &'a str),
    /// Also an index, in the languages that use round brackets for both.
    Call(Box<Expr<'a>>, Vec<Argument<'a>>),
    Index(Box<Expr<'a>>, Vec<Expr<'a>>),
    Negative(Box<Expr<'a>>),
    Not(Box<Expr<'a>>),
    Transpose(Box<Expr<'a>>),
    /// `&x`
    Address(Box<Expr<'a>>),
    /// `*p`
    Target(Box<Expr<'a>>),
    /// C++'s `::x`
    Outermost(&'a str),
    /// `n++`: an assignment that gives the value from before it.
    Postfix(Box<Expr<'a>>),
    /// `*x` in a Python call, `x...` in Julia.
    Spread(Box<Expr<'a>>),
    Cast(Storage, Box<Expr<'a>>),
    /// Operators applied from left to right.
    Chain(Box<Expr<'a>>, Vec<(Operator, Expr<'a>)>),
    Range(Box<Range<'a>>),
    List(Vec<Expr<'a>>),
    /// Rows of blocks that are joined, as in `[A; b]`.
    Matrix(Vec<Vec<Expr<'a>>>),
    /// Rust's `[x; n]`
    Repeat(Box<[Expr<'a>; 2]>),
    Record(Vec<Argument<'a>>),
    /// Condition, and the two values.
    Conditional(Box<[Expr<'a>; 3]>),
    Comprehension(Box<Comprehension<'a>>),
    Lambda(Box<Function<'a>>),
    /// Target and value, with the operator of `+=` and its kin.
    Assign(Option<Operator>, Box<[Expr<'a>; 2]>),
    /// Well formed, but of no known value.
    Unknown,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Range<'a> {
    pub first: Option<Expr<'a>>,
    pub last: Option<Expr<'a>>,
    pub step: Option<Expr<'a>>,
    pub includes_last: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Comprehension<'a> {
    pub item: Expr<'a>,
    /// Target and sequence, outermost first.
    pub loops: Vec<(Expr<'a>, Expr<'a>)>,
    /// Julia's `for i in I, j in J` gives a matrix.
    pub is_grid: bool,
    pub filter: Option<Expr<'a>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Type<'a> {
    pub storage: Option<Storage>,
    /// Its last word, which may name a record of the file.
    pub name: &'a str,
    pub holding: Holding,
    /// Nothing can be written to it or, for a pointer, through it.
    pub is_constant: bool,
    /// It is the type of its first value, as `auto` is.
    pub is_inferred: bool,
    pub sizes: Vec<Expr<'a>>,
}

impl Type<'_> {
    pub const fn holding(holding: Holding) -> Self {
        let (is_constant, is_inferred) = (false, false);
        Self { storage: None, name: "", holding, is_constant, is_inferred, sizes: Vec::new() }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Function<'a> {
    pub name: &'a str,
    /// What users would call a method that is defined in it.
    pub title: Span,
    pub parameters: Vec<Parameter<'a>>,
    pub returns: Type<'a>,
    /// A call does not simply run its body: it has a decorator, or is a generator.
    pub is_wrapped: bool,
    /// Absent for a function that is defined by a statement of its own.
    pub capture: Option<Capture<'a>>,
    /// The variables that MATLAB and Fortran return.
    pub results: Vec<Expr<'a>>,
    pub body: Vec<Statement<'a>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Parameter<'a> {
    pub name: &'a str,
    pub span: Span,
    /// One that takes all further arguments holds an array.
    pub kind: Type<'a>,
    pub default: Option<Expr<'a>>,
}

/// The variables of which a closure keeps copies: all but the exceptions, or only those.
#[derive(Clone, Debug, Default)]
pub(crate) struct Capture<'a> {
    pub copies_all: bool,
    pub exceptions: Vec<&'a str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lifetime {
    Block,
    /// JavaScript's `var`.
    Function,
    /// It keeps its value from one call to the next.
    Static,
    /// Fortran's `allocate`, which gives a shape to a variable that exists.
    Allocated,
}

#[derive(Clone, Debug)]
pub(crate) struct Declaration<'a> {
    pub target: Expr<'a>,
    pub kind: Type<'a>,
    pub lifetime: Lifetime,
    pub value: Option<Expr<'a>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Arm<'a> {
    /// Absent for `else` and `default`. In a `switch` it is a label, or a list of them.
    pub condition: Option<Expr<'a>>,
    pub title: Span,
    pub body: Vec<Statement<'a>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Choice<'a> {
    /// What a `switch` compares its labels with.
    pub subject: Option<Expr<'a>>,
    pub arms: Vec<Arm<'a>>,
    /// C's `switch`: an arm runs on into the next, until it breaks.
    pub falls_through: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Passes<'a> {
    /// Target and sequence.
    Each(Expr<'a>, Expr<'a>),
    /// The condition, and what runs behind each pass.
    While(Expr<'a>, Vec<Statement<'a>>),
    /// The condition of `do … while`.
    Again(Expr<'a>),
}

#[derive(Clone, Debug)]
pub(crate) struct Loop<'a> {
    pub passes: Passes<'a>,
    pub body: Vec<Statement<'a>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Opaque<'a> {
    /// Names that it may assign.
    pub assigns: Vec<(&'a str, Span)>,
    /// Names that it mentions, which matters if they are arrays.
    pub mentions: Vec<&'a str>,
    /// It has enough numbers to be the definition of a table.
    pub has_numbers: bool,
    pub trouble: Trouble,
}

/// Where parsing stopped, and why.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trouble {
    pub span: Span,
    pub cause: &'static str,
    pub is_limit: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Statement<'a> {
    Expr(Expr<'a>),
    Declare(Box<Declaration<'a>>),
    Choice(Box<Choice<'a>>),
    Loop(Box<Loop<'a>>),
    /// What it declares ends with it.
    Block(Vec<Statement<'a>>),
    /// A class, module or namespace; its parameters are its base classes.
    Scope(Box<Function<'a>>),
    Function(Box<Function<'a>>),
    Return(Option<Expr<'a>>),
    /// `throw`, `raise` or `stop`.
    Abort,
    /// Statements that an `Abort` leaves, for the handlers behind them.
    Try(Vec<Statement<'a>>),
    Break,
    Continue,
    /// To one of these labels; with none, to a place that is not followed.
    Goto(Vec<&'a str>, Span),
    Label(&'a str),
    /// Makes names of a module visible: all, or only these, each under the first name of its pair.
    Use(&'a str, Option<Vec<(&'a str, &'a str)>>),
    /// Python's `global`: assignments to these names reach outside the function.
    Global(Vec<&'a str>),
    /// Fortran's `implicit`: how undeclared variables are stored, by their first letter.
    Implicit(Option<Storage>, std::ops::RangeInclusive<char>),
    /// Fortran's `common`: a block of storage, and the variables in it.
    Common(&'a str, Vec<Expr<'a>>),
    /// Variables that may change at any time, in a way that is not followed.
    Volatile(Vec<Expr<'a>>, &'static str),
    Opaque(Box<Opaque<'a>>),
    /// A line of digits in a listing that belongs to no assignment.
    Stray(Span),
}

impl<'a> Expr<'a> {
    pub fn name(&self) -> Option<&'a str> {
        match self.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The `sqrt` of `np.sqrt`.
    pub fn last_name(&self) -> Option<&'a str> {
        match self.kind {
            Kind::Name(name) | Kind::Member(_, name) => Some(name),
            _ => None,
        }
    }

    /// The variable of which this is a part.
    pub fn root(&self) -> Option<&'a str> {
        match &self.kind {
            Kind::Name(name) => Some(name),
            Kind::Member(base, _)
            | Kind::Index(base, _)
            | Kind::Call(base, _)
            | Kind::Transpose(base)
            | Kind::Target(base)
            | Kind::Address(base) => base.root(),
            _ => None,
        }
    }

    /// The `A` of `A[0][0]`.
    pub fn array(&self) -> &Self {
        match &self.kind {
            Kind::Index(array, _) => array.array(),
            _ => self,
        }
    }

    pub fn unknown(span: Span) -> Self {
        Self { kind: Kind::Unknown, span }
    }

    pub fn assign(target: Self, value: Self) -> Self {
        Self {
            span: target.span.to(value.span),
            kind: Kind::Assign(None, Box::new([target, value])),
        }
    }

    pub fn call(name: &'a str, arguments: Vec<Self>, span: Span) -> Self {
        let arguments = arguments.into_iter().map(|value| Argument { key: None, value });
        Self {
            kind: Kind::Call(Box::new(Self { kind: Kind::Name(name), span }), arguments.collect()),
            span,
        }
    }

    pub fn whole(n: u8, span: Span) -> Self {
        Self { kind: Kind::Number(n.to_string(), Storage::Integer, span), span }
    }

    /// Shows `visit` this expression and all within it.
    pub fn walk<'s>(&'s self, visit: &mut dyn FnMut(&'s Self)) {
        visit(self);
        let mut each =
            |parts: &mut dyn Iterator<Item = &'s Self>| parts.for_each(|x| x.walk(visit));
        match &self.kind {
            Kind::Member(x, _)
            | Kind::Negative(x)
            | Kind::Not(x)
            | Kind::Transpose(x)
            | Kind::Address(x)
            | Kind::Target(x)
            | Kind::Postfix(x)
            | Kind::Spread(x)
            | Kind::Cast(_, x) => each(&mut [&**x].into_iter()),
            Kind::Call(x, rest) => {
                each(&mut [&**x].into_iter().chain(rest.iter().map(|a| &a.value)))
            }
            Kind::Index(x, rest) => each(&mut [&**x].into_iter().chain(rest)),
            Kind::Chain(x, rest) => {
                each(&mut [&**x].into_iter().chain(rest.iter().map(|(_, x)| x)))
            }
            Kind::Range(range) => {
                each(&mut range.first.iter().chain(&range.last).chain(&range.step))
            }
            Kind::List(items) => each(&mut items.iter()),
            Kind::Matrix(rows) => each(&mut rows.iter().flatten()),
            Kind::Repeat(pair) | Kind::Assign(_, pair) => each(&mut pair.iter()),
            Kind::Record(fields) => each(&mut fields.iter().map(|field| &field.value)),
            Kind::Conditional(parts) => each(&mut parts.iter()),
            Kind::Comprehension(all) => {
                let sequences = all.loops.iter().map(|(_, sequence)| sequence);
                each(&mut sequences.chain(&all.filter).chain([&all.item]))
            }
            _ => {}
        }
    }

    pub fn mentions(&self, name: &str) -> bool {
        let mut found = false;
        self.walk(&mut |x| found |= x.name() == Some(name));
        found
    }
}

impl<'a> Passes<'a> {
    /// The variable that counts them.
    pub fn counter(&self) -> Option<&'a str> {
        let Self::While(_, step) = self else {
            return if let Self::Each(target, _) = self { target.name() } else { None };
        };
        let mut counter = None;
        step.first()?.walk_expressions(&mut |x| {
            if let Kind::Assign(_, sides) = &x.kind {
                counter = sides[0].name();
            }
        });
        counter
    }
}

impl<'a> Statement<'a> {
    pub fn declare(target: Expr<'a>, kind: Type<'a>, value: Option<Expr<'a>>) -> Self {
        Self::Declare(Box::new(Declaration { target, kind, lifetime: Lifetime::Block, value }))
    }

    pub fn choice(arms: Vec<Arm<'a>>, span: Span) -> Self {
        Self::Choice(Box::new(Choice { subject: None, arms, falls_through: false, span }))
    }

    /// Shows `visit` every statement that runs as part of this one; so not the bodies of functions.
    pub fn walk<'s>(&'s self, visit: &mut dyn FnMut(&'s Self)) {
        visit(self);
        match self {
            Self::Choice(choice) => {
                choice.arms.iter().flat_map(|arm| &arm.body).for_each(|inner| inner.walk(visit))
            }
            Self::Loop(repeated) => {
                repeated.body.iter().for_each(|inner| inner.walk(visit));
                if let Passes::While(_, step) = &repeated.passes {
                    step.iter().for_each(|inner| inner.walk(visit));
                }
            }
            Self::Block(body) | Self::Try(body) => body.iter().for_each(|inner| inner.walk(visit)),
            _ => {}
        }
    }

    /// Shows `visit` every expression that [`Self::walk`] passes.
    pub fn walk_expressions<'s>(&'s self, visit: &mut dyn FnMut(&'s Expr<'a>)) {
        self.walk(&mut |statement| match statement {
            Self::Expr(x) | Self::Return(Some(x)) => x.walk(visit),
            Self::Declare(declaration) => declaration.value.iter().for_each(|x| x.walk(visit)),
            Self::Choice(choice) => {
                let conditions = choice.arms.iter().flat_map(|arm| &arm.condition);
                conditions.chain(&choice.subject).for_each(|x| x.walk(visit))
            }
            Self::Loop(repeated) => match &repeated.passes {
                Passes::Each(_, x) | Passes::While(x, _) | Passes::Again(x) => x.walk(visit),
            },
            _ => {}
        });
    }
}
