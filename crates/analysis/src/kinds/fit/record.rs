//! The rows that a solution gives.

use limiar_estimate::fit::{End, Estimate};
use limiar_table::{Row, TableName};

use super::misfit::Failure;
use super::solution::Solution;
use super::*;

/// Writes one point's rows.
pub struct Record<'a, 'b> {
    pub fitting: &'a Fitting,
    pub solution: &'a Solution<'a>,
    pub batch: &'a mut Batch<'b>,
    pub point: usize,
}

impl Record<'_, '_> {
    pub fn write(&mut self) -> Result<(), Failure> {
        let Self {
            fitting,
            solution,
            point,
            ..
        } = *self;
        let (misfit, values) = (&solution.misfit, &solution.maximum.fit.values);
        self.summary();
        let fitted = misfit.fitted(values)?;
        match &solution.failure {
            Some(why) => self.batch.fail(point, "not-converged", why),
            None => (remarks::warnings(fitting, solution, &fitted).iter())
                .for_each(|warning| self.batch.warn(point, warning)),
        }
        if !self.batch.wants_details() {
            return Ok(());
        }
        self.estimates();
        self.fitted(&fitted);
        (0..misfit.times.len()).try_for_each(|group| self.curve(group))?;
        self.draws();
        if solution.failure.is_none() {
            let file = fitted::model_file(fitting, &self.batch.points()[point], values);
            self.batch.file(point, MODEL_FILE, &file);
        }
        Ok(())
    }

    /// A new row, with the label of its group if the table has one.
    fn row(&mut self, table: TableName, group: Option<usize>) -> Row<'_> {
        let (groups, mut row) = (
            &self.fitting.counts.groups,
            self.batch.row(table, self.point),
        );
        if let Some(group) = group.filter(|_| !groups.by.is_empty()) {
            row.set(GROUP, &*groups.each[group].label);
        }
        row
    }

    /// A new row at a time of a group's run.
    fn row_at(&mut self, table: TableName, group: usize, time: f64) -> Row<'_> {
        let start = self.solution.misfit.starts[group].filter(|_| self.fitting.added.date);
        let mut row = self.row(table, Some(group));
        row.set(T, time);
        if let Some(start) = start {
            row.set(DATE, start + time);
        }
        row
    }

    fn summary(&mut self) {
        let (
            Fitting {
                counts,
                unknowns,
                added,
                ..
            },
            maximum,
        ) = (self.fitting, &self.solution.maximum);
        let (change, mut row) = (counts.change_of_scale(), self.batch.summary(self.point));
        row.set(RSS, maximum.deviance())
            .set(AIC, maximum.aic.map(|aic| aic + change));
        if added.log_likelihood {
            row.set(
                LOG_LIKELIHOOD,
                maximum.log_likelihood.map(|own| own - change / 2.0),
            );
        }
        row.set(RESIDUAL_SD, maximum.sigma)
            .set(OBSERVATIONS, counts.all.len());
        for (own, &value) in unknowns.each.iter().zip(&maximum.fit.values) {
            row.number(&own.column, value);
        }
    }

    fn estimates(&mut self) {
        let Self {
            fitting, solution, ..
        } = *self;
        let (values, precision) = (&solution.maximum.fit.values, &solution.maximum.precision);
        for (i, own) in fitting.unknowns.each.iter().enumerate() {
            let mut row = self.row(ESTIMATES_TABLE, own.group);
            row.set(PARAMETER, &*own.name).set(VALUE, values[i]);
            if solution.failure.is_some() {
                continue;
            }
            if let Estimate::Determined {
                std_error,
                interval: [lower, upper],
            } = precision.estimates[i]
            {
                row.set(STD_ERROR, std_error)
                    .set(LOWER, lower)
                    .set(UPPER, upper);
            }
            row.set(NOTE, remarks::note(precision, i));
            let Some(profile) = solution.profile(i) else {
                continue;
            };
            for (field, end) in [PROFILE_LOWER, PROFILE_UPPER].into_iter().zip(profile.ends) {
                if let End::At(value) = end {
                    row.set(field, value);
                }
            }
            row.set(PROFILE_NOTE, remarks::profile_note(profile));
            for &[value, fall] in &profile.points {
                let mut row = self.row(PROFILES_TABLE, own.group);
                row.set(PARAMETER, &*own.name)
                    .set(VALUE, value)
                    .set(PROFILE_FALL, fall);
            }
        }
    }

    fn fitted(&mut self, fitted: &[f64]) {
        let (
            counts,
            Solution {
                misfit, maximum, ..
            },
        ) = (&self.fitting.counts, self.solution);
        let mut rows = Vec::from_iter(counts.all.iter().enumerate());
        rows.sort_by_key(|(_, count)| count.group);
        for (i, count) in rows {
            self.row_at(
                FITTED_TABLE,
                count.group,
                misfit.times[count.group][count.sample],
            )
            .set(QUANTITY, &*counts.series[count.series].column.name)
            .set(OBSERVED, count.value)
            .set(FITTED, fitted[i])
            .set(RESIDUAL, 0.0 - maximum.fit.residuals[i]);
        }
    }

    fn curve(&mut self, group: usize) -> Result<(), Failure> {
        let Self {
            fitting, solution, ..
        } = *self;
        let (counts, counted) = (&fitting.counts, &solution.misfit.times[group]);
        let times = solution.misfit.grid(group, CURVE.max(2 * counted.len()));
        let (course, columns) = solution
            .misfit
            .course(&solution.maximum.fit.values, group, &times);
        self.batch
            .warn_undecided(self.point, course.undecided.as_deref());
        let columns = columns?;
        let (series, states) = columns.split_at(counts.series.len());
        let others = (series.iter().zip(&counts.series))
            .filter(|(_, own)| fitting.model.state(&own.column.name).is_none());
        let columns: Vec<&Vec<f64>> = states.iter().chain(others.map(|other| other.0)).collect();
        for (row, &time) in times.iter().enumerate() {
            let values = columns.iter().map(|column| column[row]);
            self.row_at(CURVE_TABLE, group, time)
                .numbers(&fitting.drawn, values);
        }
        let Some((times, band)) = solution.bands.get(group) else {
            return Ok(());
        };
        for (series, edges) in counts.series.iter().zip(band) {
            for (&time, &[lower, upper]) in times.iter().zip(edges) {
                let mut row = self.row_at(BAND_TABLE, group, time);
                row.set(QUANTITY, &*series.column.name)
                    .set(LOWER, lower)
                    .set(UPPER, upper);
            }
        }
        Ok(())
    }

    fn draws(&mut self) {
        let (unknowns, columns) = (&self.fitting.unknowns, self.fitting.draw_columns());
        let is_each = unknowns.entries.iter().any(|own| own.is_each);
        let groups = &unknowns.slots[..if is_each { unknowns.slots.len() } else { 1 }];
        for (draw, values) in self.solution.draws.values.iter().enumerate() {
            for (group, slots) in groups.iter().enumerate() {
                let own = slots.iter().map(|&slot| values[slot]);
                (self
                    .row(DRAWS_TABLE, is_each.then_some(group))
                    .set(DRAW, draw + 1))
                .numbers(&columns, own.chain(values.last().copied()));
            }
        }
    }
}
