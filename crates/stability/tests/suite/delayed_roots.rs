//! The roots of characteristic equations, against closed forms and against collocation.

use std::f64::consts::{E, FRAC_PI_2, PI, TAU};

use limiar_model::Model;
use limiar_model::random::uniform;
use limiar_stability::{
    Complex, DMatrix, Kind, Region, Spectrum, System, Unfit, eigenvalues, modulus,
};

use crate::{assert_close, flow, map};

fn at_origin(system: &System, parameters: &[f64]) -> Spectrum {
    system.spectrum(&vec![0.0; system.model().states().len()], parameters)
}

fn scalar() -> System {
    flow(
        "a = 0, b = -1, tau = 1",
        "x = 1",
        "x = 'a*x + b*x(t - tau)'",
    )
}

#[test]
fn the_roots_of_one_delay_are_those_of_lamberts_function() {
    let spectrum = at_origin(&scalar(), &[0.0, -1.0, 1.0]);
    // W₀(−1) and W₁(−1).
    for (k, re, im) in [
        (0, -0.318131505204764, 1.337235701430689),
        (2, -2.062277729598284, 7.588631178472513),
    ] {
        assert_close(spectrum.values()[k].re, re, 1e-13);
        assert_close(spectrum.values()[k].im, im, 1e-13);
        assert_eq!(spectrum.values()[k + 1], spectrum.values()[k].conj());
    }
    assert_eq!(spectrum.kind(), Kind::StableFocus);
}

#[test]
fn the_type_goes_by_the_roots_that_a_run_shows() {
    let system = scalar();
    for (b, kind) in [
        (0.5, Kind::Saddle),
        (-0.2, Kind::StableNode),
        (-1.0 / E, Kind::StableNode),
        (-0.4, Kind::StableFocus),
        (-FRAC_PI_2, Kind::Centre),
        (-2.0, Kind::SaddleFocus),
    ] {
        assert_eq!(at_origin(&system, &[0.0, b, 1.0]).kind(), kind, "{b}");
    }
    let double = at_origin(&system, &[0.0, -1.0 / E, 1.0]);
    (double.values()[..2].iter()).for_each(|root| assert_close(root.re, -1.0, 1e-6));
    assert_eq!(
        at_origin(&system, &[-1.0, 1.0, 3.0]).kind(),
        Kind::NonHyperbolic
    );
}

/// A pair crosses at each delay (θ + 2πj)/ω, and none returns.
#[test]
fn unstable_roots_are_counted_at_any_scale() {
    let system = scalar();
    for draw in 0..150 {
        let chance = |k: u64| uniform(draw, &[k]);
        let unit = 10_f64.powf(12.0 * chance(0) - 6.0);
        let (a, b) = (
            unit * (3.0 * chance(1) - 2.5),
            unit * (6.0 * chance(2) - 4.0),
        );
        let tau = 10_f64.powf(6.0 * chance(3) - 4.0) / unit;
        let frequency = (b * b - a * a).sqrt();
        let angle = if b < 0.0 {
            (-a / b).acos()
        } else {
            TAU - (-a / b).acos()
        };
        let pairs = ((frequency * tau - angle) / TAU).ceil().max(0.0) as usize;
        let expected = match a + b > 0.0 {
            true => 1 + 2 * pairs,
            false => 2 * pairs,
        };
        let spectrum = at_origin(&system, &[a, b, tau]);
        assert!(
            spectrum.is_sure() && !spectrum.values().is_empty(),
            "{a} {b} {tau}"
        );
        assert_eq!(spectrum.unstable(), expected, "{a} {b} {tau}");
    }
}

