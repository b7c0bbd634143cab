//! Points and straight segments in the plane.

/// A point or a vector of the plane.
pub type Point = [f64; 2];

pub(crate) fn difference(x: Point, y: Point) -> Point {
    [x[0] - y[0], x[1] - y[1]]
}

pub(crate) fn dot(x: Point, y: Point) -> f64 {
    x[0] * y[0] + x[1] * y[1]
}

pub(crate) fn cross(x: Point, y: Point) -> f64 {
    x[0] * y[1] - x[1] * y[0]
}

pub(crate) fn distance(x: Point, y: Point) -> f64 {
    let d = difference(x, y);
    dot(d, d).sqrt()
}

/// A directed segment, parametrised over [−1, 1]. The domain lies on its left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Segment {
    pub start: Point,
    pub end: Point,
}

impl Segment {
    /// Exact at both ends, so that neighbours meet exactly.
    pub fn at(&self, t: f64) -> Point {
        [0, 1].map(|i| 0.5 * (1.0 - t) * self.start[i] + 0.5 * (1.0 + t) * self.end[i])
    }

    pub fn part(&self, [from, to]: [f64; 2]) -> Self {
        Self { start: self.at(from), end: self.at(to) }
    }

    pub fn length(&self) -> f64 {
        distance(self.start, self.end)
    }

    pub fn tangent(&self) -> Point {
        let length = self.length();
        difference(self.end, self.start).map(|d| d / length)
    }

    pub fn normal(&self) -> Point {
        let [x, y] = self.tangent();
        [y, -x]
    }

    /// (x − y)·ν, which is the same for every y on the segment.
    pub fn height(&self, x: Point) -> f64 {
        dot(difference(x, self.start), self.normal())
    }

    /// Coordinates in which the segment runs from the origin along the first axis.
    pub fn local(&self, x: Point) -> Point {
        [dot(difference(x, self.start), self.tangent()), -self.height(x)]
    }

    pub fn distance_to(&self, x: Point) -> f64 {
        let (d, offset) = (difference(self.end, self.start), difference(x, self.start));
        let t = (dot(offset, d) / dot(d, d)).clamp(0.0, 1.0);
        distance(offset, d.map(|d| t * d))
    }

    pub fn crosses(&self, other: &Self) -> bool {
        let separates = |a: &Self, b: &Self| a.height(b.start) * a.height(b.end) < 0.0;
        // Rounding can put the ends of collinear segments on either side of each other.
        let parallel = cross(self.tangent(), other.tangent()).abs() < 1e-8;
        !parallel && separates(self, other) && separates(other, self)
    }

    /// The least distance between two segments that do not cross.
    pub fn gap(&self, other: &Self) -> f64 {
        let from = |a: &Self, b: &Self| a.distance_to(b.start).min(a.distance_to(b.end));
        from(self, other).min(from(other, self))
    }

    /// The greatest distance between points of two segments.
    pub fn span(&self, other: &Self) -> f64 {
        let from = |x| distance(x, other.start).max(distance(x, other.end));
        from(self.start).max(from(self.end))
    }
}

/// The two halves of a parameter interval.
pub(crate) fn halves([from, to]: [f64; 2]) -> [[f64; 2]; 2] {
    let middle = 0.5 * (from + to);
    [[from, middle], [middle, to]]
}
