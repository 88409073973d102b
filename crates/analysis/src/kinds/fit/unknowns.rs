//! What is estimated.

use limiar_estimate::fit::{Errors, Unknown as Guess};
use limiar_estimate::{MAX_PARAMETERS, Span};
use limiar_model::document::{Entry, Key, Shape, Table as Settings};
use limiar_model::{Model, Symbol, expr, keys};
use limiar_table::{Column, words};

use super::DISPERSION;
use super::counts::Counts;
use super::groups::start_of;
use crate::formulas::value_of;
use crate::ranges::{self, Range};
use crate::setup::Setup;

pub const RANGE_KEYS: &[Key] = keys! {
    /// The least value.
    required "from": Shape::Number;
    /// The greatest value.
    required "to": Shape::Number;
    /// `linear` (the default), or `log` to treat each order of magnitude alike.
    optional "scale": Shape::Choice(&["linear", "log", "whole"]);
    /// Whether each group has an estimate of its own (default false).
    optional "each": Shape::Flag;
};

/// A place within a range that is no round number, unless by a rare chance.
const INSIDE: f64 = 0.381_966;

#[derive(Clone)]
pub struct Unknown {
    /// Under the name that `estimate` gives it.
    pub column: Column,
    pub span: Span,
    /// The state whose starting value it is, if it is not a parameter.
    pub state: Option<usize>,
    /// Whether each group has its own.
    pub is_each: bool,
}

impl Unknown {
    /// What goes before its name.
    pub fn role(&self) -> &'static str {
        self.state.map_or("", |_| "the start of ")
    }

    /// "r" or "the start of N".
    pub fn describe(&self) -> String {
        format!("{}{}", self.role(), self.column.name)
    }

    /// The parameter that holds it, and so its column in a table of cases.
    pub fn parameter(&self) -> String {
        let name = &self.column.name;
        self.state.map_or(name.clone(), |_| start_of(name))
    }
}

/// One number that is estimated.
pub struct Estimated {
    /// Its entry of [`Unknowns::entries`], which a dispersion lacks, and its group if it has one.
    pub entry: Option<usize>,
    pub group: Option<usize>,
    /// Its name in `estimate`, and its column in the summary.
    pub name: String,
    pub column: Column,
    /// "r", or "the start of N in cage 5".
    pub description: String,
}

pub struct Unknowns {
    /// The entries of `estimate`.
    pub entries: Vec<Unknown>,
    /// The numbers that those stand for, and then any dispersion.
    pub each: Vec<Estimated>,
    /// For each group, the place among `each` of its value of each entry.
    pub slots: Vec<Vec<usize>>,
}

impl Unknowns {
    pub fn read(settings: &Settings, counts: &Counts, setup: &mut Setup<'_>) -> Self {
        let groups = &counts.groups.each;
        let mut own = Self {
            entries: Vec::new(),
            each: Vec::new(),
            slots: vec![Vec::new(); groups.len()],
        };
        let entries = ranges::entries(settings, "estimate", 0, setup.problems);
        for entry in entries {
            let Some(unknown) = unknown(entry, settings, setup) else {
                continue;
            };
            for (group, slots) in own.slots.iter_mut().enumerate() {
                slots.push(own.each.len() + if unknown.is_each { group } else { 0 });
            }
            let count = if unknown.is_each { groups.len() } else { 1 };
            for group in (0..count).map(|group| unknown.is_each.then_some(group)) {
                let mut column = unknown.column.clone();
                if let Some(group) = group.map(|group| &groups[group]) {
                    let word = |c: char| if c.is_alphanumeric() { c } else { '_' };
                    column.name +=
                        &format!("_{}", String::from_iter(group.label.chars().map(word)));
                    column.caption.about = Some(group.title.clone());
                    while own
                        .each
                        .iter()
                        .any(|other| other.column.name == column.name)
                        || setup.is_taken(&column.name)
                    {
                        column.name.push('_');
                    }
                }
                let within = group.map_or(String::new(), |i| groups[i].within());
                own.each.push(Estimated {
                    entry: Some(own.entries.len()),
                    group,
                    description: unknown.describe() + &within,
                    name: unknown.column.name.clone(),
                    column,
                });
            }
            own.entries.push(unknown);
        }
        own.check_outputs(setup);
        if own.each.len() > MAX_PARAMETERS {
            let values = words::whole(own.each.len());
            let message = format!(
                "with `each` there are {values} values to estimate, and the limit is {MAX_PARAMETERS}"
            );
            (setup
                .problems
                .passed_limit(settings.place_of("estimate"), message))
            .hint("share more of them among the groups, or fit fewer groups at a time");
        }
        if counts.has(Errors::NegBinomial) {
            own.add_dispersion(settings, setup);
        }
        own
    }

