//! What a variable can hold. A value that is not known is a symbol, which says why.
//!
//! Values never change. What has an identity is a cell of the [`store`], and a value may point to
//! a place in one. Arithmetic and the functions on arrays see only values with no such links.

pub(super) mod arithmetic;
pub(super) mod arrays;
mod polynomials;
pub(super) mod store;
pub(super) mod term;

use std::collections::BTreeMap;
use std::rc::Rc;

use super::syntax::tree::{Holding, Span, Storage};
use store::Place;
use term::Term;

/// The most entries of one array, and how deep arrays and records may nest.
pub(super) const MAX_ENTRIES: usize = 100_000;
pub(super) const MAX_NESTING: usize = 16;
pub(super) const TOO_LARGE: Cause =
    Cause::Limit("past a limit: an array may have 100,000 entries, and nest 16 deep");
pub(super) const TOO_MANY_STAGES: Cause =
    Cause::Limit("past a limit: a tableau may have 256 stages");
pub(super) const UNKNOWN_SIZE: Cause = Cause::Doubt("the size of this array is not known");

/// A value, or why there is none.
pub(super) type Outcome<T = Value> = Result<T, Cause>;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(Term),
    Unknown(Symbol),
    /// A polynomial in symbols, such as y + h·k₁/2.
    Symbolic(Rc<Vec<Monomial>>),
    List(Rc<List>),
    Keyed(Rc<Keyed>),
    Text(Rc<str>, Span),
    /// By its number in the machine, as is a class or a module.
    Function(usize),
    Scope(usize),
    /// `None`, `NULL`, `nothing`
    Nothing,
    /// An object, or C's pointer. Assigning to the variable that holds it leaves the place alone.
    Pointer(Rc<Place>),
    /// The place itself: what a name or an entry stands for, a reference, or an entry of a view.
    Alias(Rc<Place>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Symbol {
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
pub(crate) enum Cause {
    /// A parameter, or a name that the file does not define.
    Outside,
    /// Fresh storage.
    Blank,
    /// The variable of a loop that is not unrolled.
    Counter,
    Doubt(&'static str),
    Limit(&'static str),
    /// It is understood, and is not what a Runge-Kutta step needs.
    Flaw(&'static str),
}

#[derive(Clone, Debug)]
pub(crate) struct Monomial {
    pub coefficient: Term,
    /// Sorted by id.
    pub symbols: Vec<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Layout {
    /// A list of objects, as Python's are.
    Sequence,
    Row,
    Column,
    /// NumPy's and SymPy's matrices, for which `*` is the product of matrices.
    Matrix,
}

/// A matrix is a list of its rows.
#[derive(Clone, Debug)]
pub(crate) struct List {
    pub items: Vec<Value>,
    pub layout: Layout,
    /// The first index, if a declaration gives it.
    pub first: Option<i64>,
    extent: Extent,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Key {
    Index(i64),
    Field(Rc<str>),
}

/// A record, a dictionary, or an array of which only single entries are known.
#[derive(Clone, Debug, Default)]
pub(crate) struct Keyed {
    pub slots: BTreeMap<Key, Slot>,
    /// What it was before anything was stored in it; absent for a literal.
    pub base: Option<Symbol>,
    extent: Extent,
}

#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub value: Value,
    /// Where it got its name.
    pub site: Span,
    pub declared: Declared,
}

/// What the type of a variable or a field says about its values.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Declared {
    pub storage: Option<Storage>,
    pub holding: Holding,
    pub is_constant: bool,
    pub is_inferred: bool,
}

/// Kept with each container, so that no limit needs a walk through it.
#[derive(Clone, Copy, Debug, Default)]
struct Extent {
    entries: usize,
    nesting: usize,
    /// Entries that are known and not zero; an upper bound.
    numbers: usize,
    /// Pointers and aliases.
    links: usize,
}

impl From<&'static str> for Cause {
    fn from(doubt: &'static str) -> Self {
        Self::Doubt(doubt)
    }
}

impl Cause {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Doubt(reason) | Self::Limit(reason) | Self::Flaw(reason) => reason,
            Self::Counter => "this loop is not followed",
            Self::Blank => "nothing is known to be stored here",
            Self::Outside => "this is a parameter, or is not defined in the file",
        }
    }

    /// Whether something was lost, as against never known.
    pub fn is_doubt(self) -> bool {
        matches!(self, Self::Doubt(_) | Self::Limit(_) | Self::Flaw(_))
    }
}

impl Extent {
    fn add(&mut self, value: &Value) -> Outcome<()> {
        let inner = value.extent();
        self.entries += inner.entries.max(1);
        self.nesting = self.nesting.max(inner.nesting + 1);
        self.numbers += inner.numbers;
        self.links += inner.links;
        let fits = self.entries <= MAX_ENTRIES && self.nesting <= MAX_NESTING;
        fits.then_some(()).ok_or(TOO_LARGE)
    }

    fn remove(&mut self, value: &Value) {
        let inner = value.extent();
        self.entries -= inner.entries.max(1);
        self.numbers -= inner.numbers;
        self.links -= inner.links;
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

    pub fn change(&mut self, k: usize, change: impl FnOnce(Value) -> Outcome) -> Outcome<()> {
        let item = self.items.get_mut(k).ok_or(arrays::OUT_OF_RANGE)?;
        self.extent.remove(item);
        *item = change(std::mem::replace(item, Value::Nothing))?;
        self.extent.add(item)
    }
}

impl Key {
    pub fn field(&self) -> Option<&str> {
        if let Self::Field(name) = self { Some(name) } else { None }
    }
}

impl Slot {
    pub fn new(value: Value, site: Span) -> Self {
        Self { value, site, declared: Declared::default() }
    }
}

impl Keyed {
    pub fn over(base: Symbol) -> Self {
        Self { base: Some(base), ..Self::default() }
    }

    pub fn take(&mut self, key: &Key) -> Option<Slot> {
        self.slots.remove(key).inspect(|slot| self.extent.remove(&slot.value))
    }

    pub fn put(&mut self, key: Key, slot: Slot) -> Outcome<()> {
        self.take(&key);
        let fits = self.extent.add(&slot.value);
        self.slots.insert(key, slot);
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
        let single = |is_number: bool, is_link: bool| Extent {
            entries: 1,
            nesting: 0,
            numbers: is_number.into(),
            links: is_link.into(),
        };
        match self {
            Self::List(list) => list.extent,
            Self::Keyed(keyed) => keyed.extent,
            Self::Number(x) => single(!x.is_plain_zero(), false),
            Self::Text(text, _) => {
                single(text.starts_with(|c: char| c.is_ascii_digit() || "-+.(".contains(c)), false)
            }
            _ => single(false, self.place().is_some()),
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

    pub fn has_links(&self) -> bool {
        self.extent().links > 0
    }

    pub fn is_container(&self) -> bool {
        matches!(self, Self::List(_) | Self::Keyed(_))
    }

    pub fn is_record(&self) -> bool {
        matches!(self, Self::Keyed(keyed) if !keyed.has_indices())
    }

    /// An array or a record that holds a known number other than zero.
    pub fn is_table(&self) -> bool {
        self.is_container() && self.has_numbers()
    }

    pub fn layout(&self) -> Option<Layout> {
        if let Self::List(list) = self { Some(list.layout) } else { None }
    }

    pub fn number(&self) -> Option<&Term> {
        if let Self::Number(x) = self { Some(x) } else { None }
    }

    pub fn integer(&self) -> Option<i64> {
        self.number()?.integer()
    }

    pub fn items(&self) -> Option<&[Self]> {
        if let Self::List(list) = self { Some(&list.items) } else { None }
    }

    pub fn monomials(&self) -> &[Monomial] {
        if let Self::Symbolic(terms) = self { terms } else { &[] }
    }

    pub fn place(&self) -> Option<&Rc<Place>> {
        if let Self::Pointer(place) | Self::Alias(place) = self { Some(place) } else { None }
    }

    pub fn field(&self, name: &str) -> Option<&Slot> {
        let Self::Keyed(keyed) = self else { return None };
        keyed.slots.get(&Key::Field(name.into()))
    }

    /// The items of a list, or the values of a record.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let slots = if let Self::Keyed(keyed) = self { Some(keyed.slots.values()) } else { None };
        self.items().into_iter().flatten().chain(slots.into_iter().flatten().map(|x| &x.value))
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

    /// Whether nothing is known of it, for this cause.
    pub fn is_unknown(&self, cause: Cause) -> bool {
        matches!(self, Self::Unknown(symbol) if symbol.cause == cause)
    }

    /// Whether both are the very same value.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(x), Self::Number(y)) => x.is(y),
            (Self::Unknown(x), Self::Unknown(y)) => x.root == y.root,
            (Self::Symbolic(x), Self::Symbolic(y)) => Rc::ptr_eq(x, y),
            (Self::List(x), Self::List(y)) => Rc::ptr_eq(x, y),
            (Self::Keyed(x), Self::Keyed(y)) => Rc::ptr_eq(x, y),
            (Self::Text(x, _), Self::Text(y, _)) => x == y,
            (Self::Function(x), Self::Function(y)) | (Self::Scope(x), Self::Scope(y)) => x == y,
            (Self::Pointer(x), Self::Pointer(y)) | (Self::Alias(x), Self::Alias(y)) => x.is(y),
            (Self::Nothing, Self::Nothing) => true,
            _ => false,
        }
    }

    /// Whether both hold the same numbers, as written at the same places.
    pub fn has_numbers_of(&self, other: &Self) -> bool {
        let is_same = |(x, y): (&Term, &Term)| {
            x.unmarked().span() == y.unmarked().span() && x.near() == y.near()
        };
        let is_alike = self.is_container() && self.parts().count() == other.parts().count();
        self.is(other)
            || self.number().zip(other.number()).is_some_and(is_same)
            || is_alike && self.parts().zip(other.parts()).all(|(x, y)| x.has_numbers_of(y))
    }

    /// Applies `f` to each of [`Self::parts`].
    pub fn map_parts(&self, f: &mut dyn FnMut(&Self) -> Outcome) -> Outcome {
        match self {
            Self::List(list) => list.with(list.items.iter().map(f).collect::<Outcome<_>>()?),
            Self::Keyed(keyed) => {
                let mut mapped = Keyed { base: keyed.base, ..Keyed::default() };
                for (key, slot) in &keyed.slots {
                    mapped.put(key.clone(), Slot { value: f(&slot.value)?, ..*slot })?;
                }
                Ok(Self::Keyed(Rc::new(mapped)))
            }
            _ => Ok(self.clone()),
        }
    }

    /// Applies `f` to every entry of an array, or to a scalar.
    pub fn map(&self, f: &mut dyn FnMut(&Self) -> Outcome) -> Outcome {
        let is_array = self.is_container() && !self.is_record();
        if is_array { self.map_parts(&mut |part| part.map(f)) } else { f(self) }
    }

    /// Applies `f` to the entries that are numbers.
    pub fn map_numbers(&self, f: impl Fn(&Term) -> Outcome<Term>) -> Outcome {
        self.map(&mut |entry| entry.number().map_or(Ok(entry.clone()), |x| f(x).map(Self::Number)))
    }
}
