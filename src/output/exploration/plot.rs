//! The sets of a family as bands over its parameter, above |r(∞)| and the error norm.

use num_rational::BigRational;
use num_traits::ToPrimitive;
use serde_json::{Value as Json, json};

use super::sets;
use crate::analysis::measures::error_norms::error_coefficients;
use crate::analysis::order::scheme::Goal;
use crate::error::{Error, Result};
use crate::exact::ball::{Ball, Exact};
use crate::exact::number::Number;
use crate::exact::number::value::Value;
use crate::exact::scalar::Scalar;
use crate::exact::work;
use crate::explore::exploration::{Exploration, Interval};
use crate::output::chart::{Axis, COLOURS, Chart, Figure, Series};
use crate::output::escape;

const WIDTH: f64 = 640.0;
const BAND: f64 = 34.0;
const SAMPLES: u32 = 640;
/// Word operations for the curves.
const BUDGET: u64 = 20_000_000_000;

/// The SVG of [`Figure::parameter_bands`].
///
/// # Errors
/// As that function.
pub fn parameter_bands(found: &Exploration, range: Option<(f64, f64)>) -> Result<String> {
    Ok(Figure::parameter_bands(found, range)?.svg())
}

impl Figure {
    /// The sets as bands, |r(∞)|, and the 2-norm of the error at the usual order. The `range` of the
    /// parameter has every end in it by default.
    ///
    /// # Errors
    /// If the range is empty, or the curves outgrow the limit on work.
    pub fn parameter_bands(found: &Exploration, range: Option<(f64, f64)>) -> Result<Self> {
        charts(found, range).map(Self)
    }
}

fn charts(found: &Exploration, range: Option<(f64, f64)>) -> Result<Vec<Chart>> {
    let sets = sets(found);
    let intervals = sets.iter().flat_map(|(_, set)| set);
    let ends: Vec<f64> =
        intervals.flat_map(|x| [&x.low, &x.high]).flatten().map(Value::to_f64).collect();
    let (low, high) = range.unwrap_or_else(|| {
        let (low, high) =
            ends.iter().fold((0.0_f64, 1.0_f64), |(low, high), &x| (low.min(x), high.max(x)));
        (low - 0.08 * (high - low), high + 0.08 * (high - low))
    });
    if !(low < high && (high - low).is_finite()) {
        return Err(Error::invalid("the range needs a lower end, and then a higher one"));
    }
    let chart = |title: &str, subtitle: &str, y: Axis, height: f64| {
        let x = Axis { range: Some((low, high)), ..Axis::linear(found.family().parameter()) };
        Chart { subtitle: subtitle.into(), size: (WIDTH, height), ..Chart::new(title, x, y) }
    };
    let key = "Proved. A full dot belongs to the set, and a hollow one does not.";
    let unmarked = Axis { ticks: Some(Vec::new()), ..Axis::default() };
    let top = chart(found.family().name(), key, unmarked, BAND * sets.len() as f64 + 6.0);
    let x = top.scales().0;
    let bands = sets
        .iter()
        .enumerate()
        .map(|(k, (label, set))| band(k, label, set, |value| x.pixel(value)));
    let data: Json = sets.iter().map(|(label, set)| band_as_data(label, set)).collect();
    let mut charts = vec![Chart { background: (bands.collect(), json!({"bands": data})), ..top }];

    // The ends are among the points, so that a dip to zero shows.
    let mut places: Vec<f64> =
        (0..=SAMPLES).map(|k| low + (high - low) * f64::from(k) / f64::from(SAMPLES)).collect();
    places.extend(ends.iter().filter(|&&x| low < x && x < high));
    places.sort_by(f64::total_cmp);
    let curve = |colour: usize, f: &dyn Fn(&Number) -> Option<f64>| {
        let point = |&x: &f64| {
            (x, BigRational::from_float(x).and_then(|x| f(&x.into())).unwrap_or(f64::NAN))
        };
        work::within(BUDGET, "the plot", || Series {
            points: places.iter().map(point).collect(),
            colour,
            ..Series::default()
        })
    };
    let size = |x: Ball| x.midpoint().to_f64().map(f64::abs);
    if let Some([n, d]) = found.r.as_ref().filter(|[n, d]| n.degree() <= d.degree()) {
        let limit = n.coefficient(d.degree()).over(&d.leading());
        let y = Axis { range: Some((-0.1, 2.0)), ..Axis::linear("|r(∞)|") };
        let series = vec![curve(0, &|x| size(limit.at(x)?.enclose(64)))?];
        let subtitle = "A-stability needs at most 1, and L-stability needs 0.";
        charts.push(Chart { series, ..chart("Damping at infinity", subtitle, y, 150.0) });
    }
    if found.family().form().is_runge_kutta() || found.family().form().is_of_motion() {
        let order = found.usual().order() + 1;
        let series = curve(1, &|x| {
            let entries = found.sheet.map(|entry| entry.at(x).map(|x| x.enclose(128)));
            entries.iter().all(|(_, x)| x.is_some()).then_some(())?;
            let all = error_coefficients(
                &entries.map(|x| x.clone().unwrap_or_else(Ball::zero)),
                Goal::Step,
                order,
            );
            size(Ball::dot(all.iter().map(|(_, x)| (x, x)))).map(f64::sqrt)
        })?;
        // Zeros and poles would take all the room.
        let mut norms: Vec<f64> =
            series.points.iter().map(|point| point.1).filter(|&y| y > 0.0).collect();
        norms.sort_by(f64::total_cmp);
        let range = norms
            .get(norms.len() / 100)
            .map(|least| (least / 3.0, 3.0 * norms[norms.len() * 97 / 100]));
        let subtitle = format!("The 2-norm of the coefficients of order {order}.");
        let lower =
            chart("Principal error", &subtitle, Axis { range, ..Axis::logarithmic("norm") }, 150.0);
        charts.push(Chart { series: vec![series], ..lower });
    }
    Ok(charts)
}

