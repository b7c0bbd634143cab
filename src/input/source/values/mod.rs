//! What a variable can hold. A value that is not known is a symbol, which says why.

pub(super) mod arithmetic;
pub(super) mod arrays;
pub(super) mod term;

use std::collections::BTreeMap;
use std::rc::Rc;

use super::syntax::tree::Span;
use term::Term;

/// The most entries of one array, and how deep arrays and records may nest.
pub(super) const MAX_ENTRIES: usize = 100_000;
const MAX_NESTING: usize = 16;
pub(super) const TOO_LARGE: &str =
    "past a limit: an array may have 100,000 entries, and nest 16 deep";

/// Why an operation has no known result.
pub(super) type Outcome<T = Value> = Result<T, &'static str>;

#[derive(Clone, Debug)]
pub(in crate::input) enum Value {
    Number(Term),
    Unknown(Symbol),
    /// A polynomial in symbols, such as y + h·k₁/2.
    Symbolic(Rc<Vec<Monomial>>),
    List(Rc<List>),
    Keyed(Rc<Keyed>),
    Text(Rc<str>, Span),
    /// By its place in the machine's table.
    Function(usize),
    /// `None`, `NULL`, `nothing`
    Nothing,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::input) struct Symbol {
    pub id: u32,
    /// Stays the same when the variable is passed to a call that may or may not write it.
    pub root: u32,
    /// The root of the array that this is an entry of, or else its own.
    pub whole: u32,
    /// The call that gave it, or that last may have written it.
    pub call: Option<usize>,
    pub span: Span,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::input) enum Cause {
    /// A parameter, or a name that the file does not define.
    Outside,
    /// Fresh storage.
    Blank,
    /// The variable of a loop that is not unrolled.
    Counter,
    Doubt(&'static str),
}

#[derive(Clone, Debug)]
pub(in crate::input) struct Monomial {
    pub coefficient: Term,
    /// Sorted by id.
    pub symbols: Vec<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::input) enum Layout {
    /// Python's lists, which `+` joins and `*` repeats.
    Sequence,
    Row,
    Column,
    /// A NumPy array of integers, which truncates what is stored in it.
    Integers,
}

/// A matrix is a list of its rows.
#[derive(Clone, Debug)]
pub(in crate::input) struct List {
    pub items: Vec<Value>,
    pub layout: Layout,
    /// The first index, if a declaration gives it.
    pub first: Option<i64>,
    extent: Extent,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::input) enum Key {
    Index(i64),
    Field(Rc<str>),
}

/// A record, a dictionary, or an array of which only single entries are known.
#[derive(Clone, Debug, Default)]
pub(in crate::input) struct Keyed {
    pub slots: BTreeMap<Key, Slot>,
    /// What it was before anything was stored in it; absent for a literal.
    pub base: Option<Symbol>,
    extent: Extent,
}

#[derive(Clone, Debug)]
pub(in crate::input) struct Slot {
    pub value: Value,
    /// Where it got its name.
    pub site: Span,
}

/// Kept with each container, so that no limit needs a walk through it.
#[derive(Clone, Copy, Debug, Default)]
struct Extent {
    entries: usize,
    nesting: usize,
    /// Entries that are known and not zero; an upper bound.
    numbers: usize,
}

impl Extent {
    fn add(&mut self, value: &Value) -> Outcome<()> {
        let inner = value.extent();
        self.entries += inner.entries.max(1);
        self.nesting = self.nesting.max(inner.nesting + 1);
        self.numbers += inner.numbers;
        if self.entries > MAX_ENTRIES || self.nesting > MAX_NESTING {
            Err(TOO_LARGE)
        } else {
            Ok(())
        }
    }
}

impl List {
    pub fn new(items: Vec<Value>, layout: Layout) -> Outcome<Self> {
        let mut extent = Extent::default();
        items.iter().try_for_each(|item| extent.add(item))?;
        Ok(Self { items, layout, first: None, extent })
    }

    /// The same kind of list with other items.
    pub fn with(&self, items: Vec<Value>) -> Outcome {
        Ok(Value::List(Rc::new(Self { first: self.first, ..Self::new(items, self.layout)? })))
    }
}

impl Keyed {
    pub fn over(base: Symbol) -> Self {
        Self { base: Some(base), ..Self::default() }
    }

    pub fn take(&mut self, key: &Key) -> Option<Slot> {
        let slot = self.slots.remove(key)?;
        self.extent.entries -= slot.value.extent().entries.max(1);
        self.extent.numbers -= slot.value.extent().numbers;
        Some(slot)
    }

    pub fn put(&mut self, key: Key, value: Value, site: Span) -> Outcome<()> {
        self.take(&key);
        let fits = self.extent.add(&value);
        self.slots.insert(key, Slot { value, site });
        fits
    }

    pub fn has_indices(&self) -> bool {
        matches!(self.slots.keys().next(), Some(Key::Index(_)))
    }
}

impl Value {
    pub fn list(items: Vec<Self>, layout: Layout) -> Outcome {
        Ok(Self::List(Rc::new(List::new(items, layout)?)))
    }

    pub fn whole(n: i64, span: Span) -> Self {
        Self::Number(Term::whole(n, span))
    }

    fn extent(&self) -> Extent {
        match self {
            Self::List(list) => list.extent,
            Self::Keyed(keyed) => keyed.extent,
            Self::Number(x) => {
                Extent { entries: 1, nesting: 0, numbers: usize::from(!x.is_plain_zero()) }
            }
            Self::Text(text, _) => {
                let is_number =
                    text.starts_with(|c: char| c.is_ascii_digit() || "-+.(".contains(c));
                Extent { entries: 1, nesting: 0, numbers: usize::from(is_number) }
            }
            _ => Extent { entries: 1, nesting: 0, numbers: 0 },
        }
    }

    pub fn entries(&self) -> usize {
        self.extent().entries
    }

    /// 0 for a scalar, 1 for a vector, 2 for a matrix.
    pub fn nesting(&self) -> usize {
        self.extent().nesting
    }

    pub fn has_numbers(&self) -> bool {
        self.extent().numbers > 0
    }

    pub fn is_container(&self) -> bool {
        matches!(self, Self::List(_) | Self::Keyed(_))
    }

    /// An array or a record that holds a known number other than zero.
    pub fn is_table(&self) -> bool {
        self.is_container() && self.has_numbers()
    }

    pub fn number(&self) -> Option<&Term> {
        match self {
            Self::Number(x) => Some(x),
            _ => None,
        }
    }

    pub fn integer(&self) -> Option<i64> {
        self.number()?.integer()
    }

    pub fn items(&self) -> Option<&[Self]> {
        match self {
            Self::List(list) => Some(&list.items),
            _ => None,
        }
    }

    /// The symbol that keeps this from being a number or an array of known size.
    pub fn symbol(&self) -> Option<Symbol> {
        match self {
            Self::Unknown(symbol) => Some(*symbol),
            Self::Symbolic(terms) => terms.iter().find_map(|term| term.symbols.first().copied()),
            Self::Keyed(keyed) => keyed.base,
            _ => None,
        }
    }

    /// Whether both are the very same value.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(x), Self::Number(y)) => x.is(y),
            (Self::Unknown(x), Self::Unknown(y)) => x.root == y.root,
            (Self::Symbolic(x), Self::Symbolic(y)) => Rc::ptr_eq(x, y),
            (Self::List(x), Self::List(y)) => Rc::ptr_eq(x, y),
            (Self::Keyed(x), Self::Keyed(y)) => Rc::ptr_eq(x, y),
            (Self::Function(x), Self::Function(y)) => x == y,
            (Self::Nothing, Self::Nothing) => true,
            _ => false,
        }
    }

    /// Applies `f` to every entry of an array, or to a scalar.
    pub fn map(&self, f: &mut dyn FnMut(&Self) -> Outcome) -> Outcome {
        match self {
            Self::List(list) => {
                list.with(list.items.iter().map(|item| item.map(f)).collect::<Outcome<_>>()?)
            }
            Self::Keyed(keyed) if keyed.has_indices() => {
                let mut mapped = Keyed { base: keyed.base, ..Keyed::default() };
                for (key, slot) in &keyed.slots {
                    mapped.put(key.clone(), slot.value.map(f)?, slot.site)?;
                }
                Ok(Self::Keyed(Rc::new(mapped)))
            }
            _ => f(self),
        }
    }
}

impl Value {
    /// The length of a polynomial, which is what arithmetic on it costs.
    pub fn monomials(&self) -> usize {
        if let Self::Symbolic(terms) = self { terms.len() } else { 0 }
    }
}
