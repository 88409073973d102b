//! Seeded food webs, whose diagrams must agree with a separate search at each value.

use limiar_model::random::uniform;
use limiar_stability::{Region, Scan, System};

use crate::{flow, map};

/// Three or four species of very different abundance, which compete and eat each other.
fn web(seed: u64) -> System {
    let n = 3 + seed % 2;
    let draw = |what: u64, i: u64, j: u64| uniform(seed, &[what, i, j]);
    let unit = |i: u64| 10_f64.powf(5.0 * draw(0, i, 0) - 1.5);
    let x = |i: u64| format!("(x{i}/{})", unit(i));
    let equation = |i: u64| {
        let mut growth = match i {
            0 => format!("1 - {}/K", x(0)),
            _ => format!("{} - 0.1*{}", draw(1, i, 0) - 0.6, x(i)),
        };
        for j in (0..n).filter(|&j| j != i) {
            let (prey, eater) = (i.min(j), i.max(j));
            let rate = format!(
                "{}*{}/(1 + {}*{})",
                2.0 * draw(2, prey, eater),
                x(j),
                2.0 * draw(3, prey, eater),
                x(prey)
            );
            growth += &format!(" {} {rate}", if i == prey { "-" } else { "+ 0.7*" });
        }
        match seed % 4 < 2 {
            true => format!("x{i} = 'x{i}*({growth})'"),
            false => format!("x{i} = 'x{i}*exp({growth})'"),
        }
    };
    let each = |text: &dyn Fn(u64) -> String| (0..n).map(text).collect::<Vec<_>>().join(", ");
    let write = if seed % 4 < 2 { flow } else { map };
    write(
        "K = 1",
        &each(&|i| format!("x{i} = {}", unit(i))),
        &each(&equation),
    )
}

#[test]
fn branches_pass_through_every_equilibrium_with_its_stability() {
    let mut bifurcations = 0;
    for seed in 0..4 {
        let system = web(seed);
        let mut scan = Scan::new(0, 0.1, 8.0);
        scan.max_period = 1;
        let diagram = system.diagram(&[1.0], &scan);
        assert_eq!(diagram.remarks, [], "seed {seed}");
        bifurcations += diagram.bifurcations.len();
        for k in 0..8 {
            let value = 0.1 + 7.9 * uniform(seed, &[9, k]);
            let found = system.equilibria(&[value], &Region::default()).points;
            let mut expected: Vec<bool> = found.iter().map(|e| e.spectrum.is_stable()).collect();
            let mut crossed = Vec::new();
            for branch in &diagram.branches {
                let steps = branch.points.windows(2);
                let crossings = steps.filter(|pair| (pair[0].0 < value) != (pair[1].0 < value));
                crossed.extend(crossings.map(|_| branch.is_stable));
            }
            expected.sort_unstable();
            crossed.sort_unstable();
            assert_eq!(crossed, expected, "seed {seed} at {value}");
        }
    }
    assert!(bifurcations >= 4);
}
