//! The value and the derivatives of each quantity at one point.

use limiar_ode::cycle::{Cycle, NoCycle};
use limiar_stability::{Equilibria, Equilibrium};
use limiar_table::words;

use super::Sensitivity;
use super::target::{Part, Target};

use crate::kinds::equilibria::{CUT_SHORT, NONE_IN_BOX, UNSURE};
use crate::stability::state_text;

/// A quantity at one point.
pub struct Measured {
    pub name: String,
    pub value: f64,
    /// By each parameter of `by`.
    pub derivatives: Vec<f64>,
}

/// A status and a message.
type Lack = (&'static str, String);

impl Sensitivity {
    /// The equilibrium that a state's name stands for: the stable one, or if none is, the one with
    /// the most states present.
    fn settled<'a>(&self, all: &'a [Equilibrium]) -> Result<&'a Equilibrium, Lack> {
        if all.len() > 1 && !all.iter().all(|point| point.spectrum.is_sure()) {
            return Err((
                "ambiguous",
                format!("{UNSURE}; name an equilibrium in `of`"),
            ));
        }
        let rank = |point: &Equilibrium| match point.spectrum.is_stable() {
            true => usize::MAX,
            false => point.state.iter().filter(|&&x| x != 0.0).count(),
        };
        let best = all.iter().map(rank).max();
        let candidates: Vec<usize> = (0..all.len())
            .filter(|&k| Some(rank(&all[k])) == best)
            .collect();
        match candidates[..] {
            [] => Err(("no-equilibrium", NONE_IN_BOX.into())),
            [only] => Ok(&all[only]),
            _ => {
                let name =
                    |&k: &usize| format!("E{k} ({})", state_text(&self.model, &all[k].state));
                let listed = words::list(&candidates.iter().take(4).map(name).collect::<Vec<_>>());
                Err((
                    "ambiguous",
                    format!(
                        "several equilibria could be meant, such as {listed}: name one in `of`, or narrow `box`"
                    ),
                ))
            }
        }
    }

    /// Each state's derivative by each parameter of `by`, parameter by parameter.
    fn shifts(&self, point: &Equilibrium, parameters: &[f64]) -> Result<Vec<Vec<f64>>, Lack> {
        let rest = f64::from(self.model.dynamics() == limiar_model::Dynamics::Map);
        let is_regular = point
            .spectrum
            .values()
            .iter()
            .all(|value| *value != rest.into());
        let shift = |&q: &usize| {
            let system = self.system.as_ref().filter(|_| is_regular)?;
            system.response(&point.state, parameters, q)
        };
        self.by.iter().map(shift).collect::<Option<_>>().ok_or_else(|| {
            let state = state_text(&self.model, &point.state);
            ("degenerate", format!("the equilibrium {state} has no derivative: it is at a fold, a branch point or a kink, or is not isolated"))
        })
    }

    fn of_equilibrium(
        &self,
        all: &[Equilibrium],
        number: usize,
        only: Option<usize>,
        parameters: &[f64],
    ) -> Result<Vec<Measured>, Lack> {
        let missing = || {
            (
                "no-equilibrium",
                format!(
                    "there is no equilibrium E{number}: the box holds {}, numbered from 0",
                    all.len()
                ),
            )
        };
        let point = all.get(number).ok_or_else(missing)?;
        let shifts = self.shifts(point, parameters)?;
        let state = |i: usize| Measured {
            name: format!("E{number}.{}", self.model.states()[i].name),
            value: point.state[i],
            derivatives: shifts.iter().map(|shift| shift[i]).collect(),
        };
        Ok((0..point.state.len())
            .filter(|&i| only.is_none_or(|only| only == i))
            .map(state)
            .collect())
    }

    /// Every quantity that exists at a point, and what is wrong with the others.
    pub(super) fn measure(
        &self,
        parameters: &[f64],
        found: Option<Equilibria>,
        cycle: Option<Result<Cycle, NoCycle>>,
    ) -> Vec<Result<Vec<Measured>, Lack>> {
        // Neither the numbers of the equilibria nor which one is stable can be told from a part.
        if found.as_ref().is_some_and(|found| found.is_cut_short) {
            return vec![Err(("ambiguous", CUT_SHORT.into()))];
        }
        let all = found.map(|found| found.points).unwrap_or_default();
        let cycle = self.finder.as_ref().zip(cycle).map(|(finder, cycle)| {
            let cycle = cycle.map_err(|none| finder.explain(&none))?;
            let responses: Option<Vec<_>> = finder
                .shooting
                .responses(&cycle, parameters, &self.by)
                .into_iter()
                .collect();
            let lone =
                "the cycle has no derivative: it is one of a family of closed orbits, or at a fold";
            Ok((cycle, responses.ok_or(("degenerate", lone.to_owned()))?))
        });
        let n = self.model.states().len();
        let mut measured = Vec::new();
        for target in &self.targets {
            match target {
                Target::Formula {
                    name,
                    tape,
                    reads_states,
                } => {
                    let rest = reads_states.then(|| {
                        self.settled(&all).and_then(|point| {
                            Ok((&point.state[..], self.shifts(point, parameters)?))
                        })
                    });
                    measured.push(rest.transpose().map(|rest| {
                        let (state, shifts) = rest.unwrap_or_default();
                        let values = tape.values(&self.model.inputs(state, parameters, 0.0));
                        let (by_state, direct) = values[1..].split_at(n);
                        let through = |k: usize| {
                            let moved = shifts.get(k).into_iter().flatten().zip(by_state);
                            let parts = moved.filter(|part| *part.0 != 0.0).map(|(a, b)| a * b);
                            shifts.get(k).map_or(0.0, |_| parts.sum())
                        };
                        vec![Measured {
                            name: name.clone(),
                            value: values[0],
                            derivatives: (0..direct.len())
                                .map(|k| direct[k] + through(k))
                                .collect(),
                        }]
                    }));
                }
                Target::Equilibrium(Some(number), only) => {
                    measured.push(self.of_equilibrium(&all, *number, *only, parameters))
                }
                Target::Equilibrium(None, _) => {
                    measured.extend(
                        (0..all.len().max(1))
                            .map(|number| self.of_equilibrium(&all, number, None, parameters)),
                    );
                }
                Target::Cycle(name, part) => measured.extend(cycle.as_ref().map(|cycle| {
                    let (cycle, responses) = cycle.as_ref().map_err(Lack::clone)?;
                    let pick = |period: f64, min: &[f64], max: &[f64]| match *part {
                        Part::Period => period,
                        Part::Min(i) => min[i],
                        Part::Max(i) => max[i],
                    };
                    Ok(vec![Measured {
                        name: name.clone(),
                        value: pick(cycle.period, &cycle.min, &cycle.max),
                        derivatives: responses
                            .iter()
                            .map(|by| pick(by.period, &by.min, &by.max))
                            .collect(),
                    }])
                })),
            }
        }
        measured
    }
}
