//! What is drawn is what the numbers say.

use limiar_plot::*;

use crate::files::decoded;
use crate::samples::{map, range};

const INK: Colour = Colour(1, 2, 3);

/// The lines drawn in [`INK`].
fn strokes(panel: Panel) -> Vec<Vec<(i32, i32)>> {
    let drawing = Figure::from(panel).draw();
    let lines = drawing
        .svg()
        .lines()
        .filter(|line| line.contains("stroke=\"#010203\""));
    let point = |pair: &str| {
        pair.split_once(',')
            .map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap()))
    };
    lines
        .map(|line| {
            line.split("points=\"")
                .nth(1)
                .unwrap()
                .split(' ')
                .filter_map(point)
                .collect()
        })
        .collect()
}

#[test]
fn a_missing_value_breaks_a_line() {
    let line = Line::new(range(0.0, 4.0, 5), [0.0, 1.0, f64::NAN, 1.0, 0.0]).colour(INK);
    assert_eq!(strokes(Panel::new("x", "y").with(line)).len(), 2);
}

#[test]
fn a_line_is_cut_where_it_leaves_the_frame() {
    let line = Line::new([0.0, 1.0, 2.0, 3.0], [0.0, 2.0, 2.0, 0.0]).colour(INK);
    let strokes = strokes(Panel::new("x", Axis::new("y").limits(0.0, 1.0)).with(line));
    let [rising, falling] = &strokes[..] else {
        panic!("{strokes:?}")
    };
    let share = f64::from(rising[1].0 - rising[0].0) / f64::from(falling[1].0 - rising[0].0);
    assert!((share - 0.5 / 3.0).abs() < 1e-3);
}

#[test]
fn thinning_keeps_a_spike_of_one_point() {
    let x = range(0.0, 1.0, 300_000);
    let mut y = map(&x, |x| (20.0 * x).sin());
    y[123_457] = 3.0;
    let line = &strokes(Panel::new("x", "y").with(Line::new(x, y).colour(INK)))[0];
    assert!(line.len() < 500);
    let (first, top, bottom) = (
        line[0].1,
        line.iter().map(|p| p.1).min().unwrap(),
        line.iter().map(|p| p.1).max().unwrap(),
    );
    assert!((f64::from(first - top) / f64::from(bottom - first) - 3.0).abs() < 0.02);
}

#[test]
fn a_tangle_stays_a_small_file() {
    let t = range(0.0, 1500.0, 100_000);
    let line = Line::new(map(&t, f64::sin), map(&t, |t| (1.618 * t).sin() * t));
    assert!(
        Figure::from(Panel::new("x", "y").with(line))
            .draw()
            .svg()
            .len()
            < 600_000
    );
}

#[test]
fn row_one_of_a_lattice_is_on_top_and_a_gap_is_white() {
    let panel = Panel::lattice().with(Heatmap::lattice(2, 2, [1.0, 0.0, 0.0, f64::NAN]));
    let (width, pixels) = decoded(&Figure::from(panel).draw().encode(Format::Png).unwrap());
    let at = |x: usize, y: usize| pixels[3 * 5 * (y * width + x)..][..3].to_vec();
    // The two ends of viridis.
    let (high, low) = ([253, 231, 37], [68, 1, 84]);
    assert_eq!(
        [at(50, 40), at(130, 40), at(50, 120), at(130, 120)],
        [high, low, low, [255; 3]]
    );
}

#[test]
fn unstable_parts_are_dashed_and_chosen_colours_are_used() {
    let line =
        Line::new(range(0.0, 3.0, 4), [0.0, 1.0, 0.0, 1.0]).stability([true, false, true, true]);
    let mut figure = Figure::from(Panel::new("x", "y").with(line));
    figure.colours = vec![Colour::parse("#010203").unwrap()];
    let drawing = figure.draw();
    let dashed = drawing
        .svg()
        .split("<polyline")
        .zip(drawing.svg().split("<polyline").skip(1));
    let dashed: Vec<bool> = dashed
        .filter(|pair| pair.1.contains("#010203"))
        .map(|pair| pair.0.contains("dasharray"))
        .collect();
    assert_eq!(dashed, [false, true, false]);
}

#[test]
fn lines_that_swing_are_solid_and_the_widest_lies_lowest() {
    let t = range(0.0, 600.0, 6000);
    let wave = |height: f64, pace: f64| Line::new(&t[..], map(&t, |t| height * (pace * t).sin()));
    let drawn = |pace: f64| {
        let panel = Panel::new("t", "y").with(wave(1.0, pace).label("narrow"));
        Figure::from(panel.with(wave(3.0, pace).label("wide"))).draw()
    };
    assert!(drawn(0.05).svg().contains("dasharray"));
    let fast = drawn(1.0);
    assert!(!fast.svg().contains("dasharray"));
    let [narrow, wide] = ["#0072B2", "#D55E00"].map(|colour| fast.svg().find(colour).unwrap());
    assert!(wide < narrow);
}

