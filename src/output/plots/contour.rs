//! The outline of a set in a square, by marching squares.

use std::collections::BTreeMap;

const CELLS: i32 = 190;
/// Halvings that place the outline on the side of a cell.
const BISECTIONS: usize = 6;

/// A side of a cell, by the sum of the grid coordinates of its ends.
type Side = (i32, i32);

/// Closed loops, with the set on the same side of each. They close a little outside `[0, size]²`.
pub(super) fn loops(size: f64, is_inside: impl Fn(f64, f64) -> bool) -> Vec<Vec<(f64, f64)>> {
    // Grid lines avoid the axes of the picture, on which a boundary may lie exactly.
    let pixel = |k: i32| (f64::from(k) - 2.37) * size / f64::from(CELLS - 5);
    let node = |i: i32, j: i32| i.min(j) > 0 && i.max(j) < CELLS && is_inside(pixel(i), pixel(j));
    let grid: Vec<Vec<bool>> =
        (0..=CELLS).map(|i| (0..=CELLS).map(|j| node(i, j)).collect()).collect();
    let at = |(i, j): (i32, i32)| grid[i as usize][j as usize];
    // Going round a cell, the outline leads from where the set is entered to where it is left.
    let mut next: BTreeMap<Side, Side> = BTreeMap::new();
    for (i, j) in (0..CELLS).flat_map(|i| (0..CELLS).map(move |j| (i, j))) {
        let corner = |k: usize| [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)][k % 4];
        let side = |k: usize| (corner(k).0 + corner(k + 1).0, corner(k).1 + corner(k + 1).1);
        for k in (0..4).filter(|&k| !at(corner(k)) && at(corner(k + 1))) {
            next.extend((k + 1..k + 4).find(|&l| !at(corner(l + 1))).map(|l| (side(k), side(l))));
        }
    }
    let crossing = |(x, y): Side| {
        let (from, to) = ((x / 2, y / 2), ((x + 1) / 2, (y + 1) / 2));
        let mut ends = [from, to].map(|(i, j)| (pixel(i), pixel(j)));
        let middle = |[a, b]: [(f64, f64); 2]| (a.0.midpoint(b.0), a.1.midpoint(b.1));
        for _ in 0..BISECTIONS {
            let (x, y) = middle(ends);
            ends[usize::from(is_inside(x, y) != at(from))] = (x, y);
        }
        middle(ends)
    };
    let mut loops = Vec::new();
    while let Some((start, _)) = next.first_key_value() {
        let (mut side, mut points) = (*start, Vec::new());
        while let Some(following) = next.remove(&side) {
            points.push(crossing(side));
            side = following;
        }
        loops.push(points);
    }
    loops
}

/// As an SVG path.
pub(super) fn path(loops: &[Vec<(f64, f64)>]) -> String {
    let closed = |points: &Vec<(f64, f64)>| {
        let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1} {y:.1}")).collect();
        format!("M{}Z", points.join(" "))
    };
    loops.iter().map(closed).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_ring_gives_two_loops_on_its_circles() {
        let radius = |x: f64, y: f64| (x - 50.0).hypot(y - 50.0);
        let path = super::path(&super::loops(100.0, |x, y| (20.0..40.0).contains(&radius(x, y))));
        assert_eq!(path.matches('Z').count(), 2);
        let numbers: Vec<f64> =
            path.split(['M', 'Z', ' ']).filter_map(|n| n.parse().ok()).collect();
        assert!(numbers.chunks(2).all(|p| ((radius(p[0], p[1]) - 30.0).abs() - 10.0).abs() < 0.1));
    }
}
