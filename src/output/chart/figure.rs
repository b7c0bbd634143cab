//! A whole picture, as SVG or as data for another plotting library.

use serde_json::{Value as Json, json};

use super::{Axis, BOTTOM, Chart, LEFT, RIGHT, Scale, Series, TOP};

/// One or more charts. They are drawn in floating point, and prove nothing.
#[derive(Clone, Debug)]
pub struct Figure(pub(crate) Vec<Chart>);

impl Figure {
    /// A complete SVG file, which can also stand inside HTML. Several charts stand one below the other.
    pub fn svg(&self) -> String {
        if let [only] = &self.0[..] {
            return only.svg();
        }
        let (mut body, mut width, mut height) = (String::new(), 0.0_f64, 0.0);
        for chart in &self.0 {
            body += &format!("<g transform=\"translate(0 {height})\">\n{}</g>\n", chart.svg());
            (width, height) =
                (width.max(LEFT + chart.size.0 + RIGHT), height + TOP + chart.size.1 + BOTTOM);
        }
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n{body}</svg>\n"
        )
    }

    /// A list with the titles, the axes, the series and the background of each chart, in the units
    /// of the data. A number that is not finite is null.
    pub fn json(&self) -> String {
        self.0.iter().map(chart).collect::<Json>().to_string()
    }
}

fn chart(chart: &Chart) -> Json {
    let axis = |axis: &Axis, scale: Scale| json!({"label": axis.label, "logarithmic": axis.logarithmic, "range": scale.range(), "ticks": axis.ticks});
    let series = |series: &Series| {
        json!({
            "label": series.label,
            "points": series.points,
            "colour": series.stroke(),
            "line": format!("{:?}", series.line),
            "marker": series.marker.map(|marker| format!("{marker:?}")),
            "faded": series.faded,
        })
    };
    let (x, y) = chart.scales();
    json!({
        "title": chart.title,
        "subtitle": chart.subtitle,
        "size": chart.size,
        "x": axis(&chart.x, x),
        "y": axis(&chart.y, y),
        "series": chart.series.iter().map(series).collect::<Json>(),
        "background": chart.background.1,
    })
}
