//! The figures of `[optimise]`.

use limiar_analysis::columns::SCENARIO;
use limiar_analysis::drivers::TRIALS_TABLE;
use limiar_analysis::drivers::optimise::*;
use limiar_plot::{Axis, Colour, Figure, Label, Line, Marker, Panel, Points};
use limiar_table::{Column, Table, columns};

use super::{judged, superlative};
use crate::drivers::trials::{add_limits, add_trials};
use crate::drivers::varied_axis;
use crate::figures::{FigureSet, Part, Slice, axis, slices, telling};
use crate::results::Results;

/// The most scenarios that are drawn.
const SCENARIOS: usize = 4;

/// The most panels in a figure.
const PANELS: usize = 12;

pub fn figures(driver: &Optimise, results: &Results<'_>, set: &mut FigureSet) {
    let Some((trials, best)) = results.table(TRIALS_TABLE).zip(results.table(BEST_TABLE)) else {
        return;
    };
    let is_swept = !results.outer().is_empty();
    if is_swept && driver.aims().len() == 1 {
        let columns = columns![..&driver.varied.keys, ..judged(driver, results)];
        return set.over_points(results, &columns, "best");
    }
    let (mut searches, rows) = (Vec::new(), Vec::from_iter(0..trials.rows()));
    let by = match is_swept {
        true => telling(trials, &rows, &[], &results.outer_keys()),
        false => vec![SCENARIO.into()],
    };
    let scenarios = slices(trials, rows, &by, SCENARIOS);
    let part = Part::of(&scenarios, if is_swept { "case" } else { "scenario" });
    for slice in scenarios {
        let scenario = trials.text(SCENARIO, slice.rows[0]);
        let place = results.outer_heading(trials, slice.rows[0]);
        let is_own = |row: &usize| results.outer_heading(best, *row) == place;
        let (feasible, refused) =
            (slice.rows.iter()).partition(|&&row| trials.holds(FEASIBLE, row));
        let chosen = (0..best.rows()).filter(is_own).collect();
        let suffix = scenario.map(|name| format!("-{name}")).unwrap_or_default();
        searches.push((
            slice,
            suffix,
            Search {
                driver,
                trials,
                best,
                feasible,
                refused,
                chosen,
            },
        ));
    }
    match driver.aims() {
        [aim] => {
            for (slice, suffix, search) in &searches {
                let drivers = &results.scenario(trials, slice.rows[0]).driver;
                let keys = drivers.keys();
                if let ([key], Some(_)) = (keys, &drivers.ensemble) {
                    set.add(
                        &format!("choice{suffix}"),
                        search.choice(results, key, &slice.rows),
                    );
                    continue;
                }
                let mut panels = vec![search.progress(aim, &slice.rows)];
                if let [x, y] = keys {
                    panels.push(search.scatter(x, y));
                }
                let others = keys
                    .iter()
                    .filter(|key| key.name != aim.column.name)
                    .take(PANELS - 1);
                panels.extend(others.map(|key| search.scatter(key, &aim.column)));
                let mut figure = Figure::new(panels);
                figure.description = format!(
                    "The search for the {} {}: its progress, and the points that it tried (but for the worst tenth, where their value is drawn).",
                    superlative(aim),
                    aim.column.name
                );
                let keys = keys
                    .iter()
                    .filter(|key| key.name != aim.column.name)
                    .count();
                let shown = Part::new(PANELS - 1, keys, "parameter");
                set.add_part(&format!("search{suffix}"), figure, &[shown]);
            }
        }
        [first, second] => {
            let (x, y) = (&first.column, &second.column);
            let panels = |x: &Column, y: &Column, with_trials: bool| {
                let mut panel = Panel::new(
                    varied_axis(&driver.varied, x),
                    varied_axis(&driver.varied, y),
                );
                for (slice, _, search) in &searches {
                    if with_trials && searches.len() == 1 {
                        let dots = search.dots(x, y, &search.feasible).colour(Colour::GREY);
                        panel.push(dots.label("other points tried"));
                    }
                    let label = if slice.label.is_empty() {
                        "front".into()
                    } else {
                        slice.label.clone()
                    };
                    let [xs, ys] = [x, y].map(|column| best.pick(column, &search.chosen));
                    panel.push(Points::new(xs, ys).label(label));
                }
                panel
            };
            let mut figure = Figure::from(panels(x, y, true));
            figure.description = format!(
                "The trade-off between {} and {}: no point that was tried beats one of the front on both.",
                x.name, y.name
            );
            set.add_part("front", figure, &[part]);
            let keys = driver.varied.keys.iter();
            let keys = keys.filter(|key| key.name != x.name);
            let shown = Part::new(PANELS, keys.clone().count(), "parameter");
            let mut figure = Figure::new(keys.take(PANELS).map(|key| panels(x, key, false)));
            figure.description = "The parameters along the front.".into();
            set.add_part("front-parameters", figure, &[part, shown]);
        }
        _ => {}
    }
}

