//! A curve or a set of points, and how it looks.

/// Okabe and Ito's colours, which stay apart for colour-blind readers, and a grey.
pub(crate) const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Line {
    #[default]
    Solid,
    Dashed,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marker {
    Circle,
    #[cfg_attr(not(feature = "numerics"), expect(dead_code))]
    Triangle,
    Square,
    Cross,
}

/// A point that an axis has no place for, such as NaN, is left out and breaks the line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Series {
    /// The entry in the legend, if there is to be one.
    pub label: Option<String>,
    pub points: Vec<(f64, f64)>,
    /// An index into [`COLOURS`], which wraps round.
    pub colour: usize,
    pub line: Line,
    pub marker: Option<Marker>,
    /// Whether the markers are faint outlines.
    pub faded: bool,
}

/// Renderers lose precision on coordinates far outside the picture.
const FAR: f64 = 1e5;

impl Series {
    /// The line through some pixels.
    pub(super) fn draw_line(&self, pixels: &[(f64, f64)]) -> String {
        let style = match self.line {
            Line::Solid => r#"stroke-width="1.8""#,
            Line::Dashed => r#"stroke-width="1.2" stroke-dasharray="5 4""#,
            Line::None => return String::new(),
        };
        let mut path = String::new();
        for run in pixels.split(|&pixel| !is_drawable(pixel)) {
            for (i, (x, y)) in run.iter().enumerate() {
                let (x, y) = (x.clamp(-FAR, FAR), y.clamp(-FAR, FAR));
                path += &format!("{}{x:.1} {y:.1}", if i == 0 { 'M' } else { 'L' });
            }
        }
        format!("<path d=\"{path}\" fill=\"none\" stroke=\"{}\" {style}/>\n", self.stroke())
    }

    /// The markers at some pixels.
    pub(super) fn draw_markers(&self, pixels: &[(f64, f64)]) -> String {
        let outline = match self.marker {
            Some(Marker::Circle) => "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0z",
            Some(Marker::Triangle) => "m0-4.2l4 7h-8z",
            Some(Marker::Square) => "m-4-4h8v8h-8z",
            Some(Marker::Cross) => "m-4-4l8 8m0-8l-8 8",
            None => return String::new(),
        };
        let drawable = pixels.iter().filter(|&&pixel| is_drawable(pixel));
        let path: String = drawable.map(|(x, y)| format!("M{x:.1} {y:.1}{outline}")).collect();
        let stroke = self.stroke();
        // Squares stay open, so that a series that coincides with another can be seen in them.
        let fill = if self.faded || self.marker == Some(Marker::Square) { "none" } else { stroke };
        let opacity = if self.faded { 0.45 } else { 1.0 };
        format!(
            "<path d=\"{path}\" fill=\"{fill}\" stroke=\"{stroke}\" stroke-width=\"1.5\" \
             opacity=\"{opacity}\"/>\n"
        )
    }

    pub(super) fn stroke(&self) -> &'static str {
        COLOURS[self.colour % COLOURS.len()]
    }
}

fn is_drawable((x, y): (f64, f64)) -> bool {
    x.is_finite() && y.is_finite()
}
