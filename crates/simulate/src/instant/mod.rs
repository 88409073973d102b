//! The rules and the readings of an instant, as masks in a step.

mod draws;

use std::cell::RefCell;

use limiar_model::algebra::{Algebra, Term};
use limiar_model::course::Campaigns;
use limiar_model::{Graph, Node, Rule, Schedule, Update};

use crate::{Core, Time, undecided};

/// Changes `inputs` as a rule's `set` does where `fires` holds. All of it reads the values from before.
pub fn apply(graph: &mut Graph, inputs: &mut [Node], rule: &Rule, fires: Node) {
    let (targets, values): (Vec<usize>, Vec<Node>) = rule.set.iter().copied().unzip();
    let values = graph.substitute(&values, &Vec::from_iter(inputs.iter().copied().enumerate()));
    for (target, value) in targets.into_iter().zip(values) {
        inputs[target] = graph.select(fires, value, inputs[target]);
    }
}

/// An update of a block, while its graph is built.
#[derive(Debug)]
pub struct Draft<'a> {
    /// The graph.
    pub algebra: &'a Algebra,
    /// The model, and its rows.
    pub core: &'a Core,
    /// The assignments made so far.
    pub assignments: RefCell<Vec<(usize, Node)>>,
}

impl<'a> Draft<'a> {
    /// An update that assigns nothing yet.
    pub fn new(algebra: &'a Algebra, core: &'a Core) -> Self {
        let assignments = RefCell::default();
        Self {
            algebra,
            core,
            assignments,
        }
    }

    /// A row's value from before the update.
    pub fn row(&self, row: usize) -> Term<'a> {
        self.algebra.row(row)
    }

    /// Gives a row a new value.
    pub fn assign(&self, row: usize, value: Term<'a>) {
        if value.node != self.row(row).node {
            self.assignments.borrow_mut().push((row, value.node));
        }
    }

    /// Adds to a row.
    pub fn add_to(&self, row: usize, amount: Term<'a>) {
        self.assign(row, self.row(row) + amount);
    }

    /// When one of [`Core::actions`] is looked at next, unless it is a flow's crossing.
    pub fn next_look(&self, index: usize) -> Option<Term<'a>> {
        let (rule, rows) = (&self.core.actions[index], self.core.rows.actions[index]);
        let next = match rule.schedule {
            Schedule::At(_) => return Some(self.row(rows.clock)),
            Schedule::Every(_) => {
                let since = self.row(rows.clock) * self.row(rows.every);
                rows.offset.map_or(since, |offset| self.row(offset) + since)
            }
            Schedule::Crossing if self.core.time == Time::Steps => self.row(rows.clock),
            Schedule::Crossing => return None,
        };
        let stopped = |_| next.le(self.row(rows.stop)).pick(next, f64::INFINITY);
        Some(rule.stop.map_or(next, stopped))
    }

    /// Takes the work that reads only parameters out of the assignments, into the rows from
    /// `first_free` on. Returns that work, to run after lanes are filled, and the rows now needed.
    pub fn hoist(&self, first_free: usize) -> (Update, usize) {
        let (targets, values): (Vec<usize>, Vec<Node>) =
            self.assignments.take().into_iter().unzip();
        let mut graph = self.algebra.0.borrow_mut();
        let parameters = self.core.states()..self.core.rows.held;
        let (values, hoisted) = graph.hoist(&values, |row| parameters.contains(&row), first_free);
        (self.assignments).replace(targets.into_iter().zip(values).collect());
        (Update::new(&graph, &hoisted), first_free + hoisted.len())
    }

    /// Compiles the assignments to the rows that are `wanted`.
    pub fn compile(&self, wanted: impl Fn(usize) -> bool) -> Update {
        let mut assignments = self.assignments.borrow().clone();
        assignments.retain(|&(row, _)| wanted(row));
        Update::new(&self.algebra.0.borrow(), &assignments)
    }
}

