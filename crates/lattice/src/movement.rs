//! `[move]`: what each site sends to its neighbours, and the ranges that it must keep to.

use limiar_model::algebra::{Algebra, Term};
use limiar_model::document::{Entry, Place, Shape};
use limiar_model::{Graph, Node, Scope, significant};

use crate::MOVE_KEYS;
use crate::setting::{Binding, Reader};

/// The winds, in the order of [`crate::grid::NEIGHBOURS`].
const WINDS: [&str; 4] = ["north", "south", "west", "east"];

/// Fractions that are meant to add up to 1 may pass it by this much through rounding.
const EXCESS: f64 = 1e-12;

/// How a state moves.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Motion {
    /// A fraction that is shared among all neighbours, and one for each of the [`WINDS`].
    Fractions {
        spread: Node,
        winds: [Node; 4],
    },
    Toward(Node),
    Away(Node),
}

#[derive(Clone, Debug)]
pub(crate) struct Movement {
    pub state: usize,
    pub motion: Motion,
    pub place: Place,
}

/// A quantity that must lie between 0 and a bound.
#[derive(Clone, Debug)]
pub(crate) struct Limit {
    pub value: Node,
    most: f64,
    /// The start of a sentence that ends with the value.
    subject: String,
}

impl Limit {
    /// 1 where the quantity is in range, else 0.
    pub fn kept<'a>(&self, algebra: &'a Algebra) -> Term<'a> {
        let value = algebra.term(self.value);
        algebra.number(0.0).le(value) & value.le(self.most)
    }

    /// What is wrong with `value`, if anything is.
    pub fn refuses(&self, value: f64) -> Option<String> {
        let subject = &self.subject;
        let shown = significant(value, 13);
        match value {
            _ if value.is_nan() => Some(format!("{subject} not a number")),
            ..0.0 => Some(format!("{subject} {shown:?}, which is negative")),
            f64::INFINITY => Some(format!("{subject} infinite")),
            _ if value > self.most => Some(format!("{subject} {shown:?}, which is more than 1")),
            _ => None,
        }
    }
}

/// Adds 4 or 8 terms in the order of [`crate::grid::NEIGHBOURS`], opposite ones first. A mirror
/// only swaps the operands of additions then, so a symmetric field stays so to the last bit.
pub(crate) fn pairwise<'a>(terms: &[Term<'a>]) -> Term<'a> {
    match terms.split_at(terms.len() / 2) {
        ([], last) => last[0],
        (first, second) => pairwise(first) + pairwise(second),
    }
}

impl Movement {
    pub fn read(reader: &mut Reader, entry: &Entry) -> Option<Self> {
        let (name, mut item) = (&entry.name, entry.item.clone());
        let state = reader.model.state(name);
        if state.is_none() {
            let states = reader.model.states().iter().map(|s| s.name.as_str());
            (reader.problems)
                .add(&entry.place, format!("`{name}` is not a state"))
                .suggest(name, states);
        }
        // `false` takes out a movement, and may stand where there was none.
        if item.flag() == Some(false) {
            return None;
        }
        if item.table().is_none() {
            (reader.problems)
                .add(&item.place, format!("`{name}` needs a way to move"))
                .hint(format!(
                    "write {name} = {{ spread = 0.5 }}, or give a wind, `toward` or `away`"
                ));
        } else {
            item.conform(name, Shape::Table(MOVE_KEYS), reader.problems);
        }
        let table = item.table()?;
        let is_taxis = |entry: &&Entry| matches!(entry.name.as_str(), "toward" | "away");
        if let Some(taxis) = table.entries.iter().find(is_taxis)
            && let Some(other) = table.entries.iter().find(|e| e.name != taxis.name)
        {
            let (first, second) = (&taxis.name, &other.name);
            (reader.problems)
                .add(
                    &other.place,
                    format!("`{name}` cannot move by both `{first}` and `{second}`"),
                )
                .hint(format!(
                    "`{first}` already shares out all of a site's `{name}`: keep one of them"
                ));
        }
        let zero = reader.graph.constant(0.0);
        let mut formula = |key| Some(reader.formula(table.get(key)?, Scope::Everything)?.node);
        let fractions = Motion::Fractions {
            spread: formula("spread").unwrap_or(zero),
            winds: WINDS.map(|wind| formula(wind).unwrap_or(zero)),
        };
        let taxis = (formula("toward").map(Motion::Toward)).or(formula("away").map(Motion::Away));
        Some(Self {
            state: state?,
            motion: taxis.unwrap_or(fractions),
            place: item.place.clone(),
        })
    }

    /// The movement at one point, with the limits that the parameters alone cannot vouch for.
    pub fn bind(&self, binding: &mut Binding) -> (Movement, Vec<Limit>) {
        let motion = match self.motion {
            Motion::Fractions { spread, winds } => Motion::Fractions {
                spread: binding.bind(spread),
                winds: winds.map(|wind| binding.bind(wind)),
            },
            Motion::Toward(signal) => Motion::Toward(binding.bind(signal)),
            Motion::Away(signal) => Motion::Away(binding.bind(signal)),
        };
        let name = &binding.model.states()[self.state].name;
        let (mut limits, hint) = motion.limits(name, &mut binding.graph);
        let settled = |limit: &Limit| binding.graph.value(limit.value);
        if let Some(why) = limits.iter().find_map(|l| l.refuses(settled(l)?)) {
            binding.problems.add(&self.place, why).hint(hint);
        }
        limits.retain(|limit| settled(limit).is_none());
        let movement = Movement {
            motion,
            ..self.clone()
        };
        (movement, limits)
    }
}

impl Motion {
    /// Its formulas.
    pub fn nodes(&self) -> Vec<Node> {
        match *self {
            Motion::Fractions { spread, winds } => [spread].into_iter().chain(winds).collect(),
            Motion::Toward(signal) | Motion::Away(signal) => vec![signal],
        }
    }

    /// What must stay in range, and a hint for when it does not.
    pub fn limits(&self, name: &str, graph: &mut Graph) -> (Vec<Limit>, &'static str) {
        let signal = |value, way| {
            let limit = Limit {
                value,
                most: f64::MAX,
                subject: format!("the signal that `{name}` moves {way} is"),
            };
            let hint = "a signal must be 0 or more: shift it, or write max(…, 0)";
            (vec![limit], hint)
        };
        let (spread, winds) = match *self {
            Motion::Toward(value) => return signal(value, "toward"),
            Motion::Away(value) => return signal(value, "away from"),
            Motion::Fractions { spread, winds } => (spread, winds),
        };
        let fraction = |value, subject| Limit {
            value,
            most: 1.0 + EXCESS,
            subject,
        };
        let mut limits: Vec<Limit> = (["spread"].into_iter().chain(WINDS).zip(self.nodes()))
            .filter(|(_, value)| graph.value(*value) != Some(0.0))
            .map(|(key, value)| fraction(value, format!("the `{key}` fraction of `{name}` is")))
            .collect();
        if limits.len() > 1 {
            let subject = format!("the fractions of `{name}` add up to");
            let total =
                |terms: &Algebra| (terms.term(spread) + pairwise(&terms.terms(&winds))).node;
            limits.push(fraction(Algebra::on(graph, total), subject));
        }
        let hint = "the fractions that leave a site must be 0 or more, and add up to at most 1";
        (limits, hint)
    }
}
