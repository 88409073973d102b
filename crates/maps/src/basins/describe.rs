//! Names and measures an attractor.

use limiar_model::course::Point;

use super::scout::Scout;
use super::{Attractor, Form};
use crate::Exponents;

impl Scout<'_> {
    pub fn exponents(&self, state: &[f64], span: f64) -> Option<Exponents> {
        let [transient, until] = [0.1, 1.1].map(|share| self.clock.round(share * span));
        let point = Point::new(self.parameters, until)
            .start(state)
            .transient(transient);
        self.basins.lyapunov.as_ref()?.run(&[point]).pop()?.ok()
    }

    /// An attractor with the extremes and means of a run of this length. Absent states are 0.
    fn measure(&self, form: Form, state: &[f64], sizes: &[Option<f64>], span: f64) -> Attractor {
        let course = self
            .basins
            .measuring
            .run_one(Point::new(self.parameters, span).start(state));
        let tidy = |values: &[f64]| {
            let value =
                |i: usize| sizes[i].map_or(0.0, |_| values.get(i).copied().unwrap_or(f64::NAN));
            Vec::from_iter((0..sizes.len()).map(value))
        };
        Attractor {
            form,
            period: None,
            state: tidy(state),
            min: tidy(&course.min),
            max: tidy(&course.max),
            mean: tidy(&course.mean),
            exponent: None,
            starts: 0,
        }
    }

    pub fn describe_points(&self, cycle: &[&[f64]], sizes: &[Option<f64>]) -> Attractor {
        let (state, period) = (
            cycle[cycle.len() - 1],
            self.clock.every.map(|every| every * cycle.len() as f64),
        );
        let mut found = self.measure(
            Form::Cycle,
            state,
            sizes,
            period.unwrap_or(0.01 * self.until),
        );
        let still = 1e-7f64.max(100.0 * self.basins.noise);
        let rests =
            (0..sizes.len()).all(|i| found.max[i] - found.min[i] <= still * found.max[i].abs());
        found.period = period;
        if cycle.len() == 1
            && (rests || period.is_none() || (self.basins.is_map && period == Some(1.0)))
        {
            found.form = Form::Point;
            found.period = self.basins.is_map.then_some(1.0);
            [found.min, found.max, found.mean] = [(); 3].map(|()| found.state.clone());
        }
        let turns = period.map_or(self.until, |period| (self.until / period).ceil() * period);
        found.exponent = self.exponents(state, turns).map(|e| e.values[0]);
        found
    }

    /// `length` is that of the set, roughly, as a multiple of its width.
    pub fn describe_cloud(
        &self,
        state: &[f64],
        sizes: &[Option<f64>],
        exponents: Option<Exponents>,
        length: f64,
    ) -> Attractor {
        let point = Point::new(self.parameters, self.until).start(state);
        let is_flow = self.clock.every.is_none();
        let orbit = is_flow.then(|| self.basins.orbits.maxima(&[point], 1).pop()?.ok());
        let period = orbit.flatten().and_then(|orbit| orbit.duration);
        // The zeros that the flow itself does not account for.
        let along = usize::from(is_flow);
        let form = match &exponents {
            _ if period.is_some() => Form::Cycle,
            Some(found) if found.is_chaotic() => Form::Chaotic,
            Some(found) if found.zeros() == along + 1 && self.basins.is_map && length > 0.5 => {
                Form::Circle
            }
            Some(found) if found.zeros() > along && length > 0.5 => Form::Torus,
            _ => Form::Other,
        };
        let span = period.unwrap_or(self.clock.round(self.until));
        Attractor {
            period,
            exponent: exponents.map(|found| found.values[0]),
            ..self.measure(form, state, sizes, span)
        }
    }
}