#[test]
fn a_very_long_delay_has_its_count_or_none() {
    let system = scalar();
    let spectrum = at_origin(&system, &[0.0, -1.0, 3000.0]);
    assert_eq!(
        spectrum.unstable(),
        2 * ((3000.0 - FRAC_PI_2) / TAU).ceil() as usize
    );
    for tau in [1e12, -1.0, f64::NAN] {
        let spectrum = at_origin(&system, &[0.0, -1.0, tau]);
        assert!(!spectrum.is_sure() && !spectrum.is_stable() && spectrum.values().is_empty());
        assert_eq!(spectrum.kind(), Kind::Unknown);
    }
    // Fast decay outweighs the feedback, whatever the delay.
    assert!(at_origin(&system, &[-1e4, -9e3, 10.0]).is_stable());
    // So few survive this delay that the slope is 1e-130.
    let faint = at_origin(&system, &[-0.175, 8.0 * (-300.0_f64).exp(), 3000.0]);
    let root = faint.values()[0].re;
    assert_close(
        (root + 0.175).ln(),
        8_f64.ln() - 300.0 - 3000.0 * root,
        1e-10,
    );
}

#[test]
fn a_delay_of_zero_or_nearly_gives_the_plain_eigenvalues() {
    let rates = |past: &str| format!("x = 'x*(1 - x{past}) - x*y', y = 'y*(2*x{past} - 1)'");
    let [plain, delayed] =
        ["", "(t - tau)"].map(|past| flow("tau = 0", "x = 1, y = 1", &rates(past)));
    for (tau, tolerance) in [(0.0, 1e-14), (1e-9, 1e-8), (1e-300, 1e-12)] {
        let [plain, delayed] =
            [&plain, &delayed].map(|system| system.equilibria(&[tau], &Region::default()).points);
        assert_eq!((plain.len(), delayed.len()), (3, 3));
        for (plain, delayed) in plain.iter().zip(&delayed) {
            assert_eq!(plain.spectrum.kind(), delayed.spectrum.kind());
            assert_eq!(delayed.spectrum.values().len(), 2);
            for (a, b) in plain
                .spectrum
                .values()
                .iter()
                .zip(delayed.spectrum.values())
            {
                assert!(modulus(a - b) < tolerance, "{a} {b}");
            }
        }
    }
}

#[test]
fn identical_patches_have_multiple_roots() {
    let patches = ["a", "b", "c", "d", "e", "f"];
    let rate = |x: &str| {
        format!(
            "{x} = '-2*{x}(t - 1) + 0.01*({} - 6*{x})'",
            patches.join(" + ")
        )
    };
    let starts = patches.map(|x| format!("{x} = 1")).join(", ");
    let spectrum = at_origin(&flow("", &starts, &patches.map(rate).join(", ")), &[]);
    assert_eq!(spectrum.unstable(), 12);
    let [together, apart] = [0.0, -0.06].map(|a| at_origin(&scalar(), &[a, -2.0, 1.0]).values()[0]);
    assert!(modulus(spectrum.values()[0] - together) < 1e-12);
    for root in &spectrum.values()[2..12] {
        assert!(
            modulus(Complex::new(root.re, root.im.abs()) - apart) < 1e-10,
            "{root}"
        );
    }
}

/// The generator of the solutions, on the polynomials through Chebyshev points of the past.
fn collocation(layers: &[(f64, DMatrix<f64>)], degree: usize) -> Vec<Complex<f64>> {
    let (n, span) = (
        layers[0].1.nrows(),
        layers.iter().map(|layer| layer.0).fold(0.0, f64::max),
    );
    let time = |k: usize| 0.5 * span * ((PI * k as f64 / degree as f64).cos() - 1.0);
    let others = |k: usize| (0..=degree).filter(move |&m| m != k);
    let weight = |k: usize| others(k).map(|m| time(k) - time(m)).product::<f64>();
    let basis = |k: usize, t: f64| others(k).map(|m| t - time(m)).product::<f64>() / weight(k);
    let matrix = DMatrix::from_fn(n * (degree + 1), n * (degree + 1), |i, j| {
        match (i / n, j / n) {
            (0, k) => (layers.iter())
                .map(|(lag, slopes)| slopes[(i, j % n)] * basis(k, -lag))
                .sum(),
            _ if i % n != j % n => 0.0,
            (k, m) if k == m => others(k).map(|m| 1.0 / (time(k) - time(m))).sum(),
            (k, m) => weight(k) / weight(m) / (time(k) - time(m)),
        }
    });
    eigenvalues(&matrix).unwrap()
}

