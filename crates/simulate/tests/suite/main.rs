//! The shared core alone. The simulators' own suites test it in their steps.

use limiar_model::algebra::Algebra;
use limiar_model::course::{Point, Watch};
use limiar_model::{Block, Lane, Model, Scratch, Symbol, random};
use limiar_simulate::{Chance, Core, Draft, Instant, Log, Purpose, Supply, Time, Timetable, seed};

const TREATED: &str = "initial = { x = 1 }
    next = { x = 'x + 1' }
    held.seen = { value = 'x + seen', every = 4 }
    rules.halve = { every = 2, start = 3, stop = 8, set = { x = 'x/2' } }
    rules.add = { at = [6, 0, 6], set = { x = 'x + seen' } }
    rules.cap = { when = 'x > 7', set = { x = 7 } }";

#[test]
fn clocks_in_lanes_keep_to_the_timetable_and_the_order() {
    let model = Model::from_toml(TREATED).unwrap();
    let core = Core::new(&model, Time::Steps, Watch::default().events());
    let algebra = Algebra::new(model.graph());
    let draft = Draft::new(&algebra, &core);
    let mut instant = Instant::new(&draft, &[draft.row(0)], draft.row(core.rows.time));
    (0..3).for_each(|rule| instant.look(rule, None));
    instant.read_held();
    draft.assign(0, instant.stages[3][0]);
    let update = draft.compile(|_| true);

    let (mut block, mut scratch) = (Block::new(core.rows.count), Scratch::default());
    let (point, mut inputs) = (Point::new(&[], 12.0), Vec::new());
    let lane = &mut Lane {
        block: &mut block,
        index: 0,
    };
    let mut log = Log::open(&core, &point, 0.0, lane, &mut scratch, &mut inputs);
    log.set_clocks(lane, (&inputs, &mut scratch), |_, _| Ok(()))
        .unwrap();

    let table = |rule| {
        Timetable::new(rule, Time::Steps, |_, time| {
            model.graph().value(time).unwrap()
        })
    };
    let tables = Vec::from_iter(core.actions.iter().map(table));
    let (mut x, mut seen) = (1.0, 1.0);
    for t in (0..=12).map(f64::from) {
        lane.set(core.rows.time, t);
        update.run(lane.block);
        log.note_events(lane, &mut scratch);
        log.renew_appointments(lane);
        x = if tables[0].is_due(t) { x / 2.0 } else { x };
        x = if tables[1].is_due(t) { x + seen } else { x };
        x = if tables[2].is_due(t) {
            f64::min(x, 7.0)
        } else {
            x
        };
        seen += if tables[3].is_due(t) { x } else { 0.0 };
        assert_eq!(
            [lane.get(0), lane.get(core.rows.held)],
            [x, seen],
            "t = {t}"
        );
        x += 1.0;
        lane.set(0, x);
    }
    let times = |rule| {
        let events = log.course.events.iter().filter(|event| event.rule == rule);
        Vec::from_iter(events.map(|event| event.time))
    };
    assert_eq!(times(0), [4.0, 6.0, 8.0]);
    assert_eq!(times(1), [0.0, 6.0]);
}

#[test]
fn the_seed_is_a_parameter_or_a_formula_or_1() {
    for (parameters, expected) in [("a = 3", 1), ("seed = 7", 7), ("a = 3, seed = '2*a'", 6)] {
        let model = Model::from_toml(&format!("parameters = {{ {parameters} }}")).unwrap();
        assert_eq!(seed(&model, &model.defaults()), expected);
    }
}

#[test]
fn draws_are_new_in_each_step_and_keep_their_streams() {
    let model = Model::from_toml(
        "parameters = { seed = 2.5 }\nspace = { size = [2, 3] }\ninitial = { x = 0 }\nnext = { x = 'row + rand()' }",
    )
    .unwrap();
    let chance = Chance::new(&model, &model.defaults());
    let supply = Supply::new(&model, model.graph(), model.equations(), chance, 3);
    let at = |step| {
        Vec::from_iter(
            supply
                .at(step)
                .map(|(input, value)| (model.symbol(input), value(4))),
        )
    };
    let draw = |step| random::uniform(random::bits(2.5f64.to_bits(), &[0, 0, step]), &[4]);
    assert_eq!(at(0), [(Symbol::Row, 2.0), (Symbol::Draw(0), draw(0))]);
    assert_eq!(at(5), [(Symbol::Draw(0), draw(5))]);
    assert_ne!(
        chance.stream(Purpose::Rule(0), 5),
        chance.stream(Purpose::Held, 5)
    );
}
