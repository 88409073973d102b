//! Rules, held values and samples in space.

use limiar_lattice::{Criteria, Monitor, Pattern, Run};

use crate::{DIFFUSION, PEST, QUASI_LOCAL, assert_close, run};

/// A lattice at rest: `u` is a fixed landscape, and `mark` is cleared in each step.
fn still(size: &str, landscape: &str, rest: &str) -> String {
    format!(
        "parameters = {{ seed = 1 }}
        space = {{ size = {size} }}
        initial = {{ u = '{landscape}', mark = 0 }}
        next = {{ u = 'u', mark = 0 }}
        {rest}"
    )
}

fn marking(size: &str, landscape: &str, sample: &str) -> String {
    let rule =
        format!("rules.mark = {{ when = 'u', set = {{ mark = 1 }}, sample = {{ {sample} }} }}");
    still(size, landscape, &rule)
}

fn marks(run: &Run) -> String {
    let rows = run.field(1).chunks(run.grid().cols());
    let rows: Vec<String> = rows
        .map(|row| row.iter().map(f64::to_string).collect())
        .collect();
    rows.join(" ")
}

#[test]
fn a_share_draws_an_exact_number_of_sites_anew_and_evenly() {
    let mut run = run(&marking("[7, 9]", "1", "share = 0.33"), &[], 0);
    let mut times = [0.0; 63];
    for _ in 0..3000 {
        run.advance().unwrap();
        assert_eq!(run.census()[1].total, 21.0);
        assert_eq!(run.treated_share(), Some(21.0 / 63.0));
        times
            .iter_mut()
            .zip(run.field(1))
            .for_each(|(sum, mark)| *sum += mark);
    }
    // The standard deviation is 26.
    assert!(
        times.iter().all(|sum| (890.0..1110.0).contains(sum)),
        "{times:?}"
    );
}

#[test]
fn draws_follow_the_seed_and_a_larger_share_only_adds_sites() {
    let drawn = |share: f64, seed| {
        let text = marking("10", "1", &format!("share = {share}"));
        run(&text, &[("seed", seed)], 3).field(1).to_vec()
    };
    assert_eq!(drawn(0.2, 5.0), drawn(0.2, 5.0));
    assert_ne!(drawn(0.2, 5.0), drawn(0.2, 6.0));
    assert!(
        drawn(0.2, 5.0)
            .iter()
            .zip(drawn(0.5, 5.0))
            .all(|(few, more)| *few <= more)
    );
}

#[test]
fn a_drawn_site_still_needs_the_condition() {
    let run = run(&marking("10", "col <= 5", "share = 0.5"), &[], 1);
    assert!(
        run.field(1)
            .iter()
            .zip(run.field(0))
            .all(|(mark, u)| mark <= u)
    );
    assert!((15.0..=35.0).contains(&run.census()[1].total));
}

#[test]
fn a_block_acts_as_a_whole_and_those_at_the_edge_are_smaller() {
    let diagonal = |sample| marks(&run(&marking("[4, 5]", "row == col", sample), &[], 1));
    assert_eq!(diagonal("block = 3"), "11100 11100 11100 00011");
    // 3 of 9 sites miss the quorum, and 1 of 2 meets it.
    assert_eq!(
        diagonal("block = 3, quorum = 0.4"),
        "00000 00000 00000 00011"
    );
    assert_eq!(
        diagonal("block = [4, 2], quorum = 0.25"),
        "11110 11110 11110 11110"
    );
    assert_eq!(diagonal("block = 99"), "11111 11111 11111 11111");
    // Nothing is drawn in the corner's two sites, which must not count as agreement.
    let text = marking("[4, 5]", "1", "block = 3, share = 0.2, quorum = 0.1");
    assert_eq!(marks(&run(&text, &[], 1)), "11111 11111 11111 11100");
}

#[test]
fn the_quorum_rounds_up_but_not_through_rounding_errors() {
    let acts = |infested: usize, quorum: f64| {
        let sample = format!("block = [1, 100], quorum = {quorum}");
        let text = marking("[1, 100]", &format!("col <= {infested}"), &sample);
        run(&text, &[], 1).treated_share() == Some(1.0)
    };
    assert!(acts(7, 0.07) && !acts(6, 0.07));
    assert!(acts(8, 0.071) && !acts(7, 0.071));
}

#[test]
fn two_of_eighteen_drawn_sites_treat_a_block_as_often_as_chance_says() {
    let text = marking(
        "55",
        "mod(row, 11) == 0",
        "block = 11, share = 0.15, quorum = 0.1",
    );
    let outcome = Monitor::new(run(&text, &[], 0), Criteria::new(800))
        .finish()
        .unwrap();
    // Hypergeometric: 11 of a block's 121 sites are infested.
    let none: f64 = (0..18)
        .map(|k| f64::from(110 - k) / f64::from(121 - k))
        .product();
    let one = none * 18.0 * 11.0 / 93.0;
    assert_close(outcome.treated_share.unwrap(), 1.0 - none - one, 0.025);
}

