//! Reads a polygon from a TOML file.

use std::path::Path;

use num_traits::ToPrimitive;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::geometry::Point;
use super::polygon::Polygon;
use crate::error::{Error, Result, unknown};
use crate::input::{rational, read_text};

type Value<'a> = Spanned<DeValue<'a>>;

impl Polygon {
    /// A built-in polygon, or else the file of this name. See [`Polygon::from_toml`].
    ///
    /// # Errors
    ///
    /// If there is no such polygon or file, or the file is refused.
    pub fn load(spec: &str) -> Result<Self> {
        let path = Path::new(spec);
        let bare_word = !spec.contains(['.', '/', '\\']);
        if Self::BUILT_IN.contains(&spec) || (bare_word && !path.exists()) {
            return Self::built_in(spec);
        }
        let stem = path.file_stem().map_or(spec.into(), |stem| stem.to_string_lossy());
        parse(&read_text(path)?, &stem).map_err(|error| error.in_file(spec))
    }

    /// Reads `vertices`, a list of points, or `loops`, a list of such lists; and perhaps a `name`.
    /// A coordinate is a number, or a fraction in quotes.
    ///
    /// ```
    /// # use kutta::problems::bem::Polygon;
    /// let wedge = Polygon::from_toml(r#"vertices = [[0, 0], [1.5, 0], [0, "2/3"]]"#)?;
    /// assert!(wedge.contains([0.2, 0.2]));
    /// # Ok::<(), kutta::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// With line and column, if the text is malformed or [`Polygon::new`] refuses its loops.
    pub fn from_toml(text: &str) -> Result<Self> {
        parse(text, "polygon")
    }
}

fn parse(text: &str, default_name: &str) -> Result<Polygon> {
    let table = DeTable::parse(text).map_err(|error| {
        let message = format!("a polygon file is TOML: {}", error.message());
        Error::invalid(message).at(text, error.span().map_or(0, |span| span.start))
    })?;
    let (mut name, mut boundary) = (default_name, None);
    for (key, value) in table.get_ref() {
        let here = |error: Error| error.at(text, key.span().start);
        match key.get_ref().as_ref() {
            "name" => {
                let given = value.get_ref().as_str();
                name =
                    given.ok_or_else(|| here(Error::invalid("`name` must be text in quotes")))?;
            }
            "vertices" | "loops" if boundary.is_some() => {
                return Err(here(Error::invalid("give `vertices` or `loops`, not both")));
            }
            "vertices" => boundary = Some((value, std::slice::from_ref(value))),
            "loops" => boundary = Some((value, list(text, value, "a list of loops")?)),
            other => return Err(here(unknown("key", other, &["name", "vertices", "loops"]))),
        }
    }
    let (whole, loops) = boundary.ok_or_else(|| {
        Error::invalid(
            "a polygon needs `vertices = [[x, y], ...]`, or `loops` with several such lists",
        )
    })?;
    let vertices = |l| list(text, l, "a list of points [x, y]");
    let points = |l| vertices(l)?.iter().map(|vertex| point(text, vertex)).collect();
    Polygon::checked(name, loops.iter().map(points).collect::<Result<_>>()?).map_err(|flaw| {
        let within = loops.get(flaw.vertex.0).unwrap_or(whole);
        let vertex = vertices(within).ok().and_then(|all| all.get(flaw.vertex.1));
        flaw.error.at(text, vertex.unwrap_or(within).span().start)
    })
}

fn expected(text: &str, value: &Value, what: &str) -> Error {
    Error::invalid(format!("expected {what}")).at(text, value.span().start)
}

fn list<'v, 't>(text: &str, value: &'v Value<'t>, what: &str) -> Result<&'v [Value<'t>]> {
    match value.get_ref() {
        DeValue::Array(items) => Ok(items),
        _ => Err(expected(text, value, what)),
    }
}

fn point(text: &str, value: &Value) -> Result<Point> {
    match list(text, value, "a point [x, y]")? {
        [x, y] => Ok([coordinate(text, x)?, coordinate(text, y)?]),
        _ => Err(expected(text, value, "a point [x, y]")),
    }
}

fn coordinate(text: &str, value: &Value) -> Result<f64> {
    let number = match value.get_ref() {
        DeValue::Integer(integer) if integer.radix() == 10 => integer.as_str().parse().ok(),
        DeValue::Float(float) => float.as_str().parse().ok(),
        DeValue::String(fraction) => rational(fraction)
            .map_err(|error| expected(text, value, &number_hint(&error)))?
            .to_f64(),
        _ => None,
    };
    number.ok_or_else(|| expected(text, value, "a number"))
}

fn number_hint(cause: &Error) -> String {
    format!("a number or a fraction ({})", cause.message())
}
