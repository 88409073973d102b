//! The statistics of an `[ensemble]`, as their formulas describe them.

use limiar_analysis::Scenario;
use limiar_analysis::drivers::ensemble::SE;
use limiar_model::expr::{self, Expr, Form, Operator};
use limiar_plot::Label;
use limiar_table::{Column, Table};

use super::Results;

/// A statistic that is one function of the runs, such as `quantile(cost, 0.9)`.
pub struct Plain<'a> {
    pub function: String,
    /// Its first argument.
    pub of: Expr,
    /// Whether it has no others.
    pub is_bare: bool,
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
        Some(Self {
            function,
            is_bare: arguments.len() == 1,
            of: arguments.into_iter().next()?,
            formula,
        })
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
        (is_condition && self.function == "mean" && self.is_bare).then_some(text.trim())
    }
}

impl Results<'_> {
    /// The column of the standard errors of a statistic.
    pub(crate) fn errors<'t>(&self, table: &'t Table, column: &Column) -> Option<&'t Column> {
        // A study's own column may have such a name too.
        table.column(SE.of(column)).filter(|errors| errors.is_extra)
    }

    /// Gives the statistics that nobody has named, such as `mean_N_final`, the words of their column.
    pub(super) fn name_statistics(&self, table: &mut Table) {
        let is_bare =
            |column: &&mut Column| column.caption.label.is_none() && column.caption.about.is_none();
        let ensembles = Vec::from_iter(
            self.scenarios
                .iter()
                .filter_map(|one| one.driver.ensemble.as_ref()),
        );
        for column in table.schema.columns.iter_mut().filter(is_bare) {
            let (words, name) = match column.name.split_once('_') {
                Some(("mean", name)) => ("Mean", name),
                Some(("sd", name)) => ("SD of", name),
                _ => continue,
            };
            let mut columns = ensembles.iter().flat_map(|ensemble| &ensemble.columns);
            if let Some(own) = columns.find(|own| own.name == name) {
                let symbol = own
                    .caption
                    .label
                    .clone()
                    .unwrap_or_else(|| Label::symbol(name).to_string());
                column.caption.label = Some(format!("{words} {symbol}"));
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
