//! The growth of small waves on a uniform equilibrium.
//!
//! A wave e^{ik·x} of small disturbances is multiplied in one step by J M(k). J is the Jacobian of
//! the map, or e^{AΔt} for a flow with the Jacobian A, and M is the movement, linearised at the
//! equilibrium. With s = 1 − (mean of cos k·d over the neighbours d) and m = 1 − s K/(K + 1), a
//! state u changes by
//!
//! - `spread` μ: −s δ(μu); a wind ε along d: (e^{−ik·d} − 1) δ(εu);
//! - `toward` σ: (m − 1) δu + (1 − m²) u δσ/σ;
//! - `away` σ: (m − 1) δu − s (1 + m)/(K + 1) u δσ/σ.
//!
//! For constant fractions this is the J diag(1 − μs) of Neubert, Kot and Lewis (1995).

use std::f64::consts::{PI, TAU};

use limiar_model::document::Problems;
use limiar_model::{Dynamics, Node, Symbol, Tape};
use limiar_stability::{DMatrix, Region, eigenvalues, modulus, product, without_held};

use crate::grid::NEIGHBOURS;
use crate::lattice::Landscape;
use crate::movement::{Motion, Movement};
use crate::{Failure, Grid, Lattice};

/// The growth that the rounding of an eigenvalue could feign.
const FEIGNED: f64 = 1e-12;
/// A maximum is flat to rounding within this distance of its wavenumbers: the root of ε.
const FINEST: f64 = 1e-8;

/// A wave on the uniform equilibrium.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mode {
    /// Its phase from one row to the next and from one column to the next, in radians.
    pub wavenumbers: [f64; 2],
    /// One minus the wave's mean over a crest's neighbours: 0 for a uniform change, and 2 for a
    /// checkerboard with four neighbours. A `spread` of μ multiplies the wave by 1 − μs.
    pub s: f64,
    /// The modulus of its largest multiplier over one step.
    pub growth: f64,
}

impl Mode {
    /// Whether it grows, by more than rounding.
    pub fn grows(&self) -> bool {
        self.growth > 1.0 + FEIGNED
    }

    /// The distance between its crests along a row or a column, whichever is shorter, in sites.
    /// That is 2 for a checkerboard. A uniform change has none.
    pub fn wavelength(&self) -> Option<f64> {
        let wavenumber = self.wavenumbers[0].abs().max(self.wavenumbers[1].abs());
        (wavenumber > 0.0).then(|| TAU / wavenumber)
    }
}

/// How fast the waves of every length grow on an unbounded lattice.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dispersion {
    /// The equilibrium.
    pub equilibrium: Vec<f64>,
    /// Waves in rising order of `s`, from the uniform change on. Under wind, where the direction
    /// matters, each is the fastest of those with about that `s`.
    pub modes: Vec<Mode>,
    /// The wave that grows fastest.
    pub fastest: Mode,
}

impl Dispersion {
    /// Whether some wave grows.
    pub fn is_unstable(&self) -> bool {
        self.fastest.grows()
    }
}

/// A state's movement at the equilibrium. Each vector is a gradient by the states.
enum Response {
    /// Of μu, and of εu for each wind.
    Fractions(Vec<f64>, Vec<Vec<f64>>),
    /// Of u* σ/σ*.
    Toward(Vec<f64>),
    Away(Vec<f64>),
}

struct Linearised {
    grid: Grid,
    local: DMatrix<f64>,
    responses: Vec<(usize, Response)>,
    has_wind: bool,
}

/// The number of waves along each axis that are tried before the best is refined.
const WAVES: usize = 100;

impl Lattice {
    /// The dispersion relation at the one equilibrium in `region` with every state positive.
    /// Rules are left out, and held values count as always up to date.
    pub fn dispersion(&self, parameters: &[f64], region: &Region) -> Result<Dispersion, Failure> {
        self.landscape(parameters)?;
        let equilibrium = self.equilibrium(parameters, region)?;
        let mut landscape = self.bind(Some(parameters), equilibrium.clone()).checked()?;
        let jacobian = self.system()?.jacobian(&equilibrium, parameters);
        let mut responses = Vec::new();
        for movement in landscape.movements.clone() {
            responses.push((
                movement.state,
                response(&mut landscape, &movement, parameters)?,
            ));
        }
        let blows = |(_, response): &(usize, Response)| match response {
            Response::Fractions(_, winds) => winds.iter().flatten().any(|&slope| slope != 0.0),
            _ => false,
        };
        let linearised = Linearised {
            grid: landscape.grid,
            local: match self.model.dynamics() {
                Dynamics::Flow => exponential(jacobian * landscape.step),
                _ => jacobian,
            },
            has_wind: responses.iter().any(blows),
            responses,
        };
        let (modes, fastest) = match linearised.has_wind {
            true => linearised.search_plane(),
            false => linearised.search_path(),
        };
        if modes.iter().any(|mode| !mode.growth.is_finite()) {
            let why = "the dynamics or the movement have no finite slope at the equilibrium";
            return Err(Failure::Equilibrium(why.into()));
        }
        Ok(Dispersion {
            equilibrium,
            modes,
            fastest,
        })
    }
}

