//! Polygonal domains, which may have holes and several parts.

pub(super) mod polygon_file;

use super::geometry::{Point, Segment, cross, difference, distance, dot};
use crate::error::{Error, Result, unknown};

const MOST_VERTICES: usize = 400;
const LARGEST_COORDINATE: f64 = 1000.0;
/// Quadrature takes time in inverse proportion to the narrowest gap and the sharpest angle.
const NARROWEST: f64 = 1e-3;
const SHARPEST_DEGREES: f64 = 1.0;

/// A bounded domain whose boundary is one or more closed polygonal loops that do not meet.
#[derive(Clone, Debug, PartialEq)]
pub struct Polygon {
    name: String,
    /// Each runs with the domain on its left.
    loops: Vec<Vec<Point>>,
}

/// Why loops bound no domain, and the loop and the vertex at fault.
pub(crate) struct Flaw {
    pub error: Error,
    pub vertex: (usize, usize),
}

impl Polygon {
    /// The names that [`Polygon::built_in`] knows.
    pub const BUILT_IN: [&str; 4] = ["hollow-square", "square", "l-shape", "cavity"];

    /// The domain inside an odd number of the loops: a loop within another bounds a hole.
    ///
    /// A loop may run either way round, and may repeat its first vertex at its end.
    ///
    /// # Errors
    ///
    /// If a loop has fewer than three vertices or repeats one, or if edges meet. Past a limit with
    /// more than 400 vertices, a coordinate beyond ±1000, an edge or a gap below 0.001, or an angle
    /// below 1°.
    pub fn new(name: &str, loops: Vec<Vec<Point>>) -> Result<Self> {
        Self::checked(name, loops).map_err(|flaw| flaw.error)
    }

    /// A shape that fills [−1, 1]², less [−½, ½]² (`hollow-square`), nothing (`square`), [0, 1]²
    /// (`l-shape`) or [−1, ½] × [−½, ½] (`cavity`).
    ///
    /// # Errors
    ///
    /// If the name is unknown.
    pub fn built_in(name: &str) -> Result<Self> {
        let square = |a: f64| vec![[-a, -a], [a, -a], [a, a], [-a, a]];
        let loops = match name {
            "hollow-square" => vec![square(1.0), square(0.5)],
            "square" => vec![square(1.0)],
            "l-shape" => {
                vec![vec![[-1., -1.], [1., -1.], [1., 0.], [0., 0.], [0., 1.], [-1., 1.]]]
            }
            "cavity" => {
                vec![[square(1.0), vec![[-1., 0.5], [0.5, 0.5], [0.5, -0.5], [-1., -0.5]]].concat()]
            }
            _ => return Err(unknown("polygon", name, &Self::BUILT_IN)),
        };
        Self::new(name, loops)
    }

    pub(crate) fn checked(
        name: &str,
        mut loops: Vec<Vec<Point>>,
    ) -> std::result::Result<Self, Flaw> {
        for vertices in &mut loops {
            if vertices.len() > 1 && vertices.first() == vertices.last() {
                vertices.pop();
            }
        }
        check_vertices(&loops)?;
        check_edges(&loops)?;
        for i in 0..loops.len() {
            let around = (0..loops.len()).filter(|&j| j != i && encloses(&loops[j], loops[i][0]));
            let is_hole = around.count() % 2 == 1;
            if (signed_area(&loops[i]) > 0.0) == is_hole {
                loops[i].reverse();
            }
        }
        Ok(Self { name: name.to_owned(), loops })
    }

    /// The name, for headings.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The vertices of each loop, in the order that has the domain on the left.
    pub fn loops(&self) -> &[Vec<Point>] {
        &self.loops
    }

    /// Whether a point off the boundary lies in the domain.
    pub fn contains(&self, x: Point) -> bool {
        self.loops.iter().filter(|vertices| encloses(vertices, x)).count() % 2 == 1
    }

    pub(crate) fn area(&self) -> f64 {
        self.loops.iter().map(|vertices| signed_area(vertices)).sum()
    }

    /// The edges of each loop.
    pub(crate) fn edges(&self) -> impl Iterator<Item = impl Iterator<Item = Segment>> {
        self.loops.iter().map(|vertices| edges(vertices))
    }

