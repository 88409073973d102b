//! The sizes that journals ask for.

use crate::encode::Format;
use crate::label::{Label, TextSize};

/// Where a figure is going: this sets its width, its text sizes and its file formats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// 89 or 183 mm wide and at most 170 mm high, with text of 5 to 7 pt and panel letters of 8 pt.
    #[default]
    Nature,
    /// 90, 140 or 190 mm wide, with text of 7 pt and subscripts of 6 pt.
    Elsevier,
    /// 66.8 to 190.5 mm wide, with text of 8 to 12 pt, also as TIFF.
    Plos,
    /// 16:9, with large text.
    Slides,
}

/// The sizes of text and strokes, in points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sizes {
    pub label: TextSize,
    pub tick: TextSize,
    /// The letter of a panel.
    pub letter: TextSize,
    /// The width of a line of data. Axes have half of it, and gaps are multiples of it.
    pub pen: f64,
}

impl Preset {
    /// Every preset.
    pub const ALL: &[Self] = &[Self::Nature, Self::Elsevier, Self::Plos, Self::Slides];

    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nature => "nature",
            Self::Elsevier => "elsevier",
            Self::Plos => "plos",
            Self::Slides => "slides",
        }
    }

    /// The files to write.
    pub fn formats(self) -> &'static [Format] {
        match self {
            Self::Nature | Self::Elsevier => &[Format::Svg, Format::Pdf, Format::Png],
            Self::Plos => &[Format::Svg, Format::Pdf, Format::Png, Format::Tiff],
            Self::Slides => &[Format::Svg, Format::Png],
        }
    }

    /// The widths that it takes, as ranges in millimetres.
    pub fn widths(self) -> &'static [(f64, f64)] {
        match self {
            Self::Nature => &[(89.0, 89.0), (183.0, 183.0)],
            Self::Elsevier => &[(90.0, 90.0), (140.0, 140.0), (190.0, 190.0)],
            Self::Plos => &[(66.8, 190.5)],
            Self::Slides => &[(254.0, 254.0)],
        }
    }

    /// The greatest height, in millimetres.
    pub fn max_height(self) -> f64 {
        match self {
            Self::Nature => 170.0,
            Self::Elsevier => 240.0,
            Self::Plos => 222.0,
            Self::Slides => 254.0 * 9.0 / 16.0,
        }
    }

    /// The width in millimetres for so many panels side by side.
    pub(crate) fn width(self, columns: usize) -> f64 {
        let widths = self.widths();
        match (self, columns) {
            (Self::Plos, 1) => 132.0,
            (_, 1) => widths[0].0,
            _ => widths[widths.len() - 1].1,
        }
    }

    pub(crate) fn sizes(self) -> Sizes {
        let (label, tick, script, pen): (f64, f64, f64, f64) = match self {
            Self::Nature => (7.0, 6.0, 5.0, 1.0),
            Self::Elsevier => (7.0, 7.0, 6.0, 1.0),
            Self::Plos => (10.0, 9.0, 8.0, 1.25),
            Self::Slides => (16.0, 14.0, 11.0, 2.0),
        };
        let size = |base| TextSize { base, script };
        Sizes {
            label: size(label),
            tick: size(tick),
            letter: size(if self == Self::Nature { 8.0 } else { label }),
            pen,
        }
    }

    /// The letter of a panel: a to z, then aa.
    pub(crate) fn letter(self, index: usize) -> Label {
        let letter = |i: usize| char::from(b'a' + (i % 26) as u8);
        let first = (index / 26).checked_sub(1).map(letter);
        let text: String = first.into_iter().chain([letter(index)]).collect();
        let text = match self {
            Self::Elsevier => format!("({text})"),
            Self::Plos => text.to_uppercase(),
            Self::Nature | Self::Slides => text,
        };
        Label::from(text).bold()
    }
}
