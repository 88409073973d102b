//! Layers made of columns of numbers. Columns of unequal length are cut to the shortest.

use super::{ends_of, exists};
use crate::label::Label;
use crate::style::{Colour, Dash, Marker};

/// More markers than this overlap and swell a vector file, so they become dots in an image.
const MOST_MARKERS: usize = 1500;
/// The most turns that are counted across a panel: about what print can tell apart.
const MOST_TURNS: f64 = 300.0;

/// Which series a layer belongs to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Identity {
    pub label: Label,
    pub style: Option<usize>,
    pub colour: Option<Colour>,
    pub shade: Option<f64>,
}

macro_rules! identified {
    ($($kind:ident),*) => {$(
        impl $kind {
            /// Names it in the legend. Layers with one label have one style, in every panel.
            pub fn label(mut self, label: impl Into<Label>) -> Self {
                self.identity.label = label.into();
                self
            }

            /// Gives it the colour, dashes and marker of series `index`, counted from 0.
            pub fn style(mut self, index: usize) -> Self {
                self.identity.style = Some(index);
                self
            }

            /// Gives it a colour of its own.
            pub fn colour(mut self, colour: Colour) -> Self {
                self.identity.colour = Some(colour);
                self
            }

            /// Gives it the colour of a value on its panel's [colour bar](crate::Heatmap::key): for
            /// more series than a legend can name.
            pub fn shade(mut self, value: f64) -> Self {
                self.identity.shade = Some(value);
                self
            }
        }
    )*};
}
identified!(Line, Points, Band, Bars, Reference, Rug);

/// How a line gets from one point to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Join {
    #[default]
    Straight,
    Midway,
    Held,
}

/// A curve through points in the order given, broken where a value is not finite.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub(crate) x: Vec<f64>,
    pub(crate) y: Vec<f64>,
    pub(crate) identity: Identity,
    pub(crate) join: Join,
    pub(crate) dash: Option<Dash>,
    pub(crate) stable: Option<Vec<bool>>,
    pub(crate) thin: bool,
    pub(crate) marked: bool,
}

impl Line {
    /// A line through these points.
    pub fn new(x: impl Into<Vec<f64>>, y: impl Into<Vec<f64>>) -> Self {
        Self {
            x: x.into(),
            y: y.into(),
            ..Self::default()
        }
    }

    /// Draws steps that change midway between points: for counts over a parameter.
    pub fn steps(mut self) -> Self {
        self.join = Join::Midway;
        self
    }

    /// Draws steps that hold each value until the next point: for controls over time.
    pub fn held(mut self) -> Self {
        self.join = Join::Held;
        self
    }

    /// Sets the dashes, in place of those of its series.
    pub fn dash(mut self, dash: Dash) -> Self {
        self.dash = Some(dash);
        self
    }

    /// Draws it solid from each stable point to the next point and dashed from the others, and
    /// says so in the legend.
    pub fn stability(mut self, stable: impl Into<Vec<bool>>) -> Self {
        self.stable = Some(stable.into());
        self.dash(Dash::Solid)
    }

    /// Draws it at half the width.
    pub fn thin(mut self) -> Self {
        self.thin = true;
        self
    }

    /// Marks each point.
    pub fn marked(mut self) -> Self {
        self.marked = true;
        self
    }

    /// Its lowest and highest value.
    pub(crate) fn ends(&self) -> Option<(f64, f64)> {
        ends_of(&self.y)
    }

    /// How often it turns on its way across the panel; 0 if it ever goes back.
    /// A turn counts if it is visible on an axis that spans `height` or more.
    pub(crate) fn turns(&self, height: f64) -> usize {
        let ([start, .., end], true) = (&self.x[..], self.x.is_sorted()) else {
            return 0;
        };
        let (low, high) = self.ends().unwrap_or_default();
        let least = (0.02 * (high - low))
            .max(0.005 * height)
            .max(1e-6 * high.abs());
        let (mut turns, mut rises, mut peak, mut counted) = (0, true, f64::NEG_INFINITY, *start);
        for (&x, &y) in self.x.iter().zip(&self.y).filter(|point| exists(*point.1)) {
            let back = if rises { peak - y } else { y - peak };
            if back > least {
                (rises, peak) = (!rises, y);
                // A short burst is no reason to change the whole line.
                if x - counted > (end - start) / MOST_TURNS {
                    (turns, counted) = (turns + 1, x);
                }
            } else if back < 0.0 {
                peak = y;
            }
        }
        turns
    }

    /// Whether it turns at most of its points. The dots of a slower swing would weave false curves.
    pub(crate) fn zigzags(&self) -> bool {
        let turns = self.y.windows(3).filter(|y| (y[0] < y[1]) != (y[1] < y[2]));
        2 * turns.count() > self.y.len()
    }

    /// Its points alone, in the same series.
    pub(crate) fn into_dots(mut self) -> Points {
        // Close dots look like several lines, so a legend has to say what they are.
        if self.identity.label.is_empty() {
            self.identity.label = "steps, not joined".into();
        }
        Points {
            identity: self.identity,
            ..Points::new(self.x, self.y).dense()
        }
    }

