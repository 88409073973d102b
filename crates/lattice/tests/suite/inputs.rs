//! Tables and the calendar on a lattice.

use limiar_lattice::{Failure, Lattice, Run};
use limiar_model::document::Problems;
use limiar_model::{Between, Model, Series};

use crate::{assert_close, run};

/// Runs a model whose input `w` has a narrow peak, and rows that are not at the ends of steps.
fn with_table(model: &str, between: Between, steps: u64) -> Result<Run, Failure> {
    let text = format!("inputs.table = {{ file = 'w.csv', time = 't', columns.w = 'w' }}\n{model}");
    let mut model = Model::from_toml(&text).unwrap();
    let (times, values) = (
        [0.0, 0.5, 0.501, 0.502, 2.0, 3.0],
        [0.2, 0.2, 1000.0, 0.4, 0.6, 0.8],
    );
    model.attach(
        "w",
        Series::new("w.csv", times.into(), values.into(), between),
    );
    let mut run = Lattice::read(&model, &mut Problems::default())
        .unwrap()
        .start(&[], &[])?;
    (0..steps).try_for_each(|_| run.advance())?;
    Ok(run)
}

#[test]
fn a_flow_integrates_every_row_of_its_table() {
    let model = "space.size = [1, 2]\ninitial.D = 'w'\nrates.D = 'col*w'";
    let held = 0.2 * 0.501 + 1.0 + 0.4 * 1.498 + 0.6;
    let linear = 0.1 + 0.5001 + 0.5002 + 0.5 * 1.498 + 0.7;
    for (between, area) in [(Between::Held, held), (Between::Linear, linear)] {
        let run = with_table(model, between, 3).unwrap();
        assert_close(run.field(0)[0], 0.2 + area, 1e-10);
        assert_close(run.field(0)[1], 0.2 + 2.0 * area, 1e-10);
    }
}

#[test]
fn movement_and_maps_read_the_start_of_a_step_and_rules_its_end() {
    let model = "space = { size = [1, 4], edge = 'absorbing' }
        initial = { N = 'col == 1', early = 0, late = 0 }
        move.N.east = 'w'
        next = { N = 'N', early = 'w', late = 'late' }
        rules.note = { every = 1, set.late = 'w' }";
    let run = with_table(model, Between::Held, 3).unwrap();
    assert_close(run.field(0)[3], 0.2 * 0.4 * 0.6, 1e-14);
    assert_eq!([run.field(1)[0], run.field(2)[0]], [0.6, 0.8]);
}

#[test]
fn a_run_goes_to_the_end_of_its_table_and_no_further() {
    for equations in ["rates", "next"] {
        let model = format!(
            "space.size = 2\ninitial.D = 0\n{equations}.D = 'w'\nrules.r = {{ every = 1, when = 'w > 0' }}"
        );
        for (between, last) in [(Between::Held, 4), (Between::Linear, 3)] {
            assert!(with_table(&model, between, last).is_ok());
            let failure = with_table(&model, between, last + 1).err().unwrap();
            assert_eq!(failure.status(), "no-data");
            assert!(failure.to_string().contains("w.csv"), "{failure}");
        }
    }
}

#[test]
fn rules_and_rates_follow_the_calendar() {
    let text = "calendar.start = 2012-12-30
        space = { size = 2, move_every = 2 }
        initial = { days = 0, sprays = 0 }
        rates = { days = 'day_of_year', sprays = 0 }
        rules.dated = { at = 'date(1, 3)', set.sprays = 'sprays + 100*day_of_year' }
        rules.regular = { every = 4, offset = 2, set.sprays = 'sprays + t' }";
    let run = run(text, &[], 3);
    assert_close(
        run.field(0)[0],
        365.0 + 366.0 + 1.0 + 2.0 + 3.0 + 4.0,
        1e-12,
    );
    assert_eq!(run.field(1)[0], 300.0 + 2.0 + 6.0);
}
