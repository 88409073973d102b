//! What each row of a block holds. A lane's rows are all that is known of its point between
//! steps, so a point can move to another lane, or to another method.

use limiar_simulate::Core;

pub use limiar_model::Lane;

/// The highest degree of an interpolant.
pub const DEGREE: usize = 7;
/// The degree of the [path](super::paths) of a delayed state.
pub const PATH_DEGREE: usize = 5;
/// A path has a weight, a floor and its coefficients.
const PATH_ROWS: usize = PATH_DEGREE + 3;

/// Values of the row [`Rows::alert`]. It is 1 when there is something to record or the lane has
/// reached its pause, and 0 when all is well.
pub mod alert {
    /// No step can be taken.
    pub const STUCK: f64 = 2.0;
    /// A rule has fired twice in next to no time.
    pub const PILED_UP: f64 = 3.0;
}

/// The rows that follow the [core's](limiar_simulate::Rows). A field for something that each state
/// or rule has is the first of as many rows.
#[derive(Clone, Debug)]
pub struct Rows {
    pub states: usize,
    pub time: usize,
    pub alert: usize,
    /// The time at which the lane waits for its driver.
    pub pause: usize,
    /// The step that the error allows.
    pub size: usize,
    /// The longest step allowed.
    pub largest: usize,
    /// The last step's error, as the step control remembers it.
    pub memory: usize,
    /// A bound on the step while a crossing is sought.
    pub limit: usize,
    /// Added to |t| where time is measured against itself, so that this works at t = 0.
    pub time_floor: usize,
    pub rejected: usize,
    /// The steps that ended with a switch flipping, and the guard that flipped last.
    pub flips: usize,
    pub flipped: usize,
    /// Whether a rule has set off another, which a step of no length must now apply.
    pub pending: usize,
    /// The error allowed in a state that is still rising from 0.
    pub birth: usize,
    /// Whether each crossing's condition held when it was last looked at.
    pub met: usize,
    /// The longest time that each crossing has gone without firing.
    pub longest: usize,
    /// The paths of the delays: see [`Rows::path`].
    paths: usize,
    /// With delays: one over the length of the step that is aimed at.
    pub inverse: usize,
    /// The time that the past does not let a step pass.
    pub horizon: usize,
    /// How badly the paths fit the past, as a multiple of what is allowed.
    pub misfit: usize,
    /// How far an accurate step was from the guess at it, likewise; and whether that does not count.
    pub mismatch: usize,
    pub is_excused: usize,
    /// Whether the last step ended with a jump or a kink.
    pub is_break: usize,
    /// Whether the transient is over.
    pub watching: usize,
    /// The time of the next sample.
    pub sample: usize,
    /// The start and the end of the last step that was tried.
    pub began: usize,
    pub aimed: usize,
    /// The last step's interpolant: see [`Rows::coefficient`].
    curve: usize,
    /// The end and the error of a step that was taken outside the graph.
    pub end: usize,
    pub error: usize,
    pub count: usize,
}

impl Rows {
    pub fn new(core: &Core) -> Self {
        let (n, mut free) = (core.states(), core.rows.count);
        let mut take = |count: usize| {
            free += count;
            free - count
        };
        let delayed = usize::from(core.is_delayed());
        Self {
            states: n,
            time: core.rows.time,
            alert: take(1),
            pause: take(1),
            size: take(1),
            largest: take(1),
            memory: take(1),
            limit: take(1),
            time_floor: take(1),
            rejected: take(1),
            flips: take(1),
            flipped: take(1),
            pending: take(1),
            birth: take(n),
            met: take(core.rules().len()),
            longest: take(core.rules().len()),
            paths: take(core.delays.rows.len() * PATH_ROWS),
            inverse: take(delayed),
            horizon: take(delayed),
            misfit: take(delayed),
            mismatch: take(delayed),
            is_excused: take(delayed),
            is_break: take(delayed),
            watching: take(1),
            sample: take(1),
            began: take(1),
            aimed: take(1),
            curve: take(n * (DEGREE + 1)),
            end: take(n),
            error: take(n),
            count: take(0),
        }
    }

    /// The first coefficient of a delay's path.
    pub fn path(&self, delay: usize) -> usize {
        self.weight(delay) + 2
    }

    /// The least value of the path: 0 while it rises from there, and else −∞.
    pub fn floor(&self, delay: usize) -> usize {
        self.weight(delay) + 1
    }

    /// Whether the path is added to the present state, as it is where the delay is below the step.
    pub fn weight(&self, delay: usize) -> usize {
        self.paths + delay * PATH_ROWS
    }

    /// The row of the coefficient of θ^`power` in a state's interpolant.
    pub fn coefficient(&self, state: usize, power: usize) -> usize {
        self.curve + power * self.states + state
    }
}
