//! The figures of the counts beside the fitted model, and of the residuals.

use limiar_analysis::columns::{DATE, QUANTITY, T};
use limiar_analysis::kinds::fit::*;
use limiar_plot::{Axis, Band, Colour, Dates, Figure, Label, Line, Panel, Points, Reference};
use limiar_table::{Column, Field, Table, words};

use super::{FITS, filled, group_of, title_of};
use crate::figures::{FigureSet, Part, Slice, axis, points, symbol};
use crate::results::Results;

/// The most panels of quantities and of groups, and the most figures of groups for one quantity.
const PANELS: usize = 9;
const GROUPS: usize = 20;
const PAGES: usize = 5;

pub fn add(fitting: &Fitting, results: &Results<'_>, set: &mut FigureSet) {
    let Some((fitted, curve)) = results.table(FITTED_TABLE).zip(results.table(CURVE_TABLE)) else {
        return;
    };
    let plots = FitPlots {
        fitting,
        results,
        fitted,
        curve,
        fits: points(results, fitted, FITS),
    };
    let fits = Part::of(&plots.fits, "fit");
    let is_counted = |column: &&Column| {
        (fitted.get(QUANTITY)).is_some_and(|names| names.words().contains(&column.name))
    };
    let all = &curve.schema.columns;
    let counted: Vec<&Column> = all.iter().filter(is_counted).collect();
    let variables = |most| Part::new(most, counted.len(), "counted variable");
    let mut add = |name: &str, panels: Vec<Panel>, parts: &[Part]| {
        let mut figure = Figure::new(panels);
        figure.description = "The counts and the fitted model.".into();
        if plots.band().is_some() {
            let source = if fitting.draws >= BAND_DRAWS[0] {
                "draws"
            } else {
                "linearised model"
            };
            figure.description += &format!(
                " The band is the 95% interval of the fitted mean, from the {source}; the counts scatter more widely."
            );
        }
        set.add_part(name, figure, parts);
    };
    if (plots.fits.iter()).all(|fit| group_of(results, fitted, fit.rows[0]).is_none()) {
        let is_unseen =
            |own: &&Column| fitting.model.state(&own.name).is_some() && !is_counted(own);
        let shown = counted.iter().copied().chain(all.iter().filter(is_unseen));
        let panels = shown.take(PANELS).map(|column| plots.course(column, None));
        add("fit", panels.collect(), &[fits, variables(PANELS)]);
    } else {
        for (i, column) in counted.iter().take(PANELS).enumerate() {
            let rows = plots.fits.iter().flat_map(|fit| plots.rows(fit, column));
            let rows = rows.filter(|&row| group_of(results, fitted, row).is_some());
            let groups = fitted.groups(rows, &[GROUP]);

            let name = if i == 0 {
                "fit".into()
            } else {
                format!("fit-{}", column.name)
            };
            let parts = [
                fits,
                Part::new(PAGES * GROUPS, groups.len(), "group"),
                variables(PANELS),
            ];
            let size = groups
                .len()
                .div_ceil(groups.len().div_ceil(GROUPS).clamp(1, PAGES));
            for page in groups.chunks(size.clamp(1, GROUPS)).take(PAGES) {
                let panels = page.iter().map(|rows| plots.course(column, Some(rows[0])));
                add(&name, panels.collect(), &parts);
            }
        }
    }
    let panels = (counted.iter().take(PANELS / 2))
        .flat_map(|column| [T, FITTED].map(|x| plots.residuals(column, x)));
    let mut figure = Figure::new(panels).columns(2);
    figure.description = "The residuals (count less model, on the scale of the fit) against time and against the fitted value.".into();
    set.add_part("residuals", figure, &[fits, variables(PANELS / 2)]);
}

struct FitPlots<'a> {
    fitting: &'a Fitting,
    results: &'a Results<'a>,
    fitted: &'a Table,
    curve: &'a Table,
    fits: Vec<Slice>,
}

