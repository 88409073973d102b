//! The greatest likelihood, as the least sum of squared deviance residuals.

use super::descent::Descent;
use super::errors::{DISPERSION, Datum, Errors, SIGMA, Spreads};
use super::{Fit, NoFit, Precision, Residuals, Unknown, dot, least_squares, rounds};
use crate::Span;

/// The dispersion that the first search takes: counts in the field vary by a third or so.
const USUAL_DISPERSION: f64 = 10.0;
/// Counts with a smaller dispersion are all but always 0.
const LEAST_DISPERSION: f64 = 1e-4;
/// A dispersion of this many times the greatest count cannot be told from Poisson errors.
const AS_POISSON: f64 = 1e4;
/// Beside counts, the first search takes normal errors to be this share of the observations,
const USUAL_ERROR: f64 = 0.1;
/// and they are sought within this factor of that.
const ERROR_RANGE: f64 = 1e8;
/// The search is made again if it took a spread that was wrong by more than this factor.
const MISJUDGED: f64 = 3.0;
/// The step of a difference in the logarithm of a spread, long enough for a second derivative.
const STEP: f64 = 1e-3;

/// Observations with their errors, and a model of them.
pub struct Likelihood<'a> {
    pub(super) model: &'a dyn Residuals,
    pub(super) data: Vec<Datum>,
    /// The spreads that are estimated, which follow the model's unknowns. Normal errors alone need none.
    free: Vec<(usize, Unknown)>,
}

/// The greatest likelihood that was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Maximum {
    /// The model's unknowns come first in it, and then any dispersion. The residuals start with one
    /// for each observation. Unless all errors are normal, they are deviance residuals.
    pub fit: Fit,
    /// Unless all errors are normal, it comes from Fisher's information.
    pub precision: Precision,
    /// The logarithm of the likelihood, which an exact fit with normal errors does not have.
    pub log_likelihood: Option<f64>,
    /// Akaike's criterion, which counts the dispersion and the variance of normal errors.
    pub aic: Option<f64>,
    /// The standard deviation of the normal errors, if there are any.
    pub sigma: Option<f64>,
    /// What the model gives for each observation.
    pub(super) gives: Vec<f64>,
    pub(super) spreads: Spreads,
    /// The number of the model's own unknowns.
    pub(super) own: usize,
}

impl<'a> Likelihood<'a> {
    /// Takes the errors and the value of each observation. For one with normal errors, `model` gives
    /// the residual, as for [`least_squares`]. For a count, which must be a whole number from 0, it
    /// gives the mean. A mean below 0 counts as 0, and then only a count of 0 is possible.
    ///
    /// # Panics
    /// If the observations are not as many as the model's residuals.
    pub fn new(
        model: &'a dyn Residuals,
        observations: impl IntoIterator<Item = (Errors, f64)>,
    ) -> Self {
        let each = observations.into_iter();
        let data = Vec::from_iter(each.map(|(errors, value)| Datum { errors, value }));
        assert_eq!(data.len(), model.count(), "one observation for each value");
        let greatest = |errors: Errors| {
            let own = data.iter().filter(|datum| datum.errors == errors);
            own.map(|datum| datum.value.abs()).reduce(f64::max)
        };
        let mut free = Vec::new();
        if let Some(count) = greatest(Errors::NegBinomial) {
            let most = AS_POISSON * libm::exp10(libm::log10(count.max(100.0)).ceil());
            let span = Span::log(LEAST_DISPERSION, most);
            free.push((DISPERSION, Unknown::new(span, USUAL_DISPERSION)));
        }
        if let Some(size) = greatest(Errors::Normal)
            && data.iter().any(|datum| datum.errors != Errors::Normal)
        {
            let guess = USUAL_ERROR * if size > 0.0 { size } else { 1.0 };
            let span = Span::log(guess / ERROR_RANGE, guess * ERROR_RANGE);
            free.push((SIGMA, Unknown::new(span, guess)));
        }
        Self { model, data, free }
    }