    fn add_dispersion(&mut self, settings: &Settings, setup: &mut Setup<'_>) {
        let name = DISPERSION.name;
        let entry = settings.table("estimate").and_then(|own| own.entry(name));
        if entry.is_some() || setup.is_varied(name) {
            let message = "negative binomial errors estimate `dispersion` by themselves";
            let hint =
                "do not estimate or vary it; if it means something else in your model, rename it";
            let place = entry.map_or(settings.place_of("errors"), |entry| &entry.place);
            return setup.mistake(place, message, hint);
        }
        self.each.push(Estimated {
            entry: None,
            group: None,
            name: name.into(),
            column: DISPERSION.column(),
            description: "the dispersion".into(),
        });
    }

    /// Refuses an output of a parameter that has no one value, and would be read at its guess.
    fn check_outputs(&self, setup: &mut Setup<'_>) {
        let model = setup.model;
        let reads = |name: &str| match model.definition(name) {
            Some(definition) => model.symbols_of(&[definition.value]),
            None => Vec::from_iter(model.parameter(name).map(Symbol::Parameter)),
        };
        for output in model.document().entries_of("outputs") {
            let formula = value_of(&output.item).and_then(|item| expr::parse(item.text()?).ok());
            let read = formula.iter().flat_map(|own| own.names()).flat_map(reads);
            let read = Vec::from_iter(read.map(|symbol| model.name(symbol)));
            let mut each = self.each.iter();
            if let Some(own) = each.find(|own| own.group.is_some() && read.contains(&own.name)) {
                let message = format!("`{}` has a value for each group", own.name);
                let hint = format!("name the estimate of one, such as `{}`", own.column.name);
                setup.mistake(&output.item.place, message, hint);
            }
        }
    }

    /// Refuses the values of a group, or of a range, that the model cannot take: a date that does not
    /// exist, a negative delay, or part of a map's step.
    pub(super) fn check_demands(
        &self,
        counts: &Counts,
        settings: &Settings,
        setup: &mut Setup<'_>,
    ) {
        let model = setup.model;
        let free = self
            .entries
            .iter()
            .filter_map(|own| Some((model.parameter(&own.column.name)?, own)));
        let free = Vec::from_iter(free);
        for demand in model.demands() {
            let breach = |parameters: &[f64]| {
                let inputs = model.inputs(&[], parameters, 0.0);
                let values = model
                    .graph()
                    .evaluate(&[demand.holds, demand.value], &inputs);
                (values[demand.holds.index()] == 0.0)
                    .then(|| demand.message(values[demand.value.index()]))
            };
            let (first, read) = (&setup.corners[0], model.symbols_of(&[demand.holds]));
            if breach(first).is_some() {
                continue;
            }
            let of_group = counts
                .groups
                .each
                .iter()
                .enumerate()
                .find_map(|(i, group)| {
                    let parameters = counts.groups.parameters(i, model, first);
                    Some(format!("{}{}", breach(&parameters)?, group.within()))
                });
            let moved = free
                .iter()
                .filter(|own| read.contains(&Symbol::Parameter(own.0)));
            if let Some(message) = of_group {
                setup.mistake(&demand.place, message, demand.hint);
            } else if let [&(i, unknown)] = Vec::from_iter(moved)[..] {
                let (name, span) = (&unknown.column.name, unknown.span);
                let tried = [
                    span.low(),
                    span.high(),
                    span.at(INSIDE),
                    (span.low() + INSIDE).min(span.high()),
                ];
                let of_range = tried.into_iter().filter(|x| x.is_finite()).find_map(|x| {
                    let why = breach(&[&first[..i], &[x], &first[i + 1..]].concat())?;
                    Some(format!(
                        "`{name}` cannot be estimated over its range: at {}, {why}",
                        words::number(x)
                    ))
                });
                if let Some(message) = of_range {
                    let hint = format!(
                        "{}; narrow the range, or fit at some values of `{name}` with [sweep]",
                        demand.hint
                    );
                    let place = settings
                        .table("estimate")
                        .unwrap_or(settings)
                        .place_of(name);
                    setup.mistake(place, message, hint);
                }
            }
        }
    }

