//! What the name of a file says about its language.

use std::borrow::Cow;
use std::path::Path;

use super::notebook;
use super::syntax::language::{Language, unknown_language};
use crate::error::Result;

/// Extensions of languages whose rules kutta does not have. To read one by the rules of another
/// would be a guess.
const OTHER_LANGUAGES: [(&str, &str); 22] = [
    ("go", "Go"),
    ("kt", "Kotlin"),
    ("swift", "Swift"),
    ("scala", "Scala"),
    ("dart", "Dart"),
    ("lua", "Lua"),
    ("rb", "Ruby"),
    ("pl", "Perl"),
    ("php", "PHP"),
    ("hs", "Haskell"),
    ("ml", "OCaml"),
    ("fs", "F#"),
    ("nim", "Nim"),
    ("zig", "Zig"),
    ("d", "D"),
    ("pas", "Pascal"),
    ("adb", "Ada"),
    ("lisp", "Lisp"),
    ("clj", "Clojure"),
    ("ex", "Elixir"),
    ("vb", "Visual Basic"),
    ("mo", "Modelica"),
];

pub(crate) fn extension(name: &str) -> String {
    Path::new(name).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(crate) fn refuse_other_languages(name: &str) -> Result<()> {
    let other = OTHER_LANGUAGES.iter().find(|(own, _)| *own == extension(name));
    other.map_or(Ok(()), |(_, language)| Err(unknown_language(language)))
}

/// That of a file which is said to be source code.
pub(crate) fn language(text: &str, name: &str) -> Result<Language> {
    refuse_other_languages(name)?;
    Ok(Language::of_extension(&extension(name), text).unwrap_or_else(|| Language::of_content(text)))
}

/// The text to read, and a name whose extension gives its language. Of a notebook, that is its code.
pub(crate) fn program<'t>(text: &'t str, file: &str) -> Result<(Cow<'t, str>, String)> {
    if extension(file) != "ipynb" {
        return Ok((text.into(), file.into()));
    }
    let (code, extension) = notebook::code(text)?;
    Ok((code.into(), format!("notebook.{extension}")))
}
