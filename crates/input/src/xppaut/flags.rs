//! From XPPAUT's flags to rules.
//!
//! XPPAUT first finds all the flags of an instant, and then applies them in turn. Limiar looks at
//! each rule's condition after the rules before it have acted, so one reset could hide the next
//! crossing. Flags with one condition therefore act together, and others are put in a safe order.

use std::collections::{BTreeMap, BTreeSet};

use super::expand::{Expander, Scope};
use super::formula::Formula;
use super::refusal;
use super::settings::Settings;
use super::statement::{Flag, Kind, Statement};
use super::symbols::Symbols;
use crate::error::{Error, quoted};

/// The most flags, since each is compared with all before it.
const MAX_FLAGS: usize = 2000;

pub(super) enum Trigger {
    When(Formula),
    At(Formula),
}

pub(super) struct Rule {
    /// The flag's place among those of its file, from 1.
    pub number: usize,
    pub line: usize,
    pub trigger: Trigger,
    /// New values, by the index of their symbol.
    pub set: BTreeMap<usize, Formula>,
}

/// The flags that have one condition. The last rule makes the changes of all.
#[derive(Default)]
struct Event<'a> {
    flags: Vec<&'a Flag>,
    rules: Vec<Rule>,
    /// The symbols that its condition reads, that its assignments read, and that these change.
    watched: BTreeSet<usize>,
    read: BTreeSet<usize>,
    changed: BTreeSet<usize>,
}

impl Event<'_> {
    /// Whether it may undo the crossing that `other` waits for.
    fn hides(&self, other: &Self) -> bool {
        let is_crossing = |event: &Self| event.flags[0].sign != 0;
        is_crossing(self) && is_crossing(other) && !self.changed.is_disjoint(&other.watched)
    }

    /// Whether the two give the same states in either order.
    fn commutes_with(&self, other: &Self) -> bool {
        self.changed.is_disjoint(&other.changed)
            && self.changed.is_disjoint(&other.read)
            && other.changed.is_disjoint(&self.read)
    }
}

pub(super) fn rules(
    statements: &[(usize, Statement)],
    symbols: &Symbols<'_>,
    settings: &Settings,
    expander: &mut Expander<'_>,
) -> Vec<Rule> {
    let flags = statements
        .iter()
        .filter_map(|(line, statement)| match statement {
            Statement::Flag(flag) => Some((*line, flag)),
            _ => None,
        });
    let mut events: Vec<Event<'_>> = Vec::new();
    let mut by_condition = BTreeMap::new();
    for ((line, flag), number) in flags.zip(1..) {
        if number > MAX_FLAGS {
            let message = format!("the model passes the limit of {MAX_FLAGS} flags");
            expander.messages.error(Error::new(message).at(line));
            break;
        }
        let condition = expander.formula(line, &flag.condition, Scope::Flag);
        let trigger = match trigger(flag.sign, &condition, settings) {
            Ok((trigger, note)) => {
                note.inspect(|note| expander.messages.note(line, note));
                trigger
            }
            Err(error) => {
                expander.messages.error(error.at(line));
                continue;
            }
        };
        // `a - b` rises through 0 where `b - a` falls.
        let (left, right) = condition.sides();
        let key = match (&trigger, flag.sign) {
            (Trigger::At(time), _) => (time.text.clone(), String::new()),
            (_, 1) => (left.text, right.text),
            _ => (right.text, left.text),
        };
        let index = *by_condition.entry(key).or_insert(events.len());
        events.resize_with(events.len().max(index + 1), Event::default);
        let event = &mut events[index];
        event.watched = expander.dependencies();
        event.flags.push(flag);
        event.rules.push(Rule {
            number,
            line,
            trigger,
            set: BTreeMap::new(),
        });
    }
    for event in &mut events {
        assign(event, symbols, expander);
    }
    let events = in_safe_order(events, expander).into_iter();
    events.flat_map(|event| event.rules).collect()
}

