//! The variational equations: how a small change of the start, or of a parameter, is carried along.
//!
//! A tangent v follows v′ = (∂F/∂x) v + ∂F/∂q, and a map's likewise. All that is sudden is first
//! made a rule x ← g(x): a held value becomes a state that a timed rule sets, and a switch in the
//! rates gets a state for its side and a rule that turns it. At a rule v becomes δg, the change of
//! g. In a flow the rule also comes earlier, by δh/ḣ if it fires on the surface h = 0, which adds
//! (F(g) − ġ) δh/ḣ: the saltation (Müller, 1995).

use std::sync::Arc;

use super::{Dynamics, Model, Rule, Schedule, Symbol};
use crate::algebra::{Algebra, Term};
use crate::{Binary, Node, Op, Unary};

/// A rule is on a surface if it is within this share of its level, or this much time from it. That
/// is far more than a solver misses a crossing by.
const ON_SURFACE: f64 = 1e-7;

impl Model {
    /// The model with its variational equations: with n states, state `(k + 1) n + i` is the
    /// derivative of state `i` by `directions[k]`, which is a parameter or a state's start.
    ///
    /// They pass through rules, held values and switches, also where a direction moves the instant.
    /// What that takes is in further states, which a [start](crate::course::Point::start) may leave
    /// out, and in rules after the model's own. They do not see a timed rule's `when` change its
    /// answer, and they do not exist at an instant that moves, or where a course grazes a surface.
    /// Unless the model [has](Model::has_tangents) them, they are not a number.
    #[must_use]
    pub fn with_tangents(&self, directions: &[Symbol]) -> Model {
        match directions {
            [] => self.clone(),
            _ => self.tangents(&Vec::from_iter(directions.iter().copied().map(Some))),
        }
    }

    /// The same with one tangent, whose direction each run chooses: its start is the n states, their
    /// n changes, and the index of the parameter that changes by 1, or else −1.
    #[must_use]
    pub fn with_chosen_tangent(&self) -> Model {
        self.tangents(&[None])
    }

    /// Whether its [tangents](Model::with_tangents) exist. They do not with delays, or where a
    /// direction moves the rows of an input in time.
    pub fn has_tangents(&self, directions: &[Symbol]) -> bool {
        self.reads().iter().all(|symbol| match *symbol {
            Symbol::Input(k) => {
                let input = &self.outside()[k];
                let start = self.calendar().filter(|_| input.is_dated());
                let timing = self.symbols_of(&Vec::from_iter(start.into_iter().chain([input.lag])));
                !timing.iter().any(|symbol| directions.contains(symbol))
            }
            Symbol::Delayed(_) => false,
            _ => true,
        })
    }

    /// Adds an input for the slope of each that a flow follows along lines. Returns them in pairs.
    fn add_slopes(&mut self) -> Vec<[Symbol; 2]> {
        let mut pairs = Vec::new();
        for symbol in self.reads() {
            if let (Symbol::Input(k), Dynamics::Flow) = (symbol, self.dynamics)
                && let mut input = self.outside()[k].clone()
                && let Some(slopes) = input.series.as_ref().and_then(|series| series.slopes())
            {
                let slope = Symbol::Input(self.outside().len());
                input.series = Some(Arc::new(slopes));
                self.supplied.inputs.push(input);
                self.supplied.symbols.push(slope);
                pairs.push([symbol, slope]);
            }
        }
        pairs
    }

