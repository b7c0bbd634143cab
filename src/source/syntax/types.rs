//! Declared types, as far as they matter to a value: how it is stored, and whether it is shared.

use super::language::Language::*;
use super::parser::{Parser, Stretch};
use super::tree::Expr;

/// How a language stores a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Storage {
    Boolean,
    Integer,
    /// A type of integer that wraps around outside these bounds. Its values are `Integer`s.
    Bounded(i32, i32),
    Single,
    /// Double precision, or better.
    Double,
}

/// What a variable is to the value that it is given.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Holding {
    /// No declaration says; the rules of the language do.
    #[default]
    Undeclared,
    Copy,
    /// Storage of a fixed shape.
    Array,
    Pointer,
    /// Another name for it.
    Reference,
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

const INTEGERS: &str = "int long signed ssize isize ptrdiff intmax integer petscint i32 i64";

/// Whether `char` and `byte` have a sign depends on the machine and the language.
const BOUNDED: [(&str, i32, i32); 5] = [
    ("char byte", 0, 127),
    ("int8 i8 sbyte", -128, 127),
    ("uint8 u8", 0, 255),
    ("short ushort int16 uint16 i16 u16", -32_768, 32_767),
    ("unsigned uint ulong ushort size size_type usize uintmax u16 u32 u64", 0, i32::MAX),
];

/// Classes of C++ that show the storage of another object.
const VIEWS: [&str; 6] = ["span", "mdspan", "Map", "Ref", "reference_wrapper", "ArrayView"];

impl Storage {
    /// From the name of a type; `None` if that is no type of number that we know.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let word = name.trim_end_matches("_t").replace("_fast", "").replace("_least", "");
        let bare = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_among = |words: &str| words.split(' ').any(|own| own == word || own == bare);
        let bounds = BOUNDED.iter().filter(|(words, ..)| is_among(words));
        let bounded = bounds.map(|&(_, low, high)| Self::Bounded(low, high)).reduce(Self::with);
        let is_real = ["real", "double", "float", "scalar", "value_type", "time_type"];
        match name.as_str() {
            "f32" | "float32" | "single" => Some(Self::Single),
            "bool" | "_bool" | "boolean" => Some(Self::Boolean),
            "f64" | "decimal" => Some(Self::Double),
            _ if bounded.is_some() => bounded,
            _ if is_among(INTEGERS) => Some(Self::Integer),
            _ => is_real.iter().any(|word| name.contains(word)).then_some(Self::Double),
        }
    }

    /// That of a type with two words, such as `unsigned char` or `long double`.
    fn with(self, other: Self) -> Self {
        match (self, other) {
            (Self::Bounded(a, b), Self::Bounded(c, d)) => Self::Bounded(a.max(c), b.min(d)),
            _ => self.max(other),
        }
    }

    pub fn is_whole(self) -> bool {
        self < Self::Single
    }
}

impl<'a> Parser<'_, 'a> {
    /// How the type in this stretch stores its numbers.
    pub fn storage(&self, stretch: Stretch) -> Option<Storage> {
        let tokens = &self.tokens[stretch];
        let of_word = |word: &str| match self.typedefs.get(word) {
            Some(defined) => defined.storage,
            None if word == "float" && self.language != JavaScript => Some(Storage::Single),
            None => Storage::named(word),
        };
        let names = tokens.iter().filter(|token| token.is_name());
        names.filter_map(|token| of_word(token.text)).reduce(Storage::with)
    }

    /// The type that stands before a name in the C family, or behind it in Rust.
    pub fn declared_type(&self, stretch: Stretch) -> Type<'a> {
        let mut kind = Type { holding: Holding::Copy, ..Type::default() };
        let mut angles = 0;
        for token in self.outer(stretch.clone()).map(|k| &self.tokens[k]) {
            angles += i32::from(token.is("<")) - i32::from(token.is(">"));
            match token.text {
                _ if angles > 0 => {}
                "*" => kind.holding = Holding::Pointer,
                "&" | "&&" if self.language == C => kind.holding = Holding::Reference,
                "ref" | "out" if self.language == Java => kind.holding = Holding::Reference,
                "const" | "constexpr" => kind.is_constant |= kind.holding != Holding::Pointer,
                "auto" | "var" | "decltype" => kind.is_inferred = true,
                word if VIEWS.contains(&word) => kind.holding = Holding::Pointer,
                word if token.is_name() => {
                    let plain = Type { name: word, ..kind.clone() };
                    let is_constant = kind.is_constant;
                    kind = self.typedefs.get(word).cloned().unwrap_or(plain);
                    kind.is_constant |= is_constant;
                }
                _ => {}
            }
        }
        Type { storage: self.storage(stretch), ..kind }
    }
}