#[test]
fn several_states_and_delays_agree_with_collocation() {
    for draw in 0..24 {
        let n = 2 + draw as usize % 3;
        let layer = |k: u64| {
            let density = if k == 0 { 0.8 } else { 0.3 };
            let slope = |i: usize, j: usize| {
                let chance = |what: u64| uniform(draw, &[k, i as u64, j as u64, what]);
                f64::from(chance(0) < density) * (3.0 * chance(1) - 1.5)
                    - f64::from(k == 0 && i == j)
            };
            (
                f64::from(k > 0) * (0.3 + 2.0 * uniform(draw, &[k])),
                DMatrix::from_fn(n, n, slope),
            )
        };
        let layers = [0, 1, 2].map(layer);
        let rate = |i: usize| {
            let terms = layers.iter().flat_map(|(lag, slopes)| {
                (0..n).map(move |j| format!("({})*x{j}(t - {lag})", slopes[(i, j)]))
            });
            format!("x{i} = '{}'", Vec::from_iter(terms).join(" + "))
        };
        let starts = Vec::from_iter((0..n).map(|i| format!("x{i} = 1"))).join(", ");
        let system = flow("", &starts, &Vec::from_iter((0..n).map(rate)).join(", "));
        let (spectrum, expected) = (at_origin(&system, &[]), collocation(&layers, 18));
        assert_eq!(
            spectrum.unstable(),
            expected.iter().filter(|z| z.re > 0.0).count()
        );
        // No root is missing between those that are listed, as far as the polynomials resolve them.
        let last = spectrum.values().last().unwrap().re;
        let is_among = |z: &Complex<f64>, all: &[Complex<f64>]| {
            modulus(*z) > 4.0 || all.iter().any(|w| modulus(z - w) < 1e-6)
        };
        assert!(
            spectrum.values().iter().all(|z| is_among(z, &expected)),
            "{draw}"
        );
        assert!(
            expected
                .iter()
                .all(|z| z.re < last || is_among(z, spectrum.values())),
            "{draw}"
        );
    }
}

#[test]
fn definitions_and_held_values_pass_their_delays_on() {
    let expected = at_origin(&scalar(), &[0.0, -1.0, 1.0]).values()[0];
    for rest in [
        "define.y = 'x(t - 0.25)'\nhistory.y = 7",
        "held.y = { value = 'x(t - 0.25)', every = 1 }",
    ] {
        let text = format!("initial.x = 1\nrates.x = '-y(t - 0.75)'\n{rest}");
        let system = System::new(&Model::from_toml(&text).unwrap()).unwrap();
        assert!(modulus(at_origin(&system, &[]).values()[0] - expected) < 1e-13);
    }
    let forced = Model::from_toml("initial.x = 1\nrates.x = '-if(t > 5, x(t - 1), x)'").unwrap();
    assert!(matches!(System::new(&forced), Err(Unfit::Varies { .. })));
}

#[test]
fn a_map_has_the_multipliers_of_the_enlarged_one() {
    let delayed = map(
        "k = 2",
        "x = 1, y = 1",
        "x = '0.5*x - 0.9*y(t - k)', y = 'x(t - 1) + 0.2*y(t - 1)'",
    );
    let enlarged = map(
        "",
        "x = 1, y = 1, x1 = 1, y1 = 1, y2 = 1",
        "x = '0.5*x - 0.9*y2', y = 'x1 + 0.2*y1', x1 = 'x', y1 = 'y', y2 = 'y1'",
    );
    assert_eq!(
        at_origin(&delayed, &[2.0]).values(),
        at_origin(&enlarged, &[]).values()
    );
    assert_eq!(at_origin(&delayed, &[0.0]).values().len(), 4);
    for steps in [1.5, -1.0, 1e9] {
        assert!(!at_origin(&delayed, &[steps]).is_sure());
    }
}
