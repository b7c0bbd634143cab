//! From a name or a file to its methods. This chooses the reader, among those of `input` and `source`.

pub(crate) mod declarations;
mod files;
mod methods;
mod notation;

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use crate::error::{Error, ErrorKind, Result};
use crate::input::reading::Effort;
use crate::input::{catalogue, decode, draft};
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::concern::Concern;
use crate::tableau::family::Family;
use crate::tableau::origin::Origin;
use crate::tableau::parametric::Parametric;
use crate::tableau::part::Section;
use crate::tableau::sheet::Sheet;
use files::{glance, of_file};
use methods::Methods;

/// Loads a method from a file, from `-` (standard input), by its name in the catalogue or an everyday one such as `dopri5`, or as
/// `family:stages`. A file goes before a name. `FILE#NAME` and `FILE#2` pick one method of a file, and
/// `METHOD#implicit` one half of a pair.
///
/// # Errors
/// With file, place and cause, if there is no such method, its text is unusable, or the file
/// holds several.
pub fn load(method: &str) -> Result<Tableau> {
    find(Path::new(method))?.only()
}

/// As [`load`], but gives every method of a file, in order. One that cannot be read is an error
/// in its place.
///
/// # Errors
/// If the file as a whole is unusable, or holds no method.
pub fn load_all(method: impl AsRef<Path>) -> Result<Vec<Result<Tableau>>> {
    find(method.as_ref()).map(Methods::all)
}

/// Loads a tableau file in any of the supported notations and encodings.
///
/// # Errors
/// With file, place and cause, if it cannot be read, is unusable, or holds several methods.
pub fn load_file(path: impl AsRef<Path>) -> Result<Tableau> {
    of_file(path.as_ref(), Effort::Thorough)?.only()
}

/// The methods in a file that may hold anything, such as each file of a repository. Unlike
/// [`load_all`], it passes over matrices that show no sign of being a method, and over files of
/// unknown kinds.
///
/// # Errors
/// If the file cannot be read, or is past a limit.
pub fn scan_file(path: impl AsRef<Path>) -> Result<Vec<Result<Tableau>>> {
    glance(path.as_ref()).map(Methods::all)
}

/// Reads a tableau from text, recognising the notation from the content.
///
/// # Errors
/// With place and cause, if the text is unusable or ambiguous, or holds several methods.
pub fn parse(text: &str) -> Result<Tableau> {
    Methods::read(&decode::tidy(text), None, Effort::Thorough)?.only()
}

/// Reads every method in a text, as if from a file of this name. Its extension gives the language.
///
/// ```
/// let code = "A = [0 0; 1//2 0]; b = [0, 1]";
/// let methods = kutta::parse_all(code, "midpoint.jl")?;
/// assert_eq!(kutta::verify(methods[0].as_ref().unwrap())?.order(), 2);
/// # Ok::<(), kutta::Error>(())
/// ```
///
/// # Errors
/// If the text as a whole is unusable, or holds no method.
pub fn parse_all(text: &str, file_name: &str) -> Result<Vec<Result<Tableau>>> {
    Methods::read(&decode::tidy(text), Some(file_name), Effort::Thorough).map(Methods::all)
}

fn find(path: &Path) -> Result<Methods> {
    let method = &*path.to_string_lossy();
    let is_file = |path: &Path| path.exists() || path == Path::new("-");
    if method == "-" {
        let text = decode::read_from(io::stdin().lock())
            .map_err(|error| error.in_file("standard input"))?;
        Methods::read(&text, Some("standard input"), Effort::Thorough)
    } else if path.exists()
        && !(path.is_dir() && catalogue::names().any(|name| name.eq_ignore_ascii_case(method)))
    {
        of_file(path, Effort::Thorough)
    } else if let Some(half) = half(method) {
        half.map(Methods::of)
    } else if let Some((at, _)) =
        method.rmatch_indices('#').find(|(at, _)| is_file(Path::new(&method[..*at])))
    {
        find(Path::new(&method[..at]))?.chosen(&method[at + 1..])
    } else {
        by_name(method).map(Methods::of).map_err(|error| error.in_file(method))
    }
}

/// `METHOD#explicit` or `METHOD#implicit`, where METHOD is one method.
fn half(method: &str) -> Option<Result<Tableau>> {
    let (whole, wanted) = method.rsplit_once('#').filter(|(whole, _)| !whole.starts_with('-'))?;
    let place = Section::HALVES.iter().position(|section| section.key() == wanted)?;
    let tableau = find(Path::new(whole)).ok()?.sample().ok()?;
    let no_pair = || {
        Error::invalid(format!("it is {}, and has no halves", tableau.form().noun())).in_file(whole)
    };
    // The only method of a file may have such a word in its name.
    let is_named = tableau.name().to_lowercase().contains(wanted) && tableau.line().is_some();
    tableau.halves().map_or_else(
        || (!is_named).then(|| Err(no_pair())),
        |halves| halves.into_iter().nth(place).map(Ok),
    )
}

pub(crate) fn load_from_catalogue(name: &str) -> Result<Tableau> {
    let found = catalogue::find(name)?;
    let file = format!("{}.toml", found.name);
    let tableau = Methods::read(found.text, Some(&file), Effort::Thorough)?.only()?;
    let meaning = |reason| {
        (Concern::AmbiguousName, format!("`{name}` is taken for {}, {reason}", found.name))
    };
    let origin =
        Origin { warnings: found.reason.map(meaning).into_iter().collect(), ..Origin::default() };
    Ok(Tableau { origin: origin.into(), ..tableau })
}

/// Reading a known method costs about as much as verifying it, so a process does that once.
pub(crate) fn by_name(name: &str) -> Result<Tableau> {
    static READ: Mutex<BTreeMap<String, Tableau>> = Mutex::new(BTreeMap::new());
    let read = || READ.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = read().get(name) {
        return Ok(known.clone());
    }
    let known = look_up(name)?;
    // Of two roots that turn out equal, the later takes the name of the earlier. So none is kept.
    let is_rational =
        |sheet: &Sheet<Entry>| sheet.iter().all(|(_, x)| x.value.as_rational().is_some());
    if known.sheet.as_deref().is_some_and(is_rational) {
        read().insert(name.into(), known.clone());
    }
    Ok(known)
}

fn look_up(name: &str) -> Result<Tableau> {
    let looks_like_a_path = name.contains(['/', '\\']) || Path::new(name).extension().is_some();
    match name.split_once(':') {
        Some((family, stages)) if !name.contains(['/', '\\']) => {
            Tableau::family(family.parse()?, draft::count(stages, "the number of stages")?)
        }
        _ if looks_like_a_path => Err(Error::new(ErrorKind::Io, "no such file")),
        _ if name.parse::<Family>().is_ok() => {
            Err(Error::invalid(format!("a family needs its number of stages, as in `{name}:3`")))
        }
        _ => load_from_catalogue(name),
    }
}

impl Parametric {
    /// Loads a tableau file with the key `parameter`. `method` is as for [`load`](crate::load).
    ///
    /// # Errors
    /// With file, place and cause, if the file is unusable or has no parameter.
    pub fn load(method: &str) -> Result<Self> {
        find(Path::new(method))?.sample()?.parametric().map_err(|error| error.in_file(method))
    }

    /// Reads the text of such a file.
    ///
    /// # Errors
    /// With place and cause, if it is unusable or has no parameter.
    pub fn parse(text: &str) -> Result<Self> {
        Methods::read(&decode::tidy(text), None, Effort::Thorough)?.sample()?.parametric()
    }
}