    /// Searches as [`least_squares`] does, which is all that it does if all errors are normal.
    ///
    /// # Panics
    /// With more than [`MAX_PARAMETERS`](crate::MAX_PARAMETERS) unknowns.
    pub fn maximise(
        &self,
        unknowns: &[Unknown],
        starts: usize,
        seed: u64,
    ) -> Result<Maximum, NoFit> {
        let guesses = Vec::from_iter(self.free.iter().map(|free| free.1.guess));
        let mut fit = self.search(unknowns, &guesses, starts, seed)?;
        let found = &fit.values[unknowns.len()..];
        if (found.iter().zip(&guesses)).any(|(x, guess)| (x / guess).max(guess / x) > MISJUDGED) {
            let again = self.search(unknowns, found, starts, seed)?;
            if !fit.beats(&again) {
                fit = again;
            }
        }
        let (own, n) = (unknowns.len(), self.data.len());
        if self.data.iter().all(|datum| datum.errors == Errors::Normal) {
            let (aic, precision) = (fit.aic(), fit.precision());
            return Ok(Maximum {
                log_likelihood: aic.map(|aic| own as f64 + 1.0 - aic / 2.0),
                aic,
                sigma: Some(precision.sigma),
                gives: fit.residuals.clone(),
                spreads: [1.0, (fit.rss / n as f64).sqrt()],
                own,
                precision,
                fit,
            });
        }
        let spreads = self.spreads(&fit.values[own..]);
        let gives = self.model.values(&[fit.values[..own].to_vec()]).pop();
        let gives = gives.flatten().ok_or(NoFit::NothingRuns)?;
        let mut twice = 0.0;
        for (row, (datum, &gives)) in self.data.iter().zip(&gives).enumerate() {
            fit.residuals[row] = datum.exact_residual(gives, spreads).0;
            twice += fit.residuals[row] * fit.residuals[row];
            twice += datum.price(spreads) + datum.constant();
            let noise = datum.noise(gives, spreads);
            let columns = fit.slopes.chunks_mut(fit.residuals.len());
            columns.for_each(|column| column[row] *= noise);
        }
        fit.is_standardised = true;
        Ok(Maximum {
            precision: fit.precision(),
            log_likelihood: Some(-twice / 2.0),
            aic: Some(twice + 2.0 * fit.values.len() as f64),
            sigma: (self.free.iter().any(|free| free.0 == SIGMA)).then_some(spreads[SIGMA]),
            gives,
            spreads,
            own,
            fit,
        })
    }

    /// The search over the ranges holds the spreads, since with a vast one any course would fit.
    /// A last descent from its best point sets them free.
    fn search(
        &self,
        unknowns: &[Unknown],
        spreads: &[f64],
        starts: usize,
        seed: u64,
    ) -> Result<Fit, NoFit> {
        let held = Held(self, self.spreads(spreads));
        let found = least_squares(&held, unknowns, starts, seed)?;
        if self.free.is_empty() {
            return Ok(found);
        }
        let (all, mut unknowns) = (Free(self).count(), found.unknowns);
        unknowns.extend(self.free.iter().map(|free| free.1));
        let descent = Descent::new([&found.values, spreads].concat(), all, all);
        let fit = rounds::descend(&Free(self), &unknowns, vec![descent], 1)?;
        let mut fit = fit.ok_or(NoFit::NothingRuns)?;
        let acts = fit.acts();
        fit.stranded = Vec::from_iter(found.stranded.into_iter().filter(|&i| !acts[i]));
        fit.agreeing = found.agreeing;
        fit.iterations += found.iterations;
        Ok(fit)
    }

    fn spreads(&self, free: &[f64]) -> Spreads {
        let mut spreads = [1.0; 2];
        (self.free.iter().zip(free)).for_each(|(free, &value)| spreads[free.0] = value);
        spreads
    }

    /// The range within which a spread lies.
    pub(super) fn span(&self, spread: usize) -> Span {
        let own = self.free.iter().find(|free| free.0 == spread);
        own.map_or(Span::log(f64::MIN_POSITIVE, f64::MAX), |free| free.1.span)
    }

    /// The sum of `term` over the observations that a spread belongs to, given with their rows.
    pub(super) fn sum(&self, spread: usize, term: impl Fn(usize, Datum) -> f64) -> f64 {
        let rows = self.data.iter().enumerate();
        let own = rows.filter(|(_, datum)| datum.spread() == Some(spread));
        own.map(|(row, &datum)| term(row, datum)).sum()
    }

    /// Turns what the model gives, and any slopes after it, into deviance residuals and their slopes.
    pub(super) fn standardise(&self, mut gives: Vec<f64>, spreads: Spreads) -> Vec<f64> {
        let (values, slopes) = gives.split_at_mut(self.data.len());
        for (row, (value, datum)) in values.iter_mut().zip(&self.data).enumerate() {
            let (residual, slope) = datum.residual(*value, spreads);
            *value = residual;
            (slopes.iter_mut().skip(row).step_by(self.data.len())).for_each(|x| *x *= slope);
        }
        gives
    }