#[test]
fn rules_keep_their_times_and_their_order() {
    let text = "space = { size = 2, move_every = 0.1 }
        initial = { u = 0, v = 0 }
        rates = { u = 0, v = 0 }
        [rules]
        count = { every = 0.3, start = 0.6, stop = 1.2, set = { u = 'u + 1' } }
        note = { at = [0.9, 0], set = { v = 'v + 100*u + t + 5' } }";
    let mut run = run(text, &[], 0);
    assert_eq!(run.field(1)[0], 5.0);
    let counts = (0..15).map(|_| run.advance().map(|()| run.field(0)[0].to_string()));
    assert_eq!(
        counts.collect::<Result<String, _>>().unwrap(),
        "000001112223333"
    );
    assert_close(run.field(1)[3], 210.9, 1e-12);
}

#[test]
fn a_held_value_is_read_after_movement_and_kept_until_it_is_due() {
    let text = "space = { size = [1, 5] }
        initial = { u = 'col == 1', mark = 0 }
        move = { u = { east = 1 } }
        held.seen = { value = 'u', every = 2 }
        next = { u = 'u', mark = 'seen' }";
    let seen = [1, 2, 3].map(|steps| marks(&run(text, &[], steps)));
    assert_eq!(seen, ["01000", "01000", "00010"]);
}

#[test]
fn held_values_with_equal_samples_see_the_same_sites() {
    let text = |sample: &str| {
        format!(
            "space = {{ size = [4, 6] }}
            initial = {{ u = 0, mark = 0 }}
            held.one = {{ value = '2*(row == 1)*(col <= 4)', every = 1, sample = {{ {sample} }} }}
            held.other = {{ value = 1, every = 1, sample = {{ {sample} }} }}
            next = {{ u = 'other', mark = 'one' }}"
        )
    };
    let drawn = run(&text("share = 0.5"), &[], 2);
    assert_eq!(
        (drawn.census()[0].total, drawn.treated_share()),
        (12.0, Some(0.5))
    );
    assert!((0..4).all(|site| drawn.field(1)[site] == 2.0 * drawn.field(0)[site]));
    // In a block that reaches its quorum, each site has its own value.
    let blocks = run(&text("block = 3, quorum = 0.3"), &[], 1);
    assert_eq!(marks(&blocks), "222000 000000 000000 000000");
}

#[test]
fn each_rand_differs_from_the_others_and_from_step_to_step() {
    let text = "space = { size = 100 }
        initial = { u = 'rand()', v = 'rand()' }
        next = { u = 'u', v = 'rand()' }";
    let (start, later) = (run(text, &[], 1), run(text, &[], 2));
    assert_eq!(start.field(0), later.field(0));
    for (one, other) in [
        (start.field(0), start.field(1)),
        (start.field(1), later.field(1)),
    ] {
        let products = one.iter().zip(other).map(|(a, b)| a * b);
        assert_close(products.sum::<f64>() / 1e4, 0.25, 0.03);
    }
}

#[test]
fn ipm_by_blocks_holds_the_females_at_the_threshold() {
    let text = format!(
        "model = 'pest-ipm'
        rules.treat.sample = {{ share = 0.15, block = 11, quorum = 0.1 }}
        {PEST}\n{DIFFUSION}"
    );
    let mut criteria = Criteria::new(1000);
    criteria.transient = 500;
    for (a, threshold, rho, excess, treated) in [
        (2.0, 1.0, 0.3, 0.015, 0.34..0.38),
        (8.0, 2.5, 2.0, 0.06, 0.02..0.06),
    ] {
        let changes = [("scout", 1.0), ("a", a), ("LE", threshold), ("rho", rho)];
        let outcome = Monitor::new(run(&text, &changes, 0), criteria.clone())
            .finish()
            .unwrap();
        assert_close(outcome.peaks[1], threshold, excess);
        assert!(
            treated.contains(&outcome.treated_share.unwrap()),
            "{outcome:?}"
        );
    }
}

/// Threshold control with held switches, on a small lattice.
fn thresholds(movement: &str, sample: &str) -> String {
    let sampled =
        ["remove_n", "remove_f", "release_p"].map(|name| format!("held.{name} = {{ {sample} }}"));
    let lattice = PEST
        .replace("55]", "11]\nmove_every = 0.1")
        .replace("55", "11")
        .replace("28", "6");
    format!(
        "model = 'pest-thresholds-held'\n{}\n{lattice}\n{movement}",
        sampled.join("\n")
    )
}

#[test]
fn threshold_control_everywhere_ends_as_it_does_without_space() {
    let end = |movement| {
        let mut survey = Monitor::new(run(&thresholds(movement, ""), &[], 0), Criteria::new(1500));
        (
            survey.finish().unwrap().pattern,
            survey.run().census().to_vec(),
        )
    };
    let (pattern, census) = end(DIFFUSION);
    assert_eq!(pattern, Pattern::Uniform);
    for (census, expected) in census.iter().zip([0.379899385, 0.3735714286, 0.9564285714]) {
        assert_close(census.max, expected, 1e-4);
    }
    assert_eq!(end(QUASI_LOCAL).0, Pattern::Frozen);
}

#[test]
fn no_form_of_threshold_control_makes_a_density_negative() {
    for sample in [
        "sample = { share = 0.33 }",
        "sample = { share = 0.15, block = 6, quorum = 0.1 }",
    ] {
        for set in [[2.0, 0.2, 1.0], [8.0, 0.1, 2.5]] {
            let changes = [("a", set[0]), ("d1", set[1]), ("d2", set[2])];
            let mut run = run(&thresholds(QUASI_LOCAL, sample), &changes, 0);
            for _ in 0..500 {
                run.advance().unwrap();
                assert!(run.census().iter().all(|census| census.min >= 0.0));
            }
        }
    }
}
