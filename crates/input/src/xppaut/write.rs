//! The text of the model file.

use limiar_model::document::Value;

use super::arrays::Arrays;
use super::expand::{Expander, Kept, Scope};
use super::flags::{self, Rule, Trigger};
use super::formula::Formula;
use super::lines::Source;
use super::settings::Settings;
use super::statement::{Kind, Statement};
use super::symbols::Symbols;
use super::{Messages, noise};
use crate::error::quoted;

/// Lines of the model file, each with the line of the .ode file that it comes from.
pub(super) type Section = Vec<(Option<usize>, String)>;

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

/// Unless it `is_compact`, the file has its arrays and functions written out.
pub(super) fn model(
    source: &Source,
    statements: &[(usize, Statement)],
    symbols: &Symbols<'_>,
    settings: &Settings,
    is_compact: bool,
    messages: &mut Messages,
) -> ModelText {
    let (mut expander, preface) = (Expander::new(symbols, messages), &source.preface);
    expander.keeps_functions = is_compact;
    let (initial, equations, noise) = states(symbols, settings, &mut expander);
    let mut define = definitions(symbols, &mut expander);
    let rules = flags::rules(statements, symbols, settings, &mut expander);
    let history = histories(symbols, settings, &mut expander);
    // Last, because the formulas above decide which are pinned.
    let parameters = parameters(symbols, &mut define, &mut expander);

    let mut kept = Vec::from_iter(expander.kept.values().flatten());
    kept.sort_by_key(|function| function.line);
    let key = |own: &&Kept| entry(own.line, &format!("{:?}", own.key), &own.body);
    let functions = Section::from_iter(kept.iter().map(key));
    let mut arrays = Arrays::new(symbols, Some(&source.arrays).filter(|_| is_compact));
    let [parameters, initial, define] =
        [parameters, initial, define].map(|own| arrays.declared(own));
    let [equations, noise, history] = [equations, noise, history].map(|own| arrays.folded(own));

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
    file.section("indices", &arrays.indices());
    file.section("parameters", &parameters);
    file.section("initial", &initial);
    for &(name, path, line) in symbols.tables.values() {
        let keys = [
            format!("file = {}", Value::Text(path.into())),
            "time = \"t\"".into(),
            format!("columns = {{ {name} = \"value\" }}"),
        ];
        file.section(
            &format!("inputs.{name}"),
            &keys.map(|key| (Some(line), key)).into(),
        );
    }
    file.section("define", &[functions, define].concat());
    file.section(if settings.is_map { "next" } else { "rates" }, &equations);
    file.section("noise", &noise);
    file.section("history", &history);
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

/// `[initial]`, the equations and `[noise]`. Rules can change only states, so what a flag sets becomes one.
fn states(
    symbols: &Symbols<'_>,
    settings: &Settings,
    expander: &mut Expander<'_>,
) -> (Section, Section, Section) {
    let (mut initial, mut equations, mut noises) = (Vec::new(), Vec::new(), Vec::new());
    let mut wieners = Vec::from_iter(symbols.of(Kind::Wiener).map(|(_, own)| own.name.as_str()));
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
        let parts = noise::split(state.formula, &mut wieners);
        let drift = parts.as_ref().map_or(state.formula, |parts| &parts.0);
        let equation = expander.formula(state.line, drift, Scope::Everything);
        if let Some((_, size)) = &parts {
            let size = expander.formula(state.line, size, Scope::Everything);
            noises.push(entry(state.line, &state.name, &size));
            (expander.messages).note(
                state.line,
                "the noise is Itô's, as with `meth=euler` in XPPAUT",
            );
        }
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
    (initial, equations, noises)
}

/// `[history]`, for the states that are delayed.
fn histories(symbols: &Symbols<'_>, settings: &Settings, expander: &mut Expander<'_>) -> Section {
    let mut section = Vec::new();
    for (index, line) in expander.delayed.clone() {
        let state = &symbols.all[index];
        if !settings.has_memory {
            (expander.messages).note(line, "without `@ delay=…` XPPAUT reads the present in place of the past; the import has the delay");
        }
        let (line, history) = match state.history {
            Some((line, history)) => (line, expander.formula(line, history, Scope::History)),
            None => {
                (expander.messages).note(line, "a state without a line like x(0)=… was 0 before the start, as in XPPAUT; see [history]");
                (line, Formula::number(0.0))
            }
        };
        section.push(entry(line, &state.name, &history));
    }
    section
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
