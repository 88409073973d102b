//! Numbers as bytes that read back exactly, on any machine.

#[derive(Default)]
pub(crate) struct Saver(pub Vec<u8>);

impl Saver {
    pub fn count(&mut self, count: u64) {
        self.0.extend(count.to_le_bytes());
    }

    pub fn numbers(&mut self, numbers: &[f64]) {
        self.count(numbers.len() as u64);
        self.0.reserve(size_of_val(numbers));
        numbers.iter().for_each(|x| self.count(x.to_bits()));
    }
}

/// Reads what a [`Saver`] wrote, and gives nothing where the bytes do not fit.
pub(crate) struct Loader<'a>(pub &'a [u8]);

impl Loader<'_> {
    pub fn count(&mut self) -> Option<u64> {
        let (bytes, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(u64::from_le_bytes(*bytes))
    }

    /// Fills `numbers`, if just so many were saved.
    pub fn numbers(&mut self, numbers: &mut [f64]) -> Option<()> {
        (self.count()? == numbers.len() as u64).then_some(())?;
        for number in numbers {
            *number = f64::from_bits(self.count()?);
        }
        Some(())
    }
}