    /// The same with two more residuals for each free spread, and `with_slopes` a column for each.
    ///
    /// The first of the two holds the spread's price, so that the sum of squares is minus twice the
    /// log-likelihood, up to a constant. The spread's column is 0 but in these two rows, where it is
    /// chosen to give the true gradient and curvature. A descent then takes Newton's steps in the
    /// spread, apart from those in the means, with which its estimate is uncorrelated.
    fn extend(&self, gives: Vec<f64>, spreads: Spreads, with_slopes: bool) -> Vec<f64> {
        let (n, rows) = (self.data.len(), Free(self).count());
        if rows == n {
            return self.standardise(gives, spreads);
        }
        let mut all = Vec::new();
        for column in self.standardise(gives.clone(), spreads).chunks(n) {
            all.extend(column.iter().chain(&[0.0; 4][..rows - n]));
        }
        for (row, &(spread, unknown)) in (n..).step_by(2).zip(&self.free) {
            let (x, mut least) = (spreads[spread], spreads);
            least[SIGMA] = unknown.span.low();
            let floor = self.sum(spread, |_, datum| match spread {
                SIGMA => datum.price(least),
                _ => 0.0,
            });
            all[row] = (1.0 + self.sum(spread, |_, datum| datum.price(spreads)) - floor).sqrt();
            if !with_slopes {
                continue;
            }
            let [below, at, above] = [-STEP, 0.0, STEP].map(|step| {
                let mut moved = spreads;
                moved[spread] *= libm::exp(step);
                self.sum(spread, |row, datum| datum.misfit(gives[row], moved)) / 2.0
            });
            let gradient = (above - below) / (2.0 * STEP);
            // Where it curves the wrong way, this keeps a step within a factor of e².
            let curvature = ((above - 2.0 * at + below) / (STEP * STEP)).max(gradient.abs() / 2.0);
            let (slope, mut column) = (gradient / all[row], vec![0.0; rows]);
            column[row] = slope / x;
            column[row + 1] = (curvature - slope * slope).max(0.0).sqrt() / x;
            all.extend(column);
        }
        all
    }
}

impl Maximum {
    /// How far the log-likelihood lies below this one, where the sum of squares is `rss`.
    pub(super) fn fall(&self, rss: f64) -> f64 {
        match self.fit.is_standardised {
            true => (rss - self.fit.rss) / 2.0,
            false => self.gives.len() as f64 / 2.0 * libm::log(rss / self.fit.rss),
        }
    }

    /// The sum of the squared residuals of the observations: with count errors, the deviance.
    pub fn deviance(&self) -> f64 {
        let residuals = &self.fit.residuals[..self.gives.len()];
        dot(residuals, residuals)
    }
}

/// The deviance residuals with these spreads.
struct Held<'a>(&'a Likelihood<'a>, Spreads);

impl Held<'_> {
    fn each(&self, runs: Vec<Option<Vec<f64>>>) -> Vec<Option<Vec<f64>>> {
        let standardise = |gives| self.0.standardise(gives, self.1);
        runs.into_iter().map(|run| run.map(standardise)).collect()
    }
}

impl Residuals for Held<'_> {
    fn count(&self) -> usize {
        self.0.data.len()
    }

    fn values(&self, points: &[Vec<f64>]) -> Vec<Option<Vec<f64>>> {
        self.each(self.0.model.values(points))
    }

    fn slopes(&self, points: &[Vec<f64>], unknowns: &[Unknown]) -> Vec<Option<Vec<f64>>> {
        self.each(self.0.model.slopes(points, unknowns))
    }

    fn proceed(&self, share: f64) -> bool {
        self.0.model.proceed(share)
    }
}

/// The residuals of [`Likelihood::extend`], at points that end in the free spreads.
pub(super) struct Free<'a>(pub &'a Likelihood<'a>);

impl Free<'_> {
    fn run(&self, points: &[Vec<f64>], unknowns: Option<&[Unknown]>) -> Vec<Option<Vec<f64>>> {
        let Self(likelihood) = self;
        let own = points
            .first()
            .map_or(0, |x| x.len() - likelihood.free.len());
        let inner = Vec::from_iter(points.iter().map(|point| point[..own].to_vec()));
        let runs = match unknowns {
            Some(unknowns) => likelihood.model.slopes(&inner, &unknowns[..own]),
            None => likelihood.model.values(&inner),
        };
        let extend = |(gives, point): (Option<Vec<f64>>, &Vec<f64>)| {
            let spreads = likelihood.spreads(&point[own..]);
            Some(likelihood.extend(gives?, spreads, unknowns.is_some()))
        };
        runs.into_iter().zip(points).map(extend).collect()
    }
}

impl Residuals for Free<'_> {
    fn count(&self) -> usize {
        self.0.data.len() + 2 * self.0.free.len()
    }

    fn values(&self, points: &[Vec<f64>]) -> Vec<Option<Vec<f64>>> {
        self.run(points, None)
    }

    fn slopes(&self, points: &[Vec<f64>], unknowns: &[Unknown]) -> Vec<Option<Vec<f64>>> {
        self.run(points, Some(unknowns))
    }

    fn proceed(&self, share: f64) -> bool {
        self.0.model.proceed(share)
    }
}
