//! `N(t - tau)` and `[history]`. The past of a definition is written out in that of the states.

use super::names::ModelNames;
use super::read::Reader;
use super::{Demand, Dynamics, Model, Scope, Symbol};
use crate::algebra::Algebra;
use crate::document::{Item, Table};
use crate::{Binary, Graph, Node, Op, Tape};

/// The functions that are older than delays. A call of one never means a quantity of that name.
const FUNCTIONS: [&str; 11] = [
    "exp", "expm1", "log", "log1p", "sqrt", "sin", "cos", "tan", "tanh", "abs", "floor",
];

/// The most delayed values. Definitions that delay each other can double them at each turn.
const MOST_DELAYS: usize = 10_000;

/// How far rounding may take a map's delay from whole steps.
const ROUNDING: f64 = 1e-9;

/// The value that a state or a held value had some time ago.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Delay {
    /// The state or the held value.
    pub of: Symbol,
    /// How long ago. This reads parameters only.
    pub lag: Node,
}

/// Whether a call of this name may be a delayed quantity.
pub(super) fn may_be_delayed(name: &str) -> bool {
    !FUNCTIONS.contains(&name)
}

impl ModelNames<'_> {
    /// The past of the quantity `name`, if it is one and `time` is meant for a time.
    pub fn delayed(
        &mut self,
        name: &str,
        time: Node,
        graph: &mut Graph,
    ) -> Option<Result<Node, String>> {
        let now = self
            .quantity(name, graph)
            .filter(|_| may_be_delayed(name))?;
        let model = self.model();
        let read = graph.inputs_of(&[time]).into_iter();
        let (times, others): (Vec<Symbol>, _) = (read.map(|input| model.symbol(input)))
            .filter(|symbol| !matches!(symbol, Symbol::Parameter(_)))
            .partition(|&symbol| symbol == Symbol::Time);
        if times.is_empty() || name == "t" || model.is_constant(graph, now) {
            return None;
        }
        let lag = match (model.lag(time, graph), others.first()) {
            (Some(lag), _) => lag,
            _ if crate::expr::is_function(name) => return None,
            (_, Some(&other)) => {
                return Some(Err(format!(
                    "a delay cannot depend on `{}`: it must be a number or a formula of parameters",
                    model.name(other)
                )));
            }
            _ => return Some(Err(format!("a delay is written {name}(t - tau)"))),
        };
        let history = model.definition(name).and_then(|own| own.history);
        self.demands.push(model.demand_of(lag, graph));
        Some(self.earlier(now, history, lag, graph))
    }

    /// A formula as it was `lag` ago, or its own history if that was before the start.
    fn earlier(
        &mut self,
        now: Node,
        history: Option<Node>,
        lag: Node,
        graph: &mut Graph,
    ) -> Result<Node, String> {
        if graph.value(lag) == Some(0.0) {
            return Ok(now);
        }
        let mut formula = now;
        if let Some(history) = history {
            let [t, start] = [
                self.model().input(Symbol::Time),
                self.supply(Symbol::Start)?,
            ];
            let [t, start] = [t, start].map(|input| graph.input(input));
            let is_before = graph.binary(Binary::Less, t, start);
            formula = graph.select(is_before, history, now);
        }
        let mut then = Vec::new();
        for input in graph.inputs_of(&[formula]) {
            let (model, now) = (self.model(), graph.input(input));
            let symbol = match model.symbol(input) {
                of @ (Symbol::State(_) | Symbol::Held(_)) => self.delay(Delay { of, lag })?,
                Symbol::Delayed(k) => {
                    let Delay { of, lag: own } = model.delays()[k];
                    let lag = graph.add(own, lag);
                    self.delay(Delay { of, lag })?
                }
                Symbol::Input(k) => {
                    let lag = graph.add(model.outside()[k].lag, lag);
                    self.lagged(k, lag)?
                }
                Symbol::Time => {
                    then.push((input, graph.sub(now, lag)));
                    continue;
                }
                Symbol::Draw(_) => {
                    return Err("a draw has no past: keep it in a state, and delay that".into());
                }
                _ => continue,
            };
            then.push((input, graph.input(self.supply(symbol)?)));
        }
        Ok(graph.substitute(&[formula], &then)[0])
    }

    fn delay(&mut self, delay: Delay) -> Result<Symbol, String> {
        if let Some(k) = self.model().delays().iter().position(|&own| own == delay) {
            return Ok(Symbol::Delayed(k));
        }
        let delays = &mut self.supplied()?.delays;
        if delays.len() == MOST_DELAYS {
            return Err(format!(
                "the model passes the limit of {MOST_DELAYS} delayed values"
            ));
        }
        delays.push(delay);
        Ok(Symbol::Delayed(delays.len() - 1))
    }

    fn lagged(&mut self, input: usize, lag: Node) -> Result<Symbol, String> {
        let (all, mut wanted) = (
            self.model().outside(),
            self.model().outside()[input].clone(),
        );
        if let Some(k) = (all.iter()).position(|own| own.name == wanted.name && own.lag == lag) {
            return Ok(Symbol::Input(k));
        }
        wanted.lag = lag;
        let inputs = &mut self.supplied()?.inputs;
        if inputs.len() >= MOST_DELAYS {
            return Err(format!(
                "the model passes the limit of {MOST_DELAYS} delayed values"
            ));
        }
        inputs.push(wanted);
        Ok(Symbol::Input(inputs.len() - 1))
    }
}

