//! The numbers of `[analysis]` that are written as formulas of parameters.

use limiar_model::document::{Item, Key, Place, Problems, Shape, Table as Settings, Value};
use limiar_model::{Model, Scope, Scratch, Tape, expr};

/// How far rounding may take a formula from the whole number that it means, as in 0.3/0.1.
const ROUNDING: f64 = 1e-9;

const UNDEFINED: &str =
    "look for 0/0, or for a date that does not exist, such as 29 February in most years";

/// One such number.
pub struct Formula {
    /// The key of `[analysis]` under which it stands.
    pub key: &'static str,
    /// What is written.
    pub text: String,
    /// The parameters that it reads.
    pub reads: Vec<String>,
}

/// `[analysis]` as it is written, ready to be worked out for any point.
pub(super) struct Written {
    settings: Settings,
    keys: Vec<Key>,
    pub formulas: Vec<Formula>,
    values: Tape,
}

type Visit<'a> = dyn FnMut(&mut Item, Shape) + 'a;

/// Visits each formula of parameters that stands where `shape` asks for a number.
fn search(item: &mut Item, shape: Shape, visit: &mut Visit<'_>) {
    match (shape, &mut item.value) {
        (Shape::Number | Shape::Positive | Shape::Count(..), Value::Text(text))
            if expr::constant(text).is_none() =>
        {
            visit(item, shape);
        }
        (Shape::Range, Value::List(ends)) => {
            (ends.iter_mut()).for_each(|end| search(end, Shape::Number, visit));
        }
        (Shape::List(inner), Value::List(items)) => {
            (items.iter_mut()).for_each(|item| search(item, *inner, visit));
        }
        (Shape::Map(inner), Value::Table(table)) => {
            (table.entries.iter_mut()).for_each(|entry| search(&mut entry.item, *inner, visit));
        }
        (Shape::Table(keys) | Shape::OrTable(_, keys), Value::Table(table)) => {
            for key in keys {
                (table.get_mut(key.name).into_iter())
                    .for_each(|item| search(item, key.shape, visit));
            }
        }
        (Shape::List(inner) | Shape::OrTable(inner, _), _) => search(item, *inner, visit),
        _ => {}
    }
}

impl Written {
    /// Gives nothing if a formula has a mistake.
    pub fn read(
        settings: &Settings,
        keys: Vec<Key>,
        model: &Model,
        problems: &mut Problems,
    ) -> Option<Self> {
        let (mut settings, mut graph) = (settings.clone(), model.graph().clone());
        let (mut formulas, mut nodes) = (Vec::new(), Vec::new());
        for key in &keys {
            let mut read = |item: &mut Item, _| {
                let node = model.formula(item, Scope::Parameters, &mut graph, problems);
                let inputs = graph.inputs_of(node.as_slice()).into_iter();
                formulas.push(Formula {
                    key: key.name,
                    text: item.text().unwrap_or_default().to_owned(),
                    reads: inputs
                        .map(|input| model.name(model.symbol(input)))
                        .collect(),
                });
                nodes.push(node);
            };
            (settings.get_mut(key.name).into_iter())
                .for_each(|item| search(item, key.shape, &mut read));
        }
        let nodes: Vec<_> = nodes.into_iter().collect::<Option<_>>()?;
        Some(Self {
            settings,
            keys,
            formulas,
            values: Tape::new(&graph, &nodes),
        })
    }

    pub fn place_of(&self, key: &str) -> &Place {
        self.settings.place_of(key)
    }

    /// The value of each formula at a point.
    pub fn values(&self, model: &Model, point: &[f64], scratch: &mut Scratch) -> Vec<f64> {
        let mut values = vec![0.0; self.formulas.len()];
        (self.values).eval(scratch, &model.inputs(&[], point, 0.0), &mut values);
        values
    }

    /// The checked settings of a point.
    pub fn at(&self, model: &Model, point: &[f64], problems: &mut Problems) -> Settings {
        let mut values = self
            .values(model, point, &mut Scratch::default())
            .into_iter();
        let (mut settings, mut undefined) = (self.settings.clone(), Vec::new());
        let mut fill = |item: &mut Item, shape| {
            let value = values.next().unwrap_or(f64::NAN);
            undefined.extend(value.is_nan().then(|| item.place.clone()));
            let is_whole =
                matches!(shape, Shape::Count(..)) && (value - value.round()).abs() < ROUNDING;
            item.value = Value::Number(if is_whole { value.round() } else { value });
        };
        for key in &self.keys {
            (settings.get_mut(key.name).into_iter())
                .for_each(|item| search(item, key.shape, &mut fill));
        }
        let mut found = Problems::default();
        let settings = settings.checked(&self.keys, &mut found);
        for problem in found.sorted() {
            let own = undefined
                .contains(&problem.place)
                .then(|| UNDEFINED.to_owned());
            problems.add(&problem.place, &problem.message).hint = own.or(problem.hint.clone());
        }
        settings
    }
}
