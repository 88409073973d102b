//! Growth rates of waves, against independent values and against the lattice itself.

use std::f64::consts::{PI, TAU};

use limiar_lattice::Dispersion;
use limiar_stability::Region;

use crate::{assert_close, read, run};

fn dispersion(text: &str, changes: &[(&str, f64)]) -> Dispersion {
    let lattice = read(text).unwrap();
    let parameters = lattice.model().values(changes).unwrap();
    lattice.dispersion(&parameters, &Region::default()).unwrap()
}

#[test]
fn ricker_predator_under_diffusion() {
    for (a, b, [prey, predators], growth) in [
        (0.9, 1.75, [0.95, 0.05], 1.102873536),
        (1.9, 1.2, [0.1, 0.9], 1.113379627),
        (1.1, 1.5, [0.1, 0.9], 0.9943167695),
    ] {
        let text = format!(
            "model = 'ricker-predator'
            space.size = 30
            move = {{ h.spread = {prey}, p.spread = {predators} }}"
        );
        let found = dispersion(&text, &[("a", a), ("b", b)]);
        assert_close(found.fastest.growth, growth, 1e-8);
        assert_eq!(found.is_unstable(), growth > 1.0);
        assert_close(found.fastest.wavelength().unwrap(), 2.0, 1e-12);
    }
}

#[test]
fn three_species_form_a_checkerboard_unless_their_events_are_ordered() {
    let found = |form: &str| {
        let text = format!(
            "model = 'host-parasitoid-predator{form}'
            space.size = 50
            move = {{ n.spread = 0.91, p.spread = 0.01, w.spread = 0.01 }}"
        );
        let lattice = read(&text).unwrap();
        lattice.dispersion(
            &lattice.model().values(&[("mu1", 2.0)]).unwrap(),
            &Region::default(),
        )
    };
    let fastest = found("").unwrap().fastest;
    assert_close(fastest.growth, 1.028, 5e-4);
    assert_eq!(fastest.wavenumbers, [PI, PI]);
    // There the predator is lost, so no equilibrium has all three.
    assert!(found("-ordered").is_err());
}

#[test]
fn a_flow_with_short_steps_has_the_wave_of_its_continuum_limit() {
    // Schnakenberg's model with diffusion coefficients μ/(4 Δt) of 10 and 200.
    let text = "space = { size = 9, move_every = 0.001 }
        initial = { u = 1, v = 1 }
        move = { u.spread = 0.04, v.spread = 0.8 }
        rates = { u = '0.1 - u + u^2*v', v = '0.9 - u^2*v' }";
    let rate = |k: f64| {
        let (a, d) = (0.8 - 10.0 * k * k, -1.0 - 200.0 * k * k);
        (a + d) / 2.0 + ((a - d) * (a - d) / 4.0 - 1.8).max(0.0).sqrt()
    };
    let wavenumbers = (1..5000).map(|k| f64::from(k) * 1e-4);
    let best = wavenumbers
        .max_by(|a, b| rate(*a).total_cmp(&rate(*b)))
        .unwrap();
    let found = dispersion(text, &[]);
    assert!(found.modes[0].growth < 1.0);
    assert_close(found.fastest.wavelength().unwrap(), TAU / best, 0.01);
    assert_close(libm::log(found.fastest.growth) / 0.001, rate(best), 0.01);
}

#[test]
fn a_uniform_change_that_grows_fastest_has_no_wavelength() {
    let text = "model = 'ricker'\nspace.size = 5\nmove.x.spread = 0.2";
    let fastest = dispersion(text, &[("r", 2.5)]).fastest;
    assert_close(fastest.growth, 1.5, 1e-10);
    assert_eq!(fastest.wavelength(), None);
}

#[test]
fn a_small_wave_on_the_lattice_grows_at_its_rate_under_every_movement() {
    for movement in [
        "spread = 'x^2/(1 + x^2)'",
        "toward = 'exp(-x)'",
        "away = 'x^3'",
        "spread = 0.1, east = 'x/2', north = 0.2",
    ] {
        for neighbours in [4, 8] {
            let text = |[down, across]: [f64; 2]| {
                format!(
                    "model = 'ricker'
                    space = {{ size = 200, edge = 'periodic', neighbours = {neighbours} }}
                    initial.x = '1 + 1e-7*cos({down}*row + {across}*col + 1)'
                    move.x = {{ {movement} }}"
                )
            };
            let modes = dispersion(&text([0.0; 2]), &[("r", 1.7)]).modes;
            for mode in [modes[modes.len() / 3], modes[modes.len() * 4 / 5]] {
                let mut run = run(&text(mode.wavenumbers), &[("r", 1.7)], 0);
                let energy =
                    |field: &[f64]| field.iter().map(|x| (x - 1.0) * (x - 1.0)).sum::<f64>();
                let before = energy(run.field(0));
                run.advance().unwrap();
                assert_close((energy(run.field(0)) / before).sqrt(), mode.growth, 1e-5);
            }
        }
    }
}
