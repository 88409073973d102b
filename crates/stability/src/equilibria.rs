//! Every equilibrium in a box.

use crate::characteristic::Pursuit;
use crate::progress::{Progress, Watch};
use crate::region::{Region, Resolved, scouting_effort};
use crate::search::{Faces, Probe, Search};
use crate::spectrum::{Spectrum, eigenvalue_seconds};
use crate::system::System;

/// The search stops at this many equilibria.
const LIMIT: usize = 20_000;
/// The faces of fourteen species. Those of fifteen could hold more equilibria than the limit.
const FACES: usize = 1 << 14;
/// The most work for choosing the box, for searching it, and for the eigenvalues.
const SECONDS: f64 = 60.0;
/// The most work for listing the faces.
pub(crate) const LISTING_SECONDS: f64 = 5.0;
/// The most work for an estimate of the work.
pub(crate) const ESTIMATE_SECONDS: f64 = 0.5;
/// The starts for each dimension, in a box that is given. One that was chosen needs half.
const EFFORT: usize = 64;

/// A state at which a flow rests, or a fixed point of a map.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equilibrium {
    /// Where it is. An absent species is exactly 0.
    pub state: Vec<f64>,
    /// Its eigenvalues, which give its stability and type.
    pub spectrum: Spectrum,
    /// If false, it is one point of a curve or surface of equilibria, and stands for them all.
    pub is_isolated: bool,
}

/// What a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equilibria {
    /// By the number of states that are not 0, then by their values.
    pub points: Vec<Equilibrium>,
    /// The box that was searched.
    pub bounds: Vec<(f64, f64)>,
    /// Whether the search reached a limit on its work, so that the list may be incomplete.
    pub is_cut_short: bool,
}

impl System {
    /// The equilibria in a box, those on its faces too.
    ///
    /// ```
    /// use limiar_model::Model;
    /// use limiar_stability::{Region, System};
    ///
    /// let model = Model::builtin("pest")?;
    /// let found = System::new(&model)?.equilibria(&model.defaults(), &Region::default());
    /// let stable: Vec<bool> = found.points.iter().map(|e| e.spectrum.is_stable()).collect();
    /// assert_eq!(stable, [false, false, true]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn equilibria(&self, parameters: &[f64], region: &Region) -> Equilibria {
        let found = self.equilibria_watched(parameters, region, &|_| true);
        found.expect("nothing cancels it")
    }

    /// About how many seconds of one core [`System::equilibria`] takes, or nothing if the form of the
    /// equations does not tell. The answer itself comes within a second or so.
    pub fn equilibria_seconds(&self, parameters: &[f64], region: &Region) -> Option<f64> {
        if self.is_slow_to_compile() || self.is_periodic() {
            return None;
        }
        let mut probe = Probe::new(self, &[parameters.to_vec()]);
        let faces = probe.faces(FACES, ESTIMATE_SECONDS);
        (probe.seconds() < ESTIMATE_SECONDS).then(|| self.expected(&mut probe, &faces, region))
    }

    fn expected(&self, probe: &mut Probe, faces: &Faces, region: &Region) -> f64 {
        let searches = match region.is_complete(self.len()) {
            true => faces.seconds(self, EFFORT),
            false => faces.seconds(self, scouting_effort(1)) + faces.seconds(self, EFFORT / 2),
        };
        let spectra = faces.all.len() as f64 * eigenvalue_seconds(&probe.jacobian());
        probe.seconds() + searches.min(2.0 * SECONDS) + spectra.min(SECONDS)
    }

    /// [`System::equilibria`], which reports its progress, and gives nothing if it is told to stop.
    pub fn equilibria_watched(
        &self,
        parameters: &[f64],
        region: &Region,
        watch: Watch,
    ) -> Option<Equilibria> {
        let values = [parameters.to_vec()];
        let mut probe = Probe::new(self, &values);
        let faces = probe.faces(FACES, LISTING_SECONDS);
        let progress = Progress::new(watch, self.expected(&mut probe, &faces, region));
        let search = Search {
            system: self,
            faces: &faces,
            progress: &progress,
            seconds: SECONDS,
            bounds: &[],
            reach: f64::MAX,
            effort: EFFORT,
            limit: LIMIT,
        };
        let Resolved { bounds, hints, .. } = region.resolve(&search, &mut probe, &values);
        let effort = if hints[0].is_empty() {
            EFFORT
        } else {
            EFFORT / 2
        };
        let roots = Search {
            bounds: &bounds,
            effort,
            ..search
        }
        .run(parameters, &hints[0], 0);
        let budget = progress.budget(SECONDS);
        let mut points: Vec<Equilibrium> = Vec::new();
        for root in roots.iter().take_while(|_| !budget.is_spent()) {
            let mut pursuit = Pursuit::new(Self::LISTED_ROOTS);
            let mut spectrum =
                (self.at(parameters).characteristic(&root.state)).spectrum(&mut pursuit);
            budget.spend(pursuit.seconds);
            if root.is_singular {
                spectrum.make_singular();
            }
            points.push(Equilibrium {
                state: root.state.clone(),
                spectrum,
                is_isolated: root.is_isolated,
            });
        }
        // Single precision, so that rounding does not decide between equal coordinates.
        let key = |point: &Equilibrium| {
            let absent: Vec<bool> = point.state.iter().map(|&x| x == 0.0).collect();
            let rough: Vec<f32> = point.state.iter().map(|&x| x as f32).collect();
            let present = absent.iter().filter(|&&absent| !absent).count();
            (present, absent, rough, point.state.clone())
        };
        points.sort_by(|a, b| {
            key(a)
                .partial_cmp(&key(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        (!progress.is_cancelled()).then(|| Equilibria {
            is_cut_short: roots.is_cut_short || points.len() < roots.iter().count(),
            points,
            bounds,
        })
    }
}
