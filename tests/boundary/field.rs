//! The wave field against what physics demands of it, and its picture.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, SQRT_2};

use kutta::output::field::svg;
use kutta::problems::bem::{Point, Polygon};
use kutta::problems::scattering::{Field, Scattering, Side};

use crate::support::{greatest, verified};

fn phi(s: f64) -> f64 {
    (FRAC_PI_2 * s).cos() * (-4.0 * (4.0 - s).powi(2)).exp()
}

/// The coordinates along the direction of the wave, and across it.
fn turned([x, y]: Point) -> Point {
    [(x + y) * FRAC_1_SQRT_2, (y - x) * FRAC_1_SQRT_2]
}

fn field(polygon: Polygon, side: Side, times: &[f64], pixels: usize) -> kutta::Result<Field> {
    let (tableau, findings) = verified("radau-iia:4");
    Scattering::new(polygon, side, 0.5, 5)?.field(&tableau, &findings, 80, times, pixels, &|_| ())
}

/// The largest distance from `expected`, wherever and whenever that has a value.
fn mismatch(field: &Field, expected: impl Fn(Point, f64) -> Option<f64>) -> f64 {
    let expected = &expected;
    greatest(field.frames.iter().flat_map(|frame| {
        let pixels = field.centres().zip(&frame.values);
        pixels.filter_map(move |(x, value)| Some((value - expected(x, frame.time)?).abs()))
    }))
}

fn hollow() -> Polygon {
    Polygon::built_in("hollow-square").unwrap()
}

#[test]
fn the_interior_field_is_the_travelling_wave_inside_and_nothing_outside() {
    let field = field(hollow(), Side::Interior, &[0.0, 2.85, 4.45, 12.0], 41).unwrap();
    let exact = |x, t| if field.polygon.contains(x) { phi(t - turned(x)[0]) } else { 0.0 };
    let error = mismatch(&field, |x, t| Some(exact(x, t)));
    assert!(error < 1e-3, "{error:e}");
}

#[test]
fn the_scattered_wave_is_causal_and_stays_out_of_a_closed_room() {
    let field = field(hollow(), Side::Exterior, &[0.0, 2.0, 3.0, 4.0], 41).unwrap();
    let incident = |x, t: f64| phi(t - turned(x)[0]);
    // The foot of the wave, where φ is 1e-4, meets the corner at t = 2.5 − √2.
    let out_of_reach = |[x, y]: Point, t: f64| {
        (x + 1.0).hypot(y + 1.0) > SQRT_2 * (t - 2.5 + SQRT_2) && x.abs().max(y.abs()) > 1.0
    };
    assert!(mismatch(&field, |x, t| out_of_reach(x, t).then(|| incident(x, t))) < 1e-3);
    assert!(mismatch(&field, |[x, y], _| (x.abs().max(y.abs()) < 0.5).then_some(0.0)) < 1e-3);
    let outside = |x: Point, t| (x[0].abs().max(x[1].abs()) > 1.0).then(|| incident(x, t));
    assert!(mismatch(&field, outside) > 0.5, "there is a scattered wave");
}

/// Until the waves from its ends arrive, a wall acts as a mirror in front and casts a full shadow.
#[test]
fn a_hard_wall_reflects_the_wave_with_its_sign() {
    let (front, back) = (-SQRT_2, 0.5 - SQRT_2);
    let corners = [[front, -4.0], [back, -4.0], [back, 4.0], [front, 4.0]];
    let wall = corners.map(|[along, across]| turned([along, -across])).map(|[x, y]| [x, -y]);
    let field =
        field(Polygon::new("wall", vec![wall.to_vec()]).unwrap(), Side::Exterior, &[2.6, 4.0], 45);
    let images = |x, t: f64| {
        let [along, across] = turned(x);
        let both = phi(t - along) + phi(t - (2.0 * front - along));
        (across.abs() < 1.0).then_some(if along < front { both } else { 0.0 })
    };
    let error = mismatch(&field.unwrap(), images);
    assert!(error < 1e-3, "{error:e}");
}

#[test]
fn the_picture_has_a_frame_for_each_time_and_keeps_its_title_as_text() {
    let mut field =
        field(Polygon::built_in("square").unwrap(), Side::Exterior, &[1.0, 4.45], 8).unwrap();
    let picture = svg(&field, "<script>&").unwrap();
    assert_eq!(picture.matches("data:image/png;base64,iVBORw0KGgo").count(), 2);
    assert!(picture.contains(">t = 4.45<") && picture.contains("&lt;script&gt;&amp;"));
    assert!(!picture.contains("<script"));
    field.frames[0].values.pop();
    assert!(svg(&field, "").is_err());
}

#[test]
fn unusable_times_and_sizes_are_refused() {
    let refusal =
        |times, pixels| field(hollow(), Side::Interior, times, pixels).unwrap_err().to_string();
    for times in [&[-0.1], &[12.1], &[f64::NAN]] {
        assert!(refusal(times, 10).contains("between 0 and 12"));
    }
    assert!(
        refusal(&[], 10).contains("at least one") && refusal(&[1.0], 0).contains("at least one")
    );
    assert!(refusal(&[1.0; 61], 10).contains("limit") && refusal(&[1.0], 2001).contains("limit"));
}