#[test]
fn a_ripple_swings_only_where_the_axis_shows_it() {
    let t = range(0.0, 600.0, 6000);
    let ripple = Line::new(&t[..], map(&t, |t| 1.2 + 0.002 * t.sin()));
    let slope = Line::new(&t[..], map(&t, |t| t / 400.0));
    let with_ripple = |y: Axis| Panel::new("t", y).with(ripple.clone());
    let beside_slope = |y: Axis| with_ripple(y).with(slope.clone()).swinging().count();
    assert_eq!(with_ripple(Axis::new("y")).swinging().count(), 1);
    assert_eq!(beside_slope(Axis::new("y")), 0);
    assert_eq!(beside_slope(Axis::new("y").limits(1.19, 1.21)), 1);
}

#[test]
fn a_map_of_one_value_says_so_and_gets_no_pattern_from_its_rounding() {
    let field = |values: [f64; 4]| {
        let map = Heatmap::lattice(2, 2, values).scale(Axis::new("c").shared());
        Panel::lattice().with(map)
    };
    let settling = Figure::new([field([0.11111; 4]), field([0.111111; 4])]);
    let words = crate::words(&settling.draw());
    assert_eq!(
        words.iter().filter(|word| *word == "all ≈ 0.111").count(),
        2
    );
    assert!(words.contains(&"0.120".into()), "{words:?}");
    let varied = crate::words(&Figure::from(field([1.0, 1.0, 1.0, 1.1])).draw());
    assert!(!varied.iter().any(|word| word.starts_with("all")));
}

#[test]
fn the_colour_bar_of_counts_has_no_colours_in_between() {
    let has_shade_between = |values: [f64; 2]| {
        let map = Heatmap::new([0.0, 1.0], [0.0], values).scale(Axis::new("n").integer());
        let drawing = Figure::from(Panel::new("x", "y").with(map)).draw();
        let (_, pixels) = decoded(&drawing.encode(Format::Png).unwrap());
        // Viridis is green between its ends, which no blend of purple and yellow is.
        pixels
            .chunks(3)
            .any(|pixel| pixel[0] < 60 && pixel[1] > 150)
    };
    assert!(!has_shade_between([1.0, 2.0]));
    assert!(has_shade_between([1.0, 2.5]));
}

/// The contours of `height` over the square from −1 to 1, in units of its half.
fn contour_lines(height: fn(f64, f64) -> f64, level: f64) -> (Vec<Vec<(f64, f64)>>, Vec<String>) {
    let side = range(-1.0, 1.0, 40);
    let values = side
        .iter()
        .flat_map(|&y| side.iter().map(move |&x| height(x, y)));
    let contours = Contours::new(&side[..], &side[..], Vec::from_iter(values), [level]);
    let diagonal = Line::new([-1.0, 1.0], [-1.0, 1.0]).colour(INK);
    let panel = Panel::new("x", "y").with(contours).with(diagonal);
    let [(left, bottom), (right, top)] = strokes(panel.clone())[0][..] else {
        panic!("the diagonal has two points")
    };
    let share = |at: &str, from: i32, to: i32| {
        2.0 * (at.parse::<f64>().unwrap() - f64::from(from)) / f64::from(to - from) - 1.0
    };
    let point = |pair: &str| {
        let (x, y) = pair.split_once(',')?;
        Some((share(x, left, right), share(y, bottom, top)))
    };
    let drawing = Figure::from(panel).draw();
    let casings = (drawing.svg().lines()).filter(|line| line.contains("stroke=\"#FFFFFF\""));
    let lines = casings.map(|line| {
        let points = line.split("points=\"").nth(1).unwrap();
        points.split(' ').filter_map(point).collect()
    });
    (lines.collect(), crate::words(&drawing))
}

#[test]
fn a_contour_lies_on_its_level_and_is_labelled_with_it() {
    let (lines, words) = contour_lines(|x, y| x * x + y * y, 0.36);
    let [circle] = &lines[..] else {
        panic!("{} lines", lines.len())
    };
    assert_eq!(circle.first(), circle.last());
    assert!(
        circle
            .iter()
            .all(|(x, y)| (x.hypot(*y) - 0.6).abs() < 0.003)
    );
    assert!(words.contains(&"0.36".into()));
}

#[test]
fn contours_part_at_a_saddle_and_end_at_a_gap() {
    let (branches, _) = contour_lines(|x, y| x * y, 1e-4);
    assert_eq!(branches.len(), 2);
    for branch in branches {
        assert!(
            branch
                .iter()
                .all(|(x, y)| (x + y) * (branch[0].0 + branch[0].1) > 0.0)
        );
    }
    let (halves, _) = contour_lines(|x, y| if x.abs() < 0.2 { f64::NAN } else { y }, 0.1);
    assert_eq!(halves.len(), 2);
    assert!(halves.concat().iter().all(|(x, _)| x.abs() > 0.2));
}
