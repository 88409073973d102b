//! Every equilibrium in a box.

use crate::search::{Probe, Search};
use crate::{Region, Spectrum, System};

/// The search stops at this many equilibria.
const LIMIT: usize = 20_000;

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
    /// Whether new equilibria were still turning up when the search reached its limit.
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
        let values = [parameters.to_vec()];
        let mut probe = Probe::new(self, &values);
        let faces = probe.faces();
        let (bounds, hints) = region.resolve(self, &mut probe, &faces, &values);
        let search = Search {
            system: self,
            faces: &faces,
            bounds: &bounds,
            reach: f64::MAX,
            effort: if hints[0].is_empty() { 64 } else { 32 },
            limit: LIMIT,
        };
        let roots = search.run(parameters, &hints[0], 0);
        let mut points: Vec<Equilibrium> = (roots.iter())
            .map(|root| {
                let mut spectrum = self.spectrum(&root.state, parameters);
                if root.is_singular {
                    spectrum.make_singular();
                }
                Equilibrium {
                    state: root.state.clone(),
                    spectrum,
                    is_isolated: root.is_isolated,
                }
            })
            .collect();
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
        Equilibria {
            points,
            bounds,
            is_cut_short: roots.is_cut_short,
        }
    }
}
