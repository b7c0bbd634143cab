//! A study as a log-log plot.

use super::tables::title;
use crate::output::chart::{Axis, COLOURS, Chart, Figure, Line, Marker, Series};
use crate::problems::{Convergence, Row, Study};

const MARKERS: [Marker; 4] = [Marker::Circle, Marker::Triangle, Marker::Square, Marker::Cross];

/// A predicted slope runs this factor below its errors, so that both lines can be seen.
const OFFSET: f64 = 2.5;

/// The SVG of [`Figure::convergence`].
pub fn plot(study: &Study) -> String {
    Figure::convergence(study).svg()
}

impl Figure {
    /// The errors against the steps, each with its predicted slope beside it.
    pub fn convergence(study: &Study) -> Self {
        Self(vec![chart(study)])
    }
}

fn chart(study: &Study) -> Chart {
    let rows = || study.quantities.iter().flat_map(|quantity| &quantity.rows);
    let ticks =
        study.quantities.first().map(|q| q.rows.iter().map(|row| row.steps as f64).collect());
    let mut chart = Chart::new(
        &format!("{} on {}", study.method, study.problem),
        Axis { ticks, ..Axis::logarithmic("steps") },
        Axis::logarithmic(&format!("error (floating point, {})", study.precision)),
    );
    chart.subtitle.clone_from(&study.setup);
    for (colour, quantity) in study.quantities.iter().enumerate() {
        let marker = Some(MARKERS[colour % MARKERS.len()]);
        let points = |spoilt: bool| {
            let chosen = quantity.rows.iter().filter(|row| row.spoilt.is_some() == spoilt);
            chosen.map(|row| (row.steps as f64, row.error)).collect()
        };
        let plain = Series { colour, marker, ..Series::default() };
        chart.series.extend([
            Series { points: slope(quantity), line: Line::Dashed, marker: None, ..plain.clone() },
            Series { points: points(true), line: Line::None, faded: true, ..plain.clone() },
            Series { points: points(false), label: Some(label(quantity)), ..plain },
        ]);
    }
    let key = |label: &str| Series {
        label: Some(label.to_owned()),
        colour: COLOURS.len() - 1,
        ..Series::default()
    };
    if study.quantities.iter().any(|quantity| !slope(quantity).is_empty()) {
        chart.series.push(Series { line: Line::Dashed, ..key("predicted slope") });
    }
    if rows().any(|row| row.spoilt.is_some()) {
        let marker = Some(Marker::Circle);
        chart.series.push(Series {
            line: Line::None,
            marker,
            faded: true,
            ..key("too close to its floor")
        });
    }
    chart.series.retain(|series| series.label.is_some() || !series.points.is_empty());
    chart
}

fn label(quantity: &Convergence) -> String {
    let observed = quantity.observed.map_or("no rate".to_owned(), |rate| format!("{rate:.2}"));
    match &quantity.prediction.rate {
        Ok(rate) => format!("{}: {observed}, predicted {rate}", title(quantity)),
        Err(_) => format!("{}: {observed}, unpredicted", title(quantity)),
    }
}

/// The ends of a line with the predicted slope, along the unspoilt rows.
fn slope(quantity: &Convergence) -> Vec<(f64, f64)> {
    let unspoilt: Vec<&Row> = quantity.rows.iter().filter(|row| row.spoilt.is_none()).collect();
    let (Some(rate), [first, .., last]) = (quantity.predicted(), &unspoilt[..]) else {
        return Vec::new();
    };
    let at = |steps: f64| (steps, last.error / OFFSET * (last.steps as f64 / steps).powf(rate));
    vec![at(first.steps as f64), at(last.steps as f64)]
}
