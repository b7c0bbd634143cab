//! One syntax tree for all languages.

/// Bytes of the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::input) struct Span {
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

/// How a language stores a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::input) enum Storage {
    Integer,
    Single,
    /// Double precision, or better.
    Double,
}

impl Storage {
    /// From the name of a type; `None` if that is no type of number that we know.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let bare = name.trim_end_matches("_t").trim_end_matches(|c: char| c.is_ascii_digit());
        let is_real = ["real", "double", "float", "scalar", "value_type", "time_type"];
        match (name.as_str(), bare) {
            ("f32" | "float32" | "single", _) => Some(Self::Single),
            (_, "int" | "uint" | "long" | "short" | "unsigned" | "size" | "usize" | "isize") => {
                Some(Self::Integer)
            }
            ("integer" | "i32" | "i64" | "u32" | "u64" | "petscint", _) => Some(Self::Integer),
            ("f64" | "decimal", _) => Some(Self::Double),
            _ => is_real.iter().any(|word| name.contains(word)).then_some(Self::Double),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub(in crate::input) enum Operator {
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
    Other,
}

#[derive(Clone, Debug)]
pub(in crate::input) struct Expr<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(in crate::input) struct Argument<'a> {
    pub key: Option<Expr<'a>>,
    pub value: Expr<'a>,
}

#[derive(Clone, Debug)]
pub(in crate::input) enum Kind<'a> {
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
pub(in crate::input) struct Range<'a> {
    pub first: Option<Expr<'a>>,
    pub last: Option<Expr<'a>>,
    pub step: Option<Expr<'a>>,
    pub includes_last: bool,
}

#[derive(Clone, Debug)]
pub(in crate::input) struct Comprehension<'a> {
    pub item: Expr<'a>,
    /// Target and sequence, outermost first.
    pub loops: Vec<(Expr<'a>, Expr<'a>)>,
    /// Julia's `for i in I, j in J` gives a matrix.
    pub is_grid: bool,
    pub filter: Option<Expr<'a>>,
}

#[derive(Clone, Debug, Default)]
pub(in crate::input) struct Function<'a> {
    pub name: &'a str,
    /// What users would call a method that is defined in it.
    pub title: Span,
    /// Names, with their defaults.
    pub parameters: Vec<(&'a str, Option<Expr<'a>>)>,
    /// How the C family and Rust store each parameter.
    pub storages: Vec<Option<Storage>>,
    /// The variables that MATLAB and Fortran return.
    pub results: Vec<Expr<'a>>,
    pub body: Vec<Statement<'a>>,
}

#[derive(Clone, Debug)]
pub(in crate::input) struct Declaration<'a> {
    pub target: Expr<'a>,
    pub storage: Option<Storage>,
    pub is_constant: bool,
    /// A pointer or reference, through which another variable can be written.
    pub is_reference: bool,
    pub sizes: Vec<Expr<'a>>,
    pub value: Option<Expr<'a>>,
}

#[derive(Clone, Debug)]
pub(in crate::input) struct Arm<'a> {
    /// Absent for `else` and `default`.
    pub condition: Option<Expr<'a>>,
    pub title: Span,
    pub body: Vec<Statement<'a>>,
}

#[derive(Clone, Debug)]
pub(in crate::input) struct Choice<'a> {
    pub arms: Vec<Arm<'a>>,
    /// C's `switch`: an arm runs on into the next, until it breaks.
    pub falls_through: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(in crate::input) struct Loop<'a> {
    /// Target and sequence; absent if only running it tells how often it runs.
    pub over: Option<(Expr<'a>, Expr<'a>)>,
    pub body: Vec<Statement<'a>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(in crate::input) struct Opaque<'a> {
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
pub(in crate::input) struct Trouble {
    pub span: Span,
    pub cause: &'static str,
}

#[derive(Clone, Debug)]
pub(in crate::input) enum Statement<'a> {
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
    Break,
    Continue,
    Goto,
    /// Makes the names of a module visible.
    Use(&'a str),
    /// Python's `global`: assignments to these names reach outside the function.
    Global(Vec<&'a str>),
    /// Fortran's `implicit`: how variables are stored that are not declared.
    Implicit(Storage),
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
            | Kind::Address(base) => base.root(),
            _ => None,
        }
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

impl<'a> Statement<'a> {
    /// Shows `visit` every statement that runs as part of this one; so not the bodies of functions.
    pub fn walk<'s>(&'s self, visit: &mut dyn FnMut(&'s Self)) {
        visit(self);
        match self {
            Self::Choice(choice) => {
                choice.arms.iter().flat_map(|arm| &arm.body).for_each(|inner| inner.walk(visit))
            }
            Self::Loop(repeated) => repeated.body.iter().for_each(|inner| inner.walk(visit)),
            Self::Block(body) => body.iter().for_each(|inner| inner.walk(visit)),
            _ => {}
        }
    }

    /// Shows `visit` every expression that [`Self::walk`] passes.
    pub fn walk_expressions<'s>(&'s self, visit: &mut dyn FnMut(&'s Expr<'a>)) {
        self.walk(&mut |statement| match statement {
            Self::Expr(x) | Self::Return(Some(x)) => x.walk(visit),
            Self::Declare(declaration) => declaration.value.iter().for_each(|x| x.walk(visit)),
            Self::Choice(choice) => {
                choice.arms.iter().flat_map(|arm| &arm.condition).for_each(|x| x.walk(visit))
            }
            Self::Loop(repeated) => repeated.over.iter().for_each(|(_, x)| x.walk(visit)),
            _ => {}
        });
    }
}
