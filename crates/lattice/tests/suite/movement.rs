//! Movement, against a plain site-by-site version and against what it must keep.

use limiar_model::random;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{assert_close, on_threads, read, run};

/// Ways for `u` to move, given the fields `u` and `s`, both from 0 to 1.
const MOVEMENTS: [&str; 7] = [
    "spread = 0.7",
    "spread = 's/(1 + u)'",
    "spread = 0.1, east = 0.9",
    "spread = 's/2', north = 0.1, south = 's/10', west = 'u/5', east = 0.05",
    "toward = 's'",
    "away = 's'",
    "toward = 's + u'",
];

#[derive(Clone, Debug)]
struct Case {
    rows: usize,
    cols: usize,
    neighbours: usize,
    edge: &'static str,
    movement: usize,
    seed: u64,
}

fn cases(sizes: impl Strategy<Value = (usize, usize)>) -> impl Strategy<Value = Case> {
    let edges = prop::sample::select(&["reflecting", "absorbing", "periodic"][..]);
    (
        sizes,
        any::<bool>(),
        edges,
        0..MOVEMENTS.len(),
        any::<u64>(),
    )
        .prop_map(|((rows, cols), moore, edge, movement, seed)| Case {
            rows,
            cols,
            neighbours: if moore { 8 } else { 4 },
            edge,
            movement,
            seed,
        })
}

impl Case {
    /// Fields with empty sites, and with values down to the least that there are.
    fn fields(&self) -> [Vec<f64>; 2] {
        let value = |field, site| {
            let value = random::uniform(self.seed, &[field, site]);
            [0.0, 0.0, 1e-320, 1.0, 1.0][random::bits(self.seed, &[site, field, 0]) as usize % 5]
                * value
        };
        [0, 1].map(|field| {
            (0..(self.rows * self.cols) as u64)
                .map(|site| value(field, site))
                .collect()
        })
    }

    fn moved(&self, movement: &str, [u, s]: &[Vec<f64>; 2]) -> Vec<f64> {
        let Case {
            rows,
            cols,
            neighbours,
            edge,
            ..
        } = self;
        let text = format!(
            "space = {{ size = [{rows}, {cols}], neighbours = {neighbours}, edge = '{edge}' }}
            initial = {{ u = {{ file = 'u' }}, s = {{ file = 's' }} }}
            move = {{ s = {{ spread = 0.5 }}, u = {{ {movement} }} }}
            next = {{ u = 'u', s = 's' }}"
        );
        let mut run = read(&text).unwrap().start(&[1.0], &[u, s]).unwrap();
        run.advance().unwrap();
        run.field(0).to_vec()
    }

    fn neighbour(&self, site: usize, (down, across): (isize, isize)) -> Option<usize> {
        let (rows, cols) = (self.rows as isize, self.cols as isize);
        let (row, col) = (site as isize / cols + down, site as isize % cols + across);
        let inside = (0..rows).contains(&row) && (0..cols).contains(&col);
        (inside || self.edge == "periodic")
            .then(|| (row.rem_euclid(rows) * cols + col.rem_euclid(cols)) as usize)
    }

    /// Each site hands out its shares, as the definitions say.
    fn by_hand(&self, [u, s]: &[Vec<f64>; 2]) -> Vec<f64> {
        let all = [
            (-1, 0),
            (1, 0),
            (0, -1),
            (0, 1),
            (-1, -1),
            (-1, 1),
            (1, -1),
            (1, 1),
        ];
        let (offsets, k) = (&all[..self.neighbours], self.neighbours as f64);
        let signal = |site: Option<usize>| match self.movement {
            6 => site.map_or(0.0, |y| s[y] + u[y]),
            _ => site.map_or(0.0, |y| s[y]),
        };
        let mut new = u.clone();
        for x in 0..u.len() {
            let nearby = offsets.iter().map(|&d| signal(self.neighbour(x, d)));
            let omega = signal(Some(x)) + nearby.sum::<f64>();
            for (d, &offset) in offsets.iter().enumerate() {
                let y = self.neighbour(x, offset);
                let pull = if omega == 0.0 { 0.0 } else { signal(y) / omega };
                let wind = |winds: [f64; 4]| winds.get(d).copied().unwrap_or(0.0);
                let share = match self.movement {
                    0 => 0.7 / k,
                    1 => s[x] / (1.0 + u[x]) / k,
                    2 => 0.1 / k + wind([0.0, 0.0, 0.0, 0.9]),
                    3 => s[x] / 2.0 / k + wind([0.1, s[x] / 10.0, u[x] / 5.0, 0.05]),
                    5 => (1.0 - pull) / k,
                    _ => pull,
                };
                if let Some(y) = y {
                    new[y] += share * u[x];
                }
                if y.is_some() || self.edge == "absorbing" {
                    new[x] -= share * u[x];
                }
            }
        }
        new
    }

