//! The counts that a model is fitted to, and the scale on which the two are compared.

use limiar_estimate::fit::Errors;
use limiar_input::{Observation, Series as Read, Table};
use limiar_model::document::Table as Settings;
use limiar_model::{Dynamics, Model, Scope, Symbol, Tape};
use limiar_table::{Column, words};

use super::groups::{Groups, is_estimated};
use super::series::{self, Series};
use crate::setup::Setup;

/// Those of a day.
const MILLISECONDS: f64 = 86_400_000.0;

pub struct Count {
    pub series: usize,
    pub group: usize,
    /// The place of its time among those of its group.
    pub sample: usize,
    pub value: f64,
    /// Its line in the data.
    pub line: usize,
}

#[derive(Default)]
pub struct Counts {
    pub series: Vec<Series>,
    pub groups: Groups,
    /// In an order that does not depend on the file's: by time, group, series and value.
    pub all: Vec<Count>,
    /// The time of the starting state, as a formula of parameters, if it is given.
    from: Option<Tape>,
    /// What is added before logarithms are taken, if they are.
    pub offset: Option<f64>,
    /// The date of time 0, if the times were dates and there is no calendar.
    pub origin: Option<String>,
    /// With dates and a calendar, the day on which each group starts at the study's first point.
    pub starts: Vec<f64>,
    /// For a plain curve, what its times stand for, and the parameter that takes them if one does.
    pub along: Option<(Column, Option<usize>)>,
}

/// The day on which t = 0 with these parameters, if the model has a calendar.
pub fn start_day(model: &Model, parameters: &[f64]) -> Option<f64> {
    let node = model.calendar()?;
    Some(
        model
            .graph()
            .evaluate(&[node], &model.inputs(&[], parameters, 0.0))[node.index()],
    )
}

fn read_from(settings: &Settings, setup: &mut Setup<'_>) -> Option<Tape> {
    let (model, item) = (setup.model, settings.get("from")?);
    let mut graph = model.graph().clone();
    let node = model.formula(item, Scope::Parameters, &mut graph, setup.problems)?;
    let mut reads = graph
        .inputs_of(&[node])
        .into_iter()
        .map(|input| model.name(model.symbol(input)));
    if let Some(name) = reads.find(|name| is_estimated(name, settings)) {
        let hint = format!(
            "fit at some values of `{name}` with [sweep], or start earlier and let a rule with at = \"{name}\" bring the population in"
        );
        setup.mistake(
            &item.place,
            format!("`from` cannot read `{name}`, which is estimated"),
            hint,
        );
    }
    Some(Tape::new(&graph, &[node]))
}

impl Counts {
    pub fn read(settings: &Settings, setup: &mut Setup<'_>) -> Self {
        let is_log = settings.text("scale") == Some("log");
        let mut counts = Self {
            from: read_from(settings, setup),
            offset: is_log.then_some(settings.number("offset").unwrap_or(0.0)),
            ..Self::default()
        };
        let table = settings.get("data").and_then(|data| setup.table(data));
        let by = (table.as_ref()).and_then(|table| Groups::columns(table, settings, setup));
        let names = Vec::from_iter(by.iter().flatten().map(|column| column.name()));
        let mut found = Vec::new();
        for entry in settings.entries_of("observe") {
            let series = Series::read(entry, settings, setup);
            let read =
                (table.as_ref()).and_then(|own| series::rows(own, entry, &names, settings, setup));
            if let Some((series, read)) = series.zip(read) {
                counts.series.push(series);
                found.push(read);
            }
        }
        counts.check_settings(settings, setup);
        let lines = (found.iter().flat_map(|read| &read.observations)).map(|count| count.line);
        if let Some((table, by)) = table.as_ref().zip(by).filter(|_| !found.is_empty())
            && let Some(groups) = Groups::read(table, &by, lines, settings, setup)
        {
            counts.groups = groups;
            counts.count_from_start(&mut found, settings, setup);
            if setup.model.dynamics() == Dynamics::None {
                counts.follow_column(table, &found, settings, setup);
            }
            counts.gather(found, settings, setup);
        }
        counts
    }

    fn check_settings(&self, settings: &Settings, setup: &mut Setup<'_>) {
        let mut refuse = |key, message, hint| setup.mistake(settings.place_of(key), message, hint);
        if self.offset.is_some() && self.series.iter().any(Series::is_counted) {
            let hint =
                "take it out: the errors of counts already grow with their mean, and allow zeros";
            refuse("scale", "scale = \"log\" cannot go with count errors", hint);
        } else if settings.get("offset").is_some() && self.offset.is_none() {
            let hint = "add scale = \"log\", or take it out";
            refuse("offset", "`offset` has no use on the plain scale", hint);
        }

        if settings.entries_of("observe").is_empty() && setup.problems.is_empty() {
            let hint = "pair each state that was counted with its column, as in { N = \"Prey\" }";
            setup.mistake(
                settings.place_of("observe"),
                "`observe` names nothing",
                hint,
            );
        }
    }

