//! Says why a point has failed: which state, when, and the likely cause.

use limiar_model::course::{Failure, Fault};
use limiar_model::{Binary, Node, Op, Schedule, Symbol, Unary};
use limiar_simulate::short;

use crate::Method;
use crate::integrate::Engine;
use crate::integrate::rows::Lane;

fn fail(engine: &Engine, lane: &Lane, fault: Fault, message: impl Fn(&str) -> String) -> Failure {
    let time = lane.get(engine.rows.time);
    Failure::new(fault, time, message(&short(time)))
}

/// The states and inputs that some nodes read, as "`x` = 1 and `y` = 2"; or else the time.
fn states_in(engine: &Engine, lane: &Lane, nodes: &[Node]) -> String {
    let shown = |symbol| match symbol {
        Symbol::State(_) | Symbol::Delayed(_) | Symbol::Input(_) => Some(format!(
            "`{}` = {}",
            engine.core.model.name(symbol),
            short(lane.get(engine.core.model.input(symbol)))
        )),
        _ => None,
    };
    let symbols = engine.core.model.symbols_of(nodes).into_iter();
    let states: Vec<String> = symbols.filter_map(shown).take(4).collect();
    match states.is_empty() {
        true => "`t`".into(),
        false => states.join(" and "),
    }
}

fn rule_piles_up(engine: &Engine, lane: &Lane, rule: usize) -> Failure {
    let rule = &engine.core.model.rules()[rule];
    let (name, states) = (&rule.name, states_in(engine, lane, rule.when.as_slice()));
    fail(engine, lane, Fault::EventsPileUp, |t| {
        format!(
            "the events of the rule `{name}` pile up at t = {t}, with {states}: each comes sooner than the last; \
             let its `set` move the state clear of its condition, or look only `every` so often"
        )
    })
}

pub fn piled_up(engine: &Engine, lane: &Lane) -> Failure {
    let rules = engine.core.model.rules().iter().zip(engine.core.rules());
    let just_fired = rules.map(|(rule, rows)| {
        matches!(rule.schedule, Schedule::Crossing)
            && lane.get(rows.clock) == lane.get(engine.rows.time)
    });
    let rule = just_fired.into_iter().position(|fired| fired);
    rule_piles_up(engine, lane, rule.unwrap_or(0))
}

pub fn chattering(engine: &Engine, lane: &Lane) -> Failure {
    let (model, graph) = (&engine.core.model, engine.core.model.graph());
    let source = engine.switches.guards[lane.get(engine.rows.flipped) as usize].source;
    let reads = |root: &Node| graph.reachable(&[*root]).contains(&source);
    let Some(state) = model.equations().iter().position(reads) else {
        let rule = model
            .rules()
            .iter()
            .position(|rule| rule.when.iter().any(reads));
        return rule_piles_up(engine, lane, rule.unwrap_or(0));
    };
    let (name, states) = (
        &model.states()[state].name,
        states_in(engine, lane, &[source]),
    );
    fail(engine, lane, Fault::Chattering, |t| {
        format!(
            "a switch in the rate of `{name}` chatters at t = {t}, with {states}: it flips without end, as when both \
             sides push toward it; smooth it with tanh, or read it only now and then with [held]"
        )
    })
}

pub fn too_many_steps(engine: &Engine, lane: &Lane, step: f64, is_stiff: bool) -> Failure {
    let probe = Probe::new(engine, lane);
    let (name, step) = (probe.name(probe.fastest()), format!("{step:.1e}"));
    let is_vanishing = |i: &usize| (f64::MIN_POSITIVE..1e-150).contains(&lane.get(*i).abs());
    let cause = match engine.solver.method {
        Method::Dopri5 | Method::Dop853 if is_stiff => {
            "the equations are stiff, which the default method copes with"
        }
        _ if let Some(i) = (0..engine.rows.states).find(is_vanishing) => &format!(
            "`{}` has all but died out, at {:.0e}, where a product of states can underflow; end the run sooner, \
             or divide before multiplying, as in N*(P/(N + P + 1e-300))",
            probe.name(i),
            lane.get(i)
        ),
        _ => {
            "it changes too fast for so long a run; check the rates, or raise `max_steps` in [solver]"
        }
    };
    fail(engine, lane, Fault::TooManySteps, |t| {
        format!("`{name}` needs steps of {step} at t = {t}, too many to reach the end: {cause}")
    })
}

/// The equations at a lane's states.
pub struct Probe<'a> {
    engine: &'a Engine,
    inputs: Vec<f64>,
    pub rates: Vec<f64>,
    /// The failure, if it is a state itself that is not finite.
    spoilt: Option<Failure>,
}

impl<'a> Probe<'a> {
    pub fn new(engine: &'a Engine, lane: &Lane) -> Self {
        let (model, inputs) = (
            &engine.core.model,
            lane.read(0, engine.core.model.input_count()),
        );
        let values = model.graph().evaluate(model.equations(), &inputs);
        Self {
            engine,
            rates: Vec::from_iter(model.equations().iter().map(|rate| values[rate.index()])),
            inputs,
            spoilt: engine.core.not_finite(lane),
        }
    }

