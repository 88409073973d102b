//! What helps to read a panel: thresholds as lines, and events as ticks.

use std::collections::HashSet;

use limiar_analysis::columns::{MAX, MIN, SUMMARY, T};
use limiar_analysis::kinds::trajectory::{EVENTS_TABLE, RULE};
use limiar_analysis::value_of;
use limiar_model::Model;
use limiar_model::expr::{self, Expr};
use limiar_plot::{Colour, Label, Panel, Reference, Rug};
use limiar_table::{Column, Table};

use super::slices::{combinations, slices};
use super::view::View;
use super::{Part, labels, spread};
use crate::results::{Calendar, Results, limits, typeset};

/// The colours of the strips of ticks after the first, which is black. Further rules get none.
const RUGS: [&str; 3] = ["purple", "orange", "sky"];

fn shows_runs(view: &View<'_>) -> bool {
    view.table.schema.name != SUMMARY && !view.is_swept && view.chart.z.is_empty()
}

/// Adds the lines that the chart asks for, and the thresholds of the model's rules.
pub(super) fn add(view: &View<'_>, ys: &[&Column], rows: &[usize], panel: &mut Panel) {
    let (chart, is_detail) = (view.chart, shows_runs(view));
    if panel.is_empty() || !(is_detail || chart.x_lines.len() + chart.y_lines.len() > 0) {
        return;
    }
    let model = &view.results.scenario(view.table, rows[0]).model;
    let (mut across, mut up) = (chart.x_lines.clone(), chart.y_lines.clone());
    if chart.z.is_empty() {
        let driver = &view.results.scenario(view.table, rows[0]).driver;
        let bounds = driver
            .ensemble
            .iter()
            .flat_map(|own| &own.formulas)
            .flat_map(|text| limits(text));
        // A statistic that compares a greatest value with a limit shows that limit across the fan.
        for (name, limit) in bounds {
            let mut quantities = ys.iter().filter_map(|y| spread::banded(view, y));
            let is_ours = quantities.any(|own| [MIN, MAX].iter().any(|end| end.of(own).is(&name)));
            up.extend(is_ours.then(|| limit.to_owned()));
        }
    }
    if is_detail && !model.is_lattice() && view.table.column(T).is_some() {
        across.extend(thresholds(model, &view.x.name));
        let quantities = ys.iter().map(|&y| spread::banded(view, y).unwrap_or(y));
        up.extend(quantities.flat_map(|y| thresholds(model, &y.name)));
    }
    let y = if chart.z.is_empty() {
        ys.first().copied()
    } else {
        view.table.column(&chart.y[0])
    };
    for (mut names, column, line) in [
        (
            across,
            Some(view.x),
            Reference::vertical as fn(f64) -> Reference,
        ),
        (up, y, Reference::horizontal),
    ] {
        names.sort();
        names.dedup();
        for (at, label) in names
            .iter()
            .filter_map(|name| view.level(rows, name, column))
        {
            panel.push(line(at).label(label));
        }
    }
}

/// Adds the events of a panel that shows one run over time, and gives the rules that had room.
pub(super) fn add_events(view: &View<'_>, rows: &[usize], panel: &mut Panel) -> Option<Part> {
    let is_one = || combinations(view.table, rows, &view.results.keys()) == 1;
    ((*view.x == T || view.x.is_date) && shows_runs(view) && !panel.is_empty() && is_one())
        .then_some(())?;
    let (events, own) = view.results.at(EVENTS_TABLE, view.table, rows[0])?;
    let rules = slices(events, own, &[RULE], RUGS.len() + 1);
    let model = &view.results.scenario(view.table, rows[0]).model;
    for rule in &rules {
        let label = match events.text(RULE, rule.rows[0]) {
            Some("treat") => "treatments".into(),
            name => Label::from(name.unwrap_or_default().replace('_', " ")) + " events",
        };
        let offset =
            (view.calendar.as_ref()).map_or(0.0, |calendar| calendar.place(view.x, rows[0], 0.0));
        let times = events.pick(T, &rule.rows).into_iter().map(|t| t + offset);
        let rug = Rug::new(Vec::from_iter(times)).label(label);
        // By its place in the model, so that a rule has one colour in every panel.
        let name = events.text(RULE, rule.rows[0]);
        let nth = model
            .rules()
            .iter()
            .position(|own| Some(&*own.name) == name);
        let colour = nth.and_then(|nth| Colour::parse(RUGS[nth.checked_sub(1)? % RUGS.len()]));
        panel.push(colour.into_iter().fold(rug, Rug::colour));
    }
    Some(Part::of(&rules, "rule"))
}

/// What the conditions of the model's rules compare a state or a definition with, as formulas.
/// Conditions are followed into the definitions and held values that they read.
fn thresholds(model: &Model, quantity: &str) -> Vec<String> {
    if model.state(quantity).is_none() && model.definition(quantity).is_none() {
        return Vec::new();
    }
    let document = model.document();
    let formula = |name: &str| {
        let mut sections = ["define", "held"].into_iter();
        value_of(sections.find_map(|section| document.table(section)?.get(name))?)?.text()
    };
    let rules = document.entries_of("rules").iter();
    let mut texts = Vec::from_iter(rules.filter_map(|rule| rule.item.table()?.text("when")));
    let (mut followed, mut found) = (HashSet::new(), Vec::new());
    while let Some(text) = texts.pop() {
        let own = limits(text).into_iter().filter(|limit| limit.0 == quantity);
        found.extend(own.map(|limit| limit.1.to_owned()));
        let parsed = expr::parse(text);
        let names = parsed.iter().flat_map(Expr::names);
        let new = names.filter(|&name| name != quantity && followed.insert(name.to_owned()));
        texts.extend(new.filter_map(formula));
    }
    found
}

impl View<'_> {
    /// The [`level`] of a formula on the axis of a column.
    pub fn level(
        &self,
        rows: &[usize],
        formula: &str,
        column: Option<&Column>,
    ) -> Option<(f64, Label)> {
        let dates = column.and_then(|column| Some((column, self.calendar_of(column)?)));
        level(self.results, self.table, rows, formula, dates)
    }
}

/// Where a formula of parameters lies on an axis, which may be of a column's `dates`, and its label. One that differs from
/// point to point belongs to none of them.
pub fn level(
    results: &Results<'_>,
    table: &Table,
    rows: &[usize],
    formula: &str,
    dates: Option<(&Column, &Calendar<'_>)>,
) -> Option<(f64, Label)> {
    let at = |row: usize| {
        let value = results.evaluate(table, row, formula)?;
        Some(dates.map_or(value, |(column, calendar)| {
            calendar.place(column, row, value)
        }))
    };
    let points = table.groups(rows.iter().copied(), &results.keys());
    let last = points.len().checked_sub(1)?;
    let levels = [0, last.min(1), points.len() / 2, last].map(|nth| at(points[nth][0]));
    let level = levels[0].filter(|_| levels.iter().all(|level| *level == levels[0]))?;
    Some((
        level,
        name(&results.scenario(table, rows[0]).model, formula),
    ))
}

/// What the legend calls the line of a formula. A number or a date can be read off the axis.
fn name(model: &Model, formula: &str) -> Label {
    match Column::named(model, formula.trim_matches(['(', ')', ' '])) {
        Some(column) => labels::symbol(&column),
        None if expr::constant(formula).is_some() || formula.starts_with("date(") => {
            Label::default()
        }
        None => typeset(formula),
    }
}
