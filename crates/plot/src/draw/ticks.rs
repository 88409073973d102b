//! Round ticks whose labels do not touch.
//!
//! Plotters' own ticks take no account of their labels' width, and fail on ranges below 1e-16,
//! which a population near extinction reaches.

use super::scale::Scale;
use crate::axis::Axis;
use crate::dates::Dates;
use crate::label::{Label, TextSize};

/// More numbers than this clutter an axis.
const MOST_NUMBERS: usize = 9;
/// The gaps between numbers, in ems, that look airy and that can just be read.
const AIRY: f64 = 1.5;
const TIGHT: f64 = 0.4;

#[derive(Clone, Debug)]
pub(super) struct Tick {
    /// Its place along the axis, from 0 to 1.
    pub share: f64,
    /// The lines of its label: none for a minor tick.
    pub lines: Vec<Label>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Ticks {
    pub marks: Vec<Tick>,
    /// Whether the labels read upward, as long names under a horizontal axis must.
    pub turned: bool,
}

/// The room that an axis has for its labels.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub length: f64,
    pub vertical: bool,
    pub size: TextSize,
}

impl Room {
    /// Whether neighbours are at least `gap` ems apart.
    fn holds(self, ticks: &[Tick], gap: f64) -> bool {
        let reach = |tick: &Tick| match self.vertical {
            true => self.size.base * tick.lines.len().max(1) as f64 / 2.0,
            false => tick.width(self.size) / 2.0,
        };
        ticks.windows(2).all(|pair| {
            let distance = (pair[1].share - pair[0].share).abs() * self.length;
            distance >= reach(&pair[0]) + reach(&pair[1]) + gap * self.size.base
        })
    }

    /// The first choice that is airy; but a tight one rather than an axis with under three numbers.
    fn choose(self, choices: impl Iterator<Item = Vec<Tick>>) -> Vec<Tick> {
        let mut tight = None;
        for ticks in choices.filter(|ticks| ticks.len() <= MOST_NUMBERS) {
            if self.holds(&ticks, AIRY) {
                return tight.filter(|_| ticks.len() < 3).unwrap_or(ticks);
            }
            if self.holds(&ticks, TIGHT) {
                tight = Some(ticks);
            }
        }
        tight.unwrap_or_default()
    }
}

impl Tick {
    pub fn width(&self, size: TextSize) -> f64 {
        self.lines
            .iter()
            .map(|line| line.width(size))
            .fold(0.0, f64::max)
    }
}

impl Ticks {
    pub fn new(axis: &Axis, scale: &Scale, room: Room) -> Self {
        if !axis.categories.is_empty() {
            return named(&axis.categories, scale, room);
        }
        let on_dates = axis.dates.map(|dates| dated(dates, scale, room));
        // Beyond the calendar's range there are only numbers.
        if let Some(marks) = on_dates.filter(|marks| !marks.is_empty()) {
            return Self {
                marks,
                turned: false,
            };
        }
        let marks = match (scale.log, scale.high - scale.low) {
            (true, 0.9..) => logarithmic(scale, room),
            (true, _) => {
                let ends = (scale.value(scale.low), scale.value(scale.high));
                let numbers = |marks: &[Tick]| marks.iter().filter(|m| !m.lines.is_empty()).count();
                // Even steps crowd at the top, which may leave too few to show what kind of axis it is.
                match (
                    linear(ends, axis.integer, scale, room),
                    logarithmic(scale, room),
                ) {
                    (even, marks) if even.len() < 3 && numbers(&marks) >= 2 => marks,
                    (even, _) => even,
                }
            }
            (false, _) => linear((scale.low, scale.high), axis.integer, scale, room),
        };
        Self {
            marks,
            turned: false,
        }
    }

    pub fn widest(&self, size: TextSize) -> f64 {
        self.marks
            .iter()
            .map(|tick| tick.width(size))
            .fold(0.0, f64::max)
    }
}

fn decimal(mantissa: i64, exponent: i32) -> f64 {
    format!("{mantissa}e{exponent}").parse().unwrap_or(f64::NAN)
}

