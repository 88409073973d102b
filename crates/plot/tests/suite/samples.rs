//! One figure of each kind.

use limiar_plot::*;

pub fn range(from: f64, to: f64, count: usize) -> Vec<f64> {
    (0..count)
        .map(|i| from + (to - from) * i as f64 / (count - 1) as f64)
        .collect()
}

pub fn map(x: &[f64], f: impl Fn(f64) -> f64) -> Vec<f64> {
    x.iter().map(|&x| f(x)).collect()
}

fn grid<T>(x: &[f64], y: &[f64], f: impl Fn(f64, f64) -> T) -> Vec<T> {
    y.iter()
        .flat_map(|&y| x.iter().map(move |&x| (x, y)))
        .map(|(x, y)| f(x, y))
        .collect()
}

pub fn series() -> Figure {
    let t = range(0.0, 100.0, 2000);
    let mut panel = Panel::new(Label::from("Time, ") + Label::symbol("t"), "Density");
    for (i, name) in ["n", "f", "p"].into_iter().enumerate() {
        let y = map(&t, |t| {
            1.0 + i as f64 * 0.6 + 0.7 * (t / 3.0 + i as f64).sin() * (-t / 90.0).exp()
        });
        panel.push(Line::new(&t[..], y).label(Label::symbol(name)));
    }
    panel.push(Reference::horizontal(1.2).label("LE"));
    panel.push(Rug::new([5.0, 5.1, 5.2, 24.0, 43.0, 62.0, 81.0]).label("treatments"));
    Figure::from(panel).title("<b>a & b</b>")
}

pub fn sweep() -> Figure {
    let (x, rho) = (range(0.1, 1.6, 60), range(0.3, 5.0, 30));
    let interval = |x: f64, rho: f64| {
        if x > 1.2 + rho / 12.0 {
            f64::NAN
        } else {
            3.0 + 8.0 * x * x + rho * x
        }
    };
    let (dt, ma) = (
        Label::from("Time between treatments, ") + Label::math("Δt"),
        Label::from("Applications, ") + Label::math("m_{a}"),
    );
    let mut panels = vec![
        Panel::new("LE", dt.clone()),
        Panel::new("LE", Axis::new(ma).integer()),
    ];
    for rho in [0.3, 1.0, 5.0] {
        let label = Label::symbol("rho") + " = " + Label::number(rho);
        panels[0].push(Line::new(&x[..], map(&x, |x| interval(x, rho))).label(label.clone()));
        panels[1].push(
            Line::new(&x[..], map(&x, |x| (40.0 / interval(x, rho)).round()))
                .steps()
                .label(label),
        );
    }
    let plane = || Panel::new("LE", Label::symbol("rho"));
    panels.push(plane().with(Heatmap::new(&x[..], &rho[..], grid(&x, &rho, interval)).scale(dt)));
    let regimes = grid(&x, &rho, |x, rho| {
        Some(if x * rho < 0.4 {
            0
        } else {
            1 + usize::from(interval(x, rho).is_nan())
        })
    });
    panels.push(plane().with(CategoryMap::new(
        x,
        rho,
        regimes,
        ["continuous", "recurrent", "none", "sparse"],
    )));
    Figure::new(panels)
}

pub fn snapshots(time: f64) -> Figure {
    let sites = range(1.0, 55.0, 55);
    Figure::new((1..=8).map(|step| {
        let field = grid(&sites, &sites, |x, y| {
            2.0 + step as f64 * ((x - 28.0).hypot(y - 15.0) / step as f64 - time).cos()
        });
        let map = Heatmap::lattice(55, 55, field).scale(Axis::new(Label::symbol("f")).shared());
        Panel::lattice()
            .title(format!("Step {}", 100 * step))
            .with(map)
    }))
}

pub fn diagrams() -> Figure {
    let x = range(-1.5, 1.5, 300);
    let stable: Vec<bool> = x.iter().map(|x| x.abs() > 0.577).collect();
    let branch = Panel::new(Label::symbol("mu1"), Label::symbol("x"))
        .with(Line::new(map(&x, |x| x * x * x - x), x).stability(stable))
        .with(
            Points::new([0.385, -0.385], [-0.577, 0.577])
                .tags(["fold", "fold"])
                .colour(Colour::BLACK),
        );
    let (mut r, mut orbit) = (Vec::new(), Vec::new());
    for rate in range(2.8, 4.0, 1000) {
        orbit.extend(
            std::iter::successors(Some(0.3), |x| Some(rate * x * (1.0 - x)))
                .skip(200)
                .take(100),
        );
        r.extend([rate; 100]);
    }
    let orbit = Panel::new(Label::symbol("r"), Label::symbol("x")).with(Points::new(r, orbit));
    let t = map(&range(-2.0, 1.0, 12), |e| 10f64.powf(e));
    let y = map(&t, |t| 1e-7 * t * t * t);
    let band = Panel::new(Axis::new("Step").log(), Axis::new("Error").log())
        .with(Band::new(&t[..], map(&y, |y| y / 5.0), map(&y, |y| y * 5.0)).label("mean"))
        .with(Line::new(t, y).marked().label("mean"));
    Figure::new([branch, orbit, band])
}

pub fn bars() -> Figure {
    let names = ["a", "b", "c1", "c2", "mu1", "rho"].map(Label::symbol);
    let (first, total) = (
        [0.3, -0.1, 0.2, 0.05, 0.0, 0.1],
        [0.4, 0.15, 0.3, 0.1, 0.02, 0.3],
    );
    let grouped = Panel::new(Axis::categories(names), "Sobol index")
        .with(
            Bars::new(first)
                .errors(&map(&first, |x| x - 0.03), &map(&first, |x| x + 0.03))
                .label("first order"),
        )
        .with(Bars::new(total).label("total"));
    let long = [
        "diffusion",
        "local taxis",
        "quasi-local taxis of both species",
        "a scenario_with_a_very_long_name",
    ];
    let lying =
        Panel::new("Cost", Axis::categories(long)).with(Bars::new([2e6, 3.5e6, 1e6, f64::NAN]));
    let turned = Panel::new(
        Axis::categories(long),
        "A label so long that it cannot possibly fit along this one axis (per plant)",
    )
    .with(Bars::new([2e-70, 3e-70, 1e-70, 5e-70]));
    Figure::new([
        grouped,
        lying,
        turned,
        Panel::new("x", "y").title("Nothing"),
    ])
}

pub fn all() -> Vec<(&'static str, Figure)> {
    vec![
        ("series", series()),
        ("sweep", sweep()),
        ("snapshots", snapshots(0.0)),
        ("diagrams", diagrams()),
        ("bars", bars()),
    ]
}
