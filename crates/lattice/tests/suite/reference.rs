//! Published lattices, against values computed independently with NumPy and SciPy.

use limiar_lattice::{Criteria, Monitor, Outcome, Pattern, Run};

use crate::{DIFFUSION, LOCAL_TAXIS, PEST, QUASI_LOCAL, assert_close, run};

#[track_caller]
fn assert_census(run: &Run, [min, max, total]: [&[f64]; 3], tolerance: f64) {
    assert_eq!(run.census().len(), total.len());
    for (state, census) in run.census().iter().enumerate() {
        assert_close(census.min, min[state], tolerance);
        assert_close(census.max, max[state], tolerance);
        assert_close(census.total, total[state], tolerance);
    }
}

fn pest(movement: &str, a: f64, steps: u64) -> (Monitor, Outcome) {
    let text = format!("model = 'pest'\n{PEST}\n{movement}");
    let mut survey = Monitor::new(run(&text, &[("a", a)], 0), Criteria::new(steps));
    let outcome = survey.finish().unwrap();
    (survey, outcome)
}

fn nicholson_bailey(space: &str, centre: usize, [hosts, parasitoids]: [f64; 2]) -> String {
    format!(
        "model = 'nicholson-bailey'
        space = {{ {space} }}
        initial = {{ N = 'if(row == {centre} and col == {centre}, 0.8, 0)', P = 'N' }}
        move = {{ N = {{ spread = {hosts} }}, P = {{ spread = {parasitoids} }} }}"
    )
}

#[test]
fn nicholson_bailey_with_every_edge_and_neighbourhood() {
    for (edge, neighbours, totals) in [
        ("reflecting", 4, [1800.126296, 1151.384918]),
        ("reflecting", 8, [676.6989699, 707.2047832]),
        ("absorbing", 4, [1713.869822, 1003.048023]),
        ("absorbing", 8, [839.8775389, 591.4641564]),
        ("periodic", 4, [1818.665267, 1275.27808]),
        ("periodic", 8, [663.9606318, 697.5320819]),
    ] {
        let space = format!("size = 30, edge = '{edge}', neighbours = {neighbours}");
        let run = run(&nicholson_bailey(&space, 15, [0.5, 0.8]), &[], 40);
        for (census, total) in run.census().iter().zip(totals) {
            assert_close(census.total, total, 1e-8);
        }
    }
}

#[test]
fn nicholson_bailey_dies_out_on_a_small_lattice() {
    let run = run(&nicholson_bailey("size = 4", 2, [0.1, 0.3]), &[], 100);
    let census = run.census();
    assert!(
        census.iter().all(|c| c.max < 1e-70) && census[0].total > 0.0,
        "{census:?}"
    );
}

#[test]
fn chemical_cloud() {
    let expected: [&[f64]; 3] = [
        &[0.3301528977, 1.708732398e-23],
        &[1.00077182, 0.001319520157],
        &[2729.78402, 0.09111767337],
    ];
    assert_census(&run("model = 'chemical-cloud'", &[], 100), expected, 1e-8);
}

#[test]
fn herbivores_on_striped_plants() {
    let text = "model = 'plant-herbivore'\ninitial = { q = '2 + sin((col - 7)*pi/8)' }";
    let changes = [("vital", 0.0), ("released", 200.0), ("release_col", 19.0)];
    let herbivores = run(text, &changes, 300).census()[0];
    assert_close(herbivores.max, 0.436354349, 1e-8);
    assert_close(herbivores.total, 200.0, 1e-8);
}

#[test]
fn pest_under_diffusion_becomes_uniform() {
    let (survey, outcome) = pest(DIFFUSION, 2.0, 500);
    let expected: [&[f64]; 3] = [
        &[1.000000013, 1.633332601, 1.466661595],
        &[1.000000694, 1.633334144, 1.466666657],
        &[3025.001012, 4940.834573, 4436.663236],
    ];
    assert_census(survey.run(), expected, 1e-4);
    assert_eq!(outcome.pattern, Pattern::Uniform);
}

#[test]
fn pest_under_local_taxis() {
    let expected: [&[f64]; 3] = [
        &[3.376325384e-188, 2.624734868e-188, 1.565846696e-14],
        &[1.446959953, 2.363115132, 0.03980384896],
        &[444.4459573, 687.7892331, 4.312791707],
    ];
    assert_census(pest(LOCAL_TAXIS, 2.0, 100).0.run(), expected, 1e-4);
}

#[test]
fn pest_under_quasi_local_taxis_freezes() {
    let (survey, outcome) = pest(QUASI_LOCAL, 2.0, 1000);
    let expected: [&[f64]; 3] = [
        &[0.9476092495, 1.560918934, 0.9797267066],
        &[1.198247284, 2.003883764, 1.623490171],
        &[3030.293017, 4949.487908, 4419.639598],
    ];
    assert_census(survey.run(), expected, 1e-4);
    assert_eq!(outcome.pattern, Pattern::Frozen);
}

#[test]
fn the_stiff_case_runs_to_its_period_two() {
    let (survey, outcome) = pest(QUASI_LOCAL, 8.0, 1000);
    assert_eq!(
        (outcome.pattern, outcome.period),
        (Pattern::Periodic, Some(2))
    );
    let centre = survey.run().field(2)[27 * 55 + 27];
    assert!(centre.round() == 3.0 || centre.round() == 102.0, "{centre}");
}