/// Multiples of 1, 2 or 5 times a power of ten.
fn linear((low, high): (f64, f64), integer: bool, scale: &Scale, room: Room) -> Vec<Tick> {
    let size = low.abs().max(high.abs());
    let finest = (high - low).log10().floor().clamp(-320.0, 320.0) as i32 - 1;
    let finest = if integer { finest.max(0) } else { finest };
    let steps =
        (finest..finest + 4).flat_map(|exponent| [1, 2, 5].map(|multiple| (multiple, exponent)));
    room.choose(steps.map(|(multiple, exponent)| {
        let step = decimal(multiple, exponent);
        let first = (low / step - 1e-6).ceil() as i64;
        let last = (high / step + 1e-6).floor() as i64;
        let tick = |count: i64| {
            let value = decimal(count.saturating_mul(multiple), exponent);
            let label = match format!("{value:e}").split_once('e') {
                _ if count == 0 => "0".into(),
                Some((mantissa, power)) if !(1e-3..=2e5).contains(&size) => {
                    Label::signed(&format!("{mantissa}×10^{{{power}}}"))
                }
                _ => Label::signed(&format!("{value:.*}", (-exponent).max(0) as usize)),
            };
            Tick {
                share: scale.share(value),
                lines: vec![label],
            }
        };
        (first..=last).take(MOST_NUMBERS + 1).map(tick).collect()
    }))
}

/// Hours, days, months or years, whichever are the finest that fit.
fn dated(dates: Dates, scale: &Scale, room: Room) -> Vec<Tick> {
    let ends = (scale.value(scale.low), scale.value(scale.high));
    let tick = |(value, lines): (f64, Vec<String>)| Tick {
        share: scale.share(value),
        lines: lines.into_iter().map(Label::from).collect(),
    };
    let choices = dates.rulings(ends, MOST_NUMBERS + 1);
    room.choose(choices.map(|ruling| ruling.into_iter().map(tick).collect()))
}

/// Powers of ten, with 2 and 5 between them if they fit, and minor ticks over a few decades.
fn logarithmic(scale: &Scale, room: Room) -> Vec<Tick> {
    let plain = scale.low > -3.5 && scale.high < 4.5;
    let ticks = |multiples: &[i64], stride: i32| -> Vec<Tick> {
        let decades = (scale.low.floor() as i32..=scale.high.ceil() as i32)
            .filter(|decade| decade % stride == 0);
        let all =
            decades.flat_map(|decade| multiples.iter().map(move |&multiple| (multiple, decade)));
        let all = all.filter(|&(multiple, decade)| scale.holds(decimal(multiple, decade)));
        all.map(|(multiple, decade)| {
            let value = decimal(multiple, decade);
            let label = if plain {
                Label::number(value)
            } else {
                Label::scientific(&multiple.to_string(), &decade.to_string())
            };
            Tick {
                share: scale.share(value),
                lines: vec![label],
            }
        })
        .collect()
    };
    let decades = scale.high - scale.low;
    let fine = (decades < 2.5).then(|| ticks(&[1, 2, 5], 1));
    let coarse = [1, 2, 3, 5, 10, 20, 50, 100, 200]
        .into_iter()
        .map(|stride| ticks(&[1], stride));
    let mut marks = room.choose(fine.into_iter().chain(coarse));
    if room.length / decades > 2.5 * room.size.base {
        let minor = ticks(&[1, 2, 3, 4, 5, 6, 7, 8, 9], 1).into_iter();
        let unlabelled = minor.filter(|tick| marks.iter().all(|major| major.share != tick.share));
        let minor: Vec<Tick> = unlabelled
            .map(|tick| Tick {
                lines: Vec::new(),
                ..tick
            })
            .collect();
        marks.extend(minor);
    }
    marks
}

/// Names: wrapped if their words fit, else turned, and thinned out if there are too many for that.
fn named(names: &[Label], scale: &Scale, room: Room) -> Ticks {
    let Room {
        length,
        vertical,
        size,
    } = room;
    let slot = length / names.len() as f64;
    let across = slot - 0.5 * size.base;
    let fits =
        |name: &Label| name.word_width(size) <= across && name.wrap(size, across, 4).len() <= 3;
    let turned = !vertical && !names.iter().all(fits);
    let (width, most) = if vertical || turned {
        match (slot / size.line() - 0.3) as usize {
            ..=1 => (14.0 * size.base, 1),
            lines => (10.0 * size.base, lines.min(3)),
        }
    } else {
        (across, 3)
    };
    let stride = if vertical || turned {
        (1.1 * size.base / slot).ceil() as usize
    } else {
        1
    };
    let tick = |(index, name): (usize, &Label)| Tick {
        share: scale.share(index as f64),
        lines: name.wrap(size, width, most),
    };
    Ticks {
        marks: names
            .iter()
            .enumerate()
            .step_by(stride.max(1))
            .map(tick)
            .collect(),
        turned,
    }
}
