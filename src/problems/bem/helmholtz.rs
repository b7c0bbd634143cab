//! Assembly at many frequencies: congruent panel pairs share their integrals, and frequencies of
//! like size share their moments.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use num_complex::Complex64;

use super::geometry::Segment;
use super::kernel::{self, DECAY};
use super::moments::{Blocks, Moments, Pair, Resolution};
use super::operators::{Operators, Placement};
use super::space::Space;
use crate::error::{Error, Result};

const MOST_BYTES: usize = 2 << 30;

/// Assembles the boundary integral operators on a [`Space`], at any frequency.
///
/// It keeps what does not depend on the frequency, so make one and share it between threads.
/// Entries are accurate to about 1e-12 of the largest: the quadrature follows |s|.
pub struct Helmholtz<'a> {
    space: &'a Space,
    classes: Vec<Class>,
    /// One for each pair of panels i ≤ j.
    placements: Vec<Placement>,
    bytes: AtomicUsize,
}

/// Moments that the first thread to need them computes.
type Slot = (Resolution, Arc<OnceLock<Moments>>);

/// Panel pairs that a rigid motion or a reflection maps onto each other.
struct Class {
    pair: Pair,
    moments: Mutex<Vec<Slot>>,
}

impl<'a> Helmholtz<'a> {
    /// Sorts the pairs of panels into congruence classes. Integrals are taken when first needed.
    pub fn new(space: &'a Space) -> Self {
        let panels = space.panels();
        let (mut classes, mut placements) = (Vec::new(), Vec::new());
        let mut known = HashMap::new();
        for j in 0..panels.len() {
            for i in 0..=j {
                let views = [(i, j), (j, i)].map(|(x, y)| {
                    let mirrored = in_own_frame(mirror(panels[x]), mirror(panels[y]));
                    [(in_own_frame(panels[x], panels[y]), x, y, false), (mirrored, x, y, true)]
                });
                let first = views.into_iter().flatten().min_by_key(|view| shape(view.0));
                let (pair, x, y, is_mirrored) = first.expect("there are four views");
                let class = *known.entry(shape(pair)).or_insert_with(|| {
                    classes.push(Class { pair, moments: Mutex::default() });
                    classes.len() - 1
                });
                placements.push(Placement { x, y, class, is_mirrored });
            }
        }
        Self { space, classes, placements, bytes: AtomicUsize::new(0) }
    }

    /// The operators V(s), K(s), Kᵗ(s) and W(s).
    ///
    /// # Errors
    ///
    /// If Re s ≤ 0; past a limit if the kernel turns through more than 4096 radians along a panel
    /// before it decays, or if the stored integrals would take more than 2 GiB.
    pub fn at(&self, s: Complex64) -> Result<Operators<'_>> {
        let blocks = self.classes.iter().zip(self.reserve(s)?).map(|(class, wanted)| {
            let Some((resolution, moments)) = wanted else { return Ok(Blocks::new()) };
            moments.get_or_init(|| Moments::new(class.pair, self.space.degree(), resolution)).at(s)
        });
        Ok(Operators::new(self.space, s, &self.placements, blocks.collect::<Result<_>>()?))
    }

    /// Refuses now, and quickly, what [`Helmholtz::at`] would refuse later.
    pub(crate) fn admit(&self, s: Complex64) -> Result<()> {
        self.reserve(s).map(drop)
    }

    /// Counts the memory for the moments of each class, but does not fill it.
    fn reserve(&self, s: Complex64) -> Result<Vec<Option<Slot>>> {
        kernel::check_frequency(s, self.space.longest_panel())?;
        self.classes.iter().map(|class| self.slot(class, s)).collect()
    }

    /// None if the kernel decays before it crosses the gap.
    fn slot(&self, class: &Class, s: Complex64) -> Result<Option<Slot>> {
        let Pair(x, y) = class.pair;
        if x.gap(&y) * s.re >= DECAY {
            return Ok(None);
        }
        let round_up = |value: f64| value.log2().ceil().exp2();
        let resolution = Resolution {
            // Below this band the singularity sets the cost, and a coarser table would save little.
            band: round_up(s.norm().max(8.0 / x.length().max(y.length()))),
            reach: round_up(DECAY / s.re).min(x.span(&y)),
        };
        let mut moments = class.moments.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = moments.iter().find(|(known, _)| *known == resolution) {
            return Ok(Some(found.clone()));
        }
        let bytes = class.pair.bytes(self.space.degree(), resolution);
        if self.bytes.fetch_add(bytes, Ordering::Relaxed) + bytes > MOST_BYTES {
            return Err(Error::limit(
                "the panel integrals need more than 2 GiB; take a lower degree, fewer panels or \
                 fewer steps",
            ));
        }
        moments.push((resolution, Arc::default()));
        Ok(moments.last().cloned())
    }
}

/// The pair, moved so that the first panel starts at the origin and runs along the first axis.
fn in_own_frame(x: Segment, y: Segment) -> Pair {
    let moved = |panel: Segment| Segment { start: x.local(panel.start), end: x.local(panel.end) };
    Pair(moved(x), moved(y))
}

/// The mirror image of a panel. It runs the other way, so that the domain stays on its left.
fn mirror(Segment { start, end }: Segment) -> Segment {
    Segment { start: [-end[0], end[1]], end: [-start[0], start[1]] }
}

/// Equal for pairs that agree to round-off.
fn shape(Pair(x, y): Pair) -> [i64; 5] {
    [x.end[0], y.start[0], y.start[1], y.end[0], y.end[1]].map(|v| (v * 2e13).round() as i64)
}
