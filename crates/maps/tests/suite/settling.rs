//! Runs that settle slowly, against chaos and quasiperiodic motion.

use limiar_maps::{Basins, Behaviour, Engine, Form, Grid, Lyapunov, Orbit, Orbits};
use limiar_model::course::Point;
use limiar_model::{Dynamics, Model};
use limiar_ode::{Flow, Solver};

use crate::model;

const LOGISTIC: &str = "parameters.p = 3\ninitial.x = 0.3\nnext.x = 'p*x*(1 - x)'";
/// A fold at p = 0.25.
const HARVEST: &str = "parameters.p = 0\ninitial.x = 0.8\nnext.x = 'x + x*(1 - x) - p'";
/// A Neimark–Sacker point at p = 2.
const DELAYED: &str =
    "parameters.p = 2\ninitial = { x = 0.4, y = 0.4 }\nnext = { x = 'p*x*(1 - y)', y = 'x' }";
/// A Hopf point at p = 3.
const ENRICHED: &str = "parameters.p = 3\ninitial = { x = 1.5, y = 1 }
    rates = { x = 'x*(1 - x/p) - x*y/(1 + x)', y = 'y*(x/(1 + x) - 0.5)' }";
/// Flips at p = 2.832445 and 3.837358.
const ROSSLER: &str = "parameters.p = 3\ninitial = { x = 1, y = 1, z = 0.1 }
    rates = { x = '-y - z', y = 'x + 0.2*y', z = '0.2 + z*(x - p)' }";

fn engine(model: &Model) -> Engine {
    match model.dynamics() {
        Dynamics::Map => Engine::for_maps(),
        _ => Engine::new(1e-7, |model, watch| {
            Box::new(Flow::new(model, &Solver::default(), watch))
        }),
    }
}

fn orbits(text: &str, values: &[f64], transient: f64) -> Vec<Orbit> {
    let model = model(text);
    let points = Vec::from_iter(values.chunks(1).map(|p| Point::new(p, transient)));
    let found = Orbits::new(&model, &engine(&model)).maxima(&points, 32);
    found.into_iter().map(Result::unwrap).collect()
}

fn spread(from: f64, to: f64, count: usize) -> Vec<f64> {
    Vec::from_iter((0..count).map(|k| from + (to - from) * (k as f64 + 0.5) / count as f64))
}

/// The values at which a run has this behaviour.
fn having(behaviour: Behaviour, text: &str, values: &[f64]) -> Vec<f64> {
    let found = values.iter().zip(orbits(text, values, 1000.0));
    found
        .filter(|(_, orbit)| orbit.behaviour == behaviour)
        .map(|(&p, _)| p)
        .collect()
}

/// A value, and those at many distances from it on the given sides.
fn beside(value: f64, sides: &[f64]) -> Vec<f64> {
    let gaps = (4..18).map(|k| 10f64.powf(-0.5 * f64::from(k)));
    let others = gaps.flat_map(|gap| sides.iter().map(move |side| value + side * gap));
    others.chain([value]).collect()
}

#[test]
fn no_run_beside_a_bifurcation_is_without_a_period() {
    let (both, below) = (&[-1.0, 1.0][..], &[-1.0][..]);
    let slow_spiral = "parameters.p = 1\ninitial = { x = 0.5, y = 0 }
        define = { g = 'p - x^2 - y^2' }\nnext = { x = 'g*(x*cos(0.01) - y*sin(0.01))', y = 'g*(x*sin(0.01) + y*cos(0.01))' }";
    let fold = "parameters.p = 0\ninitial.x = 0.8\nrates.x = '0.01*(x*(1 - x) - p)'";
    for (text, value, sides) in [
        (LOGISTIC, 1.0, both),
        (LOGISTIC, 3.0, both),
        (LOGISTIC, 1.0 + 6f64.sqrt(), both),
        (LOGISTIC, 1.0 + 8f64.sqrt() + 1e-12, &[1.0]),
        (HARVEST, 0.25, below),
        (DELAYED, 2.0, below),
        (slow_spiral, 1.0, below),
        (fold, 0.25, below),
        (ENRICHED, 3.0, both),
        (ROSSLER, 2.832445, both),
    ] {
        let missed = having(Behaviour::NoPeriod, text, &beside(value, sides));
        assert_eq!(missed, [0.0; 0], "{text}");
    }
}

