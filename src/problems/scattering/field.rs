//! The wave on a grid of pixels, at chosen times.

use rayon::prelude::*;

use super::equation::{Equation, Side};
use super::progress::Progress;
use super::retarded::Retarded;
use crate::error::{Error, Result};
use crate::numeric::Method;
use crate::problems::bem::{Point, Polygon};

const MOST_TIMES: usize = 60;
const MOST_PIXELS: usize = 2000;

/// The computed wave around a polygon.
///
/// For [`Side::Exterior`] it is the incident plus the scattered wave, and 0 in the obstacle. For
/// [`Side::Interior`] it is Sg − Dψ everywhere, which ought to vanish outside the polygon.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Field {
    /// The polygon.
    pub polygon: Polygon,
    /// The side on which the wave lives.
    pub side: Side,
    /// The pixels in a row.
    pub columns: usize,
    /// The rows of pixels.
    pub rows: usize,
    /// The top left corner of the grid.
    pub corner: Point,
    /// The side of a pixel.
    pub spacing: f64,
    /// The wave at each time.
    pub frames: Vec<Frame>,
}

/// The wave at one time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// The time.
    pub time: f64,
    /// The value at each of the [`Field::centres`].
    pub values: Vec<f64>,
}

impl Field {
    /// A grid with `pixels` along its longer side, and frames that have no values yet.
    pub(super) fn blank(
        polygon: &Polygon,
        side: Side,
        pixels: usize,
        times: &[f64],
        final_time: f64,
    ) -> Result<Self> {
        if pixels == 0 || times.is_empty() {
            return Err(Error::invalid("a picture needs at least one pixel and one time"));
        }
        if pixels > MOST_PIXELS || times.len() > MOST_TIMES {
            return Err(Error::limit(format!(
                "a picture may have {MOST_TIMES} times, and {MOST_PIXELS} pixels across"
            )));
        }
        if let Some(time) = times.iter().find(|&time| !(0.0..=final_time).contains(time)) {
            return Err(Error::invalid(format!(
                "the time {time} is not between 0 and {final_time}"
            )));
        }
        let ([left, right], [bottom, top]) =
            (polygon.extent([1.0, 0.0]), polygon.extent([0.0, 1.0]));
        let size = (right - left).max(top - bottom);
        let margin = if side == Side::Exterior { 2.0 } else { 0.25 * size };
        let spacing = (size + 2.0 * margin) / pixels as f64;
        let count = |length: f64| (((length + 2.0 * margin) / spacing).round() as usize).max(1);
        let (columns, rows) = (count(right - left), count(top - bottom));
        let (width, height) = (columns as f64 * spacing, rows as f64 * spacing);
        let corner = [0.5 * (left + right - width), 0.5 * (bottom + top + height)];
        let frames = times.iter().map(|&time| Frame { time, values: Vec::new() }).collect();
        Ok(Self { polygon: polygon.clone(), side, columns, rows, corner, spacing, frames })
    }

    /// The centres of the pixels, row by row from the top.
    pub fn centres(&self) -> impl Iterator<Item = Point> {
        let offset = |i: usize| (i as f64 + 0.5) * self.spacing;
        let centre = move |at| {
            [self.corner[0] + offset(at % self.columns), self.corner[1] - offset(at / self.columns)]
        };
        (0..self.rows * self.columns).map(centre)
    }

    pub(super) fn fill(
        &mut self,
        equation: &Equation,
        method: &Method<f64>,
        steps: usize,
        report: &(dyn Fn(f64) + Sync),
    ) -> Result<()> {
        let quadrature = equation.quadrature(method, steps)?;
        let first_half = |share| report(0.5 * share);
        let progress = Progress::new(quadrature.frequencies().count(), &first_half);
        let densities = equation.solve(method, &quadrature, &progress)?;
        let farthest = self.spacing * (self.columns as f64 + 1.0).hypot(self.rows as f64 + 1.0);
        let retarded = Retarded::new(equation, method, &quadrature, &densities, farthest)?;
        let centres: Vec<_> = self.centres().collect();
        let second_half = |share| report(0.5 + 0.5 * share);
        let progress = Progress::new(self.frames.len(), &second_half);
        for Frame { time, values } in &mut self.frames {
            let potential = retarded.at(*time);
            let wave = |&x: &Point| match self.side {
                Side::Interior => potential.value(x),
                Side::Exterior if self.polygon.contains(x) => 0.0,
                Side::Exterior => potential.value(x) + equation.pulse.value(x, *time),
            };
            *values = centres.par_iter().map(wave).collect();
            progress.advance();
        }
        Ok(())
    }
}
