//! An axis: its range and its ticks.

/// About as many ticks as an axis gets.
const TICKS: f64 = 7.0;

/// What a chart is told about one of its axes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Axis {
    pub label: String,
    pub logarithmic: bool,
    /// By default, that of the data with a margin.
    pub range: Option<(f64, f64)>,
    /// By default, round numbers.
    pub ticks: Option<Vec<f64>>,
}

/// An axis that is laid along a stretch of pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    logarithmic: bool,
    /// The ends of the range, or their logarithms.
    low: f64,
    high: f64,
    pixels: (f64, f64),
}

impl Axis {
    pub fn linear(label: &str) -> Self {
        Self { label: label.to_owned(), ..Self::default() }
    }

    pub fn logarithmic(label: &str) -> Self {
        Self { logarithmic: true, ..Self::linear(label) }
    }

    pub(super) fn scale(&self, data: impl Iterator<Item = f64>, pixels: (f64, f64)) -> Scale {
        let mut scale = Scale { logarithmic: self.logarithmic, low: 0.0, high: 1.0, pixels };
        let (values, margin): (Vec<f64>, _) = match self.range {
            Some((low, high)) => (vec![low, high], 0.0),
            None => (data.collect(), 0.05),
        };
        let places = values.iter().map(|&x| scale.place(x)).filter(|x| x.is_finite());
        if let Some((low, high)) =
            places.map(|x| (x, x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        {
            let margin = if high > low { margin * (high - low) } else { 0.6 };
            (scale.low, scale.high) = (low - margin, high + margin);
        }
        scale
    }

    /// The pixel and the SVG text of each tick.
    pub(super) fn marks(&self, scale: Scale) -> Vec<(f64, String)> {
        let ticks = match &self.ticks {
            Some(ticks) => ticks.iter().map(|&x| (x, number(x))).collect(),
            None if self.logarithmic && scale.high - scale.low > 2.0 => decades(scale),
            None if self.logarithmic && scale.high - scale.low > 0.8 => {
                let within = |decade: f64| [1.0, 2.0, 5.0].map(|x| x * 10f64.powf(decade));
                multiples(1.0, scale.low, scale.high)
                    .flat_map(within)
                    .map(|x| (x, number(x)))
                    .collect()
            }
            None if self.logarithmic => {
                round_numbers(10f64.powf(scale.low), 10f64.powf(scale.high))
            }
            None => round_numbers(scale.low, scale.high),
        };
        let slack = 1e-9 * (scale.high - scale.low);
        let inside = |x: f64| (scale.low - slack..=scale.high + slack).contains(&scale.place(x));
        ticks
            .into_iter()
            .filter(|tick| inside(tick.0))
            .map(|(x, text)| (scale.pixel(x), text))
            .collect()
    }
}

impl Scale {
    fn place(self, value: f64) -> f64 {
        if self.logarithmic { value.log10() } else { value }
    }

    /// The values at its two ends.
    pub(super) fn range(self) -> [f64; 2] {
        [self.low, self.high].map(|end| if self.logarithmic { 10f64.powf(end) } else { end })
    }

    /// Where a value is drawn; not finite if the axis has no place for it.
    pub fn pixel(self, value: f64) -> f64 {
        let share = (self.place(value) - self.low) / (self.high - self.low);
        self.pixels.0 + share * (self.pixels.1 - self.pixels.0)
    }
}

fn decades(scale: Scale) -> Vec<(f64, String)> {
    let stride = ((scale.high - scale.low) / (TICKS + 3.0)).ceil();
    let tick = |exponent: f64| {
        let raised = format!("<tspan dy=\"-5\" font-size=\"9\">{}</tspan>", number(exponent));
        (10f64.powf(exponent), format!("10{raised}"))
    };
    multiples(stride, scale.low, scale.high).map(tick).collect()
}

/// Multiples of 1, 2 or 5 times a power of ten.
fn round_numbers(low: f64, high: f64) -> Vec<(f64, String)> {
    let least = (high - low) / TICKS;
    let unit = 10f64.powf(least.log10().floor());
    let stride = unit * [1.0, 2.0, 5.0].into_iter().find(|x| x * unit >= least).unwrap_or(10.0);
    multiples(stride, low, high).map(|x| (x, number(x))).collect()
}

fn multiples(stride: f64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    let first = (low / stride).floor();
    (0..20).map(move |i| (first + f64::from(i)) * stride).take_while(move |&x| x < high + stride)
}

/// Short, and free of the noise of binary fractions.
fn number(x: f64) -> String {
    let x = format!("{x:.9e}").parse().unwrap_or(x) + 0.0;
    let plain = x == 0.0 || (1e-3..1e7).contains(&x.abs());
    if plain { format!("{x}") } else { format!("{x:e}") }.replace('-', "−")
}