impl FitPlots<'_> {
    fn rows(&self, fit: &Slice, quantity: &Column) -> Vec<usize> {
        self.fitted.with_word(QUANTITY, &quantity.name, &fit.rows)
    }

    /// The bands of several fits would hide each other.
    fn band(&self) -> Option<&Table> {
        filled(self.results, BAND_TABLE).filter(|_| self.fits.len() == 1)
    }

    /// The axis of time for some rows of the counts, and its column. Runs that start on different
    /// days have no dates in common, unless `is_by_date`.
    fn time(&self, rows: &[usize], is_by_date: bool) -> (Axis, Field<f64>) {
        let (counts, [times, dates]) = (
            &self.fitting.counts,
            [T, DATE].map(|own| self.fitted.pick(own, rows)),
        );
        let starts = words::ends(dates.iter().zip(times).map(|(date, t)| (date - t).round()));
        match (
            starts.filter(|_| self.fitting.added.date),
            &counts.origin,
            &counts.along,
        ) {
            (Some((first, last)), ..) if is_by_date || first == last => {
                (Axis::new("Date").dates(Dates::since(0.0)), DATE)
            }
            (Some(_), ..) => (Axis::new("Days since the start"), T),
            (_, Some(origin), _) => (Axis::new(format!("Days since {origin}")), T),
            (.., Some((column, _))) => (axis(column), T),
            _ => (axis(&self.fitting.time), T),
        }
    }

    /// A quantity's axis, which is logarithmic if the fit is and nothing drawn can be 0.
    fn scale(&self, axis: Axis) -> Axis {
        if self.fitting.counts.offset == Some(0.0) {
            axis.log()
        } else {
            axis
        }
    }

    /// The panel of a quantity, for all the counts or for the group of one of their rows.
    fn course(&self, quantity: &Column, member: Option<usize>) -> Panel {
        let (results, fitted) = (self.results, self.fitted);
        let group = member.and_then(|row| group_of(results, fitted, row));
        // A fit without groups has its one course in every panel.
        let within = |table: &Table, mut rows: Vec<usize>| {
            rows.retain(|&row| group_of(results, table, row).is_none_or(|own| Some(own) == group));
            rows
        };
        let counted = Vec::from_iter(self.fits.iter().map(|fit| {
            let mut rows = self.rows(fit, quantity);
            rows.retain(|&row| group_of(results, fitted, row) == group);
            rows
        }));
        let (mut x, time) = self.time(&within(fitted, self.fits[0].rows.clone()), true);
        let mut y = axis(quantity);
        if counted.iter().any(|rows| !rows.is_empty()) {
            y = self.scale(y);
        }
        (x.shared, y.shared) = (group.is_some() && time.name == T.name, group.is_some());
        let mut panel = Panel::new(x, y);
        if let Some(title) = member.and_then(|row| title_of(results, fitted, row)) {
            panel = panel.title(words::capitalised(&title));
        }
        let counts = |rows: &[usize]| [time, OBSERVED].map(|name| fitted.pick(name, rows));
        let last = counted
            .iter()
            .rposition(|rows| !rows.is_empty())
            .unwrap_or(0);
        let is_shared =
            (counted.iter()).all(|rows| rows.is_empty() || counts(rows) == counts(&counted[last]));
        if let Some(band) = self.band() {
            let rows = results.rows_at(band, fitted, self.fits[0].rows[0]);
            let rows = within(band, band.with_word(QUANTITY, &quantity.name, &rows));
            let [x, lower, upper] = [time, LOWER, UPPER].map(|name| band.pick(name, &rows));
            if !rows.is_empty() {
                panel.push(Band::new(x, lower, upper).style(0).label("95% band"));
            }
        }
        for (i, fit) in self.fits.iter().enumerate() {
            let label = if fit.label.is_empty() {
                "fitted model".into()
            } else {
                fit.label.clone()
            };
            let rows = within(self.curve, results.rows_at(self.curve, fitted, fit.rows[0]));
            let [x, y] = [
                self.curve.pick(time, &rows),
                self.curve.pick(quantity, &rows),
            ];
            panel.push(Line::new(x, y).style(i).label(label.clone()));
            let [times, values] = counts(&counted[i]);
            match is_shared {
                _ if times.is_empty() => {}
                true if i < last => {}
                true => panel.push(
                    Points::new(times, values)
                        .open()
                        .colour(Colour::BLACK)
                        .label("counts"),
                ),
                false => panel.push(Points::new(times, values).style(i).label(label)),
            }
        }
        panel
    }

    fn residuals(&self, quantity: &Column, against: Field<f64>) -> Panel {
        let counts = &self.fitting.counts;
        let rows = Vec::from_iter(self.fits.iter().map(|fit| self.rows(fit, quantity)));
        let (x, against) = match against.name == T.name {
            true => self.time(&rows.concat(), false),
            false => (
                self.scale(Axis::new(Label::from("Fitted ") + symbol(quantity))),
                against,
            ),
        };
        let of = match counts.offset {
            Some(_) => "Log residual of ",
            None if counts.are_normal() => "Residual of ",
            None => "Deviance residual of ",
        };
        let mut panel = Panel::new(x, Axis::new(Label::from(of) + symbol(quantity)).shared())
            .with(Reference::horizontal(0.0));
        for (fit, rows) in self.fits.iter().zip(&rows) {
            let points = Points::new(
                self.fitted.pick(against, rows),
                self.fitted.pick(RESIDUAL, rows),
            );
            panel.push(if fit.label.is_empty() {
                points
            } else {
                points.label(fit.label.clone())
            });
        }
        panel
    }
}
