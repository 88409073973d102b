//! The memory that lanes run in.

/// The number of points in a block.
pub const LANES: usize = 64;

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Row(pub [f64; LANES]);

/// Rows of numbers, each with one lane for each of up to [`LANES`] points.
#[derive(Clone, Debug, Default)]
pub struct Block {
    /// The rows, then the temporaries of the tape that ran last.
    memory: Vec<Row>,
    rows: usize,
    lanes: usize,
}

impl Block {
    /// A block of zeros with every lane in use.
    pub fn new(rows: usize) -> Self {
        let mut block = Self::default();
        block.reserve(rows);
        block.set_lanes(LANES);
        block
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of lanes in use.
    pub fn lanes(&self) -> usize {
        self.lanes
    }

    /// Uses only the first `lanes` lanes, which saves work. An update may still write to the others.
    pub fn set_lanes(&mut self, lanes: usize) {
        self.lanes = lanes.min(LANES);
    }

    /// One row.
    #[inline]
    pub fn row(&self, row: usize) -> &[f64; LANES] {
        &self.memory[..self.rows][row].0
    }

    /// One row, to change it.
    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64; LANES] {
        &mut self.memory[..self.rows][row].0
    }

    pub(super) fn reserve(&mut self, rows: usize) {
        self.rows = self.rows.max(rows);
        self.memory_with(0);
    }

    /// The rows followed by at least this many temporaries.
    #[inline]
    pub(super) fn memory_with(&mut self, temporaries: usize) -> &mut [Row] {
        if self.memory.len() < self.rows + temporaries {
            self.memory
                .resize(self.rows + temporaries, Row([0.0; LANES]));
        }
        &mut self.memory
    }

    pub(super) fn temporary(&self, index: usize) -> &[f64; LANES] {
        &self.memory[self.rows + index].0
    }

    /// Copies a temporary to a row.
    pub(super) fn keep(&mut self, temporary: usize, row: usize) {
        let (rows, temporaries) = self.memory.split_at_mut(self.rows);
        let lanes = ..self.lanes;
        rows[row].0[lanes].copy_from_slice(&temporaries[temporary].0[lanes]);
    }
}

/// One lane of a block: all the rows of one point.
#[derive(Debug)]
pub struct Lane<'a> {
    /// The block.
    pub block: &'a mut Block,
    /// The lane's place in each row.
    pub index: usize,
}

impl Lane<'_> {
    /// Its value in a row.
    #[inline]
    pub fn get(&self, row: usize) -> f64 {
        self.block.row(row)[self.index]
    }

    /// Changes its value in a row.
    #[inline]
    pub fn set(&mut self, row: usize, value: f64) {
        self.block.row_mut(row)[self.index] = value;
    }

    /// Its values in `count` rows from `first` on.
    #[inline]
    pub fn read(&self, first: usize, count: usize) -> Vec<f64> {
        (first..first + count).map(|row| self.get(row)).collect()
    }

    /// Changes its values in the rows from `first` on.
    #[inline]
    pub fn write(&mut self, first: usize, values: &[f64]) {
        for (row, &value) in (first..).zip(values) {
            self.set(row, value);
        }
    }
}