/// With a note if XPPAUT does not keep to it.
fn trigger(
    sign: i8,
    condition: &Formula,
    settings: &Settings,
) -> Result<(Trigger, Option<&'static str>), Error> {
    if settings.is_map {
        return Err(refusal(
            "a flag in a map, which XPPAUT applies between steps",
            "global",
        )
        .hint("write the jump into the map with if()then()else()"));
    }
    let time = match condition.sides() {
        (t, time) | (time, t) if t.text == "t" => Some(time),
        _ => None,
    };
    if sign != 0 {
        let on_a_step = time
            .and_then(|time| time.text.parse().ok())
            .is_some_and(|time| settings.steps_onto(time));
        let note = on_a_step.then_some("XPPAUT 6.11 can miss a flag whose time is exactly that of a step; the import applies it");
        let when = condition.against_zero(if sign == 1 { ">=" } else { "<=" });
        return Ok((Trigger::When(when), note));
    }
    let time = time.ok_or_else(|| {
        refusal(
            "a flag that waits for an exact zero of anything but t or t-time",
            "global 0",
        )
        .hint("give it the sign 1 or -1, or write one flag of each")
    })?;
    let note = match time.text == "0" {
        true => "XPPAUT 6.11 can apply `global 0 t` twice; the import applies it once",
        false => {
            "XPPAUT 6.11 misses `global 0` at most times, and can apply it twice at others; the import applies it once, at its time"
        }
    };
    Ok((Trigger::At(time), Some(note)))
}

/// XPPAUT assigns to states one after another, and to parameters when all is worked out. A `set`
/// reads only the values from before.
fn assign(event: &mut Event<'_>, symbols: &Symbols<'_>, expander: &mut Expander<'_>) {
    let mut set = BTreeMap::new();
    for (flag, &Rule { line, .. }) in event.flags.iter().zip(&event.rules) {
        for (name, expr) in &flag.events {
            let formula = expander.formula(line, expr, Scope::Flag);
            event.read.extend(expander.dependencies());
            let target = symbols
                .find(name)
                .map(|index| (index, symbols.all[index].kind));
            let messages = &mut expander.messages;
            match (target, name.to_ascii_lowercase().as_str()) {
                (Some((index, Kind::State)), _) => _ = expander.assigned.insert(index, formula),
                (Some((index, Kind::Parameter)), _) => _ = set.insert(index, formula),
                (None, "out_put" | "no_interp") => {
                    let why = "events are always located and recorded";
                    messages.note(line, format!("{} is left out: {why}", quoted(name)));
                }
                (None, "arret") => {
                    messages.error(refusal("a flag that ends the run", name).at(line))
                }
                _ => {
                    let message = format!("{} is neither a state nor a parameter", quoted(name));
                    messages.error(Error::new(message).at(line));
                }
            }
        }
    }
    set.append(&mut expander.assigned);
    event.changed = set.keys().copied().collect();
    if let Some(last) = event.rules.last_mut() {
        last.set = set;
    }
}

/// Moves each event ahead of those that could hide it, where that changes nothing else.
fn in_safe_order<'a>(events: Vec<Event<'a>>, expander: &mut Expander<'_>) -> Vec<Event<'a>> {
    let mut ordered: Vec<Event<'a>> = Vec::new();
    for event in events {
        let can_pass = |earlier: &Event<'_>| event.commutes_with(earlier) && !event.hides(earlier);
        match ordered.iter().position(|earlier| earlier.hides(&event)) {
            Some(first) if ordered[first..].iter().all(can_pass) => ordered.insert(first, event),
            Some(first) => {
                let other = ordered[first].rules[0].line;
                expander.messages.note(event.rules[0].line, format!(
                    "if this flag and that of line {other} fall on one instant, XPPAUT applies both; the import \
                     applies this one only if its condition still holds after the other"
                ));
                ordered.push(event);
            }
            None => ordered.push(event),
        }
    }
    ordered
}
