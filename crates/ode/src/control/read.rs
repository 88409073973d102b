//! The checks of a problem's settings.

use limiar_model::document::{Entry, Item, Problems, Table};
use limiar_model::{Binary, Dynamics, Graph, Model, Node, Op, Scope};

use super::problem::Constraint;

/// The entries of all the stages' Hessians that keep a start within about a gigabyte.
const MOST_ENTRIES: usize = 20_000_000;

pub(super) struct Reader<'a> {
    pub model: &'a Model,
    pub graph: Graph,
    pub controls: Vec<usize>,
    pub problems: &'a mut Problems,
}

impl Reader<'_> {
    pub fn check_model(&mut self, settings: &Table) {
        let model = self.model;
        if model.dynamics() != Dynamics::Flow || model.is_lattice() {
            (self.problems)
                .add(&settings.place, "optimal control needs a flow")
                .hint("use a model with [rates] and without [space]");
        }
        for rule in model.rules() {
            let name = &rule.name;
            (self.problems)
                .add(
                    &rule.place,
                    format!("optimal control cannot follow the rule `{name}`"),
                )
                .hint(format!(
                    "take it out with `{name} = false` under [rules], or tune it with [optimise]"
                ));
        }
        for held in model.held() {
            let message = format!(
                "optimal control cannot follow the held value `{}`",
                held.name
            );
            (self.problems.add(&held.place, message))
                .hint("use a model without [held]; the controls are held on each interval");
        }
    }

    pub fn control(&mut self, entry: &Entry) -> Option<usize> {
        let (name, model) = (entry.name.as_str(), self.model);
        let found = model.parameter(name);
        if found.is_none() {
            let message = format!("the control `{name}` is not a parameter");
            let problem = self.problems.add(&entry.place, message);
            if model.state(name).is_some() {
                problem.hint("it is a state: limit it under `constraints`");
            } else if model.definition(name).is_some() {
                problem.hint("it is a formula: a control must be a number under [parameters]");
            } else {
                problem.suggest(name, model.parameters().iter().map(|p| p.name.as_str()));
            }
        }
        found
    }

    /// The first control that a formula reads.
    fn control_in(&self, nodes: &[Node]) -> Option<&str> {
        let (read, states) = (self.graph.inputs_of(nodes), self.model.states().len());
        let control = (self.controls.iter()).find(|&&c| read.contains(&(states + c)))?;
        Some(&self.model.parameters()[*control].name)
    }

    fn formula(&mut self, item: &Item, scope: Scope) -> Node {
        (self.model)
            .formula(item, scope, &mut self.graph, self.problems)
            .unwrap_or_else(|| self.graph.constant(f64::NAN))
    }

    /// A formula that must not read the controls.
    pub fn fixed(&mut self, item: &Item, scope: Scope) -> Node {
        let node = self.formula(item, scope);
        if let Some(name) = self.control_in(&[node]) {
            let message = format!("this cannot depend on the control `{name}`");
            (self.problems.add(&item.place, message))
                .hint("controls belong in the equations, `running_cost` and `constraints`");
        }
        node
    }

    pub fn bounds(&mut self, entry: &Entry) -> [Node; 2] {
        let is_end = |end: &Item| end.text().is_some() || end.number().is_some_and(|x| !x.is_nan());
        match entry.item.list() {
            [low, high] if is_end(low) && is_end(high) => [low, high].map(|end| {
                let word = end.text().and_then(|text| text.trim().parse().ok());
                match end.number().or(word.filter(|x: &f64| x.is_infinite())) {
                    Some(number) => self.graph.constant(number),
                    None => self.fixed(end, Scope::Parameters),
                }
            }),
            _ => {
                let name = &entry.name;
                (self.problems)
                    .add(&entry.item.place, format!("`{name}` needs two bounds"))
                    .hint(format!(
                        "write `{name} = [0, 1]`; an end may be `inf` or `-inf`"
                    ));
                [self.graph.constant(f64::NAN); 2]
            }
        }
    }

    pub fn costs(&mut self, settings: &Table) -> (Node, Node) {
        let (running, last) = (settings.get("running_cost"), settings.get("final_cost"));
        if running.or(last).is_none() && self.problems.is_empty() {
            (self.problems)
                .add(&settings.place, "there is no cost to minimise")
                .hint("add `running_cost`, `final_cost` or both");
        }
        let zero = self.graph.constant(0.0);
        (
            running.map_or(zero, |item| self.formula(item, Scope::Everything)),
            last.map_or(zero, |item| self.fixed(item, Scope::Everything)),
        )
    }

    pub fn constraint(&mut self, item: &Item, is_final: bool, constraints: &mut Vec<Constraint>) {
        let before = self.problems.len();
        let mut pending = vec![match is_final {
            true => self.fixed(item, Scope::Everything),
            false => self.formula(item, Scope::Everything),
        }];
        let states = self.model.states().len();
        while let Some(node) = pending.pop().filter(|_| self.problems.len() == before) {
            let varies = self.control_in(&[node]).is_some()
                || self.graph.inputs_of(&[node]).iter().any(|&i| i < states);
            match self.graph.op(node) {
                _ if !varies => {
                    (self.problems)
                        .add(&item.place, "this constraint reads no state and no control")
                        .hint("no schedule could change whether it holds");
                }
                Op::Binary(Binary::And, a, b) => pending.extend([b, a]),
                Op::Binary(f @ (Binary::Less | Binary::LessEqual | Binary::Equal), a, b) => {
                    constraints.push(Constraint {
                        text: item.text().unwrap_or_default().to_owned(),
                        excess: self.graph.sub(a, b),
                        is_equality: f == Binary::Equal,
                        is_final,
                    });
                }
                _ => {
                    (self.problems)
                        .add(&item.place, "a constraint must be a comparison")
                        .hint("use `<=`, `>=` or `==`, as in \"f <= 1\"; `or` and `!=` cannot be used");
                }
            }
        }
    }

    /// Checks the numbers that no parameter can change. The others are checked at each point.
    pub fn check_numbers(&mut self, settings: &Table, numbers: &[Node]) {
        let known = |i: usize| self.graph.value(numbers[i]).filter(|x| !x.is_nan());
        let span = known(0).zip(known(1));
        let mut mistakes = vec![
            (
                settings.place_of("until"),
                span.and_then(|(from, until)| refuse_span(from, until)),
            ),
            (
                settings.place_of("intervals"),
                known(2).and_then(|count| refuse_intervals(count, self.width())),
            ),
        ];
        for (i, entry) in settings.entries_of("controls").iter().enumerate() {
            let ends = known(3 + 2 * i).zip(known(4 + 2 * i));
            let why = ends.and_then(|(low, high)| refuse_bounds(&entry.name, low, high));
            mistakes.push((&entry.item.place, why));
        }
        for (place, mistake) in mistakes {
            if let Some((message, hint)) = mistake {
                self.problems.add(place, message).hint(hint);
            }
        }
    }

    fn width(&self) -> usize {
        self.model.states().len() + self.controls.len()
    }

    pub fn check_use(&mut self, entries: &[Entry]) {
        let model = self.model;
        let read = self.graph.inputs_of(model.equations());
        let starts: Vec<Node> = model.states().iter().map(|state| state.initial).collect();
        let read_at_start = self.graph.inputs_of(&starts);
        // A mistake in an equation hides what it reads.
        let is_whole = (model.equations().iter())
            .all(|&equation| !self.graph.value(equation).is_some_and(f64::is_nan));
        for Entry { name, place, .. } in entries {
            let Some(input) = model.parameter(name).map(|i| model.states().len() + i) else {
                continue;
            };
            if read_at_start.contains(&input) {
                (self.problems)
                    .add(
                        place,
                        format!("a starting value depends on the control `{name}`"),
                    )
                    .hint("give [initial] a parameter of its own");
            } else if is_whole && !read.contains(&input) {
                (self.problems)
                    .add(place, format!("no equation uses the control `{name}`"))
                    .hint("use it under [rates], or take it out of `controls`");
            }
        }
    }
}

