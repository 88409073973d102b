//! Rules and held values at the end of a step, as masks.

use limiar_model::course::Campaigns;
use limiar_model::{Node, Op, Rule, Schedule, Symbol};

use super::frame::Frame;
use crate::integrate::SAME_TIME;
use crate::integrate::algebra::Term;
use crate::integrate::rows::RuleRows;

/// Whether a crossing that fires at `t` is piling up: it last fired next to no time ago; or far
/// more recently than it used to, and so that rounding will soon hide the gap. A ball that bounces
/// on a floor at height 1 would fall through it then.
fn piles_up<'a>(
    frame: &Frame<'a>,
    rows: RuleRows,
    fires: Term<'a>,
    [t, blur]: [Term<'a>; 2],
) -> Term<'a> {
    let (clock, longest) = (frame.row(rows.clock), frame.row(rows.longest));
    let gap = t - clock;
    frame.assign(rows.clock, fires.pick(t, clock));
    frame.assign(rows.longest, longest.greater(gap));
    let is_soon = fires & gap.le((frame.time_scale() * 1e-10).greater(longest * 1e-3));
    let least = (frame.time_scale() * 1e-10).greater(blur * 1e5);
    is_soon.pick(gap.le(least) & frame.row(rows.count).gt(0.0), 0.0)
}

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
    let stop = (looks.chain(readings)).fold(frame.row(frame.rows.pause), Term::lesser);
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

/// Whether a crossing's condition holds, given any `further` inputs. An `==` in it holds to within
/// rounding, as `mod(t, 5) == 0` needs; and where its sides have just passed each other, if the
/// guards that have `flipped` are given.
fn holds<'a>(
    frame: &Frame<'a>,
    condition: Node,
    (y, t): (&[Term<'a>], Term<'a>),
    flipped: &[Term<'a>],
    further: &[(usize, Node)],
) -> Term<'a> {
    let (mut further, reads) = (
        further.to_vec(),
        frame.algebra.0.borrow().inputs_of(&[condition]),
    );
    for meeting in frame
        .switches
        .meetings
        .iter()
        .filter(|m| reads.contains(&m.input))
    {
        let op = frame.algebra.0.borrow().op(meeting.source);
        let sides = frame.algebra.terms(&op.operands().collect::<Vec<_>>());
        let gap = (sides[0] - sides[1]).node;
        let size = frame.magnitudes(&[gap], |_, size| size)[0];
        let found = frame.with(&[gap, size], y, t, &further);
        let near = found[0].abs().le(found[1] * (256.0 * f64::EPSILON));
        let met = flipped
            .get(meeting.guard)
            .map_or(near, |&passed| near | passed);
        further.push((meeting.input, met.node));
    }
    truth(frame, frame.with(&[condition], y, t, &further)[0])
}

/// A rule that waits for its condition to turn true.
struct Crossing<'a> {
    rule: usize,
    condition: Node,
    /// The inputs that the condition reads.
    reads: Vec<usize>,
    /// Whether it has held without a break since the rule was last looked at.
    unbroken: Term<'a>,
}

/// Applies the rules in their order to the states `y` at time `t`, then reads the held values.
pub fn apply<'a>(
    frame: &Frame<'a>,
    y: &[Term<'a>],
    [t, blur]: [Term<'a>; 2],
    flipped: &[Term<'a>],
) -> Applied<'a> {
    let (model, zero, term) = (frame.model, frame.number(0.0), |n| frame.algebra.term(n));
    let mut applied = Applied {
        stages: Vec::new(),
        due: zero,
        piled_up: zero,
    };
    let crossing = |(rule, condition): (usize, &Option<Node>)| {
        Some(Crossing {
            rule,
            condition: (*condition)?,
            reads: model.graph().inputs_of(model.rules()[rule].when.as_slice()),
            unbroken: frame.row(frame.rows.rules[rule].held),
        })
    };
    let conditions = frame.switches.conditions.iter().enumerate();
    let (mut y, mut crossings): (_, Vec<Crossing>) =
        (y.to_vec(), conditions.filter_map(crossing).collect());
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
            let Some(own) = crossings.iter_mut().find(|crossing| crossing.rule == index) else {
                continue;
            };
            let now = holds(frame, own.condition, (&y, t), flipped, &[]);
            let mut fires = now & !std::mem::replace(&mut own.unbroken, now);
            fires = rule.start.map_or(fires, |s| fires & term(s).le(latest(t)));
            fires = rule.stop.map_or(fires, |s| fires & t.le(latest(term(s))));
            applied.piled_up = applied.piled_up | piles_up(frame, rows, fires, [t, blur]);
            fires
        };
        let values: Vec<Node> = rule.set.iter().map(|set| set.1).collect();
        for (set, value) in rule.set.iter().zip(frame.at(&values, &y, t)) {
            y[set.0] = fires.pick(value, y[set.0]);
        }
        applied.stages.push(y.clone());
        for crossing in &mut crossings {
            if rule.set.iter().any(|set| crossing.reads.contains(&set.0)) {
                crossing.unbroken =
                    crossing.unbroken & holds(frame, crossing.condition, (&y, t), &[], &[]);
            }
        }
        frame.add_to(rows.count, fires);
        if frame.watch.events {
            frame.assign(rows.fired, fires);
            applied.due = applied.due | fires;
        }
        if frame.watch.campaigns == Some(index) {
            let scouting = due.filter(|_| Campaigns::scouts(rule)).map(|due| due.node);
            let graph = &mut frame.algebra.0.borrow_mut();
            let counts = (frame.rows.tally).update(graph, scouting, fires.node, t.node, rows.count);
            frame.assignments.borrow_mut().extend(counts);
        }
    }

    let held = read_held(frame, &y, t);
    note_conditions(frame, &crossings, (&y, t), &held);
    applied
}

/// Reads the held values that are due. Returns each one's input and its value from now on.
fn read_held<'a>(frame: &Frame<'a>, y: &[Term<'a>], t: Term<'a>) -> Vec<(usize, Node)> {
    let model = frame.model;
    let mut held: Vec<(usize, Node)> = Vec::new();
    for (index, reading) in model.held().iter().enumerate() {
        let (input, due) = (
            model.input(Symbol::Held(index)),
            next_reading(frame, index).le(latest(t)),
        );
        let value = due.pick(
            frame.with(&[reading.value], y, t, &held)[0],
            frame.row(input),
        );
        frame.add_to(frame.rows.readings + index, due);
        frame.assign(input, value);
        held.push((input, value.node));
    }
    held
}

/// Keeps whether each crossing's condition holds after all of an instant's changes. One that these
/// have turned true is pending, and fires in a step of no length.
fn note_conditions<'a>(
    frame: &Frame<'a>,
    crossings: &[Crossing<'a>],
    (y, t): (&[Term<'a>], Term<'a>),
    held: &[(usize, Node)],
) {
    let mut pending = frame.number(0.0);
    for crossing in crossings {
        let now = holds(frame, crossing.condition, (y, t), &[], held);
        frame.assign(
            frame.rows.rules[crossing.rule].held,
            now & crossing.unbroken,
        );
        pending = pending | (now & !crossing.unbroken);
    }
    if !crossings.is_empty() {
        frame.assign(frame.rows.pending, pending);
    }
}