/// One scenario's rows of `trials`, split by whether they meet the constraints, and of `best`.
struct Search<'a> {
    driver: &'a Optimise,
    trials: &'a Table,
    best: &'a Table,
    feasible: Vec<usize>,
    refused: Vec<usize>,
    chosen: Vec<usize>,
}

impl Search<'_> {
    /// Some trials, but for the worst tenth in any aim that is drawn, which would flatten the rest.
    fn dots(&self, x: &Column, y: &Column, rows: &[usize]) -> Points {
        let mut rows = rows.to_vec();
        let is_drawn = |aim: &&Aim| [x, y].iter().any(|column| column.name == aim.column.name);
        for Aim { column, sign } in self.driver.aims().iter().filter(is_drawn) {
            let cost = |row: &usize| self.trials.number(column, *row).map(|x| sign * x);
            let mut costs: Vec<f64> = self.feasible.iter().filter_map(cost).collect();
            costs.sort_by(f64::total_cmp);
            let worst = costs
                .get(costs.len() * 9 / 10)
                .copied()
                .unwrap_or(f64::INFINITY);
            let chosen = self.best.pick(column, &self.chosen);
            let worst = chosen.iter().fold(worst, |worst, x| worst.max(sign * x));
            rows.retain(|row| cost(row).is_some_and(|cost| cost <= worst));
        }
        Points::new(self.trials.pick(x, &rows), self.trials.pick(y, &rows)).dense()
    }

    fn scatter(&self, x: &Column, y: &Column) -> Panel {
        let mut panel = Panel::new(
            varied_axis(&self.driver.varied, x),
            varied_axis(&self.driver.varied, y),
        );
        if !self.refused.is_empty() {
            let dots = self.dots(x, y, &self.refused);
            panel.push(dots.colour(Colour::GREY).label("ruled out"));
        }
        panel.push(self.dots(x, y, &self.feasible).label("allowed"));
        let [xs, ys] = [x, y].map(|column| self.best.pick(column, &self.chosen));
        let best = Points::new(xs, ys).marker(Marker::Diamond);
        panel.with(best.colour(Colour::BLACK).label("best"))
    }

    /// The aim and what the constraints limit over the one parameter, with the answer marked.
    fn choice(&self, results: &Results<'_>, key: &Column, rows: &[usize]) -> Figure {
        let (driver, trials) = (self.driver, self.trials);
        let slice = Slice {
            label: Label::default(),
            rows: rows.to_vec(),
            among: 1,
        };
        let panel = |column: &Column| {
            let mut panel = Panel::new(varied_axis(&driver.varied, key), axis(column));
            add_trials(results, trials, [key, column], &slice, &mut panel);
            for condition in driver.constraints() {
                add_limits(results, trials, condition, column, &mut panel);
            }
            let [x, mut y] = [key, column].map(|own| self.best.pick(own, &self.chosen));
            if let Some(calendar) = results.calendar_of(self.best, column, &self.chosen) {
                y = calendar.pick(column, &self.chosen);
            }
            let best = Points::new(x, y).marker(Marker::Diamond);
            panel.with(best.colour(Colour::BLACK).label("best choice"))
        };
        let columns = judged(driver, results);
        let mut figure = Figure::new(columns.iter().take(PANELS).map(panel));
        figure.description = format!(
            "What the search weighed, over the values of {} that it tried. All of them met the same runs.",
            key.name
        );
        figure
    }

    /// The best value so far against the number of evaluations.
    fn progress(&self, aim: &Aim, rows: &[usize]) -> Panel {
        let (mut counts, mut values) = (Vec::new(), Vec::<f64>::new());
        for (&row, value) in self
            .feasible
            .iter()
            .zip(self.trials.pick(&aim.column.name, &self.feasible))
        {
            if values
                .last()
                .is_none_or(|&best| aim.sign * value < aim.sign * best)
            {
                counts.push((row - rows[0] + 1) as f64);
                values.push(value);
            }
        }
        if let Some(&best) = values.last() {
            counts.push(rows.len() as f64);
            values.push(best);
        }
        let x = Axis::new("Evaluations").log();
        Panel::new(x, axis(&aim.column))
            .with(Line::new(counts, values).held().colour(Colour::BLACK))
    }
}
