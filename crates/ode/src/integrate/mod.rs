//! Integration in lanes. A [`scheme`] proposes a step, the [`kernel`] makes one update of a block
//! from it and the model's rules, and [`drive`] runs that update and tends the lanes that ask.

mod algebra;
mod drive;
mod flow;
mod kernel;
mod paths;
mod rows;
mod scheme;
mod sites;
mod switches;

use std::sync::OnceLock;

use limiar_model::Tape;
use limiar_simulate::Core;

pub use flow::Flow;
pub use sites::{SiteScratch, Sites};

use crate::{Method, Solver};
use kernel::Kernel;
use rows::Rows;
use scheme::Scheme;
use switches::Switches;

/// A model and a solver, compiled as far as they have been needed.
#[derive(Debug)]
struct Engine {
    core: Core,
    solver: Solver,
    rows: Rows,
    switches: Switches,
    /// The method's own step, and a second one to turn to: the stiff one for `auto`, and the
    /// explicit one for `stiff`.
    kernels: [OnceLock<Option<Kernel>>; 2],
    /// The Jacobian times a vector, which follows the model's inputs.
    stretch: OnceLock<Tape>,
}

impl Engine {
    fn new(core: Core, solver: &Solver) -> Self {
        let rows = Rows::new(&core);
        Self {
            switches: Switches::new(&core, &rows),
            rows,
            core,
            solver: *solver,
            kernels: Default::default(),
            stretch: OnceLock::new(),
        }
    }

    /// The step for a point, or nothing if there is none of that kind.
    fn kernel(&self, is_second: bool) -> Option<&Kernel> {
        let scheme = match (self.solver.method, is_second) {
            (Method::Auto, false) | (Method::Stiff, true) => Scheme::DormandPrince,
            (Method::Auto, true) | (Method::Stiff, false) => Scheme::Rodas4,
            (_, true) => return None,
            (Method::Rk4, _) => Scheme::Rk4,
            (Method::Dopri5, _) => Scheme::LibraryDopri5,
            (Method::Dop853, _) => Scheme::LibraryDop853,
        };
        let compile = || Kernel::new(self, scheme);
        self.kernels[usize::from(is_second)]
            .get_or_init(compile)
            .as_ref()
    }
}
