//! Pictures of the stability function, and of the sets of a family, as SVG.
//! They are drawn in floating point and prove nothing.

mod contour;
mod function;
mod window;

use num_complex::Complex64;
use serde_json::json;

pub use super::chart::Figure;
use super::chart::{Axis, COLOURS, Chart, Line, Marker, Series};
pub use super::exploration::plot::parameter_bands;
use crate::analysis::findings::Findings;
use crate::error::Result;
use function::StabilityFunction;
use window::Window;

/// The side of a picture of the complex plane, in pixels.
const SIDE: f64 = 380.0;

/// The SVG of [`Figure::stability_region`].
///
/// # Errors
/// As that function.
pub fn stability_region(findings: &Findings) -> Result<String> {
    Ok(Figure::stability_region(findings)?.svg())
}

/// The SVG of [`Figure::order_star`].
///
/// # Errors
/// As that function.
pub fn order_star(findings: &Findings) -> Result<String> {
    Ok(Figure::order_star(findings)?.svg())
}

/// The SVG of [`Figure::imaginary_axis`].
///
/// # Errors
/// As that function.
pub fn imaginary_axis(methods: &[&Findings]) -> Result<String> {
    Ok(Figure::imaginary_axis(methods)?.svg())
}

impl Figure {
    /// The set |r(z)| ≤ 1, with the poles of r.
    ///
    /// # Errors
    /// If finding the roots of r outgrows the limit on work.
    pub fn stability_region(findings: &Findings) -> Result<Self> {
        let r = StabilityFunction::new(findings)?;
        let is_stable = |z| r.log_modulus(z) <= 0.0;
        Ok(plane(
            findings,
            "Stability region",
            "shaded: |r(z)| ≤ 1",
            &r,
            window::of_region(&r),
            0,
            is_stable,
        ))
    }

    /// The set |r(z)| > |e^z| (Wanner, Hairer and Nørsett). Order p shows as p + 1 fingers at 0.
    ///
    /// # Errors
    /// If finding the roots of r outgrows the limit on work.
    pub fn order_star(findings: &Findings) -> Result<Self> {
        let r = StabilityFunction::new(findings)?;
        let window = window::of_order_star(&r, findings.linear_order());
        let excess = r.excess_over_exponential(findings, window.radius);
        Ok(plane(findings, "Order star", "shaded: |r(z)| > |exp z|", &r, window, 1, |z| {
            excess(z) > 0.0
        }))
    }

    /// |r(it)| against t, with one curve for each method.
    ///
    /// # Errors
    /// If finding the roots of some r outgrows the limit on work.
    pub fn imaginary_axis(methods: &[&Findings]) -> Result<Self> {
        let x = Axis { range: Some((0.1, 1000.0)), ..Axis::logarithmic("t") };
        let mut chart = Chart::new(
            "Damping on the imaginary axis",
            x,
            Axis { range: Some((0.0, 1.3)), ..Axis::linear("|r(it)|") },
        );
        chart.subtitle =
            "A-stability needs |r(it)| ≤ 1, and Assumption 1.3 needs |r(it)| < 1".into();
        chart.size = (480.0, 260.0);
        for (colour, findings) in methods.iter().enumerate() {
            let r = StabilityFunction::new(findings)?;
            let times = (0..=600).map(|k| 10_f64.powf(f64::from(k) / 150.0 - 1.0));
            let points =
                times.map(|t| (t, r.log_modulus(Complex64::new(0.0, t)).exp().min(2.0))).collect();
            let line = if colour % 2 == 0 { Line::Solid } else { Line::Dashed };
            chart.series.push(Series {
                label: Some(findings.tableau.name().into()),
                points,
                colour,
                line,
                ..Series::default()
            });
        }
        Ok(Self(vec![chart]))
    }
}

fn plane(
    findings: &Findings,
    title: &str,
    key: &str,
    r: &StabilityFunction,
    window: Window,
    colour: usize,
    is_inside: impl Fn(Complex64) -> bool,
) -> Figure {
    let axis = |label: &str, center: f64| Axis {
        range: Some((center - window.radius, center + window.radius)),
        ..Axis::linear(label)
    };
    let mut chart = Chart::new(
        &format!("{title}: {}", findings.tableau.name()),
        axis("Re z", window.center),
        axis("Im z", 0.0),
    );
    (chart.subtitle, chart.size) = (key.into(), (SIDE, SIDE));
    for (label, roots, marker) in
        [("poles", &r.poles, Marker::Cross), ("zeros", &r.zeros, Marker::Circle)]
    {
        let points: Vec<(f64, f64)> = roots.iter().map(|z| (z.re, z.im)).collect();
        let label = (!points.is_empty()).then(|| label.into());
        let faded = marker == Marker::Circle;
        chart.series.push(Series {
            label,
            points,
            colour: if faded { 6 } else { 1 },
            line: Line::None,
            marker: Some(marker),
            faded,
        });
    }
    let at_pixel = |x: f64, y: f64| {
        window.center + Complex64::new(2.0 * x / SIDE - 1.0, 1.0 - 2.0 * y / SIDE) * window.radius
    };
    let loops = contour::loops(SIDE, |x, y| is_inside(at_pixel(x, y)));
    let in_plane = |pixels: &Vec<(f64, f64)>| {
        pixels.iter().map(|&(x, y)| at_pixel(x, y)).map(|z| (z.re, z.im)).collect()
    };
    let (outline, shaded): (_, Vec<Vec<_>>) =
        (contour::path(&loops), loops.iter().map(in_plane).collect());
    let (x, y) = chart.scales();
    let (paint, axes) = (
        COLOURS[2 * colour],
        format!("M{:.1} 0v{SIDE}M0 {:.1}h{SIDE}", x.pixel(0.0), y.pixel(0.0)),
    );
    let svg = format!(
        "<path d=\"{axes}\" stroke=\"#888888\"/>\n\
         <path d=\"{outline}\" fill-rule=\"evenodd\" fill=\"{paint}\" fill-opacity=\"0.22\" stroke=\"{paint}\" stroke-linejoin=\"round\"/>\n"
    );
    chart.background = (svg, json!({"shaded": shaded, "colour": paint}));
    Figure(vec![chart])
}
