//! Declared types, as far as they matter to a value: how it is stored, and whether it is shared.

use super::language::Language::*;
use super::parser::{Parser, Stretch};
use super::tree::Expr;

/// How a language stores a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::input) enum Storage {
    Boolean,
    Integer,
    Single,
    /// Double precision, or better.
    Double,
}

/// What a variable is to the value that it is given.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::input) enum Holding {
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
pub(in crate::input) struct Type<'a> {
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

const INTEGERS: [&str; 19] = [
    "int",
    "uint",
    "long",
    "ulong",
    "short",
    "signed",
    "unsigned",
    "char",
    "byte",
    "size",
    "ssize",
    "usize",
    "isize",
    "ptrdiff",
    "intmax",
    "uintmax",
    "integer",
    "size_type",
    "petscint",
];

/// Classes of C++ that show the storage of another object.
const VIEWS: [&str; 6] = ["span", "mdspan", "Map", "Ref", "reference_wrapper", "ArrayView"];

impl Storage {
    /// From the name of a type; `None` if that is no type of number that we know.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let bare = name.trim_end_matches("_t").trim_end_matches(|c: char| c.is_ascii_digit());
        let is_real = ["real", "double", "float", "scalar", "value_type", "time_type"];
        match (name.as_str(), bare.trim_end_matches("_fast").trim_end_matches("_least")) {
            ("f32" | "float32" | "single", _) => Some(Self::Single),
            ("bool" | "_bool" | "boolean", _) => Some(Self::Boolean),
            (_, bare) if INTEGERS.contains(&bare) => Some(Self::Integer),
            ("i8" | "i16" | "i32" | "i64" | "u8" | "u16" | "u32" | "u64", _) => Some(Self::Integer),
            ("f64" | "decimal", _) => Some(Self::Double),
            _ => is_real.iter().any(|word| name.contains(word)).then_some(Self::Double),
        }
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
        tokens.iter().filter(|token| token.is_name()).filter_map(|token| of_word(token.text)).max()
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
