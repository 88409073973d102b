//! Conditions that meet a value that is not a number. They count as false, and a run says so.

use limiar_model::{Graph, Model, Node, Rule, Unary};

/// Two nodes that are 1 where such a condition is met: the first when one of a model's actions is
/// looked at, and the second when it acts. `index` counts the rules, and then the readings.
pub fn undecided(graph: &mut Graph, model: &Model, index: usize, action: &Rule) -> [Node; 2] {
    let values = Vec::from_iter(action.set.iter().map(|set| set.1));
    // Conditions read a held value, so it must be a number like them.
    let (conditions, values) = match index < model.rules().len() {
        true => (action.when.as_slice(), &values[..]),
        false => (&values[..], &[][..]),
    };
    let conditions = Vec::from_iter(conditions.iter().map(|&c| graph.unary(Unary::Not, c)));
    [&conditions, values].map(|formulas| {
        let each = graph.undecided(formulas);
        graph.sum(&each)
    })
}

/// Whether a run of the model could meet such a condition. Most cannot.
pub fn may_be_undecided(model: &Model) -> bool {
    let mut graph = model.graph().clone();
    let mut all = graph.undecided(model.equations());
    for (index, action) in model.rules().iter().chain(&model.readings()).enumerate() {
        all.extend(undecided(&mut graph, model, index, action));
    }
    all.iter().any(|&node| graph.value(node) != Some(0.0))
}

/// Names the part of a model that has a mark, unless that is 0. The marks count from 1 through
/// its rules, its held values and its equations.
pub fn marked_part(model: &Model, mark: f64) -> Option<String> {
    let index = (mark as usize).checked_sub(1)?;
    let rules = model.rules().iter().map(|rule| ("rule", &rule.name));
    let held = model.held().iter().map(|held| ("held value", &held.name));
    let states = model.states().iter().map(|s| ("equation of", &s.name));
    let (part, name) = rules.chain(held).chain(states).nth(index)?;
    Some(format!("the {part} `{name}`"))
}
