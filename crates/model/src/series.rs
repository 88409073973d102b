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
    /// What a message adds about a gap, with the time of the row that marks it.
    pub gaps: Vec<(f64, String)>,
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
            gaps: Vec::new(),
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

    /// The slope of its lines, as a series that is held; or nothing if it is held itself.
    pub(crate) fn slopes(&self) -> Option<Series> {
        let slope = |&time: &f64| self.piece(time).map_or(f64::NAN, |piece| piece.slope);
        (self.between == Between::Linear).then(|| Series {
            values: self.times.iter().map(slope).collect(),
            between: Between::Held,
            ..self.clone()
        })
    }

    /// Why it has no piece at a time, as the end of a sentence about its table.
    pub(crate) fn lack(&self, time: f64, show: impl Fn(f64) -> String) -> String {
        let rows = self.times.iter().zip(&self.values);
        let known = Vec::from_iter(rows.filter(|row| !row.1.is_nan()).map(|row| *row.0));
        let after = known.partition_point(|&row| row <= time);
        match known[..] {
            [] => "has no values".into(),
            [first, .., last] if after == 0 || after == known.len() => {
                format!("has rows from {} to {} only", show(first), show(last))
            }
            [only] => format!("has only the row of {}", show(only)),
            _ => {
                let (from, until) = (known[after - 1], known[after]);
                let note = self.gaps.iter().find(|gap| (from..until).contains(&gap.0));
                let note = note.map_or(String::new(), |gap| format!(": {}", gap.1));
                format!(
                    "has no value between {} and {}{note}",
                    show(from),
                    show(until)
                )
            }
        }
    }
}
