//! The uniform state that `equilibrium(x)` and the Turing analysis start from.

use limiar_model::significant;
use limiar_stability::{Equilibrium, Region, System};

use crate::{Failure, Lattice};

impl Lattice {
    /// The local dynamics, compiled when they are first needed.
    pub(crate) fn system(&self) -> Result<&System, Failure> {
        let system = self.system.get_or_init(|| System::new(&self.model));
        (system.as_ref()).map_err(|unfit| Failure::Equilibrium(unfit.to_string()))
    }

    /// The one equilibrium of the local dynamics in `region` at which every state is positive.
    pub(crate) fn equilibrium(
        &self,
        parameters: &[f64],
        region: &Region,
    ) -> Result<Vec<f64>, Failure> {
        let found = self.system()?.equilibria(parameters, region).points;
        let is_positive = |point: &&Equilibrium| point.state.iter().all(|&x| x > 0.0);
        let positive: Vec<&Equilibrium> = found.iter().filter(is_positive).collect();
        let what = match positive[..] {
            [point] if point.is_isolated => return Ok(point.state.clone()),
            [] => "no equilibrium".into(),
            [_] => "a continuum of equilibria".into(),
            _ => format!("{} equilibria", positive.len()),
        };
        let names: Vec<&str> = self.model.states().iter().map(|s| &*s.name).collect();
        let listed = match (&positive[..], &found[..]) {
            ([], []) => String::new(),
            ([], all) => format!("; it has ({}) = {}", names.join(", "), list(all.iter())),
            (some, _) => format!(": ({}) = {}", names.join(", "), list(some.iter().copied())),
        };
        Err(Failure::Equilibrium(format!(
            "one equilibrium with every state positive is needed, but the model has {what} like that{listed}"
        )))
    }
}

fn list<'a>(points: impl ExactSizeIterator<Item = &'a Equilibrium>) -> String {
    const LISTED: usize = 10;
    let short = |x: &f64| significant(*x, 5).to_string();
    let show = |point: &Equilibrium| {
        let values: Vec<String> = point.state.iter().map(short).collect();
        format!("({})", values.join(", "))
    };
    let more = (points.len() > LISTED).then(|| "…".to_owned());
    let shown: Vec<String> = points.take(LISTED).map(show).chain(more).collect();
    shown.join(", ")
}