    /// The sum of its rises and falls.
    pub(crate) fn travel(&self) -> f64 {
        let steps = self.y.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        steps.filter(|&step| exists(step)).sum()
    }
}

/// Markers. Thousands of them become small dots in one embedded image.
#[derive(Clone, Debug, Default)]
pub struct Points {
    pub(crate) x: Vec<f64>,
    pub(crate) y: Vec<f64>,
    pub(crate) identity: Identity,
    pub(crate) marker: Option<Marker>,
    pub(crate) open: bool,
    pub(crate) tags: Vec<Label>,
    pub(crate) errors: Vec<(f64, f64)>,
    dense: bool,
}

impl Points {
    /// A marker at each of these points.
    pub fn new(x: impl Into<Vec<f64>>, y: impl Into<Vec<f64>>) -> Self {
        Self {
            x: x.into(),
            y: y.into(),
            ..Self::default()
        }
    }

    /// Points that are only an entry of the legend, to say what the error bars of the others are.
    pub fn key() -> Self {
        Self::default().errors(&[0.0], &[0.0])
    }

    /// Sets the shape, in place of that of its series.
    pub fn marker(mut self, marker: Marker) -> Self {
        self.marker = Some(marker);
        self
    }

    /// Leaves the markers white inside.
    pub fn open(mut self) -> Self {
        self.open = true;
        self
    }

    /// Writes a short text beside each point, where there is most room.
    pub fn tags<L: Into<Label>>(mut self, tags: impl IntoIterator<Item = L>) -> Self {
        self.tags = tags.into_iter().map(Into::into).collect();
        self
    }

    /// Adds a vertical error bar to each point, by its two ends.
    pub fn errors(mut self, lower: &[f64], upper: &[f64]) -> Self {
        self.errors = ends(lower, upper);
        self
    }

    /// Draws small dots however few they are: for orbit diagrams.
    pub fn dense(mut self) -> Self {
        self.dense = true;
        self
    }

    pub(crate) fn is_dense(&self) -> bool {
        self.dense || self.x.len() > MOST_MARKERS
    }
}

/// The area between two curves, in a pale shade of its series' colour.
#[derive(Clone, Debug)]
pub struct Band {
    pub(crate) x: Vec<f64>,
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
    pub(crate) inner: bool,
    pub(crate) identity: Identity,
}

impl Band {
    /// A band from `lower` to `upper` at each `x`.
    pub fn new(
        x: impl Into<Vec<f64>>,
        lower: impl Into<Vec<f64>>,
        upper: impl Into<Vec<f64>>,
    ) -> Self {
        Self {
            x: x.into(),
            lower: lower.into(),
            upper: upper.into(),
            inner: false,
            identity: Identity::default(),
        }
    }

    /// A band that is only an entry of the legend, to say what the other bands are.
    pub fn key() -> Self {
        Self::new([], [], [])
    }

    /// Says that it lies within another band, as in a fan. Its key then has the shade of both.
    pub fn inner(mut self) -> Self {
        self.inner = true;
        self
    }
}

/// One bar for each name of an [`Axis::categories`](crate::Axis::categories); the bars lie down if
/// that axis is the vertical one. Several such layers in a panel form groups.
#[derive(Clone, Debug)]
pub struct Bars {
    pub(crate) values: Vec<f64>,
    pub(crate) errors: Vec<(f64, f64)>,
    pub(crate) identity: Identity,
}

impl Bars {
    /// Bars from zero to these values.
    pub fn new(values: impl Into<Vec<f64>>) -> Self {
        Self {
            values: values.into(),
            errors: Vec::new(),
            identity: Identity::default(),
        }
    }

    /// Adds an error bar to each bar, by its two ends.
    pub fn errors(mut self, lower: &[f64], upper: &[f64]) -> Self {
        self.errors = ends(lower, upper);
        self
    }
}

fn ends(lower: &[f64], upper: &[f64]) -> Vec<(f64, f64)> {
    lower.iter().copied().zip(upper.iter().copied()).collect()
}

/// A thin dark line across the panel, such as a threshold.
#[derive(Clone, Debug)]
pub struct Reference {
    pub(crate) at: f64,
    pub(crate) vertical: bool,
    pub(crate) identity: Identity,
}

impl Reference {
    /// A line at the height `y`.
    pub fn horizontal(y: f64) -> Self {
        Self {
            at: y,
            vertical: false,
            identity: Identity::default(),
        }
    }

    /// A line at the position `x`.
    pub fn vertical(x: f64) -> Self {
        Self {
            vertical: true,
            ..Self::horizontal(x)
        }
    }
}

/// Ticks in a strip of their own along the top of the panel, such as the times of treatments.
#[derive(Clone, Debug)]
pub struct Rug {
    pub(crate) at: Vec<f64>,
    pub(crate) identity: Identity,
}

impl Rug {
    /// A tick at each `x`.
    pub fn new(x: impl Into<Vec<f64>>) -> Self {
        Self {
            at: x.into(),
            identity: Identity::default(),
        }
    }
}
