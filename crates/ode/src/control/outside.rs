//! The inputs from tables over a problem's span of time.

use limiar_model::course::Feeds;
use limiar_model::{Between, Block, Piece};

use super::Unsolvable;

/// One input, as pieces that follow one another without a gap.
struct Pieces {
    /// Its row in a block.
    row: usize,
    all: Vec<Piece>,
    is_held: bool,
}

impl Pieces {
    fn value(&self, t: f64) -> f64 {
        let (all, last) = (&self.all, self.all.len() - 1);
        // Most tables have equal steps, and this is asked for every lane at every point of a step.
        let share = (t - all[0].from) / (all[last].until - all[0].from);
        let mut piece = &all[((share * all.len() as f64) as usize).min(last)];
        if !(piece.from..piece.until).contains(&t) {
            piece = &all[all[..last].partition_point(|piece| piece.until <= t)];
        }
        piece.value + piece.slope * (t - piece.from)
    }
}

/// The inputs that a problem reads.
pub(super) struct Outside(Vec<Pieces>);

impl Outside {
    /// The pieces for the parameters among `inputs`, unless the tables lack some, or have over `most`.
    pub fn new(
        feeds: &Feeds,
        inputs: &[f64],
        [from, until]: [f64; 2],
        most: usize,
    ) -> Result<Self, Unsolvable> {
        let mut own = Vec::new();
        for (feed, (_, input)) in feeds.at(inputs).iter().zip(feeds.inputs()) {
            let (mut all, mut t) = (Vec::new(), from);
            // The row that starts at the final time is for the final cost, if there is such a row.
            while t <= until {
                match feed.piece(t) {
                    Some(piece) => t = all.push_mut(piece).until,
                    None if t > from && t >= until - feed.blur(t) => break,
                    None => return Err(Unsolvable::without_data(feed.lack(t, until).message)),
                }
                if all.len() > most {
                    return Err(Unsolvable::new(
                        format!("`{}` has more than {most} rows before `until`", input.name),
                        "each row is a stage of the problem: shorten the time, or use daily or hourly means",
                    ));
                }
            }
            own.push(Pieces {
                row: feed.row,
                all,
                is_held: (input.series.as_ref()).is_none_or(|own| own.between == Between::Held),
            });
        }
        Ok(Self(own))
    }

    /// The times of the rows, each with whether a held value jumps there.
    pub fn rows(&self) -> impl Iterator<Item = (f64, bool)> {
        self.0.iter().flat_map(|input| {
            let jumps = |pair: &[Piece]| input.is_held && pair[0].value != pair[1].value;
            (input.all.windows(2)).map(move |pair| (pair[0].until, jumps(pair)))
        })
    }

    /// Gives the inputs of one point their values at a time.
    pub fn fill(&self, inputs: &mut [f64], t: f64) {
        (self.0.iter()).for_each(|input| inputs[input.row] = input.value(t));
    }

    /// Gives the inputs of the first `lanes` their values at the times in the row `time`.
    pub fn fill_lanes(&self, block: &mut Block, time: usize, lanes: usize) {
        for input in &self.0 {
            let times = *block.row(time);
            let values = block.row_mut(input.row)[..lanes].iter_mut();
            (values.zip(times)).for_each(|(value, t)| *value = input.value(t));
        }
    }
}
