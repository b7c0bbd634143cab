//! Declared types, as far as they matter to a value: how it is stored, and whether it is shared.

use std::ops::RangeInclusive;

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

const INTEGERS: &str = "int long signed ssize isize ptrdiff intmax integer petscint i32 i64";

/// Whether `char` and `byte` have a sign depends on the machine and the language.
const BOUNDED: [(&str, RangeInclusive<i32>); 5] = [
    ("char byte", 0..=127),
    ("int8 i8 sbyte", -128..=127),
    ("uint8 u8", 0..=255),
    ("short ushort int16 uint16 i16 u16", -32_768..=32_767),
    ("unsigned uint ulong ushort size size_type usize uintmax u16 u32 u64", 0..=i32::MAX),
];

impl Storage {
    /// From the name of a type; `None` if that is no type of number that we know.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let word = name.trim_end_matches("_t").replace("_fast", "").replace("_least", "");
        let bare = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_among = |words: &str| words.split(' ').any(|own| own == word || own == bare);
        let bounds = BOUNDED.iter().filter(|(words, _)| is_among(words));
        let bounded =
            bounds.map(|(_, range)| Self::Bounded(*range.start(), *range.end())).reduce(Self::with);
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
    pub fn with(self, other: Self) -> Self {
        match (self, other) {
            (Self::Bounded(a, b), Self::Bounded(c, d)) => Self::Bounded(a.max(c), b.min(d)),
            _ => self.max(other),
        }
    }

    pub fn is_whole(self) -> bool {
        self < Self::Single
    }
}