    fn tangents(&self, directions: &[Option<Symbol>]) -> Model {
        let (mut model, n, count) = (self.clone(), self.states.len(), directions.len());
        let name = |of: &str, by: Option<Symbol>| match by {
            Some(by) => format!("∂{of}/∂{}", self.name(by)),
            None => format!("∂{of}"),
        };
        let own = |&by| self.states.iter().map(move |of| name(&of.name, by));
        let chooser = directions.contains(&None).then(|| "∂".to_owned());
        model.add_states(directions.iter().flat_map(own).chain(chooser));

        // A held value starts after its tangents, which see it as it is before its first reading.
        let mut held = Vec::new();
        for value in &self.held {
            let tangents = directions.iter().map(|&by| name(&value.name, by));
            held.push(model.add_states(tangents.chain([value.name.clone()])).end - 1);
        }
        model.hold_in_states(&held);
        let slopes = model.add_slopes();
        let switches = model.switches(n, directions, &slopes).len();
        let sides = model.add_states((0..switches).map(|k| format!("the side of switch {k}")));
        let is_flow = self.dynamics == Dynamics::Flow;
        let waits = |rule: &Rule| matches!(rule.schedule, Schedule::Crossing);
        let may_chain = is_flow && model.rules.len() > 1 && self.rules.iter().any(waits);
        let leads = directions.iter().filter(|_| may_chain);
        let leads = model.add_states(leads.map(|&by| name("t", by)));
        let has_rows = may_chain && !self.outside().is_empty();
        let led = model.add_states(has_rows.then(|| "the last rule's time".into()).into_iter());

        let sides = Vec::from_iter(sides.zip(model.switches(n, directions, &slopes)));
        let algebra = &Algebra::new(&model.graph);
        let tangent = |(k, &by)| Tangent {
            algebra,
            parameters: model.input(Symbol::Parameter(0))..model.input(Symbol::Time),
            by,
            chooser: 2 * n,
            rows: ((0..n).zip((k + 1) * n..))
                .chain(held.iter().map(|&state| (state, state - count + k)))
                .collect(),
            lead: leads.clone().nth(k),
            led: led.clone().next(),
        };
        let tangents = Vec::from_iter(directions.iter().enumerate().map(tangent));
        let mut starts = sides.clone();
        starts.extend(
            leads
                .chain(led)
                .map(|state| (state, algebra.number(0.0).node)),
        );
        for (&state, reading) in held.iter().zip(&model.rules[self.rules.len()..]) {
            let value = reading.set[0].1;
            let changes = tangents.iter().map(|one| one.change(&[value])[0].node);
            starts.extend((state - count..).zip(changes.chain([value])));
        }

        let (rates, initial) = (model.equations[..n].to_vec(), &model.initial()[..n]);
        let turning = turn_sides(algebra, &mut model.rules, &sides);
        model.rules.extend(turning);
        let locked = algebra.0.borrow_mut().rewrite(&rates, |graph, node, _| {
            Some(graph.input(sides.iter().find(|side| side.1 == node)?.0))
        });
        let time = model.input(Symbol::Time);
        let mut motion = Vec::from_iter(locked.iter().copied().enumerate());
        motion.push((time, algebra.number(1.0).node));
        let drift = |&[input, slope]: &[Symbol; 2]| {
            (model.input(input), algebra.row(model.input(slope)).node)
        };
        motion.extend(slopes.iter().map(drift));
        let flow = is_flow.then_some((&locked[..], time, &motion[..]));
        for rule in model.rules.iter_mut().filter(|rule| !rule.set.is_empty()) {
            let jumps = tangents.iter().flat_map(|tangent| tangent.jump(rule, flow));
            rule.set.extend(Vec::from_iter(jumps));
            rule.set
                .extend(tangents[0].led.map(|state| (state, algebra.row(time).node)));
        }
        let exist = self.has_tangents(&Vec::from_iter(directions.iter().flatten().copied()));
        let missing = (!exist).then(|| algebra.number(f64::NAN));
        for tangent in &tangents {
            let (equations, starts) = (tangent.change(&rates), tangent.start(initial));
            for (i, &(_, state)) in tangent.rows[..n].iter().enumerate() {
                model.equations[state] = missing.unwrap_or(equations[i]).node;
                model.states[state].initial = starts[i].node;
            }
        }
        model.graph = algebra.0.take();
        starts.sort_unstable();
        model.start_from(&starts);
        model
    }

    /// Puts the held values in these states. Their readings become the last rules.
    fn hold_in_states(&mut self, states: &[usize]) {
        let held = self.input(Symbol::Held(0));
        for (mut rule, &state) in self.readings().into_iter().zip(states) {
            rule.set[0].0 = state;
            self.rules.push(rule);
        }
        let places = states.iter().copied().chain(held..);
        let moves = Vec::from_iter((held..self.input_count()).zip(places));
        self.held.clear();
        self.move_inputs(&moves);
    }