impl Reader<'_> {
    /// A formula of `[history]`.
    pub fn past(&mut self, item: &Item) -> Node {
        let node = self.formula(item, Scope::Everything);
        let read = self.graph.inputs_of(&[node]).into_iter();
        let mut symbols = read.map(|input| self.model.symbol(input));
        if let Some(other) = symbols.find(|s| !matches!(s, Symbol::Parameter(_) | Symbol::Time)) {
            let message = format!("a history cannot depend on `{}`", self.model.name(other));
            (self.problems.add(&item.place, message)).hint("it is a formula of `t` and parameters");
        }
        node
    }

    /// Reads the histories of states. That of a definition is read with it.
    pub fn histories(&mut self, document: &Table) {
        for entry in document.entries_of("history") {
            let name = &entry.name;
            if self.model.outside().iter().any(|input| input.name == *name) {
                let message = format!("the past of the input `{name}` comes from its table");
                (self.problems.add(&entry.place, message))
                    .hint("name it again under [define], and give that a history");
            } else if self.model.definition(name).is_none() {
                let history = self.past(&entry.item);
                if let Some(i) = self.state_of(entry) {
                    self.model.states[i].history = Some(history);
                }
            }
        }
    }
}

impl Model {
    /// What each [`Symbol::Delayed`] stands for, whether or not a formula [reads](Model::reads) it.
    pub fn delays(&self) -> &[Delay] {
        &self.supplied.delays
    }

    /// The model long after its start, when no definition's own history counts any more.
    #[must_use]
    pub fn without_history(&self) -> Model {
        let mut model = self.clone();
        if self.supplied.symbols.contains(&Symbol::Start) {
            let start = Op::Input(self.input(Symbol::Start));
            model.rewrite(|graph, nodes| {
                graph.rewrite(nodes, |graph, _, op| match op {
                    Op::Binary(_, _, end) if graph.op(end) == start => Some(graph.constant(0.0)),
                    _ => None,
                })
            });
        }
        model
    }

    /// A map with a further state for each step that it looks back at these parameters. There is
    /// none for a flow, if a held value is delayed, or if that would add more than `most` states.
    pub fn with_delays_as_states(&self, parameters: &[f64], most: usize) -> Option<Model> {
        let lags = Vec::from_iter(self.delays().iter().map(|delay| delay.lag));
        let lags = Tape::new(&self.graph, &lags).values(&self.inputs(&[], parameters, 0.0));
        let steps = |k: usize| lags[k].round().min(most as f64 + 1.0) as usize;
        let mut depths = vec![0; self.states.len()];
        for (k, delay) in self.delays().iter().enumerate() {
            let depth = depths.get_mut(self.input(delay.of))?;
            *depth = steps(k).max(*depth);
        }
        if self.dynamics != Dynamics::Map || depths.iter().sum::<usize>() > most {
            return None;
        }
        let chains = depths.iter().enumerate();
        let added = Vec::from_iter(chains.flat_map(|(i, &depth)| (1..=depth).map(move |k| (i, k))));
        let state = |own: (usize, usize)| {
            let place = added.iter().position(|&other| other == own);
            place.map_or(own.0, |place| self.states.len() + place)
        };
        let name = |&(i, k): &(usize, usize)| format!("{}(t - {k})", self.states[i].name);
        let mut model =
            self.with_states(&Vec::from_iter(added.iter().map(name)), |model, graph| {
                let time = model.input(Symbol::Time);
                let link = |&(i, k): &(usize, usize)| {
                    let (t, lag) = (graph.input(time), graph.constant(k as f64));
                    let (then, first) = (graph.sub(t, lag), graph.input(i));
                    let history = model.states[i].history.unwrap_or(first);
                    (
                        graph.substitute(&[history], &[(time, then)])[0],
                        graph.input(state((i, k - 1))),
                    )
                };
                added.iter().map(link).collect()
            });
        let moved = |(k, delay): (usize, &Delay)| {
            (
                model.input(Symbol::Delayed(k)),
                state((self.input(delay.of), steps(k))),
            )
        };
        model.move_inputs(&Vec::from_iter(self.delays().iter().enumerate().map(moved)));
        Some(model)
    }

    /// How long ago `time` is, if it is `t` with formulas of parameters added or taken away.
    fn lag(&self, time: Node, graph: &mut Graph) -> Option<Node> {
        let (earlier, by) = match graph.op(time) {
            Op::Input(input) if input == self.input(Symbol::Time) => {
                return Some(graph.constant(0.0));
            }
            Op::Binary(Binary::Sub, a, b) if self.is_constant(graph, b) => (a, b),
            Op::Binary(Binary::Add, a, b) if self.is_constant(graph, b) => (a, graph.neg(b)),
            Op::Binary(Binary::Add, a, b) if self.is_constant(graph, a) => (b, graph.neg(a)),
            _ => return None,
        };
        let lag = self.lag(earlier, graph)?;
        Some(graph.add(lag, by))
    }

    fn demand_of(&self, lag: Node, graph: &mut Graph) -> Demand {
        let is_map = self.dynamics == Dynamics::Map;
        let holds = Algebra::on(graph, |algebra| {
            let lag = algebra.term(lag);
            let is_whole = (lag - (lag + 0.5).floor()).abs().le(ROUNDING);
            (!lag.lt(0.0) & if is_map { is_whole } else { lag.is_finite() }).node
        });
        let hint = match is_map {
            true => "in a map it must be a whole number of steps, 0 or more",
            false => "it must be 0 or more, since a formula cannot read the future",
        };
        Demand::new(holds, lag, "the delay comes to {}", hint)
    }
}
