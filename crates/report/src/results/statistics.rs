//! The statistics of an `[ensemble]`, as their formulas describe them.

use limiar_analysis::Scenario;
use limiar_analysis::drivers::ensemble::SE;
use limiar_model::expr::{self, Expr, Form, Operator};
use limiar_plot::Label;
use limiar_table::{Column, Table, words};

use super::Results;

/// The most characters of a condition that fit on an axis.
const BRIEF: usize = 24;

/// A statistic that is one function of the runs, such as `quantile(cost, 0.9)`.
pub struct Plain<'a> {
    pub function: String,
    /// Its first argument.
    pub of: Expr,
    others: Vec<Form>,
    formula: &'a str,
}

impl<'a> Plain<'a> {
    /// There is none if the column is no statistic of this scenario, or a formula of several.
    pub fn new(scenario: &'a Scenario, column: &Column) -> Option<Self> {
        let ensemble = scenario.driver.ensemble.as_ref()?;
        let mut all = ensemble.statistics.iter().zip(&ensemble.formulas);
        let (_, formula) = all.find(|(own, _)| own.name == column.name)?;
        let Form::Call(function, arguments) = expr::parse(formula).ok()?.form else {
            return None;
        };
        let mut arguments = arguments.into_iter();
        Some(Self {
            function,
            of: arguments.next()?,
            others: arguments.map(|other| other.form).collect(),
            formula,
        })
    }

    /// "Mean cost", "90% quantile of cost" or "Share of runs with N > 5", if it can be said so briefly.
    fn label(&self, scenario: &Scenario) -> Option<String> {
        if let Some(condition) = self.condition().filter(|text| text.len() <= BRIEF) {
            return Some(format!("Share of runs with {}", typeset(condition)));
        }
        let mut columns = scenario.driver.ensemble.as_ref()?.columns.iter();
        let Column {
            name,
            caption,
            is_extra,
            ..
        } = columns.find(|own| self.of.form == Form::Name(own.name.clone()))?;
        let words = caption.about.as_ref().filter(|_| *is_extra);
        let what = (words
            .map(|words| words.replace('`', ""))
            .or(caption.label.clone()))
        .unwrap_or_else(|| Label::symbol(name).to_string());
        let function = match (&*self.function, &self.others[..]) {
            ("mean", []) => "Mean".into(),
            ("median", []) => "Median".into(),
            ("sd", []) => "SD of".into(),
            ("min", []) => "Least".into(),
            ("max", []) => "Greatest".into(),
            ("quantile", [Form::Number(share)]) => {
                format!("{}% quantile of", words::number(100.0 * share))
            }
            _ => return None,
        };
        Some(format!("{function} {what}"))
    }

    /// The condition, if it is the share of all runs in which one holds.
    pub fn condition(&self) -> Option<&'a str> {
        use Operator::{Add, Divide, Multiply, Power, Subtract};
        let is_condition = match &self.of.form {
            Form::Infix(Add | Subtract | Multiply | Divide | Power, ..) => false,
            Form::Call(name, _) => name == "exists",
            form => matches!(form, Form::Infix(..) | Form::Not(_)),
        };
        let text = self
            .formula
            .split_once('(')?
            .1
            .trim_end()
            .strip_suffix(')')?;
        (is_condition && self.function == "mean" && self.others.is_empty()).then_some(text.trim())
    }
}

impl Results<'_> {
    /// The column of the standard errors of a statistic.
    pub(crate) fn errors<'t>(&self, table: &'t Table, column: &Column) -> Option<&'t Column> {
        // A study's own column may have such a name too.
        table.column(SE.of(column)).filter(|errors| errors.is_extra)
    }

    /// Labels the statistics that have no caption by what their formulas say.
    pub(super) fn name_statistics(&self, table: &mut Table) {
        let has_ensemble = |one: &&Scenario| one.driver.ensemble.is_some();
        let scenarios = Vec::from_iter(self.scenarios.iter().filter(has_ensemble));
        for column in &mut table.schema.columns {
            let mut labels = scenarios
                .iter()
                .filter_map(|&one| Some(Plain::new(one, column)?.label(one)));
            let first = labels.next().flatten();
            let label = first.filter(|first| labels.all(|other| other.as_ref() == Some(first)));
            if column.caption.label.is_none() && column.caption.about.is_none() {
                column.caption.label = label;
            }
        }
    }

    /// The column of the runs that a statistic is a typical or an extreme value of.
    pub(crate) fn measured(&self, column: &Column) -> Option<&Column> {
        self.scenarios.iter().find_map(|scenario| {
            let Plain { function, of, .. } = Plain::new(scenario, column)?;
            let is_value = ["mean", "median", "quantile", "min", "max"].contains(&&*function);
            let mut columns = scenario.driver.ensemble.as_ref()?.columns.iter();
            columns.find(|own| is_value && of.form == Form::Name(own.name.clone()))
        })
    }
}

/// Each comparison in a formula by `<`, `>`, `<=` or `>=` that has a name on one side: the name, and
/// the text of the other side.
pub fn limits(formula: &str) -> Vec<(String, &str)> {
    use Operator::{Greater, GreaterEqual, Less, LessEqual};
    let (mut pending, mut found) = (Vec::from_iter(expr::parse(formula)), Vec::new());
    while let Some(expr) = pending.pop() {
        match expr.form {
            Form::Infix(operator, a, b) => {
                for (side, other) in [(&a, &b), (&b, &a)] {
                    if let (Greater | GreaterEqual | Less | LessEqual, Form::Name(name)) =
                        (operator, &side.form)
                    {
                        found.push((name.clone(), &formula[other.span.clone()]));
                    }
                }
                pending.extend([*a, *b]);
            }
            Form::Not(a) => pending.push(*a),
            Form::Call(_, arguments) => pending.extend(arguments),
            _ => {}
        }
    }
    found
}

/// A formula with symbols for its names and its comparisons.
pub fn typeset(text: &str) -> Label {
    let signs = [
        ("<=", "≤"),
        (">=", "≥"),
        ("==", "="),
        ("!=", "≠"),
        ("-", "−"),
        ("*", " "),
    ];
    let text = signs.iter().fold(text.to_owned(), |text, (typed, sign)| {
        text.replace(typed, sign)
    });
    let is_part = |c: &char| c.is_alphanumeric() || *c == '_';
    let characters = Vec::from_iter(text.chars());
    let pieces = characters
        .chunk_by(|a, b| is_part(a) == is_part(b))
        .map(String::from_iter);
    pieces.fold(Label::default(), |label, piece| {
        match expr::is_name(&piece) {
            true => label + Label::symbol(&piece),
            false => label + piece,
        }
    })
}
