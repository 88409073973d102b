//! The text of the model file.

use limiar_model::document::Value;

use super::Messages;
use super::expand::{Expander, Scope};
use super::flags::{self, Rule, Trigger};
use super::formula::Formula;
use super::settings::Settings;
use super::statement::{Kind, Statement};
use super::symbols::Symbols;
use crate::error::quoted;

/// Lines of the model file, each with the line of the .ode file that it comes from.
type Section = Vec<(Option<usize>, String)>;

#[derive(Default)]
pub(super) struct ModelText {
    pub text: String,
    /// For each line of the text, the line of the .ode file.
    pub origins: Vec<Option<usize>>,
}

impl ModelText {
    fn line(&mut self, origin: Option<usize>, text: &str) {
        self.text.extend([text, "\n"]);
        self.origins.push(origin);
    }

    fn comment(&mut self, text: &str) {
        self.line(
            None,
            format!("# {}", text.replace(char::is_control, " ")).trim_end(),
        );
    }

    fn section(&mut self, name: &str, lines: &Section) {
        if let Some((origin, _)) = lines.first() {
            self.line(None, "");
            self.line(*origin, &format!("[{name}]"));
        }
        for (origin, text) in lines {
            self.line(*origin, text);
        }
    }
}

pub(super) fn model(
    preface: &[String],
    statements: &[(usize, Statement)],
    symbols: &Symbols<'_>,
    settings: &Settings,
    messages: &mut Messages,
) -> ModelText {
    let mut expander = Expander::new(symbols, messages);
    let (initial, equations) = states(symbols, settings, &mut expander);
    let mut define = definitions(symbols, &mut expander);
    let rules = flags::rules(statements, symbols, settings, &mut expander);
    // Last, because the formulas above decide which are pinned.
    let parameters = parameters(symbols, &mut define, &mut expander);

    let mut file = ModelText::default();
    for comment in preface {
        file.comment(comment);
    }
    if !preface.is_empty() {
        file.comment("");
    }
    file.comment(if messages.notes.is_empty() {
        "Imported from XPPAUT."
    } else {
        "Imported from XPPAUT, with these notes on the lines of its file:"
    });
    for note in &messages.notes {
        file.comment(&format!("  {note}"));
    }
    file.section("parameters", &parameters);
    file.section("initial", &initial);
    file.section("define", &define);
    file.section(if settings.is_map { "next" } else { "rates" }, &equations);
    for rule in &rules {
        file.section(
            &format!("rules.flag{}", rule.number),
            &rule_keys(rule, symbols),
        );
    }
    file.line(None, "");
    file.comment(
        "For the run that the file asks for, take the # off the lines below and use `limiar run`.",
    );
    file.comment("[analysis]");
    file.comment("kind = \"trajectory\"");

    for (key, number) in [
        ("from", settings.from),
        ("until", settings.until),
        ("record_every", settings.record_every),
        ("transient", settings.transient),
    ] {
        if number != 0.0 || key == "until" {
            file.comment(&format!("{key} = {}", Value::Number(number)));
        }
    }
    file
}

/// A formula as a TOML value.
fn value(formula: &Formula) -> Value {
    match formula.text.parse() {
        // `inf` and `nan` are names.
        Ok(number) if f64::is_finite(number) => Value::Number(number),
        _ => Value::Text(formula.text.clone()),
    }
}

fn entry(line: usize, name: &str, formula: &Formula) -> (Option<usize>, String) {
    (Some(line), format!("{name} = {}", value(formula)))
}

/// `[initial]` and the equations. Rules can change only states, so what a flag sets becomes one.
fn states(
    symbols: &Symbols<'_>,
    settings: &Settings,
    expander: &mut Expander<'_>,
) -> (Section, Section) {
    let (mut initial, mut equations) = (Vec::new(), Vec::new());
    let zero = Formula::number(0.0);
    for (_, state) in symbols.of(Kind::State) {
        let (line, start) = match state.initial {
            Some((line, start)) => (
                line,
                expander.formula(line, start, Scope::Start(settings.from)),
            ),
            None => (state.line, zero.clone()),
        };
        initial.push(entry(line, &state.name, &start));
        let equation = expander.formula(state.line, state.formula, Scope::Everything);
        equations.push(entry(state.line, &state.name, &equation));
    }
    for (_, parameter) in symbols
        .of(Kind::Parameter)
        .filter(|(_, parameter)| parameter.is_set)
    {
        let (line, name) = (parameter.line, &parameter.name);
        expander.messages.note(
            line,
            format!("{} is a state, because a flag changes it", quoted(name)),
        );
        let start = expander.formula(line, parameter.formula, Scope::Parameters);
        initial.push(entry(line, name, &start));
        equations.push(entry(line, name, &zero));
    }
    (initial, equations)
}

fn definitions(symbols: &Symbols<'_>, expander: &mut Expander<'_>) -> Section {
    let mut define = Vec::new();
    for (index, fixed) in symbols.of(Kind::Fixed) {
        let formula = expander.formula(fixed.line, fixed.formula, Scope::Fixed(index));
        define.push(entry(fixed.line, &fixed.name, &formula));
    }
    for auxiliary in &symbols.auxiliaries {
        let formula =
            value(&expander.formula(auxiliary.line, auxiliary.formula, Scope::Everything));
        let table = format!("{{ value = {formula}, record = true }}");
        define.push((
            Some(auxiliary.line),
            format!("{} = {table}", auxiliary.name),
        ));
    }
    define
}

/// `[parameters]`. Derived ones go to `define` if a flag may change what they read.
fn parameters(symbols: &Symbols<'_>, define: &mut Section, expander: &mut Expander<'_>) -> Section {
    let any_set = symbols
        .of(Kind::Parameter)
        .any(|(_, parameter)| parameter.is_set);
    let constant = symbols
        .of(Kind::Parameter)
        .filter(|(_, parameter)| !parameter.is_set)
        .chain(symbols.of(Kind::Derived));
    let formulas: Vec<_> = constant
        .map(|(index, symbol)| {
            let formula = expander.formula(symbol.line, symbol.formula, Scope::Parameters);
            (index, symbol, formula)
        })
        .collect();
    let mut parameters = Vec::new();
    for (index, symbol, formula) in formulas {
        if expander.pinned.contains(&index) {
            let value = value(&formula);
            let table = format!("{{ value = {value}, min = {value}, max = {value} }}");
            parameters.push((Some(symbol.line), format!("{} = {table}", symbol.name)));
        } else if any_set && symbol.kind == Kind::Derived {
            define.push(entry(symbol.line, &symbol.name, &formula));
        } else {
            parameters.push(entry(symbol.line, &symbol.name, &formula));
        }
    }
    parameters
}

fn rule_keys(rule: &Rule, symbols: &Symbols<'_>) -> Section {
    let line = rule.line;
    let mut section = vec![match &rule.trigger {
        Trigger::When(condition) => entry(line, "when", condition),
        Trigger::At(time) => (Some(line), format!("at = [{}]", value(time))),
    }];
    let set: Vec<String> = rule
        .set
        .iter()
        .map(|(&index, formula)| entry(line, &symbols.all[index].name, formula).1)
        .collect();
    if !set.is_empty() {
        section.push((Some(line), format!("set = {{ {} }}", set.join(", "))));
    }
    section
}
