//! Reads a declared type.

use crate::source::syntax::language::Language::*;
use crate::source::syntax::parser::{Parser, Stretch};
use crate::source::syntax::tree::{Holding, Storage, Type};

/// Classes of C++ that show the storage of another object.
const VIEWS: [&str; 6] = ["span", "mdspan", "Map", "Ref", "reference_wrapper", "ArrayView"];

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
