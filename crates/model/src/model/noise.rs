//! `[noise]`, by splitting (Strang 1968): the rates act all the time, and in the middle of each
//! fixed step the noise of that whole step acts at once. That is a rule, so the path of W does not
//! depend on the solver, or on where other rules cut its steps.

use super::read::Reader;
use super::{Dynamics, Model, Rule, Schedule, Scope, Symbol};
use crate::algebra::{Algebra, Term};
use crate::document::Table;
use crate::{Binary, Law, Unary, random};

impl Reader<'_> {
    pub fn noise(&mut self, document: &Table) {
        for entry in document.entries_of("noise") {
            let size = self.formula(&entry.item, Scope::Everything);
            if self.model.dynamics == Dynamics::Map {
                (self
                    .problems
                    .add(&entry.place, "[noise] is for flows, and this is a map"))
                .hint("write the draw into [next], as in N*lognormal(0, sigma)");
            } else if let Some(i) = self.state_of(entry) {
                self.model.states[i].noise = Some(size);
            }
        }
    }
}

/// A standard normal number that depends on nothing but the seed, a step's number and a name.
fn normal<'a>(seed: Term<'a>, step: Term<'a>, name: &str) -> Term<'a> {
    let graph = &mut *seed.algebra.0.borrow_mut();
    let [key, zero, one] = [random::key(name), 0.0, 1.0].map(|x| graph.constant(x));
    let now = graph.binary(Binary::Luck, seed.node, step.node);
    let luck = graph.binary(Binary::Luck, now, key);
    seed.algebra
        .term(graph.draw(Law::Normal, luck, &[zero, one]))
}

/// The state `y` with this index after dy = g dW over a time `h`: an Euler–Maruyama step, in the
/// logarithm where g vanishes with y. That keeps the sign, and is exact for g = σy.
fn kicked<'a>(state: usize, g: Term<'a>, dw: Term<'a>, h: f64) -> Term<'a> {
    let (algebra, y) = (g.algebra, g.algebra.row(state));
    let plain = y + g * dw;
    if !g.inputs().contains(&state) {
        return plain;
    }
    let at_zero = algebra.substitute(&[g.node], &[(state, algebra.number(0.0).node)])[0];
    let relative = g / y;
    let growth = (relative * (dw - relative * (0.5 * h))).node;
    let factor = algebra.0.borrow_mut().unary(Unary::Exp, growth);
    (at_zero.abs().gt(0.0)).pick(plain, y.pick(y * algebra.term(factor), 0.0))
}

impl Model {
    /// Whether a state has `[noise]`.
    pub fn has_noise(&self) -> bool {
        self.states.iter().any(|state| state.noise.is_some())
    }

    /// The model with its noise as a last, [quiet](Rule::is_quiet) rule, once in each `step` from
    /// the start of a run. If `is_halved`, it takes each step in two, along the same path of W.
    #[must_use]
    pub fn with_noise(&self, step: f64, is_halved: bool) -> Model {
        let mut model = self.clone();
        if !model.supplied.symbols.contains(&Symbol::Start) {
            model.supplied.symbols.push(Symbol::Start);
        }
        let [t, start] = [Symbol::Time, Symbol::Start].map(|symbol| model.input(symbol));
        let seed = self.seed(&mut model.graph);
        let h = if is_halved { 0.5 * step } else { step };
        let rule = Algebra::on(&mut model.graph, |algebra| {
            let (seed, start) = (algebra.term(seed), algebra.row(start));
            let steps = (algebra.row(t) - start) / step;
            let number = (start / step).floor() + steps.floor();
            // The halves of a step lie equally far above and below half of its change in W.
            let side = (steps - steps.floor()).lt(0.5).pick(1.0, -1.0);
            let kick = |(i, state): (usize, &mut super::State)| {
                let (g, name) = (algebra.term(state.noise.take()?), &state.name);
                let mut z = normal(seed, number, &format!("noise.{name}"));
                if is_halved {
                    z = 0.5 * (z + side * normal(seed, number, &format!("noise.{name} halved")));
                }
                Some((i, kicked(i, g, z * step.sqrt(), h).node))
            };
            Rule {
                schedule: Schedule::Every(algebra.number(h).node),
                offset: Some((start + 0.5 * h).node),
                when: None,
                set: model
                    .states
                    .iter_mut()
                    .enumerate()
                    .filter_map(kick)
                    .collect(),
                is_quiet: true,
                ..Rule::watching("[noise]", seed.node)
            }
        });
        model.rules.push(rule);
        model
    }
}