/// The end of a step. A simulator [looks](Instant::look) at each rule in its order, then
/// [reads](Instant::read_held) the held values, and assigns the states and the time itself.
#[derive(Debug)]
pub struct Instant<'a> {
    pub(crate) draft: &'a Draft<'a>,
    /// The model's inputs as they stand.
    pub inputs: Vec<Node>,
    /// The states before the rules, and after each.
    pub stages: Vec<Vec<Term<'a>>>,
    /// Whether the run's [`Log`](crate::Log) has something to do.
    pub has_news: Term<'a>,
    /// The [mark](crate::marked_part) of the first condition that has met what is not a number.
    mark: Term<'a>,
    delayed: Vec<Term<'a>>,
}

impl<'a> Instant<'a> {
    /// The instant at which a step has reached the states `y` and the time `t`.
    pub fn new(draft: &'a Draft<'a>, y: &[Term<'a>], t: Term<'a>) -> Self {
        let Core {
            model,
            rows,
            watch,
            time,
            ..
        } = draft.core;
        let mut inputs = draft.algebra.rows(0, model.input_count());
        inputs[..y.len()].copy_from_slice(y);
        inputs[rows.time] = t;
        for input in &rows.inputs {
            inputs[input.value] = input.at(t, *time);
            draft.assign(input.value, inputs[input.value]);
        }
        let lists_events = watch.events && !model.rules().is_empty();
        // A flow's samples within the step are taken after it, and need the old held values too.
        // So does its past.
        let reads_step = watch.samples || draft.core.is_delayed();
        let looks_back = lists_events || (reads_step && *time == Time::Continuous);
        let states = (rows.before..).zip(y).filter(|_| lists_events);
        let held = (rows.before + y.len()..rows.low).zip(&inputs[rows.held..]);
        for (row, &value) in states.chain(held.filter(|_| looks_back)) {
            draft.assign(row, value);
        }
        let mut instant = Self {
            draft,
            inputs: inputs.iter().map(|input| input.node).collect(),
            stages: vec![y.to_vec()],
            has_news: draft.algebra.number(0.0),
            mark: draft.row(rows.undecided),
            delayed: Vec::new(),
        };
        // The equations are judged at the states from which the step set out.
        if watch.undecided && t.node != draft.row(rows.time).node {
            let each = draft.algebra.0.borrow_mut().undecided(model.equations());
            for (index, is_undecided) in (draft.core.actions.len()..).zip(each) {
                instant.mark(index, draft.algebra.term(is_undecided));
            }
        }
        instant
    }

    /// Gives the delayed values of this instant, before any rule is looked at.
    pub fn recall(&mut self, values: &[Term<'a>]) {
        self.delayed = values.to_vec();
        self.update_delayed();
    }

    /// A delay of 0 reads the present, which each rule may change.
    fn update_delayed(&mut self) {
        for (rows, &then) in self.draft.core.delays.rows.iter().zip(&self.delayed) {
            let now = self.draft.algebra.term(self.inputs[rows.of]);
            self.inputs[rows.value] = self.draft.row(rows.is_now).pick(now, then).node;
        }
    }

    fn apply(&mut self, action: &Rule, fires: Term<'a>) {
        let algebra = self.draft.algebra;
        apply(
            &mut algebra.0.borrow_mut(),
            &mut self.inputs,
            action,
            fires.node,
        );
        self.update_delayed();
    }

    fn mark(&mut self, index: usize, is_undecided: Term<'a>) {
        let own = is_undecided.pick(index as f64 + 1.0, self.mark);
        self.mark = self.mark.pick(self.mark, own);
    }

    /// Marks an action that is undecided where it is `looked` at, or where it `acts`.
    fn judge(&mut self, index: usize, looked: Term<'a>, acts: Term<'a>) {
        let Draft { algebra, core, .. } = *self.draft;
        if core.watch.undecided {
            let (model, action) = (&core.model, &core.actions[index]);
            let both = undecided(&mut algebra.0.borrow_mut(), model, index, action);
            for (occasion, is_undecided) in [looked, acts].into_iter().zip(self.now(&both, &[])) {
                self.mark(index, occasion.pick(is_undecided, 0.0));
            }
        }
    }

    /// The time.
    pub fn time(&self) -> Term<'a> {
        (self.draft.algebra).term(self.inputs[self.draft.core.rows.time])
    }

    /// Some of the model's formulas as things stand, given any `further` inputs.
    pub fn now(&self, formulas: &[Node], further: &[(usize, Node)]) -> Vec<Term<'a>> {
        let inputs = self.inputs.iter().copied().enumerate();
        let values = Vec::from_iter(inputs.chain(further.iter().copied()));
        self.draft.algebra.substitute(formulas, &values)
    }