fn response(
    landscape: &mut Landscape,
    movement: &Movement,
    parameters: &[f64],
) -> Result<Response, Problems> {
    let binding = &mut landscape.binding;
    let (model, mut problems) = (binding.model, Problems::default());
    let name = &model.states()[movement.state].name;
    let mut inputs = binding.inputs(parameters);
    inputs[..binding.equilibrium.len()].copy_from_slice(&binding.equilibrium);
    let graph = &mut binding.graph;
    let formulas = without_held(model, graph, &movement.motion.nodes());
    let mut symbols = graph
        .inputs_of(&formulas)
        .into_iter()
        .map(|i| model.symbol(i));
    let is_local = |s: &Symbol| {
        matches!(
            s,
            Symbol::State(_) | Symbol::Parameter(_) | Symbol::Equilibrium(_)
        )
    };
    if let Some(symbol) = symbols.find(|symbol| !is_local(symbol)) {
        let message = format!(
            "the movement of `{name}` depends on `{}`",
            model.name(symbol)
        );
        (problems.add(&movement.place, message))
            .hint("waves have growth rates only where movement is the same at all sites and times");
    }
    let (limits, hint) = movement.motion.limits(name, graph);
    let values: Vec<Node> = limits.iter().map(|limit| limit.value).collect();
    let values = without_held(model, graph, &values);
    let values = Tape::new(graph, &values).values(&inputs);
    if let Some(why) = limits.iter().zip(&values).find_map(|(l, &v)| l.refuses(v)) {
        problems
            .add(&movement.place, format!("at the equilibrium, {why}"))
            .hint(hint);
    }
    let is_taxis = !matches!(movement.motion, Motion::Fractions { .. });
    if is_taxis && values[0] == 0.0 {
        let message = format!("the signal that moves `{name}` is 0 at the equilibrium");
        (problems.add(&movement.place, message))
            .hint("the movement jumps there, so small waves have no growth rate");
    }
    let states: Vec<usize> = (0..model.states().len()).collect();
    let mut gradients = formulas.into_iter().map(|formula| {
        let moved = match is_taxis {
            true => graph.scale(inputs[movement.state] / values[0], formula),
            false => {
                let density = graph.input(movement.state);
                graph.mul(formula, density)
            }
        };
        let slopes = graph.jacobian(&[moved], &states);
        Tape::new(graph, &slopes).values(&inputs)
    });
    let first = gradients.next().unwrap_or_default();
    problems.or_ok(Some(match movement.motion {
        Motion::Fractions { .. } => Response::Fractions(first, gradients.collect()),
        Motion::Toward(_) => Response::Toward(first),
        Motion::Away(_) => Response::Away(first),
    }))
}

/// e^A = (e^{A/2ⁿ})^{2ⁿ}, with a Taylor series inside (Moler and Van Loan, 1978, method 3).
/// nalgebra's own fuses multiplications on some processors, which changes the bits.
fn exponential(matrix: DMatrix<f64>) -> DMatrix<f64> {
    let norm: f64 = matrix.iter().map(|a| a.abs()).sum();
    let halvings = libm::log2(norm).ceil().clamp(0.0, 1024.0) as i32;
    let small = matrix * libm::ldexp(1.0, -halvings);
    let identity = DMatrix::identity(small.nrows(), small.nrows());
    let series = (1..=20).rev().fold(identity.clone(), |tail, k| {
        &identity + product(&small, &tail) / f64::from(k)
    });
    (0..halvings).fold(series, |power, _| product(&power, &power))
}