    /// The entry of `estimate` that a number belongs to, unless it is the dispersion.
    pub fn entry(&self, number: usize) -> Option<&Unknown> {
        Some(&self.entries[self.each[number].entry?])
    }

    /// The numbers of the model, with the values that they have in `original` as guesses, given the
    /// parameters of each group.
    pub(super) fn guessed(&self, original: &Model, parameters: &[Vec<f64>]) -> Vec<Guess> {
        let guess = |own: &Estimated| {
            let (entry, group) = (
                &self.entries[own.entry?],
                &parameters[own.group.unwrap_or(0)],
            );
            let point = &group[..original.parameters().len()];
            let value = match entry.state {
                Some(i) => original.start(point)[i],
                None => point[original.parameter(&own.name)?],
            };
            Some(Guess::new(entry.span, value))
        };
        self.each.iter().filter_map(guess).collect()
    }
}

fn unknown(entry: &Entry, settings: &Settings, setup: &mut Setup<'_>) -> Option<Unknown> {
    let (model, name) = (setup.model, &entry.name);
    let (state, parameter) = (model.state(name), model.parameter(name));
    let range = Range::read(
        entry,
        parameter.map(|i| &model.parameters()[i]),
        setup.problems,
    );
    let column = match (state, parameter) {
        (Some(i), _) => {
            let mut column = Column::of(name, &model.states()[i].caption);
            (column.caption.about, column.subscript) = (None, Some("0"));
            column
        }
        (_, Some(i)) => Column::of(name, &model.parameters()[i].caption),
        _ if name == DISPERSION.name => {
            let hint = "take it out: with errors = \"negbinomial\" it is estimated by itself";
            let message = "`dispersion` is neither a parameter nor a state";
            setup.mistake(&entry.place, message, hint);
            return None;
        }
        _ => {
            let parameters = model.parameters().iter().map(|p| p.name.as_str());
            let known = parameters.chain(model.states().iter().map(|s| s.name.as_str()));
            let problem = setup.problems.add(
                &entry.place,
                format!("`{name}` is neither a parameter nor a state"),
            );
            let stem = name.trim_start_matches("initial.").trim_end_matches("(0)");
            match stem.trim_end_matches(['0', '_']) {
                stem if model.state(stem).is_some() => {
                    problem.hint(format!(
                        "write `{stem}` to estimate the starting value of {stem}"
                    ));
                }
                _ => problem.suggest(name, known),
            }
            return None;
        }
    };
    if setup.is_varied(name) || setup.is_varied(&start_of(name)) {
        let message = format!("`{name}` cannot be both varied and estimated");
        setup.mistake(&entry.place, message, "take it out of one of the two");
        return None;
    }
    let Range { span, is_whole } = range?;
    if is_whole {
        let message = format!("`{name}` cannot be estimated in whole numbers");
        let hint = "fit at each of its values with [sweep], and compare `aic`";
        setup.mistake(&entry.item.place, message, hint);
    }
    let each = entry
        .item
        .table()
        .filter(|own| own.flag("each") == Some(true));
    let has_groups = !settings.list("group").is_empty();
    if let Some(own) = each.filter(|_| !has_groups) {
        let hint = "name the column that tells them apart, as in group = \"cage\"";
        setup.mistake(own.place_of("each"), "`each` needs groups", hint);
    }
    Some(Unknown {
        column,
        span,
        state,
        is_each: each.is_some() && has_groups,
    })
}
