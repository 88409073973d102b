//! The inputs that come from outside the equations. Each is a pure function of the seed, the step
//! and the site, so none depends on the order of the work.

use limiar_model::{Graph, Model, Node, Symbol, random};

/// The seed of a point as a whole number, for designs and searches.
pub fn seed(model: &Model, parameters: &[f64]) -> u64 {
    Chance::new(model, parameters).0 as i64 as u64
}

/// The random numbers of a point.
#[derive(Clone, Copy, Debug)]
pub struct Chance(f64);

/// What random numbers are for. No two purposes share any.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Purpose {
    /// A [`Symbol::Draw`].
    Draw(usize),
    /// The sample of the rule with this index.
    Rule(usize),
    /// The samples of all held values, so that those with equal samples see the same sites.
    Held,
}

/// The random numbers of one purpose in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stream(u64);

impl Chance {
    /// Reads the model's `seed`, which is a parameter or a formula of them, or else 1.
    pub fn new(model: &Model, parameters: &[f64]) -> Self {
        let defined = || {
            let (seed, mut graph) = (model.definition("seed")?.value, model.graph().clone());
            let values = parameters.iter().map(|&value| graph.constant(value));
            let values = Vec::from_iter((model.input(Symbol::Parameter(0))..).zip(values));
            let seed = graph.substitute(&[seed], &values)[0];
            graph.value(seed)
        };
        let seed = (model.parameter("seed").map(|i| parameters[i])).or_else(defined);
        // Adding 0 makes −0 the same seed as 0.
        Self(seed.unwrap_or(1.0) + 0.0)
    }

    /// The numbers for `purpose` in a step.
    pub fn stream(self, purpose: Purpose, step: u64) -> Stream {
        let (kind, index) = match purpose {
            Purpose::Draw(index) => (0, index),
            Purpose::Rule(index) => (1, index),
            Purpose::Held => (2, 0),
        };
        Stream(random::bits(self.0.to_bits(), &[kind, index as u64, step]))
    }
}

impl Stream {
    /// A site's random place in a queue. No two sites have the same.
    #[inline]
    pub fn rank(self, site: usize) -> u64 {
        random::bits(self.0, &[site as u64])
    }
}

/// The supplied inputs that some formulas read: `row`, `col` and each `rand()`.
#[derive(Clone, Debug)]
pub struct Supply {
    chance: Chance,
    cols: usize,
    inputs: Vec<(usize, Symbol)>,
}

impl Supply {
    /// Finds them, for sites that are numbered along rows of `cols`.
    pub fn new(
        model: &Model,
        graph: &Graph,
        formulas: &[Node],
        chance: Chance,
        cols: usize,
    ) -> Self {
        let inputs = (graph.inputs_of(formulas).into_iter())
            .map(|input| (input, model.symbol(input)))
            .filter(|(_, symbol)| matches!(symbol, Symbol::Row | Symbol::Col | Symbol::Draw(_)))
            .collect();
        Self {
            chance,
            cols,
            inputs,
        }
    }

    /// Each input that takes new values in a step, with its value at each site. In step 0 all do.
    #[inline]
    pub fn at(&self, step: u64) -> impl Iterator<Item = (usize, impl Fn(usize) -> f64 + Sync)> {
        self.inputs.iter().filter_map(move |&(input, symbol)| {
            let stream = match symbol {
                Symbol::Draw(index) => self.chance.stream(Purpose::Draw(index), step).0,
                _ if step == 0 => 0,
                _ => return None,
            };
            let value = move |site: usize| match symbol {
                Symbol::Row => (site / self.cols + 1) as f64,
                Symbol::Col => (site % self.cols + 1) as f64,
                _ => random::uniform(stream, &[site as u64]),
            };
            Some((input, value))
        })
    }
}