impl Linearised {
    fn mode(&self, wavenumbers: [f64; 2]) -> Mode {
        let phase = |d: &(isize, isize)| d.0 as f64 * wavenumbers[0] + d.1 as f64 * wavenumbers[1];
        let (n, count) = (self.local.nrows(), self.grid.neighbours as f64);
        let cosines = self.grid.offsets().iter().map(|d| libm::cos(phase(d)));
        let s = 1.0 - cosines.sum::<f64>() / count;
        let m = 1.0 - s * count / (count + 1.0);
        let (mut real, mut imaginary) = (DMatrix::identity(n, n), DMatrix::zeros(n, n));
        for &(i, ref response) in &self.responses {
            let add = |matrix: &mut DMatrix<f64>, factor: f64, gradient: &[f64]| {
                (0..n).for_each(|j| matrix[(i, j)] += factor * gradient[j]);
            };
            match response {
                Response::Fractions(spread, winds) => {
                    add(&mut real, -s, spread);
                    for (wind, phase) in winds.iter().zip(NEIGHBOURS.iter().map(phase)) {
                        add(&mut real, libm::cos(phase) - 1.0, wind);
                        add(&mut imaginary, -libm::sin(phase), wind);
                    }
                }
                Response::Toward(signal) => {
                    real[(i, i)] = m;
                    add(&mut real, 1.0 - m * m, signal);
                }
                Response::Away(signal) => {
                    real[(i, i)] = m;
                    add(&mut real, -s * (1.0 + m) / (count + 1.0), signal);
                }
            }
        }
        let mut step = product(&self.local, &real);
        if self.has_wind {
            // R + iI has the eigenvalues of [[R, −I], [I, R]], less their conjugates.
            let turn = product(&self.local, &imaginary);
            step = DMatrix::from_fn(2 * n, 2 * n, |i, j| match (i < n, j < n) {
                (true, false) => -turn[(i, j - n)],
                (false, true) => turn[(i - n, j)],
                _ => step[(i % n, j % n)],
            });
        }
        let largest = |values: Vec<_>| values.into_iter().map(modulus).fold(0.0, f64::max);
        Mode {
            wavenumbers,
            s,
            growth: eigenvalues(&step).map_or(f64::NAN, largest),
        }
    }

    /// Without wind the growth depends on s alone. This path meets each s once: along a row up to
    /// stripes and, with four neighbours, on from there to the checkerboard.
    fn search_path(&self) -> (Vec<Mode>, Mode) {
        let legs = if self.grid.neighbours == 4 { 2 } else { 1 };
        let at = |along: f64| {
            self.mode([
                (along - PI).clamp(0.0, PI * (legs - 1) as f64),
                along.clamp(0.0, PI),
            ])
        };
        let modes: Vec<Mode> = (0..=legs * WAVES)
            .map(|k| at(k as f64 / WAVES as f64 * PI))
            .collect();
        let fastest = climb(&modes, |[down, across], by| {
            vec![at(down + across - by), at(down + across + by)]
        });
        (modes, fastest)
    }

    fn search_plane(&self) -> (Vec<Mode>, Mode) {
        let (half, mut bins) = (WAVES as i32 / 2, vec![None::<Mode>; WAVES + 1]);
        let angle = |k: i32| f64::from(k) / f64::from(half) * PI;
        // A wave and its opposite grow alike, so half of the plane is enough.
        for (down, across) in (1 - half..=half).flat_map(|i| (0..=half).map(move |j| (i, j))) {
            let mode = self.mode([angle(down), angle(across)]);
            let bin = &mut bins[((mode.s * f64::from(half)).ceil() as usize).min(WAVES)];
            if bin.is_none_or(|best| mode.growth > best.growth || mode.growth.is_nan()) {
                *bin = Some(mode);
            }
        }
        let modes: Vec<Mode> = bins.into_iter().flatten().collect();
        let wrap = |k: f64| libm::remainder(k, TAU);
        let fastest = climb(&modes, |[down, across], by| {
            let step = |d: &(isize, isize)| [down + by * d.0 as f64, across + by * d.1 as f64];
            NEIGHBOURS
                .iter()
                .map(|d| self.mode(step(d).map(wrap)))
                .collect()
        });
        (modes, fastest)
    }
}

/// A compass search from the fastest of `modes`: moves to a faster wave nearby, or looks nearer.
fn climb(modes: &[Mode], nearby: impl Fn([f64; 2], f64) -> Vec<Mode>) -> Mode {
    // A gain within rounding would turn a uniform change into a very long wave.
    let faster = |best: Mode, &other: &Mode| match other.growth > best.growth * (1.0 + 1e-14) {
        true => other,
        false => best,
    };
    let (mut best, mut distance) = (modes.iter().fold(modes[0], faster), PI / WAVES as f64);
    for _ in 0..200 {
        let next = nearby(best.wavenumbers, distance).iter().fold(best, faster);
        if next == best {
            distance /= 2.0;
        }
        best = next;
        if distance < FINEST {
            break;
        }
    }
    best
}
