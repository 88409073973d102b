//! What a flow adds to the rules of an instant: it steps onto their times, and fires crossings.

use limiar_model::{Node, Op};
use limiar_simulate::{Instant, Time};

use super::frame::Frame;
use crate::integrate::algebra::Term;

/// Two firings this close, as a share of the time, are next to no time apart.
const NO_TIME: f64 = 1e-10;
/// A gap between firings has collapsed if it is below this share of the longest before it.
const COLLAPSED: f64 = 1e-3;
/// Rounding will soon hide a collapsed gap that is below this multiple of a crossing's blur.
const BLURS: f64 = 1e5;
/// The sides of an `==` are equal within this share of their terms, as `mod(t, 5) == 0` needs.
const EQUAL: f64 = 256.0 * f64::EPSILON;

/// Whether a crossing that fires at `t` is piling up: it last fired next to no time ago; or far
/// more recently than it used to, and so that rounding will soon hide the gap. A ball that bounces
/// on a floor at height 1 would fall through it then.
fn piles_up<'a>(
    frame: &Frame<'a>,
    rule: usize,
    fires: Term<'a>,
    [t, blur]: [Term<'a>; 2],
) -> Term<'a> {
    let (rows, no_time) = (frame.core.rules()[rule], frame.time_scale() * NO_TIME);
    let (clock, longest) = (frame.row(rows.clock), frame.row(frame.rows.longest + rule));
    let gap = t - clock;
    frame.assign(rows.clock, fires.pick(t, clock));
    frame.assign(frame.rows.longest + rule, longest.greater(gap));
    let is_soon = fires & gap.le(no_time.greater(longest * COLLAPSED));
    let least = no_time.greater(blur * BLURS);
    is_soon.pick(gap.le(least) & frame.row(rows.count).gt(0.0), 0.0)
}

/// The time that the step must not pass.
pub fn next_stop<'a>(frame: &Frame<'a>) -> Term<'a> {
    let looks = (0..frame.core.actions.len()).filter_map(|index| frame.next_look(index));
    let edges = frame.core.rows.inputs.iter().map(|input| input.edge);
    let outside = edges.chain(frame.core.is_delayed().then_some(frame.rows.horizon));
    let stops = looks.chain(outside.map(|row| frame.row(row)));
    let stop = stops.fold(frame.row(frame.rows.pause), Term::lesser);
    match frame.switches.conditions.iter().any(Option::is_some) {
        true => frame.row(frame.rows.pending).pick(frame.t, stop),
        false => stop,
    }
}

/// 1 where a crossing's condition holds, else 0. An `==` in it holds to within rounding; and where
/// its sides have just passed each other, if the guards that have `flipped` are given.
fn holds<'a>(
    frame: &Frame<'a>,
    instant: &Instant<'a>,
    condition: Node,
    flipped: &[Term<'a>],
) -> Term<'a> {
    use limiar_model::Binary::{And, Equal, Less, LessEqual, Or};
    let (algebra, mut met) = (frame.algebra, Vec::new());
    let reads = algebra.term(condition).inputs();
    for meeting in (frame.switches.meetings.iter()).filter(|m| reads.contains(&m.input)) {
        let sides = Vec::from_iter(algebra.term(meeting.source).op().operands());
        let gap = (algebra.term(sides[0]) - algebra.term(sides[1])).node;
        let found = instant.now(&[gap, frame.magnitudes(&[gap], |_, size| size)[0]], &met);
        let near = found[0].abs().le(found[1] * EQUAL);
        let passed = flipped.get(meeting.guard);
        met.push((
            meeting.input,
            passed.map_or(near, |&passed| near | passed).node,
        ));
    }
    let value = instant.now(&[condition], &met)[0];
    match value.op() {
        Op::Binary(Less | LessEqual | Equal | And | Or, ..) => value,
        _ => !!value,
    }
}

/// Applies the rules in their order, then reads the held values. Returns whether events pile up.
pub fn apply<'a>(
    frame: &Frame<'a>,
    instant: &mut Instant<'a>,
    blur: Term<'a>,
    flipped: &[Term<'a>],
) -> Term<'a> {
    let (rules, t, zero) = (frame.core.model.rules(), instant.time(), frame.number(0.0));
    let (conditions, met) = (&frame.switches.conditions, frame.rows.met);
    let crossings = || (conditions.iter().enumerate()).filter_map(|(k, when)| Some((k, (*when)?)));
    // Whether each condition has held without a break since its rule was last looked at.
    let (mut unbroken, mut piled_up) = (frame.algebra.rows(met, rules.len()), zero);
    for (index, rule) in rules.iter().enumerate() {
        let crossing = conditions[index].map(|condition| {
            let (now, time) = (holds(frame, instant, condition, flipped), Time::Continuous);
            let mut fires = now & !std::mem::replace(&mut unbroken[index], now);
            fires = (rule.start).map_or(fires, |s| fires & time.has_come(frame.algebra.term(s), t));
            fires = (rule.stop).map_or(fires, |s| fires & time.has_come(t, frame.algebra.term(s)));
            piled_up = piled_up | piles_up(frame, index, fires, [t, blur]);
            fires
        });
        instant.look(index, crossing);
        for (k, condition) in crossings() {
            let reads = frame.core.model.graph().inputs_of(rules[k].when.as_slice());
            if rule.set.iter().any(|set| reads.contains(&set.0)) {
                unbroken[k] = unbroken[k] & holds(frame, instant, condition, &[]);
            }
        }
    }
    instant.read_held();

    // A condition that this instant has turned true is pending, and fires in a step of no length.
    let pending = crossings().map(|(k, condition)| {
        let now = holds(frame, instant, condition, &[]);
        frame.assign(met + k, now & unbroken[k]);
        now & !unbroken[k]
    });
    if let Some(pending) = pending.reduce(|any, one| any | one) {
        frame.assign(frame.rows.pending, pending);
    }
    piled_up
}
