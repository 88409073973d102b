//! Colours, dashes and markers.

use std::fmt;

/// A colour by its red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub u8, pub u8, pub u8);

/// The palette of Okabe and Ito, which colour-blind readers can tell apart, darkest hues first.
const NAMED: [(&str, Colour); 10] = [
    ("blue", Colour(0x00, 0x72, 0xb2)),
    ("red", Colour(0xd5, 0x5e, 0x00)),
    ("green", Colour(0x00, 0x9e, 0x73)),
    ("purple", Colour(0xcc, 0x79, 0xa7)),
    ("orange", Colour(0xe6, 0x9f, 0x00)),
    ("sky", Colour(0x56, 0xb4, 0xe9)),
    ("black", Colour::BLACK),
    ("grey", Colour::GREY),
    ("yellow", Colour(0xf0, 0xe4, 0x42)),
    ("white", Colour::WHITE),
];

/// How many series the palette tells apart.
pub(crate) const DISTINCT: usize = 8;

impl Colour {
    /// Black.
    pub const BLACK: Self = Self(0, 0, 0);
    /// A middle grey.
    pub const GREY: Self = Self(0x80, 0x80, 0x80);
    /// White.
    pub const WHITE: Self = Self(255, 255, 255);

    /// Reads `#rrggbb`, `#rgb` or one of [`names`](Self::names).
    pub fn parse(text: &str) -> Option<Self> {
        let Some(hex) = text.strip_prefix('#') else {
            let name = text.to_lowercase().replace("gray", "grey");
            return NAMED
                .iter()
                .find(|named| named.0 == name)
                .map(|named| named.1);
        };
        let digits: Option<Vec<u8>> = hex.chars().map(|c| Some(c.to_digit(16)? as u8)).collect();
        match digits?[..] {
            [r, g, b] => Some(Self(17 * r, 17 * g, 17 * b)),
            [r, r0, g, g0, b, b0] => Some(Self(16 * r + r0, 16 * g + g0, 16 * b + b0)),
            _ => None,
        }
    }

    /// The names of colours.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMED.iter().map(|named| named.0)
    }

    /// Viridis, from dark at 0 to light at 1.
    pub(crate) fn ramp(share: f64) -> Self {
        let colour = colorous::VIRIDIS.eval_continuous(share.clamp(0.0, 1.0));
        Self(colour.r, colour.g, colour.b)
    }

    /// The colour of series `index` of `count`: the user's, the palette's, or a step of the ramp
    /// when there are more series than the palette tells apart.
    pub(crate) fn of_series(index: usize, count: usize, chosen: &[Self]) -> Self {
        match chosen.get(index) {
            Some(&colour) => colour,
            None if count <= DISTINCT => NAMED[index % DISTINCT].1,
            None => Self::ramp(0.92 * index as f64 / (count - 1) as f64),
        }
    }

    /// The fill of category `index` of `count`. Neighbours differ in lightness, for grey print.
    pub(crate) fn of_category(index: usize, count: usize, chosen: &[Self]) -> Self {
        const ORDER: [usize; DISTINCT] = [0, 4, 2, 8, 1, 5, 3, 7];
        match chosen.get(index) {
            Some(&colour) => colour,
            None if count <= DISTINCT => NAMED[ORDER[index % DISTINCT]].1,
            None => Self::ramp(index as f64 / (count - 1) as f64),
        }
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0, self.1, self.2)
    }
}

/// The pattern of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dash {
    /// Unbroken.
    Solid,
    /// Short dashes.
    Dashed,
    /// Dashes and dots in turn.
    DashDot,
    /// Dots.
    Dotted,
    /// Long dashes.
    Long,
    /// A dash and two dots.
    DashDotDot,
}

impl Dash {
    pub(crate) fn of_series(index: usize) -> Self {
        use Dash::*;
        [Solid, Dashed, DashDot, Dotted, Long, DashDotDot][index % 6]
    }

    /// The lengths of ink and gap in turn, in line widths.
    pub(crate) fn pattern(self) -> &'static [f64] {
        match self {
            Self::Solid => &[],
            Self::Dashed => &[3.6, 1.5],
            Self::DashDot => &[5.5, 1.2, 1.1, 1.2],
            Self::Dotted => &[1.1, 1.2],
            Self::Long => &[8.0, 2.0],
            Self::DashDotDot => &[4.5, 1.1, 1.0, 1.1, 1.0, 1.1],
        }
    }
}

/// The shape of a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Marker {
    /// A circle.
    Circle,
    /// A square.
    Square,
    /// A triangle that points up.
    Triangle,
    /// A diamond.
    Diamond,
    /// A triangle that points down.
    Wedge,
}

impl Marker {
    pub(crate) fn of_series(index: usize) -> Self {
        use Marker::*;
        [Circle, Square, Triangle, Diamond, Wedge][index % 5]
    }

    /// The corners of a shape with about the area of the unit circle, which itself has none.
    pub(crate) fn corners(self) -> &'static [(f64, f64)] {
        match self {
            Self::Circle => &[],
            Self::Square => &[(-0.88, -0.88), (0.88, -0.88), (0.88, 0.88), (-0.88, 0.88)],
            Self::Triangle => &[(0.0, -1.3), (1.15, 0.75), (-1.15, 0.75)],
            Self::Diamond => &[(0.0, -1.25), (1.15, 0.0), (0.0, 1.25), (-1.15, 0.0)],
            Self::Wedge => &[(0.0, 1.3), (1.15, -0.75), (-1.15, -0.75)],
        }
    }
}