    /// Whether an action with a clock is due. Its clock then moves on.
    fn is_due(&mut self, index: usize) -> Option<Term<'a>> {
        let (draft, core) = (self.draft, self.draft.core);
        let due = core.time.has_come(draft.next_look(index)?, self.time());
        let clock = core.rows.actions[index].clock;
        if let Schedule::At(_) = core.actions[index].schedule {
            draft.assign(clock, due.pick(f64::INFINITY, draft.row(clock)));
            self.has_news = self.has_news | due;
        } else {
            draft.add_to(clock, due);
        }
        Some(due)
    }

    /// Applies a rule if it is due and its condition holds, or where a flow's `crossing` fires it.
    pub fn look(&mut self, index: usize, crossing: Option<Term<'a>>) {
        let (draft, core, algebra) = (self.draft, self.draft.core, self.draft.algebra);
        let (rule, rows, due) = (
            &core.actions[index],
            core.rules()[index],
            self.is_due(index),
        );
        let timed = |due| (self.now(rule.when.as_slice(), &[]).into_iter()).fold(due, |a, b| a & b);
        let fires = due.map(timed).or(crossing).unwrap_or(algebra.number(0.0));
        self.judge(index, due.unwrap_or(algebra.number(1.0)), fires);
        self.keep_draws(rule, due.unwrap_or(fires), fires);
        self.apply(rule, fires);
        (self.stages).push(algebra.terms(&self.inputs[..core.states()]));
        draft.add_to(rows.count, fires);
        if let Some(first) = rows.first {
            draft.assign(
                first,
                draft.row(rows.count).pick(draft.row(first), self.time()),
            );
            draft.assign(first + 1, fires.pick(self.time(), draft.row(first + 1)));
        }
        if core.watch.events && !rule.is_quiet {
            draft.assign(rows.fired, fires);
            self.has_news = self.has_news | fires;
        }
        if core.watch.campaigns == Some(index) {
            let scouting = due.filter(|_| Campaigns::scouts(rule)).map(|due| due.node);
            let (graph, t) = (&mut algebra.0.borrow_mut(), self.time().node);
            let counts = (core.rows.tally).update(graph, scouting, fires.node, t, rows.count);
            draft.assignments.borrow_mut().extend(counts);
        }
    }

    /// Reads the held values that are due, each after those before it.
    pub fn read_held(&mut self) {
        let Draft { algebra, core, .. } = *self.draft;
        for (index, row) in (core.rules().len()..core.actions.len()).zip(core.rows.held..) {
            if let Some(due) = self.is_due(index) {
                self.judge(index, due, due);
                self.keep_draws(&core.actions[index], due, due);
                self.apply(&core.actions[index], due);
                self.draft.assign(row, algebra.term(self.inputs[row]));
            }
        }
        for rows in &core.delays.rows {
            self.draft
                .assign(rows.value, algebra.term(self.inputs[rows.value]));
        }
        self.draft.assign(core.rows.undecided, self.mark);
        self.note_draws();
    }
}