fn colour(label: &str) -> &'static str {
    COLOURS[if label.contains('≥') { 2 } else { 0 }]
}

/// Each interval has its two ends, each with whether it belongs to the set.
fn band_as_data(label: &str, set: &[Interval]) -> Json {
    let end = |x: &Option<Value>, is_included: bool| (x.as_ref().map(Value::to_f64), is_included);
    let ends = |x: &Interval| [end(&x.low, x.includes_low), end(&x.high, x.includes_high)];
    json!({"label": label, "colour": colour(label), "intervals": set.iter().map(ends).collect::<Vec<_>>()})
}

fn band(row: usize, label: &str, set: &[Interval], pixel: impl Fn(f64) -> f64) -> String {
    let (y, colour) = (BAND * (row + 1) as f64 - 7.0, colour(label));
    let (label, none) = (escape::xml(label), if set.is_empty() { ": nowhere" } else { "" });
    let (mut lines, mut dots) = (
        format!("<text x=\"6\" y=\"{}\" font-size=\"11\">{label}{none}</text>\n", y - 9.0),
        String::new(),
    );
    for interval in set {
        let place = |end: &Option<Value>, far: f64| {
            end.as_ref().map_or(far, |x| pixel(x.to_f64())).clamp(-10.0, WIDTH + 10.0)
        };
        let (from, to) = (place(&interval.low, f64::MIN), place(&interval.high, f64::MAX));
        lines += &format!(
            "<path d=\"M{from:.1} {y}H{to:.1}\" stroke=\"{colour}\" stroke-width=\"5\"/>\n"
        );
        for (x, is_included) in [(from, interval.includes_low), (to, interval.includes_high)] {
            let fill = if is_included { colour } else { "#ffffff" };
            dots += &format!(
                "<circle cx=\"{x:.1}\" cy=\"{y}\" r=\"4\" fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"1.5\"/>\n"
            );
        }
    }
    lines + &dots
}
