//! Polygons and their files.

use kutta::ErrorKind::{self, Invalid, Limit};
use kutta::problems::bem::Polygon;

fn signed_areas(polygon: &Polygon) -> Vec<f64> {
    let area = |vertices: &Vec<[f64; 2]>| {
        let edges = vertices.iter().zip(vertices.iter().cycle().skip(1));
        edges.map(|(x, y)| 0.5 * (x[0] * y[1] - x[1] * y[0])).sum()
    };
    polygon.loops().iter().map(area).collect()
}

#[test]
fn loops_are_turned_to_have_the_domain_on_their_left() {
    for reversed in 0..8 {
        let square = |(i, a): (usize, f64)| {
            let b = if reversed >> i & 1 == 1 { -a } else { a };
            vec![[-a, -b], [a, -b], [a, b], [-a, b]]
        };
        let loops = [2.0, 3.0, 1.0].into_iter().enumerate().map(square).collect();
        let nested = Polygon::new("island", loops).unwrap();
        assert_eq!(signed_areas(&nested), [-16.0, 36.0, 4.0]);
        let inside = [0.0, 1.5, 2.5, 3.5].map(|x| nested.contains([x, 0.5]));
        assert_eq!(inside, [true, false, true, false]);
    }
    let area = |name| signed_areas(&Polygon::built_in(name).unwrap()).iter().sum::<f64>();
    assert_eq!(Polygon::BUILT_IN.map(area), [3.0, 4.0, 3.0, 2.5]);
}

#[test]
fn files_may_close_their_loops_and_hold_fractions() {
    let text = "vertices = [[0, 0], [5e-1, 0], [+1, 0], [1, \"1/4\"], [0, 0]]";
    let expected = [vec![[0.0, 0.0], [0.5, 0.0], [1.0, 0.0], [1.0, 0.25]]];
    assert_eq!(Polygon::from_toml(text).unwrap().loops(), expected);
    let kite = Polygon::load(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/kite.toml")).unwrap();
    assert_eq!((kite.name(), kite.loops().len()), ("a kite with a window", 2));
}

/// `^` marks the place that the message must point at.
#[test]
fn faults_are_named_and_placed() {
    let cases: [(&str, ErrorKind, &str); 18] = [
        ("vertices = [[0,0], [1,1], ^[1,0], [0,1]]", Invalid, "crosses"),
        ("vertices = [[0,0], [1,0], ^[1,0], [0,1]]", Invalid, "repeated"),
        ("vertices = [[0,0], ^[2,0], [1,0]]", Invalid, "runs back"),
        ("vertices = [[0,0], [2,0], ^[2,2], [1,0], [0,2]]", Invalid, "touches"),
        ("loops = [[[0,0], [2,0], [0,2]], [^[0.5,0.5], [3,3], [3,4]]]", Invalid, "crosses"),
        ("vertices = [^[0,0], [1,0]]", Invalid, "3 vertices"),
        ("loops = ^[]", Invalid, "one loop"),
        ("vertices = [[0,0], ^[1,0,0], [0,1]]", Invalid, "a point"),
        ("vertices = [[0,0], [1,^true], [0,1]]", Invalid, "a number"),
        ("vertices = [[0,0], [1,^\"1/0\"], [0,1]]", Invalid, "fraction"),
        ("vertices = [[0,0], ^[1,nan], [0,1]]", Invalid, "not a point"),
        ("^vertexes = []", Invalid, "vertices"),
        ("name = ^3", Invalid, "text"),
        ("0 ^0", Invalid, "TOML"),
        ("vertices = [[0,0], ^[1e9,0], [0,1]]", Limit, "beyond"),
        ("vertices = [[0,0], [1,0], ^[1,1e-5], [0,1]]", Limit, "within"),
        ("vertices = [[0,0], ^[1,0], [0,0.01]]", Limit, "angle"),
        ("vertices = [[0,0], [2,0], ^[2,2], [1,1e-4], [0,2]]", Limit, "comes within"),
    ];
    for (marked, kind, cause) in cases {
        let error = Polygon::from_toml(&marked.replace('^', "")).unwrap_err();
        let place = Some((1, marked.find('^').unwrap() + 1));
        assert_eq!((error.kind(), error.position()), (kind, place), "{error}");
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn errors_name_the_file_or_the_nearest_shape() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("empty.toml");
    let refusal = |spec: &str| Polygon::load(spec).unwrap_err().to_string();
    assert!(refusal(path.to_str().unwrap()).contains("empty.toml"));
    std::fs::write(&path, "").unwrap();
    assert!(refusal(path.to_str().unwrap()).contains("empty.toml: a polygon needs `vertices"));
    assert!(refusal("hollow-sqare").contains("hollow-square"));

    let circle = (0..401).map(|i| (i as f64 / 64.0).sin_cos().into()).collect();
    assert_eq!(Polygon::new("circle", vec![circle]).unwrap_err().kind(), Limit);
}
