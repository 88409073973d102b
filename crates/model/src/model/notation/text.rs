//! A formula as it was typed, and the text that it is written out to.

use std::ops::Range;

use super::{Mistake, mistake};
use crate::document::{Item, Place, Value};
use crate::expr::{self, Expr};

pub struct Formula {
    pub text: String,
    pub expr: Expr,
    place: Place,
    /// Whether `place` holds the text byte for byte, which escapes prevent.
    is_exact: bool,
}

impl Formula {
    pub fn parse(text: &str, place: &Place) -> Result<Self, Mistake> {
        let expr = expr::parse(text)
            .map_err(|error| mistake(&place.within(text, error.span), error.message, error.hint))?;
        let place = place.within(text, 0..text.len());
        Ok(Self {
            is_exact: place.text()[place.span()] == *text,
            text: text.to_owned(),
            expr,
            place,
        })
    }

    /// The formula in a number or a text.
    pub fn of(item: &Item) -> Result<Self, Mistake> {
        match &item.value {
            Value::Text(text) => Self::parse(text, &item.place),
            Value::Number(number) if number.is_finite() => {
                Self::parse(&item.value.to_string(), &item.place)
            }
            _ => Err(mistake(
                &item.place,
                "this must be a number or a formula in quotes",
                "write it as in \"2*x\"",
            )),
        }
    }

    pub fn place(&self, span: &Range<usize>) -> Place {
        let start = self.place.span().start;
        match self.is_exact {
            true => self.place.at(start + span.start..start + span.end),
            false => self.place.clone(),
        }
    }
}

/// Text that knows where each of its stretches was typed.
#[derive(Clone, Default)]
pub struct Text {
    pub text: String,
    origins: Vec<(usize, Place)>,
    /// How often it reads a name that is not a size.
    pub variables: usize,
    pub draws: usize,
}

/// How far a [`Text`] had come.
#[derive(Clone, Copy)]
pub struct Mark {
    bytes: usize,
    origins: usize,
    variables: usize,
    draws: usize,
}

impl Text {
    pub fn push(&mut self, text: &str, origin: Place) {
        self.origins.push((self.text.len(), origin));
        self.text += text;
    }

    pub fn append(&mut self, other: &Text) {
        let (shift, origins) = (self.text.len(), other.origins.iter());
        (self.origins).extend(origins.map(|(at, place)| (shift + at, place.clone())));
        self.text += &other.text;
        self.variables += other.variables;
        self.draws += other.draws;
    }

    pub fn mark(&self) -> Mark {
        Mark {
            bytes: self.text.len(),
            origins: self.origins.len(),
            variables: self.variables,
            draws: self.draws,
        }
    }

    pub fn since(&self, mark: Mark) -> &str {
        &self.text[mark.bytes..]
    }

    /// Whether what follows a mark is the same at every point and time.
    pub fn is_fixed_since(&self, mark: Mark) -> bool {
        (self.variables, self.draws) == (mark.variables, mark.draws)
    }

    pub fn go_back(&mut self, mark: Mark) {
        self.text.truncate(mark.bytes);
        self.origins.truncate(mark.origins);
        (self.variables, self.draws) = (mark.variables, mark.draws);
    }

    /// The formula that takes the place of `written`.
    pub fn into_item(self, written: &Place) -> Item {
        Item {
            place: written.written_out(self.text.len(), self.origins),
            value: Value::Text(self.text),
        }
    }
}
