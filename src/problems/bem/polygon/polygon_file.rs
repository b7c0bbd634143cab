//! Reads a polygon from a TOML file.

use std::path::Path;

use super::Polygon;
use crate::error::{Error, Result};
use crate::input::document::keys::Keyed;
use crate::input::document::parse_toml;
use crate::input::read_text;
use crate::problems::bem::geometry::Point;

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
    let root = parse_toml(text).map_err(|error| error.about("a polygon file is TOML"))?;
    let file = Keyed::root(&root, text);
    file.check_keys(&["name", "vertices", "loops"])?;
    let name = file.get("name").map_or(Ok(default_name), Keyed::string)?;
    let (whole, loops) = match (file.get("vertices"), file.get("loops")) {
        (Some(vertices), None) => (vertices, vec![vertices]),
        (None, Some(loops)) => (loops, list(loops, "a list of loops")?),
        (Some(_), Some(loops)) => return Err(loops.invalid("give `vertices` or `loops`, not both")),
        (None, None) => {
            return Err(Error::invalid(
                "a polygon needs `vertices = [[x, y], ...]`, or `loops` with several such lists",
            ));
        }
    };
    let points =
        |&own: &Keyed| list(own, "a list of points [x, y]")?.into_iter().map(point).collect();
    Polygon::checked(name, loops.iter().map(points).collect::<Result<_>>()?).map_err(|flaw| {
        let within = *loops.get(flaw.vertex.0).unwrap_or(&whole);
        let vertex = within.items().and_then(|all| all.get(flaw.vertex.1).copied());
        flaw.error.at(text, vertex.unwrap_or(within).node.offset)
    })
}

fn list<'a>(value: Keyed<'a>, what: &str) -> Result<Vec<Keyed<'a>>> {
    value.items().ok_or_else(|| value.invalid(format!("expected {what}")))
}

fn point(value: Keyed) -> Result<Point> {
    match value.items().as_deref() {
        Some([x, y]) => Ok([x.float()?, y.float()?]),
        _ => Err(value.invalid("expected a point [x, y]")),
    }
}
