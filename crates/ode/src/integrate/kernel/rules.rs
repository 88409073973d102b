//! Rules and held values at the end of a step, as masks.

use limiar_model::course::Campaigns;
use limiar_model::{Node, Op, Rule, Schedule, Symbol};

use super::frame::Frame;
use crate::integrate::SAME_TIME;
use crate::integrate::algebra::Term;
use crate::integrate::rows::RuleRows;

/// A crossing that fires twice within this share of the time is piling up.
const PILE_UP: f64 = 1e-10;

/// What the rules did.
pub struct Applied<'a> {
    /// The states after each rule.
    pub stages: Vec<Vec<Term<'a>>>,
    /// Whether the driver has something to do.
    pub due: Term<'a>,
    pub piled_up: Term<'a>,
}

/// When a rule is looked at next, unless it is a crossing.
fn next_look<'a>(frame: &Frame<'a>, rule: &Rule, rows: RuleRows) -> Option<Term<'a>> {
    let clock = frame.row(rows.clock);
    match rule.schedule {
        Schedule::Every(interval) => {
            let next = clock * frame.algebra.term(interval);
            Some(rule.stop.map_or(next, |stop| {
                next.le(latest(frame.algebra.term(stop)))
                    .pick(next, f64::INFINITY)
            }))
        }
        Schedule::At(_) => Some(clock),
        Schedule::Crossing => None,
    }
}

fn next_reading<'a>(frame: &Frame<'a>, held: usize) -> Term<'a> {
    frame.row(frame.rows.readings + held) * frame.algebra.term(frame.model.held()[held].every)
}

/// The last time that differs from `t` by rounding alone.
fn latest(t: Term) -> Term {
    t + t.abs() * SAME_TIME
}

/// The time that the step must not pass.
pub fn next_stop<'a>(frame: &Frame<'a>) -> Term<'a> {
    let rules = frame.model.rules().iter().zip(&frame.rows.rules);
    let looks = rules.filter_map(|(rule, &rows)| next_look(frame, rule, rows));
    let readings = (0..frame.model.held().len()).map(|held| next_reading(frame, held));
    let stop = (looks.chain(readings)).fold(frame.row(frame.rows.pause), Term::min);
    match frame.switches.conditions.iter().any(Option::is_some) {
        true => frame.row(frame.rows.pending).pick(frame.t, stop),
        false => stop,
    }
}

/// 1 where a condition holds, else 0.
fn truth<'a>(frame: &Frame<'a>, condition: Term<'a>) -> Term<'a> {
    use limiar_model::Binary::{And, Equal, Less, LessEqual, Or};
    let op = frame.algebra.0.borrow().op(condition.node);
    match op {
        Op::Binary(Less | LessEqual | Equal | And | Or, ..) => condition,
        _ => !!condition,
    }
}