    /// The time at which a run of the study's `model` with these parameters starts, or why it cannot.
    pub fn from(&self, model: &Model, parameters: &[f64]) -> Result<f64, &'static str> {
        let given =
            (self.from.as_ref()).map(|tape| tape.values(&model.inputs(&[], parameters, 0.0))[0]);
        match given.unwrap_or(0.0) {
            from if !from.is_finite() => Err("`from` is not a finite number"),
            from if model.dynamics() == Dynamics::Map && from.fract() != 0.0 => {
                Err("a map's `from` must be a whole number of steps")
            }
            from => Ok(from),
        }
    }

    /// Finds each group's start. With a calendar, dates become the days since its own t = 0.
    fn count_from_start(&mut self, found: &mut [Read], settings: &Settings, setup: &mut Setup<'_>) {
        let (mut starts, mut mistake) = (Vec::new(), None);
        for group in 0..self.groups.each.len() {
            let parameters = self
                .groups
                .parameters(group, setup.model, &setup.corners[0]);
            starts.push(start_day(setup.model, &parameters));
            match self.from(setup.model, &parameters) {
                Ok(from) => self.groups.each[group].from = from,
                Err(why) => mistake = Some(why),
            }
        }
        if let Some(why) = mistake.filter(|_| setup.is_sound) {
            setup.problems.add(settings.place_of("from"), why);
        }
        let starts: Option<Vec<f64>> = starts.into_iter().collect();
        let Some((zero, starts)) = found[0].day_zero.zip(starts) else {
            return self.origin = found[0].origin.clone();
        };
        for count in found.iter_mut().flat_map(|read| &mut read.observations) {
            let days = count.time + (zero - starts[self.groups.of(count.line)]);
            // Day numbers are large, and their rounding must not put a count before its midnight.
            count.time = (days * MILLISECONDS).round() / MILLISECONDS;
        }
        self.starts = starts;
    }

    /// A plain curve is one of `t`, or of the parameter that its column of times is named after.
    fn follow_column(
        &mut self,
        table: &Table,
        found: &[Read],
        settings: &Settings,
        setup: &mut Setup<'_>,
    ) {
        let (model, name) = (setup.model, settings.text("time").unwrap_or_default());
        let times = found.iter().flat_map(|read| &read.observations);
        let times = Vec::from_iter(times.map(|count| count.time));
        let first = times.iter().copied().fold(f64::INFINITY, f64::min);
        let is_free = |name: &str| !setup.is_varied(name) && !is_estimated(name, settings);
        let names = Vec::from_iter(model.parameters().iter().map(|own| own.name.as_str()));
        let reads = || self.series.iter().flat_map(|series| &series.reads);
        let parameter = (table.column(name).ok())
            .and_then(|column| column.name_among(&names))
            .filter(|&i| is_free(names[i]) && reads().any(|&own| own == Symbol::Parameter(i)));
        let is_level = reads().all(|own| matches!(own, Symbol::Parameter(_)));
        if is_level && parameter.is_none() && setup.is_sound && times.iter().any(|&t| t != first) {
            setup.warnings.push(format!(
                "what is observed does not change with `{name}`; for a curve, write `t` for it in the formula, or name the column after a parameter"
            ));
        }
        let column = match parameter {
            Some(i) => Column::of(names[i], &model.parameters()[i].caption),
            None => Column::number(name).unit(setup.time_unit()),
        };
        self.along = Some((column, parameter));
        (self.groups.each.iter_mut()).for_each(|group| group.from = first);
    }

    fn gather(&mut self, found: Vec<Read>, settings: &Settings, setup: &mut Setup<'_>) {
        let mut all = Vec::new();
        for (series, read) in found.into_iter().enumerate() {
            self.check(series, &read.observations, settings, setup);
            setup.warnings.extend(read.notes);
            let place =
                |own: Observation| (own.time + 0.0, (self.groups.of(own.line), series), own);
            all.extend(read.observations.into_iter().map(place));
        }
        all.sort_by(|a, b| {
            (a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))).then(a.2.value.total_cmp(&b.2.value))
        });
        for (time, (group, series), Observation { value, line, .. }) in all {
            let times = &mut self.groups.each[group].times;
            if times.last() != Some(&time) {
                times.push(time);
            }
            let sample = times.len() - 1;
            self.all.push(Count {
                series,
                group,
                sample,
                value,
                line,
            });
        }
        let is_late =
            |times: &[f64]| matches!(times, [first, .., last] if *first > 3.0 * (last - first));
        if let Some(group) = self.groups.each.iter().find(|own| is_late(&own.times))
            && settings.get("from").is_none()
            && self.along.is_none()
            && setup.model.calendar().is_none()
        {
            let cure = match self.groups.each.iter().all(|own| is_late(&own.times)) {
                true => format!("to start it there, set from = {}", self.time(&self.all[0])),
                false => "let `from` read a parameter that a column sets, or add a [calendar] whose year one does".into(),
            };
            setup.warnings.push(format!(
                "the model starts at t = 0, long before the first count{}; {cure}",
                group.within()
            ));
        }
    }

    /// Reports the first count of a series that the model cannot be compared with.
    fn check(
        &self,
        series: usize,
        read: &[Observation],
        settings: &Settings,
        setup: &mut Setup<'_>,
    ) {
        let series = &self.series[series];
        let is_map = setup.model.dynamics() == Dynamics::Map;
        let earliest = read.iter().map(|o| o.time).fold(f64::INFINITY, f64::min);
        let mistake = read.iter().find_map(|count| {
            let (time, value, name) = (count.time, count.value, &series.column.name);
            let group = self.groups.of(count.line);
            let (from, start) = (self.groups.each[group].from, self.starts.get(group));
            let (what, hint) = if let Some(start) = start.filter(|_| time < from) {
                let [date, start] = [time, from].map(|time| words::date(start + time));
                (format!("{date} is before the model's start on {start}"), "move the `start` of [calendar], or leave such rows out with `rows`; with `group`, a column `year` gives each group its own".into())
            } else if time < from {
                (format!("the time {time} is before the model's start at {from}"), format!("set from = {earliest}, or leave such rows out with `rows`"))
            } else if is_map && time.fract().abs() > 0.0 {
                (format!("the time {time} is not a whole number of a map's steps"), "number the generations 0, 1, 2, …".into())
            } else if series.is_counted() && value < 0.0 {
                (format!("the count {value} of {name} is negative"), format!("if it marks a missing count, set missing = [\"{value}\"] beside `file`"))
            } else if series.is_counted() && value.fract() != 0.0 {
                (format!("the count {value} of {name} is not a whole number"), "count errors need the counts themselves: for a mean of 10 plants, give their total and observe \"10*N\"; or use normal errors".into())
            } else if !series.is_counted() && !self.scaled(value).is_finite() {
                let offset = if value < 0.0 { (1.0 - value).ceil() } else { 1.0 };
                (format!("the count {value} has no logarithm"), format!("set offset = {offset} to compare ln(count + {offset}), or use the plain scale"))
            } else {
                return None;
            };
            Some((format!("line {} of the data: {what}", count.line), hint))
        });
        if let Some((message, hint)) = mistake {
            setup.mistake(settings.place_of("data"), message, hint);
        }
    }

    /// The time of a count at the study's first point.
    pub fn time(&self, count: &Count) -> f64 {
        self.groups.each[count.group].times[count.sample]
    }

    /// The most times that a group has, and the length of the longest run.
    pub fn extent(&self) -> (usize, f64) {
        let most = self.groups.each.iter().map(|group| group.times.len()).max();
        let spans = (self.groups.each.iter()).filter_map(|own| Some(own.times.last()? - own.from));
        (most.unwrap_or(0), spans.fold(0.0, f64::max))
    }

    /// Whether some series has these errors.
    pub fn has(&self, errors: Errors) -> bool {
        self.series.iter().any(|series| series.errors == errors)
    }

    /// Whether the fit is one of least squares.
    pub fn are_normal(&self) -> bool {
        !self.series.iter().any(Series::is_counted)
    }

    /// A value on the scale of the comparison.
    pub fn scaled(&self, value: f64) -> f64 {
        self.offset
            .map_or(value, |offset| libm::log(value + offset))
    }

    /// The derivative of [`Counts::scaled`].
    pub fn stretch(&self, value: f64) -> f64 {
        self.offset.map_or(1.0, |offset| 1.0 / (value + offset))
    }

    /// What turns the AIC of the scaled and weighted counts into that of the counts themselves, so
    /// that fits on different scales can be compared: −2 ln of the Jacobian.
    pub fn change_of_scale(&self) -> f64 {
        let term = |count: &Count| {
            libm::log(self.series[count.series].weight) + 2.0 * libm::log(self.stretch(count.value))
        };
        -self.all.iter().map(term).sum::<f64>()
    }
}
