//! What an entry of `of` asks for. A name of the model comes before a word of ours.

use limiar_model::document::Item;
use limiar_model::{Scope, Symbol, Tape};

use crate::columns::{MAX, MIN};
use crate::setup::Setup;

pub enum Target {
    /// The tape gives its value, its derivatives by the states, and those by the parameters.
    Formula {
        name: String,
        tape: Tape,
        reads_states: bool,
    },
    /// The equilibrium with this number, or all; and one state of it, or all.
    Equilibrium(Option<usize>, Option<usize>),
    Cycle(String, Part),
}

pub enum Part {
    Period,
    Min(usize),
    Max(usize),
}

impl Target {
    pub fn needs_equilibria(&self) -> bool {
        match self {
            Target::Formula { reads_states, .. } => *reads_states,
            other => matches!(other, Target::Equilibrium(..)),
        }
    }

    pub fn read(item: &Item, by: &[usize], setup: &mut Setup<'_>) -> Vec<Target> {
        let (model, text) = (setup.model, item.text().unwrap_or_default().trim());
        let is_own = model.state(text).or(model.parameter(text)).is_some()
            || model.definition(text).is_some();
        let states = model.states().iter().enumerate();
        let extremes = states.flat_map(|(i, state)| {
            [
                (MIN.of(&state.name).to_string(), Part::Min(i)),
                (MAX.of(&state.name).to_string(), Part::Max(i)),
            ]
        });
        let parts = [("period".to_owned(), Part::Period)]
            .into_iter()
            .chain(extremes);
        let cycle: Vec<Target> = parts
            .filter(|part| text == "cycle" || part.0 == text)
            .map(|(name, part)| Target::Cycle(name, part))
            .collect();
        let (stem, state) = text.split_once('.').map_or((text, None), |(stem, state)| {
            (stem, Some(model.state(state)))
        });
        let number = stem
            .strip_prefix('E')
            .and_then(|digits| digits.parse().ok());
        match text {
            _ if is_own => {}
            "equilibria" => return vec![Target::Equilibrium(None, None)],
            _ if !cycle.is_empty() => return cycle,
            _ if number.is_some() && state != Some(None) => {
                return vec![Target::Equilibrium(number, state.flatten())];
            }
            "equilibrium" if !model.states().is_empty() => {
                let formula = |state: &limiar_model::State| {
                    let mut named = item.clone();
                    named.value = limiar_model::document::Value::Text(state.name.clone());
                    Self::formula(&named, by, setup)
                };
                return model.states().iter().filter_map(formula).collect();
            }
            _ => {}
        }
        Self::formula(item, by, setup).into_iter().collect()
    }

    fn formula(item: &Item, by: &[usize], setup: &mut Setup<'_>) -> Option<Target> {
        let model = &setup.model.without_history();
        let mut graph = model.graph().clone();
        let value = model.formula(item, Scope::Everything, &mut graph, setup.problems)?;
        let value = limiar_stability::at_rest(model, &mut graph, &[value])[0];
        let reads: Vec<Symbol> = graph
            .inputs_of(&[value])
            .into_iter()
            .map(|input| model.symbol(input))
            .collect();
        if let Some(other) = reads
            .iter()
            .find(|symbol| !matches!(symbol, Symbol::State(_) | Symbol::Parameter(_)))
        {
            let message = format!(
                "this depends on `{}`, so it has no one value",
                model.name(*other)
            );
            let hint = "a quantity may read parameters and states";
            setup.mistake(&item.place, message, hint);
            return None;
        }
        let inputs =
            (0..model.states().len()).chain(by.iter().map(|&q| model.input(Symbol::Parameter(q))));
        let nodes = [
            vec![value],
            graph.jacobian(&[value], &inputs.collect::<Vec<_>>()),
        ]
        .concat();
        Some(Target::Formula {
            name: item.text()?.trim().to_owned(),
            tape: Tape::new(&graph, &nodes),
            reads_states: reads
                .iter()
                .any(|symbol| matches!(symbol, Symbol::State(_))),
        })
    }
}