#[test]
fn the_transient_that_is_named_is_enough() {
    for (text, p, period) in [
        (LOGISTIC, 2.9995, Some(1)),
        (LOGISTIC, 3.4499, Some(4)),
        (DELAYED, 1.999, Some(1)),
        (ENRICHED, 2.99, None),
        (ENRICHED, 3.01, Some(1)),
    ] {
        let first = orbits(text, &[p], 1000.0).remove(0);
        assert_eq!(
            (first.behaviour, first.period),
            (Behaviour::Settling, None),
            "{p}"
        );
        let later = orbits(text, &[p], first.settles_by.unwrap()).remove(0);
        assert!(matches!(
            later.behaviour,
            Behaviour::Steady | Behaviour::Periodic
        ));
        assert_eq!(later.period, period, "{p}");
    }
}

/// A run that is called settling has no positive exponent. Just below 1 + √8 chaos has long quiet spells.
#[test]
fn chaos_is_not_settling() {
    let quiet = (6..14).flat_map(|k| {
        spread(1.0, 3.0, 8)
            .into_iter()
            .map(move |c| 1.0 + 8f64.sqrt() - c * 10f64.powf(-0.5 * f64::from(k)))
    });
    let logistic = Vec::from_iter(spread(3.57, 4.0, 2000).into_iter().chain(quiet));
    for (text, values, until) in [
        (LOGISTIC, logistic, 2e6),
        (ROSSLER, spread(4.21, 5.0, 32), 4e4),
    ] {
        assert!(having(Behaviour::NoPeriod, text, &values).len() > values.len() / 2);
        let model = model(text);
        let lyapunov = Lyapunov::new(&model, 1, &engine(&model)).unwrap();
        for p in having(Behaviour::Settling, text, &values) {
            let found = lyapunov
                .run(&[Point::new(&[p], until).transient(0.5 * until)])
                .remove(0);
            assert!(!found.unwrap().is_chaotic(), "{p}");
        }
    }
}

#[test]
fn quasiperiodic_and_unbounded_motion_are_not_settling() {
    let turning =
        "parameters.p = 1\ninitial = { x = 0.5, y = 0 }\ndefine = { g = '1.25 - x^2/4 - y^2/4' }
        next = { x = 'g*(x*cos(p) - y*sin(p))', y = 'g*(x*sin(p) + y*cos(p))' }";
    let torus = "parameters.p = 1\ninitial = { x = 1, y = 0, u = 0.5, v = 0, z = 0 }
        rates = { z = 'x + u - z', x = 'x*(1 - x^2 - y^2) - y', y = 'y*(1 - x^2 - y^2) + x', u = 'u*(1 - u^2 - v^2) - p*v', v = 'v*(1 - u^2 - v^2) + p*u' }";
    for (text, values) in [
        (turning, spread(0.001, 3.1, 1000)),
        (torus, spread(1.0, 2f64.sqrt(), 12)),
        (
            "parameters.p = 1\ninitial.x = 1\nnext.x = 'x + x^p'",
            vec![-1.0, 0.0, 0.5],
        ),
        (
            "parameters.p = 1\ninitial.x = 1\nrates.x = 'x^p'",
            vec![-1.0, 0.0, 0.5],
        ),
    ] {
        assert_eq!(
            having(Behaviour::Settling, text, &values),
            [0.0; 0],
            "{text}"
        );
    }
    // On this circle a few values lock to a period.
    let values = spread(2.02, 2.17, 500);
    for orbit in orbits(DELAYED, &values, 1000.0) {
        assert!(orbit.behaviour != Behaviour::Settling || orbit.settles_by.is_some());
    }
}

#[test]
fn a_slow_approach_is_neither_chaos_nor_a_larger_attractor() {
    for (text, values, until) in [
        (LOGISTIC, &[2.999, 2.9999, 2.99999, 3.0][..], 1e4),
        (DELAYED, &[1.99, 1.999, 1.9999, 1.99999, 2.0], 1e4),
        (ENRICHED, &[2.9, 2.99, 2.999, 3.0], 2e3),
    ] {
        let model = model(text);
        let basins = Basins::new(&model, false, &engine(&model)).unwrap();
        let lyapunov = Lyapunov::new(&model, 2, &engine(&model)).unwrap();
        let grid = Grid {
            axes: vec![(0, 0.3, 0.7)],
            side: 8,
        };
        for p in values.chunks(1) {
            let found = basins.survey(p, &grid, until, None).unwrap();
            assert!(
                found
                    .attractors
                    .iter()
                    .all(|found| found.form == Form::Point),
                "{p:?}"
            );
            assert!(!found.has_neutral, "{p:?}");
            let exponents = lyapunov
                .run(&[Point::new(p, 10.0 * until).transient(1e3)])
                .remove(0);
            assert!(!exponents.unwrap().is_chaotic(), "{p:?}");
        }
    }
}
