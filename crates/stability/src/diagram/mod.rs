//! The bifurcation diagram in one parameter, and its curves in two.

mod beyond;
mod curves;
mod examine;
mod orbits;
mod seeds;
mod slices;
mod tracer;

use nalgebra::Complex;

pub use curves::{BifurcationCurve, CurvePoint, Curves, Span, SpecialKind, SpecialPoint};

use crate::{BifurcationKind, Criticality, Region, System, Watch};

/// The parameter to vary, and how far to look.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scan {
    /// The index of the parameter.
    pub parameter: usize,
    /// The low end of its range.
    pub from: f64,
    /// The high end.
    pub to: f64,
    /// The box in which equilibria are followed.
    pub region: Region,
    /// The longest cycle that is followed from a flip: steps of a map, or laps of a flow.
    pub max_period: usize,
}

impl Scan {
    /// A range, given either way round, with an automatic box and cycles up to period 8.
    pub fn new(parameter: usize, from: f64, to: f64) -> Self {
        Self {
            parameter,
            from: from.min(to),
            to: to.max(from),
            region: Region::default(),
            max_period: 8,
        }
    }

    fn has_width(&self) -> bool {
        self.from < self.to && (self.to - self.from).is_finite()
    }

    /// 0 for a value that only rounding keeps from it.
    fn rounded(&self, value: f64) -> f64 {
        if value.abs() < 1e-14 * (self.to - self.from) {
            0.0
        } else {
            value
        }
    }
}

/// A piece of a branch, from one bifurcation or end to the next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Branch {
    /// The pieces of one curve share this number.
    pub curve: usize,
    /// 1 for equilibria, else the period of a map's cycle.
    pub period: usize,
    /// Whether its solutions are stable.
    pub is_stable: bool,
    /// In order along it: the parameter, and the state at each step of the period.
    pub points: Vec<(f64, Vec<Vec<f64>>)>,
}

/// A point at which the stability of a branch changes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bifurcation {
    /// Its type.
    pub kind: BifurcationKind,
    /// The value of the parameter.
    pub parameter: f64,
    /// The state; of a cycle, the one whose first coordinate is largest.
    pub state: Vec<f64>,
    /// The [`Branch::curve`] that it lies on.
    pub curve: usize,
    /// That branch's period.
    pub period: usize,
    /// Whether that branch, or another through the point, is stable on one side.
    pub borders_stability: bool,
    /// Radians per unit of time at a Hopf point, and per period at a Neimark–Sacker point.
    pub frequency: Option<f64>,
    /// At a Hopf, flip or Neimark–Sacker point, how the oscillation begins.
    pub criticality: Option<Criticality>,
    /// There, the first Lyapunov coefficient for an eigenvector of length 1. Negative is
    /// supercritical.
    pub coefficient: Option<f64>,
    /// There, the eigenvector of the oscillation.
    pub mode: Vec<Complex<f64>>,
}

/// Something that a diagram cannot show.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Remark {
    /// A branch could not be followed beyond, or from, this parameter and state.
    Lost(f64, Vec<f64>),
    /// Stability changes at this parameter and state by a jump, at a kink or a pole.
    Jump(f64, Vec<f64>),
    /// Between these values an eigenvalue of some branch stays on the border of stability.
    Neutral(f64, f64),
    /// Some equilibria form curves or surfaces at every value, and so have no branch.
    NotIsolated,
    /// The work reached its limit, so branches may be missing.
    CutShort,
    /// Between these values the roots of a model with delays could not always be counted, so the stability
    /// of some branch is not known.
    Unsure(f64, f64),
}

/// Every branch over a range of one parameter.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Diagram {
    /// The pieces of the branches.
    pub branches: Vec<Branch>,
    /// By rising parameter.
    pub bifurcations: Vec<Bifurcation>,
    /// The box that was searched.
    pub bounds: Vec<(f64, f64)>,
    /// What is missing or degenerate.
    pub remarks: Vec<Remark>,
    /// The values of the parameter at which a stable branch leaves the box.
    pub exits: Vec<f64>,
}

impl Diagram {
    /// Whether every equilibrium that was met lies on a branch that was followed to its ends. If not,
    /// a range without a stable branch may yet have a stable equilibrium.
    pub fn is_complete(&self) -> bool {
        (self.remarks.iter()).all(|remark| matches!(remark, Remark::Jump(..) | Remark::Neutral(..)))
    }
}

impl System {
    /// Follows every branch of equilibria, and a map's cycles from their flips unless it has delays.
    /// The diagram is empty unless the range is finite and has some width.
    ///
    /// ```
    /// use limiar_model::Model;
    /// use limiar_stability::{Scan, System};
    ///
    /// let model = Model::builtin("logistic")?;
    /// let diagram = System::new(&model)?.diagram(&model.defaults(), &Scan::new(0, 2.0, 3.5));
    /// assert!((diagram.bifurcations[1].parameter - (1.0 + 6_f64.sqrt())).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn diagram(&self, parameters: &[f64], scan: &Scan) -> Diagram {
        (self.diagram_watched(parameters, scan, &|_| true)).unwrap_or_default()
    }

    /// [`System::diagram`], which reports its progress, and gives nothing if it is told to stop.
    pub fn diagram_watched(
        &self,
        parameters: &[f64],
        scan: &Scan,
        watch: Watch,
    ) -> Option<Diagram> {
        match scan.has_width() {
            true => slices::Slices::new(self, parameters, scan).diagram(watch),
            false => Some(Diagram::default()),
        }
    }

    /// About how many seconds of one core [`System::diagram`] takes, or nothing if the form of the
    /// equations does not tell. The answer itself comes within a second or so.
    pub fn diagram_seconds(&self, parameters: &[f64], scan: &Scan) -> Option<f64> {
        if self.is_slow_to_compile() || self.is_periodic() || !scan.has_width() {
            return None;
        }
        slices::Slices::new(self, parameters, scan).seconds()
    }
}
