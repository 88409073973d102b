//! The definition of a file's keys. Checks, the reference and the JSON schema all come from it.

/// What a value must look like.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Shape {
    /// `true` or `false`.
    Flag,
    /// A finite number. Here and in every other numeric shape, a formula without names, such as
    /// `"8/3"`, is replaced by its value.
    Number,
    /// A finite number above 0.
    Positive,
    /// A whole number between two bounds, both included.
    Count(u64, u64),
    /// `[low, high]` with low ≤ high. Either end may be infinite.
    Range,
    /// Any text.
    Text,
    /// One of some words.
    Choice(&'static [&'static str]),
    /// A number, or an expression as text.
    Formula,
    /// A list. One value alone counts as a list of one.
    List(&'static Shape),
    /// A table whose names are the user's.
    Map(&'static Shape),
    /// A table with fixed keys.
    Table(&'static [Key]),
    /// A plain value, or a table with fixed keys.
    OrTable(&'static Shape, &'static [Key]),
    /// Anything: whoever reads it checks it.
    Any,
}

/// A key of a table.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Key {
    /// The key as it is typed.
    pub name: &'static str,
    /// What its value must look like.
    pub shape: Shape,
    /// Whether it must be given.
    pub required: bool,
    /// One or two sentences for the reference, with the default if there is one.
    pub about: &'static str,
}

impl Key {
    /// A key that may be left out.
    pub const fn optional(name: &'static str, shape: Shape, about: &'static str) -> Self {
        Self {
            name,
            shape,
            required: false,
            about,
        }
    }

    /// A key that must be given.
    pub const fn required(name: &'static str, shape: Shape, about: &'static str) -> Self {
        Self {
            required: true,
            ..Self::optional(name, shape, about)
        }
    }
}

/// A list of [`Key`]s. Each has its sentences as a doc comment; one that is defined elsewhere
/// stands in brackets.
///
/// ```
/// use limiar_model::document::{Key, Shape};
///
/// const KEYS: &[Key] = limiar_model::keys! {
///     /// The time at the end.
///     required "until": Shape::Number;
/// };
/// assert_eq!(KEYS[0].about, "The time at the end.");
/// ```
#[macro_export]
macro_rules! keys {
    ($($(($key:expr))? $($(#[doc = $about:literal])+ $need:ident $name:literal: $shape:expr)?;)+) => {
        const { &[$(
            $($crate::document::Key::$need($name, $shape, concat!($($about),+).trim_ascii()))?
            $($key)?
        ),+] }
    };
}

impl Shape {
    /// The shape in words, as in "`until` must be a number".
    pub fn describe(&self) -> String {
        match self {
            Shape::Flag => "true or false".into(),
            Shape::Number => "a number".into(),
            Shape::Positive => "a number above 0".into(),
            Shape::Count(low, high) => format!("a whole number from {low} to {high}"),
            Shape::Range => "a range [low, high]".into(),
            Shape::Text => "text in quotes".into(),
            Shape::Choice(words) => format!("one of `{}`", words.join("`, `")),
            Shape::Formula => "a number or a formula in quotes".into(),
            Shape::List(inner) => format!("{}, or a list of them", inner.describe()),
            Shape::Map(inner) => format!("a table of names, each {}", inner.describe()),
            Shape::Table(_) => "a table".into(),
            Shape::OrTable(plain, _) => format!("{}, or a table", plain.describe()),
            Shape::Any => "any value".into(),
        }
    }
}