    /// The jumps in a flow's first `n` rates whose instant may move, each after those inside it.
    fn switches(
        &self,
        n: usize,
        directions: &[Option<Symbol>],
        slopes: &[[Symbol; 2]],
    ) -> Vec<Node> {
        let is_moved = |&symbol: &Symbol| match symbol {
            Symbol::Parameter(_) => {
                directions.contains(&None) || directions.contains(&Some(symbol))
            }
            _ => matches!(symbol, Symbol::State(_)),
        };
        let runs = |&symbol: &Symbol| {
            symbol == Symbol::Time
                || self.input(symbol) < n
                || slopes.iter().any(|pair| pair[0] == symbol)
        };
        let mut nodes = self.graph.reachable(&self.equations[..n]);
        nodes.retain(|&node| self.dynamics == Dynamics::Flow && self.graph.op(node).jumps());
        nodes.retain(|&node| {
            let read = self.symbols_of(&[node]);
            read.iter().any(runs) && read.iter().any(is_moved)
        });
        nodes
    }
}

/// Lets each rule set the sides of the switches that it may throw. Returns a rule for each switch,
/// which turns its side and those of the switches around it. Every other side stays until its own
/// rule applies, so that the saltations of one instant add up rightly.
fn turn_sides(algebra: &Algebra, rules: &mut [Rule], sides: &[(usize, Node)]) -> Vec<Rule> {
    for Rule { set, .. } in rules {
        let is_set = |input: &usize| set.iter().any(|set| set.0 == *input);
        let thrown = (sides.iter()).filter(|side| algebra.term(side.1).inputs().iter().any(is_set));
        let anew = |&(side, switch): &_| (side, algebra.substitute(&[switch], set)[0].node);
        set.extend(Vec::from_iter(thrown.map(anew)));
    }
    let turning = |(k, &(side, switch)): (usize, &(usize, Node))| {
        let has_turned = !algebra.term(switch).equals(algebra.row(side));
        let mut rule = Rule::watching(format!("jump {k}"), has_turned.node);
        let holds = |outer: &&(_, Node)| algebra.0.borrow().reachable(&[outer.1]).contains(&switch);
        rule.set.extend(sides.iter().filter(holds));
        rule
    };
    sides.iter().enumerate().map(turning).collect()
}

/// The two sides of each equation that may hold as a rule fires at the time `t`.
fn surfaces<'a>(rule: &Rule, t: Term<'a>) -> Vec<[Term<'a>; 2]> {
    let (algebra, whole) = (t.algebra, |x: Term<'a>| [x, (x + 0.5).floor()]);
    let edge = |node| match algebra.term(node).op() {
        Op::Binary(Binary::Less | Binary::LessEqual | Binary::Equal, a, b) => {
            Some([algebra.term(a), algebra.term(b)])
        }
        Op::Unary(Unary::Floor, a) => Some(whole(algebra.term(a))),
        _ => None,
    };
    let inside = algebra.0.borrow().reachable(rule.when.as_slice());
    match &rule.schedule {
        Schedule::Every(interval) => {
            let since = rule.offset.map_or(t, |offset| t - algebra.term(offset));
            vec![whole(since / algebra.term(*interval))]
        }
        Schedule::At(times) => times.iter().map(|&at| [t, algebra.term(at)]).collect(),
        Schedule::Crossing => inside.into_iter().filter_map(edge).collect(),
    }
}

/// One tangent, as it is built.
struct Tangent<'a> {
    algebra: &'a Algebra,
    /// The inputs that are parameters.
    parameters: std::ops::Range<usize>,
    /// Its direction, or nothing if the state `chooser` gives it.
    by: Option<Symbol>,
    chooser: usize,
    /// Each state of the model's own or for a held value, and the state of its change.
    rows: Vec<(usize, usize)>,
    /// The state that keeps how much earlier the last rule came, for a crossing that it sets off.
    lead: Option<usize>,
    /// The state that keeps that rule's time, if a row of an input may set off a crossing too.
    led: Option<usize>,
}

