//! Memory that starts on a cache line, so that a vector's load or store touches only one.

use std::ops::{Deref, DerefMut};

/// The values in a cache line.
pub(super) const LINE: usize = 8;

#[derive(Default)]
pub(super) struct Plane {
    values: Vec<f64>,
    first: usize,
}

impl Plane {
    /// Zeros, of which the one at `aligned` starts a line.
    pub fn zeros(length: usize, aligned: usize) -> Self {
        let mut values = vec![0.0; length + LINE];
        let first = (LINE - (values.as_ptr().addr() / size_of::<f64>() + aligned) % LINE) % LINE;
        values.truncate(first + length);
        Self { values, first }
    }
}

impl Deref for Plane {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.values[self.first..]
    }
}

impl DerefMut for Plane {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.values[self.first..]
    }
}
