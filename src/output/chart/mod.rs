//! Small SVG charts. They use no ids, scripts or style sheets, so a page can hold any number.

mod axis;
mod figure;
mod series;

pub(crate) use axis::{Axis, Scale};
pub use figure::Figure;
pub(crate) use series::{COLOURS, Line, Marker, Series};

use super::escape;

/// The margins around the plot area, in pixels; the legend adds to the lower one.
const LEFT: f64 = 70.0;
const RIGHT: f64 = 24.0;
const TOP: f64 = 58.0;
const BOTTOM: f64 = 52.0;
const LEGEND_ROW: f64 = 20.0;

/// A generous width of a character, as a share of the font size.
const CHARACTER: f64 = 0.55;

/// All text is plain, and is escaped when it is written.
#[derive(Clone, Debug)]
pub(crate) struct Chart {
    pub title: String,
    pub subtitle: String,
    pub x: Axis,
    pub y: Axis,
    /// The width and the height of the plot area, in pixels.
    pub size: (f64, f64),
    pub series: Vec<Series>,
    /// What lies behind the series: as SVG elements in the pixels of [`Self::scales`], and as data.
    pub background: (String, serde_json::Value),
}

impl Chart {
    pub fn new(title: &str, x: Axis, y: Axis) -> Self {
        let (title, subtitle) = (title.to_owned(), String::new());
        Self {
            title,
            subtitle,
            x,
            y,
            size: (560.0, 380.0),
            series: Vec::new(),
            background: Default::default(),
        }
    }

    /// The maps from data to the pixels of the plot area.
    pub fn scales(&self) -> (Scale, Scale) {
        let points = || self.series.iter().flat_map(|series| &series.points);
        (
            self.x.scale(points().map(|point| point.0), (0.0, self.size.0)),
            self.y.scale(points().map(|point| point.1), (self.size.1, 0.0)),
        )
    }

    fn svg(&self) -> String {
        let ((w, h), (x, y), (background, _)) = (self.size, self.scales(), &self.background);
        let (legend, legend_height) = self.legend();
        let (width, height) = (LEFT + w + RIGHT, TOP + h + BOTTOM + legend_height);
        let (grid, tick_labels) = self.ticks(x, y);
        let mut curves = String::new();
        for series in &self.series {
            let pixels: Vec<_> =
                series.points.iter().map(|p| (x.pixel(p.0), y.pixel(p.1))).collect();
            curves += &(series.draw_line(&pixels) + &series.draw_markers(&pixels));
        }
        let name = escape::xml(&self.title);
        let (title, subtitle) =
            (fitted(&self.title, w, 15.0), fitted(&self.subtitle, w + RIGHT, 11.0));
        let (x_label, y_label) = (fitted(&self.x.label, w, 12.0), fitted(&self.y.label, h, 12.0));
        let (centre, middle, below) = (w / 2.0, -h / 2.0, h + 38.0);
        // The inner <svg> clips what leaves the plot area.
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="sans-serif" font-size="12" fill="#222222">
<title>{name}</title>
<rect width="{width}" height="{height}" fill="#ffffff"/>
<g transform="translate({LEFT} {TOP})">
<text y="-32" font-size="15" font-weight="bold">{title}</text>
<text y="-13" font-size="11" fill="#555555">{subtitle}</text>
<svg width="{w}" height="{h}">
{background}<path d="{grid}" stroke="#000000" stroke-opacity="0.1"/>
{curves}</svg>
<rect width="{w}" height="{h}" fill="none" stroke="#555555"/>
{tick_labels}<text x="{centre}" y="{below}" text-anchor="middle">{x_label}</text>
<text transform="rotate(-90)" x="{middle}" y="-52" text-anchor="middle">{y_label}</text>
{legend}</g>
</svg>
"##
        )
    }

    /// The path of the grid, and the labels of the ticks.
    fn ticks(&self, x: Scale, y: Scale) -> (String, String) {
        let (w, h) = self.size;
        let (mut grid, mut labels) = (String::new(), String::new());
        let mut last = f64::NEG_INFINITY;
        for (pixel, text) in self.x.marks(x) {
            grid += &format!("M{pixel:.1} 0v{h}");
            // Given ticks may lie too close for all their labels.
            if pixel - last >= 36.0 {
                let place = format!("x=\"{pixel:.1}\" y=\"{}\"", h + 18.0);
                labels += &format!("<text {place} text-anchor=\"middle\">{text}</text>\n");
                last = pixel;
            }
        }
        for (pixel, text) in self.y.marks(y) {
            grid += &format!("M0 {pixel:.1}h{w}");
            let place = format!("x=\"-7\" y=\"{:.1}\"", pixel + 4.0);
            labels += &format!("<text {place} text-anchor=\"end\">{text}</text>\n");
        }
        (grid, labels)
    }

    /// The legend, in as many columns as fit under the plot, and its height.
    fn legend(&self) -> (String, f64) {
        const SAMPLE: f64 = 34.0;
        let entries: Vec<_> =
            self.series.iter().filter_map(|s| Some((s, s.label.as_ref()?))).collect();
        let longest = entries.iter().map(|entry| entry.1.chars().count()).max().unwrap_or(0);
        let columns =
            ((self.size.0 / (SAMPLE + 12.0 * CHARACTER * longest as f64)) as usize).max(1);
        let width = self.size.0 / columns as f64;
        let mut legend = String::new();
        for (i, (series, label)) in entries.iter().enumerate() {
            let x = (i % columns) as f64 * width;
            let y = self.size.1 + BOTTOM + 8.0 + (i / columns) as f64 * LEGEND_ROW;
            legend += &series.draw_line(&[(x, y), (x + 26.0, y)]);
            legend += &series.draw_markers(&[(x + 13.0, y)]);
            let label = fitted(label, width - SAMPLE, 12.0);
            legend += &format!("<text x=\"{:.1}\" y=\"{}\">{label}</text>\n", x + SAMPLE, y + 4.0);
        }
        (legend, entries.len().div_ceil(columns) as f64 * LEGEND_ROW + 4.0)
    }
}

/// Escaped text, cut short if it would be wider than `width`.
fn fitted(text: &str, width: f64, font_size: f64) -> String {
    let room = (width / (CHARACTER * font_size)).round() as usize;
    if text.chars().count() <= room {
        return escape::xml(text);
    }
    escape::xml(&text.chars().take(room.saturating_sub(1)).chain(['…']).collect::<String>())
}