/// A flow's rates on the kept sides, the input of time, and the speed of each input that moves.
type Motion<'a> = (&'a [Node], usize, &'a [(usize, Node)]);

impl<'a> Tangent<'a> {
    /// How much each of `roots` changes, with the states at these speeds.
    fn moved(&self, roots: &[Node], mut speeds: Vec<(usize, Node)>) -> Vec<Term<'a>> {
        let (algebra, one) = (self.algebra, self.algebra.number(1.0).node);
        if let Some(Symbol::Parameter(q)) = self.by {
            speeds.push((self.parameters.start + q, one));
        }
        let mut changes = algebra.directional(roots, &speeds);
        let choices = self.parameters.clone().filter(|_| self.by.is_none());
        for (q, input) in choices.enumerate() {
            let is_chosen = algebra.row(self.chooser).equals(q as f64);
            let pushes = algebra.directional(roots, &[(input, one)]);
            for (change, push) in changes.iter_mut().zip(pushes) {
                *change = *change + is_chosen.pick(push, 0.0);
            }
        }
        changes
    }

    fn change(&self, roots: &[Node]) -> Vec<Term<'a>> {
        let speed = |&(state, change): &_| (state, self.algebra.row(change).node);
        self.moved(roots, self.rows.iter().map(speed).collect())
    }

    fn start(&self, initial: &[Node]) -> Vec<Term<'a>> {
        let unit = |i, j| self.algebra.number(f64::from(i == j));
        match self.by {
            Some(Symbol::State(j)) => (0..initial.len()).map(|i| unit(i, j)).collect(),
            Some(_) => self.moved(initial, Vec::new()),
            None => vec![self.algebra.number(0.0); initial.len()],
        }
    }

    /// What a rule sets in this tangent.
    fn jump(&self, rule: &Rule, flow: Option<Motion>) -> Vec<(usize, Node)> {
        let (algebra, mut set) = (self.algebra, Vec::new());
        let value = |&(state, _): &(usize, usize)| {
            let new = rule.set.iter().find(|set| set.0 == state);
            new.map_or(algebra.row(state).node, |set| set.1)
        };
        let after = Vec::from_iter(self.rows.iter().map(value));
        let mut changes = self.change(&after);
        if let Some((rates, time, motion)) = flow {
            let lead = self.lead(rule, algebra.row(time), motion);
            let mut resumed = algebra.substitute(rates, &rule.set);
            resumed.resize(after.len(), algebra.number(0.0));
            let carried = algebra.directional(&after, motion);
            for (i, change) in changes.iter_mut().enumerate() {
                if lead.value() != Some(0.0) && resumed[i].node != carried[i].node {
                    // A branch that ends at the edge of its domain is not a number just past it.
                    let gain = (resumed[i] - carried[i]) * lead;
                    *change = *change + gain.equals(gain).pick(gain, 0.0);
                }
            }
            set.extend(self.lead.map(|state| (state, lead.node)));
        }
        let changes = (self.rows.iter().map(|row| row.1)).zip(changes.iter().map(|c| c.node));
        set.extend(changes.filter(|&(state, change)| change != algebra.row(state).node));
        set
    }

    /// How much earlier a rule fires. A crossing on none of its surfaces was set off by the last rule.
    fn lead(&self, rule: &Rule, t: Term<'a>, motion: &[(usize, Node)]) -> Term<'a> {
        let waits = matches!(rule.schedule, Schedule::Crossing);
        let last = self.lead.filter(|_| waits);
        let mut lead = last.map_or(self.algebra.number(0.0), |state| self.algebra.row(state));
        if let Some(state) = self.led {
            lead = self.algebra.row(state).equals(t).pick(lead, 0.0);
        }
        for [left, right] in surfaces(rule, t) {
            let gap = left - right;
            let speed = self.algebra.directional(&[gap.node], motion)[0];
            let is_on = gap.abs().le(ON_SURFACE * (left.abs() + speed.abs())) & !!speed;
            let change = self.change(&[gap.node])[0];
            let is_still = change.value() == Some(0.0);
            lead = is_on.pick(if is_still { change } else { change / speed }, lead);
        }
        lead
    }
}
