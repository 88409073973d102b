//! A measured quantity over time, such as a weather station's daily maximum.

/// What a [`Series`] does from one row to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Between {
    /// A row lasts until the next, and the last as long as the one before it.
    Held,
    /// A straight line joins the rows.
    Linear,
}

/// A stretch of time over which an input is a straight line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    /// Where it starts.
    pub from: f64,
    /// Where the next starts.
    pub until: f64,
    /// The value at `from`.
    pub value: f64,
    /// The change in a unit of time.
    pub slope: f64,
}

/// The rows of one column of a table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// What messages call the table: its file.
    pub source: String,
    /// The times, which rise.
    pub times: Vec<f64>,
    /// The values. One that is not a number marks a gap.
    pub values: Vec<f64>,
    /// What it does between rows.
    pub between: Between,
    /// Whether the times are days from 1 January 1970, and not the model's own.
    pub is_dated: bool,
}

impl Series {
    /// A series over the model's own time.
    pub fn new(source: &str, times: Vec<f64>, values: Vec<f64>, between: Between) -> Self {
        Self {
            source: source.to_owned(),
            times,
            values,
            between,
            is_dated: false,
        }
    }

    /// The piece that holds at a time and just after it, unless there are no data.
    pub fn piece(&self, time: f64) -> Option<Piece> {
        let row = (self.times.partition_point(|&t| t <= time)).checked_sub(1)?;
        let (from, value) = (self.times[row], self.values[row]);
        let (until, slope) = match (self.between, self.times.get(row + 1)) {
            (Between::Held, Some(&next)) => (next, 0.0),
            (Between::Held, None) => (2.0 * from - self.times[row.checked_sub(1)?], 0.0),
            (Between::Linear, next) => (*next?, (self.values[row + 1] - value) / (next? - from)),
        };
        let piece = Piece {
            from,
            until,
            value,
            slope,
        };
        (time < until && !(value + slope).is_nan()).then_some(piece)
    }
}