    /// The least and the greatest x·d in the domain.
    pub(crate) fn extent(&self, d: Point) -> [f64; 2] {
        let along = self.loops.iter().flatten().map(|&x| dot(x, d));
        along.fold([f64::MAX, f64::MIN], |[least, most], x| [least.min(x), most.max(x)])
    }
}

fn edges(vertices: &[Point]) -> impl Iterator<Item = Segment> {
    let ends = vertices.iter().cycle().skip(1);
    vertices.iter().zip(ends).map(|(&start, &end)| Segment { start, end })
}

/// Positive for a loop that runs anticlockwise.
fn signed_area(vertices: &[Point]) -> f64 {
    edges(vertices).map(|edge| 0.5 * cross(edge.start, edge.end)).sum()
}

/// Whether a ray from x crosses the loop an odd number of times.
fn encloses(vertices: &[Point], x: Point) -> bool {
    let crossed = |&Segment { start, end }: &Segment| {
        let left = cross(difference(end, start), difference(x, start)) > 0.0;
        (start[1] > x[1]) != (end[1] > x[1]) && left == (end[1] > start[1])
    };
    edges(vertices).filter(crossed).count() % 2 == 1
}

fn show([x, y]: Point) -> String {
    format!("({x:?}, {y:?})")
}

fn check_vertices(loops: &[Vec<Point>]) -> std::result::Result<(), Flaw> {
    let flaw = |vertex, error| Err(Flaw { error, vertex });
    if loops.is_empty() {
        return flaw((0, 0), Error::invalid("a polygon needs at least one loop"));
    }
    let mut seen: Vec<Point> = Vec::new();
    for (l, vertices) in loops.iter().enumerate() {
        if vertices.len() < 3 {
            let count = vertices.len();
            return flaw((l, 0), Error::invalid(format!("a loop needs 3 vertices, not {count}")));
        }
        for (i, &x) in vertices.iter().enumerate() {
            let error = if seen.len() == MOST_VERTICES {
                Error::limit(format!("a polygon may have {MOST_VERTICES} vertices"))
            } else if x.iter().any(|coordinate| coordinate.is_nan()) {
                Error::invalid(format!("the vertex {} is not a point", show(x)))
            } else if x.iter().any(|coordinate| coordinate.abs() > LARGEST_COORDINATE) {
                Error::limit(format!("the vertex {} lies beyond ±{LARGEST_COORDINATE}", show(x)))
            } else if seen.contains(&x) {
                Error::invalid(format!("the vertex {} is repeated", show(x)))
            } else if let Some(&y) = seen.iter().find(|&&y| distance(x, y) < NARROWEST) {
                Error::limit(format!("{} is within {NARROWEST} of {}", show(x), show(y)))
            } else {
                seen.push(x);
                continue;
            };
            return flaw((l, i), error);
        }
    }
    Ok(())
}

fn check_edges(loops: &[Vec<Point>]) -> std::result::Result<(), Flaw> {
    let mut earlier = Vec::new();
    for (l, vertices) in loops.iter().enumerate() {
        for (i, edge) in edges(vertices).enumerate() {
            if let Some(error) = earlier.iter().find_map(|other| conflict(&edge, other)) {
                return Err(Flaw { error, vertex: (l, i) });
            }
            earlier.push(edge);
        }
    }
    Ok(())
}

fn conflict(edge: &Segment, other: &Segment) -> Option<Error> {
    let says = |what: &str| {
        let [a, b, c, d] = [edge.start, edge.end, other.start, other.end].map(show);
        format!("the edge from {a} to {b} {what} the edge from {c} to {d}")
    };
    if edge.start == other.end || edge.end == other.start {
        let (s, t) = (edge.tangent(), other.tangent());
        let angle = cross(s, t).abs().atan2(-dot(s, t)).to_degrees();
        return match angle {
            ..1e-9 => Some(Error::invalid(says("runs back along"))),
            ..SHARPEST_DEGREES => {
                Some(Error::limit(says(&format!("makes an angle below {SHARPEST_DEGREES}° with"))))
            }
            _ => None,
        };
    }
    match edge.gap(other) {
        ..1e-12 => Some(Error::invalid(says("touches"))),
        _ if edge.crosses(other) => Some(Error::invalid(says("crosses"))),
        ..NARROWEST => Some(Error::limit(says(&format!("comes within {NARROWEST} of")))),
        _ => None,
    }
}
