//! What stands for a column where one is looked up. A string literal does not, so a column that
//! Limiar names cannot be misspelt, or read as another type.

use std::fmt;

use crate::cell::Text;
use crate::column::{Column, Field};

/// The name of a column: a [`Field`], a [`Column`], a [`Statistic`] of one, or a `String` that a
/// study gave.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    stem: &'a str,
    /// Empty, or a statistic's.
    ending: &'static str,
    pub(crate) is_optional: bool,
}

impl Name<'_> {
    /// Whether it is spelt so.
    #[inline(always)]
    pub fn is(self, text: &str) -> bool {
        let (text, stem) = (text.as_bytes(), self.stem.as_bytes());
        if text.len() != stem.len() + self.ending.len() {
            return false;
        }
        // Names are short and every cell of a table looks for one, so a call would cost more.
        let mut same = 0;
        while same < stem.len() && text[same] == stem[same] {
            same += 1;
        }
        same == stem.len() && (self.ending.is_empty() || text.ends_with(self.ending.as_bytes()))
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.stem, self.ending)
    }
}

impl<'a, N: Into<Name<'a>> + Copy> PartialEq<N> for Name<'_> {
    fn eq(&self, other: &N) -> bool {
        match (*other).into() {
            other if other.ending.is_empty() => self.is(other.stem),
            other => self.is(&other.to_string()),
        }
    }
}

impl<T> PartialEq<Field<T>> for Column {
    fn eq(&self, field: &Field<T>) -> bool {
        self.name == field.name
    }
}

impl<T> From<Field<T>> for Name<'_> {
    fn from(field: Field<T>) -> Self {
        Self {
            stem: field.name,
            ending: "",
            is_optional: field.optional,
        }
    }
}

impl<'a> From<&'a String> for Name<'a> {
    fn from(stem: &'a String) -> Self {
        Self {
            stem,
            ending: "",
            is_optional: true,
        }
    }
}

impl<'a> From<&'a Column> for Name<'a> {
    fn from(column: &'a Column) -> Self {
        Self::from(&column.name)
    }
}

/// A name that can be read as numbers.
pub trait Numeric<'a>: Into<Name<'a>> {}
impl Numeric<'_> for Field<f64> {}
impl Numeric<'_> for Field<usize> {}
impl Numeric<'_> for Field<bool> {}
impl<'a> Numeric<'a> for Name<'a> {}
impl<'a> Numeric<'a> for &'a Column {}
impl<'a> Numeric<'a> for &'a String {}

/// A name that can be read as words.
pub trait Textual<'a>: Into<Name<'a>> {}
impl Textual<'_> for Field<Text> {}
impl<'a> Textual<'a> for &'a Column {}

/// A number that sums up a quantity, in a column such as `f_mean`. It holds that ending.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Statistic(pub &'static str);

impl Statistic {
    /// Its name for a quantity.
    pub fn of<'a>(self, quantity: impl Into<Name<'a>>) -> Name<'a> {
        Name {
            ending: self.0,
            ..quantity.into()
        }
    }

    /// Its heading for a quantity.
    pub fn column(self, quantity: &Column) -> Column {
        let mut column = Column::of(&self.of(quantity).to_string(), &quantity.caption);
        let (caption, word) = (&mut column.caption, self.0.trim_start_matches('_'));
        caption.label = (caption.label.take()).map(|label| format!("{label}_{{{word}}}"));
        caption.about = caption.about.take().map(|about| format!("{about}, {word}"));
        column
    }

    /// The headings of some statistics, quantity by quantity.
    pub fn columns(statistics: &[Self], quantities: &[Column]) -> Vec<Column> {
        let of = |quantity| statistics.iter().map(move |own| own.column(quantity));
        quantities.iter().flat_map(of).collect()
    }
}