    pub fn is_finite(&self) -> bool {
        self.spoilt.is_none() && self.rates.iter().all(|rate| rate.is_finite())
    }

    fn name(&self, state: usize) -> &str {
        &self.engine.core.model.states()[state].name
    }

    /// The state that changes fastest for its size, or the largest if one is huge.
    fn fastest(&self) -> usize {
        let urgency = |i: usize| match self.inputs[i].abs() {
            size if size > 1e100 => size,
            size => (self.rates[i].abs() / size.max(1e-6)).min(1e99),
        };
        let states = 0..self.rates.len();
        states
            .max_by(|&a, &b| urgency(a).total_cmp(&urgency(b)))
            .unwrap_or(0)
    }

    /// The first state whose rate leaves the domain of a function at `inputs`, and how.
    fn outside_domain(&self, inputs: &[f64]) -> Option<(usize, &'static str)> {
        let (model, graph) = (&self.engine.core.model, self.engine.core.model.graph());
        let values = graph.evaluate(model.equations(), inputs);
        let value = |node: Node| values[node.index()];
        let state = (model.equations().iter()).position(|&rate| !value(rate).is_finite())?;
        let mut node = model.equations()[state];
        loop {
            let op = graph.op(node);
            let blamed = match op {
                Op::Select(c, a, b) => Some(if value(c) != 0.0 { a } else { b }),
                _ => op.operands().find(|&of| !value(of).is_finite()),
            };
            match (blamed, op) {
                (Some(operand), _) => node = operand,
                (_, Op::Unary(Unary::Sqrt, _)) => {
                    break Some("takes the square root of a negative number");
                }
                (_, Op::Unary(Unary::Asin | Unary::Acos, _)) => {
                    break Some("takes asin or acos of a number beyond ±1");
                }
                (_, Op::Unary(Unary::Log | Unary::Log1p | Unary::Log10, _)) => {
                    break Some("takes the logarithm of 0 or less");
                }
                (_, Op::Binary(Binary::Div, _, by)) if value(by) == 0.0 => {
                    break Some("divides by 0");
                }
                (_, Op::Binary(Binary::Pow, base, _)) if value(base) <= 0.0 => {
                    break Some("takes a power of 0 or less that does not exist");
                }
                (_, Op::Input(_) | Op::Constant(_)) if value(node).is_nan() => {
                    break Some("reads a value that is not a number");
                }
                _ => break None,
            }
        }
        .map(|cause| (state, cause))
    }

    /// Why no step can be taken from here.
    pub fn stuck(&self) -> Failure {
        if let Some(failure) = &self.spoilt {
            return failure.clone();
        }
        let (solver, row) = (&self.engine.solver, self.engine.rows.time);
        let (time, is_fixed) = (self.inputs[row], solver.method == Method::Rk4);
        let advice = match is_fixed {
            true => {
                ", or the step of rk4 is too long for them (try a shorter one, or the default method)"
            }
            false => "",
        };
        // The trouble may lie just ahead, where the stages of a step look.
        let reach = solver
            .step
            .filter(|_| is_fixed)
            .unwrap_or(1e-10 * time.abs() + 1e-200);
        for share in [0.0, 0.5, 1.0, 2.0] {
            let mut ahead = self.inputs.clone();
            for (y, rate) in ahead.iter_mut().zip(&self.rates).filter(|_| share > 0.0) {
                *y += share * reach * rate;
            }
            ahead[row] += share * reach;
            if let Some((state, cause)) = self.outside_domain(&ahead) {
                let (name, value) = (self.name(state), short(self.inputs[state]));
                let advice = if share > 0.0 && is_fixed {
                    "; the step of rk4 may be too long"
                } else {
                    ""
                };
                let message = format!(
                    "the rate of `{name}` is not a number at t = {}, where `{name}` = {value}: it {cause}{advice}",
                    short(time)
                );
                return Failure::new(Fault::NotANumber, time, message);
            }
        }
        let state = self
            .rates
            .iter()
            .position(|rate| !rate.is_finite())
            .unwrap_or(self.fastest());
        let (name, value, rate) = (self.name(state), self.inputs[state], self.rates[state]);
        let grows = is_fixed || !rate.is_finite() || (value * rate > 0.0 && value.abs() > 10.0);
        let (t, value) = (short(time), short(value));
        match grows {
            true => Failure::new(
                Fault::Overflow,
                time,
                format!(
                    "`{name}` grows without bound near t = {t}, where it is {value}: the equations blow up{advice}"
                ),
            ),
            false => Failure::new(
                Fault::StepTooSmall,
                time,
                format!(
                    "the step shrinks to nothing at t = {t}, where `{name}` = {value} changes at the rate {}: its equation is likely singular there",
                    short(rate)
                ),
            ),
        }
    }
}