/// The truth of each `==` in a crossing's condition: between instants, and at this one.
fn meetings<'a>(
    frame: &Frame<'a>,
    y: &[Term<'a>],
    t: Term<'a>,
    flipped: &[Term<'a>],
) -> [Vec<(usize, Node)>; 2] {
    let any = flipped.iter().fold(frame.number(0.0), |any, &f| any | f);
    let mut direction: Vec<_> = frame
        .model
        .equations()
        .iter()
        .copied()
        .enumerate()
        .collect();
    direction.push((frame.rows.time, frame.number(1.0).node));
    let (mut lasting, mut now) = (Vec::new(), Vec::new());
    for meeting in &frame.switches.meetings {
        let op = frame.algebra.0.borrow().op(meeting.source);
        let sides = frame.algebra.terms(&op.operands().collect::<Vec<_>>());
        let gap = (sides[0] - sides[1]).node;
        let speed = frame.algebra.0.borrow_mut().directional(&[gap], &direction)[0];
        let size = frame.magnitudes(&[gap], |_, size| size)[0];
        let found = frame.at(&[gap, speed, size], y, t);
        let rests = found[0].equals(0.0) & found[1].equals(0.0);
        // `mod(t, 5) == 0` is met by a jump, with a rounding error.
        let near = found[0].abs().le(found[2] * (256.0 * f64::EPSILON));
        lasting.push((meeting.input, rests.node));
        now.push((
            meeting.input,
            (rests | flipped[meeting.guard] | (any & near)).node,
        ));
    }
    [lasting, now]
}

/// Applies the rules in their order to the states `y` at time `t`, then reads the held values.
pub fn apply<'a>(
    frame: &Frame<'a>,
    y: &[Term<'a>],
    t: Term<'a>,
    flipped: &[Term<'a>],
) -> Applied<'a> {
    let (model, zero, term) = (frame.model, frame.number(0.0), |n| frame.algebra.term(n));
    let mut applied = Applied {
        stages: Vec::new(),
        due: zero,
        piled_up: zero,
    };
    let (mut y, mut crossings) = (y.to_vec(), Vec::new());
    for (index, (rule, &rows)) in model.rules().iter().zip(&frame.rows.rules).enumerate() {
        let clock = frame.row(rows.clock);
        let due = next_look(frame, rule, rows).map(|next| next.le(latest(t)));
        let fires = if let Some(due) = due {
            if let Schedule::At(_) = rule.schedule {
                frame.assign(rows.clock, due.pick(f64::INFINITY, clock));
                applied.due = applied.due | due;
            } else {
                frame.add_to(rows.clock, due);
            }
            let holds = |when| truth(frame, frame.at(&[when], &y, t)[0]);
            rule.when.map_or(due, |when| due & holds(when))
        } else {
            let condition = Vec::from_iter(frame.switches.conditions[index]);
            let [_, now] = meetings(frame, &y, t, flipped);
            let holds = truth(frame, frame.with(&condition, &y, t, &now)[0]);
            crossings.push((rows, condition, holds));
            let mut fires = holds & !frame.row(rows.held);
            fires = rule.start.map_or(fires, |s| fires & term(s).le(latest(t)));
            fires = rule.stop.map_or(fires, |s| fires & t.le(latest(term(s))));
            let soon = (t - clock).le(frame.time_scale() * PILE_UP);
            applied.piled_up = applied.piled_up | (fires & soon);
            frame.assign(rows.clock, fires.pick(t, clock));
            fires
        };
        let values: Vec<Node> = rule.set.iter().map(|set| set.1).collect();
        for (set, value) in rule.set.iter().zip(frame.at(&values, &y, t)) {
            y[set.0] = fires.pick(value, y[set.0]);
        }
        applied.stages.push(y.clone());
        frame.add_to(rows.count, fires);
        if frame.watch.events {
            frame.assign(rows.fired, fires);
            applied.due = applied.due | fires;
        }
        if frame.watch.campaigns == Some(index) {
            let scouting = due.filter(|_| Campaigns::scouts(rule));
            tally(frame, rows, scouting, fires, t);
        }
    }

    let mut held: Vec<(usize, Node)> = Vec::new();
    for (index, reading) in model.held().iter().enumerate() {
        let (input, due) = (
            model.input(Symbol::Held(index)),
            next_reading(frame, index).le(latest(t)),
        );
        let value = due.pick(
            frame.with(&[reading.value], &y, t, &held)[0],
            frame.row(input),
        );
        frame.add_to(frame.rows.readings + index, due);
        frame.assign(input, value);
        held.push((input, value.node));
    }

    // A condition that the rules themselves have turned true fires in a step of no length.
    let mut pending = zero;
    for (rows, condition, held_at_its_turn) in &crossings {
        let [mut further, _] = meetings(frame, &y, t, flipped);
        further.extend(&held);
        let holds = truth(frame, frame.with(condition, &y, t, &further)[0]);
        frame.assign(rows.held, holds & *held_at_its_turn);
        pending = pending | (holds & !*held_at_its_turn);
    }
    if !crossings.is_empty() {
        frame.assign(frame.rows.pending, pending);
    }
    applied
}

fn tally<'a>(
    frame: &Frame<'a>,
    rule: RuleRows,
    scouting: Option<Term<'a>>,
    fires: Term<'a>,
    t: Term<'a>,
) {
    let rows = frame.rows.campaign;
    let starts = scouting.map_or(fires, |scouting| {
        let treated = frame.row(rows.treated);
        frame.add_to(rows.scoutings, scouting);
        frame.assign(rows.treated, scouting.pick(fires, treated));
        fires & !treated
    });
    frame.add_to(rows.starts, starts);
    for (k, value) in [t, frame.row(rule.count)].into_iter().enumerate() {
        let (first, last) = (rows.first[k], rows.last[k]);
        frame.assign(first, frame.row(rows.starts).pick(frame.row(first), value));
        frame.assign(last, starts.pick(value, frame.row(last)));
    }
}
