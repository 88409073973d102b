//! One search under way: it scores what was tried, and keeps a row for each trial.

use limiar_estimate::search::{Evolution, Score};
use limiar_table::{Table, words};

use super::{FEASIBLE, Goal, INFEASIBLE, Optimise};
use crate::columns::{MESSAGE, OK, STATUS};
use crate::drivers::{Answer, Outcome, Search};

const LOSS: &str =
    "some trials failed or lack a value, and could not be chosen; trials.csv has them";

struct Trials<'a> {
    driver: &'a Optimise,
    goal: &'a Goal,
    evolution: Evolution<'a>,
    asked: Vec<Vec<f64>>,
    /// The keys, the aims and statistics that are not keys, `feasible` and `status`.
    table: Table,
    /// The least violation so far, and what that trial misses.
    nearest: Option<(f64, String)>,
    /// The number of points that failed or lack a value, and what was wrong with the first.
    lost: usize,
    first_loss: Option<String>,
}

impl Optimise {
    pub(crate) fn search(&self, seed: u64) -> Box<dyn Search + '_> {
        Box::new(Trials {
            driver: self,
            goal: self.goal.as_ref().expect("it is bound before it runs"),
            evolution: Evolution::new(&self.varied.spans, self.evaluations, seed),
            asked: Vec::new(),
            table: Table::new(self.trials()),
            nearest: None,
            lost: 0,
            first_loss: None,
        })
    }
}

impl Trials<'_> {
    /// The last trial, by its keys.
    fn last(&self) -> String {
        (self.table).describe(&self.driver.varied.keys, self.table.rows() - 1)
    }

    /// What the last trial misses. It has this row of the summary, and these violations.
    fn shortfall(&self, summary: &Table, row: usize, misses: &[f64]) -> String {
        let missed: Vec<&String> = (self.goal.constraints.iter().zip(misses))
            .filter_map(|(constraint, &miss)| (miss > 0.0).then_some(constraint))
            .collect();
        let mut read = summary.schema.columns.clone();
        let reads = |text: &String, name: &str| {
            limiar_model::expr::parse(text).is_ok_and(|e| e.names().contains(&name))
        };
        read.retain(|column| missed.iter().any(|text| reads(text, &column.name)));
        let values = match summary.describe(&read, row) {
            values if values.is_empty() => values,
            values => format!(" with {values}"),
        };
        let missed: Vec<String> = missed.iter().map(|text| format!("`{text}`")).collect();
        format!(
            "at {}, misses {}{values}",
            self.last(),
            words::list(&missed)
        )
    }
}

impl Search for Trials<'_> {
    fn ask(&mut self) -> Vec<Vec<f64>> {
        self.asked = self.evolution.ask();
        self.asked.clone()
    }

    fn tell(&mut self, parameters: &[Vec<f64>], summary: &Table) {
        let (goal, mut scores) = (self.goal, Vec::new());
        let values = goal.tape.eval(parameters, summary);
        let (aims, violations) = values.split_at(goal.aims.len());
        let names = || (goal.aims.iter().map(|aim| &aim.column.name)).chain(&goal.constraints);
        for row in 0..parameters.len() {
            let status = summary.text(STATUS, row).filter(|&status| status != OK);
            let costs =
                Vec::from_iter((goal.aims.iter().zip(aims)).map(|(aim, x)| aim.sign * x[row]));
            let misses: Vec<f64> = violations.iter().map(|miss| miss[row]).collect();
            let violation = misses.iter().sum();
            let score = match status {
                None => Score::new(&costs, violation),
                Some(_) => Score::FAILED,
            };
            let lacking = names().zip(&values).find(|(_, x)| x[row].is_nan());
            let mut tried = self.table.add_row();
            for (aim, values) in goal.aims.iter().zip(aims) {
                tried.number(&aim.column, values[row]);
            }
            for column in &self.driver.statistics {
                tried.number(column, summary.numbers(column)[row]);
            }
            tried.numbers(&self.driver.varied.keys, &self.asked[row]);
            tried.set(FEASIBLE, score.is_feasible());
            tried.set(STATUS, status.or(lacking.map(|_| "no-value")).unwrap_or(OK));
            if score == Score::FAILED {
                self.lost += 1;
                if self.first_loss.is_none() {
                    let message = summary.text(MESSAGE, row);
                    let why = match (status, lacking, message) {
                        (None, Some((name, _)), None) => format!("`{name}` has no value"),
                        (None, Some((name, _)), Some(why)) => {
                            format!("`{name}` has no value ({why})")
                        }
                        _ => message.unwrap_or_default().to_owned(),
                    };
                    self.first_loss = Some(format!("first at {}: {why}", self.last()));
                }
            } else if self
                .nearest
                .as_ref()
                .is_none_or(|least| violation < least.0)
            {
                self.nearest = Some((violation, self.shortfall(summary, row, &misses)));
            }
            scores.push(score);
        }
        self.evolution.tell(&scores);
    }

    fn finish(self: Box<Self>) -> Outcome {
        let Optimise {
            varied,
            evaluations,
            ..
        } = self.driver;
        let keys = &self.table.values[..varied.keys.len()];
        let answer = |&row: &usize| Answer {
            values: keys.iter().map(|key| key.numbers[row]).collect(),
            ..Answer::default()
        };
        let mut answers = Vec::from_iter(self.evolution.found().best.iter().map(answer));
        if answers.is_empty() {
            let tried = words::count(*evaluations, "point");
            let why = match self.nearest {
                None => format!("none of the {tried} that were tried has a result"),
                Some((_, nearest)) => format!(
                    "no point meets the constraints, among the {tried} that were tried. The nearest, {nearest}; loosen the constraints or widen the ranges"
                ),
            };
            answers.push(Answer::lacking(INFEASIBLE, why));
        }
        let loss = self.first_loss.map(|first| {
            let lost = words::share(self.lost, *evaluations, "trial");
            (
                format!("{lost} failed or lack a value, and could not be chosen; {first}"),
                LOSS,
            )
        });
        Outcome {
            answers,
            trials: self.table,
            loss,
        }
    }
}