/// What is wrong, and what to try.
pub(super) type Refusal = Option<(String, String)>;

pub(super) fn refuse_span(from: f64, until: f64) -> Refusal {
    (!(until > from && (until - from).is_finite())).then(|| {
        let message = format!("`until` = {until} is not after the start, {from}");
        (message, "choose a later `until`".into())
    })
}

/// `width` is the number of states and controls, whose square each interval takes in memory.
pub(super) fn most_intervals(width: usize) -> usize {
    (MOST_ENTRIES / (width * width + 20)).min(100_000)
}

pub(super) fn refuse_intervals(count: f64, width: usize) -> Refusal {
    let most = most_intervals(width);
    (count.fract() != 0.0 || count < 1.0 || count > most as f64).then(|| {
        let hint = format!("for this model it must be a whole number from 1 to {most}");
        (format!("`intervals` cannot be {count}"), hint)
    })
}

pub(super) fn refuse_bounds(name: &str, low: f64, high: f64) -> Refusal {
    if low > high {
        let hint = format!("write the low end first: [{high}, {low}]");
        return Some((
            format!("the bounds of `{name}` are in the wrong order"),
            hint,
        ));
    }
    (high - low).is_nan().then(|| {
        let message = format!("no number lies within the bounds of `{name}`, [{low}, {high}]");
        (message, "write [-inf, inf] for a free control".into())
    })
}
