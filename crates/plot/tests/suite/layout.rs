//! Sizes, and text that is neither cut off nor written over.

use limiar_plot::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{samples, texts, words};

fn assert_readable(figure: &Figure, name: &str) {
    let (texts, page) = texts(&figure.draw());
    for (index, (text, ink)) in texts.iter().enumerate() {
        let inside = ink.left() >= 0.0
            && ink.top() >= 0.0
            && ink.right() <= page.right()
            && ink.bottom() <= page.bottom();
        assert!(inside, "{name}: `{text}` is cut off");
        for (other, other_ink) in &texts[..index] {
            assert!(
                ink.intersect(other_ink).is_none(),
                "{name}: `{text}` touches `{other}`"
            );
        }
    }
}

#[test]
fn every_sample_is_readable_at_a_size_that_its_journal_takes() {
    for (name, figure) in samples::all() {
        for &preset in Preset::ALL {
            let figure = figure.clone().preset(preset);
            let (width, height) = figure.draw().size();
            let name = format!("{name} for {}", preset.name());
            assert!(
                preset
                    .widths()
                    .iter()
                    .any(|&(least, most)| width > least - 1e-9 && width < most + 1e-9),
                "{name}"
            );
            assert!(height < preset.max_height() + 0.01, "{name}: {height} mm");
            assert_readable(&figure, &name);
        }
    }
}

#[test]
fn text_has_the_sizes_that_journals_ask_for() {
    for (preset, sizes) in [
        (Preset::Nature, 5.0..=7.0),
        (Preset::Elsevier, 6.0..=7.0),
        (Preset::Plos, 8.0..=12.0),
    ] {
        let drawing = samples::sweep().preset(preset).draw();
        assert!(drawing.svg().contains("bold"));
        let number = |text: &str| {
            text.split(['"', ' '])
                .next()
                .unwrap()
                .parse::<f64>()
                .unwrap()
        };
        let across = number(drawing.svg().split("viewBox=\"0 0 ").nth(1).unwrap());
        for text in drawing.svg().split("font-size=\"").skip(1) {
            let points = (number(text) / across * drawing.size().0 / 25.4 * 7200.0).round() / 100.0;
            // Only the letters of panels are bold here.
            match preset == Preset::Nature && text.contains("bold") {
                true => assert_eq!(points, 8.0),
                false => assert!(sizes.contains(&points), "{points} pt for {preset:?}"),
            }
        }
    }
}

#[test]
fn panels_are_lettered_and_say_shared_things_once() {
    let words = words(&samples::snapshots(0.0).draw());
    let count = |word: &str| words.iter().filter(|found| *found == word).count();
    assert_eq!(
        [count("a"), count("h"), count("Row"), count("Column")],
        [1, 1, 2, 4]
    );
    // The letter of the sixth panel, and one colour bar in each row.
    assert_eq!(count("f"), 3);
}

#[test]
fn many_panels_and_series_stay_on_the_page() {
    let panel = |series: usize| {
        let lines = (0..series)
            .map(|i| Line::new([0.0, 1.0], [0.0, i as f64]).label(format!("series {i}")));
        lines.fold(Panel::new("x", "y"), Panel::with)
    };
    for figure in [
        Figure::from(panel(60)),
        Figure::new(vec![panel(3); 30]).columns(1),
    ] {
        assert!(figure.draw().size().1 < 170.01);
        assert_readable(&figure, "crowded");
    }
}

fn any_value() -> impl Strategy<Value = f64> {
    prop_oneof![
        4 => -10.0..10.0,
        2 => (-9.0..9.0, -320..308).prop_map(|(digits, power): (f64, i32)| digits * 10f64.powi(power)),
        1 => prop::sample::select(vec![0.0, 1.0, 1.0 + 1e-6, 1.0 + f64::EPSILON, f64::NAN, f64::INFINITY, f64::MIN]),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_numbers_give_a_readable_figure(
        x in prop::collection::vec(any_value(), 0..4),
        y in prop::collection::vec(any_value(), 0..5),
        limit in prop::option::of(any_value()),
        (log_x, log_y, kind) in (any::<bool>(), any::<bool>(), 0..5),
    ) {
        let mut panel = Panel::new("x", "y");
        (panel.x.log, panel.y.log, panel.y.max) = (log_x, log_y, limit);
        match kind {
            0 => panel.push(Line::new(x, y).steps().marked()),
            1 => panel.push(Points::new(&x[..], &y[..]).errors(&x, &y)),
            2 => panel.push(Band::new(&x[..], y, &x[..])),
            3 => panel.push(Bars::new(y).errors(&x, &x)),
            _ => panel.push(Heatmap::new(&x[..], &x[..], y)),
        }
        assert_readable(&Figure::from(panel), "random");
    }
}

#[test]
fn panels_with_a_series_in_common_have_one_legend_and_a_column_one_title() {
    let panel = |names: [&str; 2]| {
        let lines = names.map(|name| Line::new([0.0, 1.0], [0.0, 1.0]).label(name));
        lines
            .into_iter()
            .fold(Panel::new("x", "y").title("set A"), Panel::with)
    };
    let figure = Figure::new([panel(["hosts", "wasps"]), panel(["mites", "wasps"])]).columns(1);
    let words = words(&figure.draw());
    for once in ["hosts", "mites", "wasps", "set A"] {
        assert_eq!(
            words.iter().filter(|word| *word == once).count(),
            1,
            "{once}"
        );
    }
}

#[test]
fn two_panels_stack_in_one_column_of_a_journal() {
    let panel = Panel::new("x", "y").with(Line::new([0.0, 1.0], [0.0, 1.0]));
    let mut figure = Figure::new([panel.clone(), panel]).preset(Preset::Elsevier);
    for (width, said_once) in [(90.0, "x"), (190.0, "y")] {
        figure.width = Some(width);
        let words = words(&figure.draw());
        assert_eq!(words.iter().filter(|word| *word == said_once).count(), 1);
    }
}

#[test]
fn a_strip_keeps_room_for_its_words_and_numbers() {
    for (rows, columns) in [(1, 200), (150, 3)] {
        let map = Heatmap::lattice(rows, columns, samples::range(0.0, 1.0, rows * columns));
        let panel = Panel::lattice().title("step 150").with(map);
        let figure = Figure::new(vec![panel; 5]).columns(5);
        let words = words(&figure.draw());
        for whole in ["Row", "Column", "step 150", "1.0"] {
            assert!(words.contains(&whole.into()), "`{whole}` in {words:?}");
        }
        assert_readable(&figure, "strip");
    }
}