    fn assert_moves_as_defined(&self) -> Vec<f64> {
        let fields = self.fields();
        let moved = self.moved(MOVEMENTS[self.movement], &fields);
        for (site, (found, expected)) in moved.iter().zip(self.by_hand(&fields)).enumerate() {
            assert!(
                (found - expected).abs() < 1e-14,
                "site {site}: {found}, not {expected}"
            );
        }
        moved
    }
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn movement_is_as_defined_and_keeps_totals_and_signs(case in cases((1..9usize, 1..9usize))) {
        let moved = case.assert_moves_as_defined();
        let [before, after] = [&case.fields()[0], &moved].map(|field| field.iter().sum::<f64>());
        prop_assert!(moved.iter().all(|&density| density >= 0.0));
        prop_assert!(after <= before + 1e-13);
        prop_assert!(case.edge == "absorbing" || after >= before - 1e-13);
    }

    #[test]
    fn movement_commutes_with_mirroring(case in cases((1..9usize, 1..9usize)), upend: bool) {
        let mirror = |field: &Vec<f64>| -> Vec<f64> {
            match upend {
                true => field.rchunks(case.cols).flatten().copied().collect(),
                false => field.chunks(case.cols).flat_map(|row| row.iter().rev()).copied().collect(),
            }
        };
        let [one, other] = if upend { ["north", "south"] } else { ["west", "east"] };
        let movement = MOVEMENTS[case.movement];
        let mirrored = movement.replace(one, "#").replace(other, one).replace('#', other);
        let fields = case.fields();
        prop_assert_eq!(
            case.moved(&mirrored, &fields.each_ref().map(mirror)),
            mirror(&case.moved(movement, &fields))
        );
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn tiles_and_threads_leave_no_seams(
        case in cases(prop::sample::select(&[(129, 257), (331, 100), (17, 2001), (9000, 1)][..])),
        threads in 1..6usize,
    ) {
        on_threads(threads, || case.assert_moves_as_defined());
    }

    #[test]
    fn a_point_release_spreads_as_in_the_continuum(
        spread in 0.0..0.6f64, wind in 0.0..0.4f64, moore: bool, steps in 1..12u64,
    ) {
        let neighbours = if moore { 8 } else { 4 };
        let [east, down, across] = release(neighbours, &format!("spread = {spread}, east = {wind}"), steps);
        let (steps, variance) = (steps as f64, spread * if moore { 0.75 } else { 0.5 });
        assert_close(east, steps * wind, 1e-10);
        assert_close(down, steps * variance, 1e-10);
        assert_close(across, steps * (variance + wind * (1.0 - wind)), 1e-10);
    }
}

/// The shift of the centre to the east, and the variance along the columns and along the rows.
fn release(neighbours: usize, movement: &str, steps: u64) -> [f64; 3] {
    let text = format!(
        "space = {{ size = [27, 29], neighbours = {neighbours} }}
        initial = {{ u = 'row == 14 and col == 14' }}
        move = {{ u = {{ {movement} }} }}
        next = {{ u = 'u' }}"
    );
    let run = run(&text, &[], steps);
    let mean = |of: &dyn Fn(f64, f64) -> f64| -> f64 {
        let sites = (0..).map(|index| run.grid().site(index));
        let terms = run.field(0).iter().zip(sites);
        terms
            .map(|(u, site)| u * of(site.row as f64 - 14.0, site.col as f64 - 14.0))
            .sum()
    };
    let east = mean(&|_, x| x);
    [
        east,
        mean(&|y, _| y * y),
        mean(&|_, x| (x - east) * (x - east)),
    ]
}

#[test]
fn a_uniform_signal_is_diffusion_of_four_fifths() {
    assert_close(release(4, "toward = 3", 10)[1], 10.0 * 0.4, 1e-12);
}

#[test]
fn formulas_see_the_site_the_time_and_the_equilibrium() {
    let text = "model = 'ricker-predator'
        space = { size = [2, 3] }
        initial = { h = 'equilibrium(h)*(10*row + col)', p = 'equilibrium(p)' }
        move = { h = { east = 'row == 2 and t == 1' } }";
    let start = run(text, &[("a", 1.2), ("b", 2.0)], 0);
    for (found, expected) in start.field(0).iter().zip([5.5, 6.0, 6.5, 10.5, 11.0, 11.5]) {
        assert_close(*found, expected, 1e-12);
    }
    assert_close(start.census()[1].total, 6.0 * 0.6, 1e-12);
    // The wind blows in the step that starts at t = 1, and empties the second row's first site.
    assert!(run(text, &[], 1).field(0)[3] > 0.0);
    let blown = run(text, &[], 2);
    assert!(blown.field(0)[0] > 0.0 && blown.field(0)[3] == 0.0);
}

#[test]
fn a_flow_runs_for_move_every_in_each_step() {
    let text = "space = { size = [3, 400], move_every = 0.25 }
        initial = { u = 1, v = 0 }
        rates = { u = '-row*u', v = 'col*t' }";
    let run = run(text, &[], 8);
    assert_eq!(run.time(), 2.0);
    assert_close(run.field(0)[1199], libm::exp(-6.0), 1e-6);
    assert_close(run.field(1)[1199], 800.0, 1e-6);
}
