//! What a model is made of.

use crate::document::{Item, Place};
use crate::{Graph, Node};

/// How a quantity is shown to people.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Caption {
    /// Its symbol, if that differs from its name.
    pub label: Option<String>,
    /// Its unit.
    pub unit: Option<String>,
    /// What it means.
    pub about: Option<String>,
}

impl Caption {
    /// The `label`, `unit` and `about` of an entry that is written as a table.
    pub fn of(item: &Item) -> Self {
        let text = |key| item.table()?.text(key).map(str::to_owned);
        Self {
            label: text("label"),
            unit: text("unit"),
            about: text("about"),
        }
    }
}

/// A number that studies set and vary.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name in formulas.
    pub name: String,
    /// Its default.
    pub value: f64,
    /// The least value allowed, or −∞.
    pub min: f64,
    /// The greatest value allowed, or ∞.
    pub max: f64,
    /// Whether it decides which members an index has, or which are read. It then cannot vary.
    pub is_size: bool,
    /// How it is shown.
    pub caption: Caption,
}

impl Parameter {
    /// Why the parameter cannot take `value`, if it cannot.
    pub fn refuses(&self, value: f64) -> Option<String> {
        let Self { name, min, max, .. } = self;
        if self.is_size && value != self.value {
            Some(format!(
                "`{name}` decides the members of an array, so only [scenarios] can vary it"
            ))
        } else if value < *min {
            Some(format!("`{name}` = {value} is below its `min` of {min}"))
        } else if value > *max {
            Some(format!("`{name}` = {value} is above its `max` of {max}"))
        } else {
            value.is_nan().then(|| format!("`{name}` is not a number"))
        }
    }
}

/// A quantity with an equation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct State {
    /// Its name in formulas.
    pub name: String,
    /// Its starting value. Off a lattice this reads parameters only; on one it may also read the
    /// site, draws, the equilibrium and the states that start from a file.
    pub initial: Node,
    /// The `file` setting, if it starts from one. `initial` is then the state's own input.
    pub file: Option<Item>,
    /// Its values before the start, a formula of `t` and parameters, unless they are its first.
    pub history: Option<Node>,
    /// What multiplies dW in its equation, if it has `[noise]`.
    pub noise: Option<Node>,
    /// For a state that was added to a model, its start as a formula of the states before it.
    pub(crate) follows: Option<Node>,
    /// How it is shown.
    pub caption: Caption,
}

/// A named expression, or a parameter that is a formula of others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definition {
    /// Its name in formulas.
    pub name: String,
    /// Its expression.
    pub value: Node,
    /// Its values before the start, unless they follow from those of the states.
    pub(crate) history: Option<Node>,
    /// Whether trajectories record it beside the states.
    pub record: bool,
    /// How it is shown.
    pub caption: Caption,
}

/// When a rule is looked at. The times read parameters only.
#[derive(Clone, Debug)]
pub enum Schedule {
    /// After each such interval.
    Every(Node),
    /// At these times, which may be in any order.
    At(Vec<Node>),
    /// All the time: a flow's rule fires as its condition turns true, a map's after each step at
    /// which it is true.
    Crossing,
}

/// A sudden change of the states.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// Its name in the `events` table.
    pub name: String,
    /// When it is looked at.
    pub schedule: Schedule,
    /// With [`Schedule::Every`], the first time at which it is looked at, if not after one interval.
    pub offset: Option<Node>,
    /// It does nothing before this time.
    pub start: Option<Node>,
    /// It does nothing after this time.
    pub stop: Option<Node>,
    /// Its condition, which holds where it is not 0.
    pub when: Option<Node>,
    /// The index of each state that it changes, and the new value.
    pub set: Vec<(usize, Node)>,
    /// Its `sample` setting, for a lattice to read.
    pub sample: Option<Item>,
    /// Whether it is part of a method, so that a run neither lists nor counts its events.
    pub is_quiet: bool,
    /// Where it is written.
    pub place: Place,
}

impl Rule {
    /// Its start and its stop, infinite where it has none, and then its interval or its times.
    pub fn times(&self, graph: &mut Graph) -> Vec<Node> {
        let [early, late] = [f64::NEG_INFINITY, f64::INFINITY].map(|end| graph.constant(end));
        let mut times = vec![self.start.unwrap_or(early), self.stop.unwrap_or(late)];
        match &self.schedule {
            Schedule::Every(interval) => times.push(*interval),
            Schedule::At(at) => times.extend(at),
            Schedule::Crossing => {}
        }
        times
    }

    /// A rule that changes nothing, so that a run lists the events of its condition.
    pub fn watching(name: impl Into<String>, when: Node) -> Self {
        Self {
            name: name.into(),
            schedule: Schedule::Crossing,
            offset: None,
            start: None,
            stop: None,
            when: Some(when),
            set: Vec::new(),
            sample: None,
            is_quiet: false,
            place: Place::default(),
        }
    }
}

/// A value that is read at the start and after each interval, and stays constant in between.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Held {
    /// Its name in formulas.
    pub name: String,
    /// What is read. Held values in it are 0 before their first reading.
    pub value: Node,
    /// The time between readings, which reads parameters only.
    pub every: Node,
    /// Its `sample` setting, for a lattice to read.
    pub sample: Option<Item>,
    /// Where it is written.
    pub place: Place,
}

/// What a model's equations give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dynamics {
    /// Rates of change.
    Flow,
    /// The next values.
    Map,
    /// Nothing: the model has no states.
    None,
}

/// What an input of a model's graph stands for. The inputs come in this order, so state `i` is
/// input `i`, and the parameters follow the states; but from `Draw` on they come as first needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symbol {
    /// A state.
    State(usize),
    /// A parameter.
    Parameter(usize),
    /// A held value.
    Held(usize),
    /// `t`
    Time,
    /// `row`, on a lattice.
    Row,
    /// `col`, on a lattice.
    Col,
    /// `equilibrium(x)` for a state, on a lattice.
    Equilibrium(usize),
    /// One `rand()` in the file, on a lattice.
    Draw(usize),
    /// One of [`Model::outside`](crate::Model::outside).
    Input(usize),
    /// One of [`Model::delays`](crate::Model::delays).
    Delayed(usize),
    /// The time at which the run started, where a definition has a history of its own.
    Start,
    /// A number that a simulator keeps for itself, such as the value of a draw.
    Kept(usize),
}

/// What a formula may read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// Parameters, and definitions made of them.
    Parameters,
    /// Every name of the model.
    Everything,
}
