//! The figure of what is stable over two parameters.

use limiar_analysis::columns::SCENARIO;
use limiar_analysis::kinds::bifurcations::*;
use limiar_plot::{CategoryMap, Colour, Dash, Figure, Line, Panel, Points};
use limiar_table::Table;

use super::diagram::marker;
use super::varied_in;
use crate::figures::{self, Slice};
use crate::kinds::stability::longest_sweep;
use crate::results::Results;

/// The rarest kinds of region beyond this many share one colour.
const COLOURS: usize = 9;
const OTHERS: &str = "others";

pub const DASHES: [(&str, Dash); 5] = [
    ("branch-point", Dash::Solid),
    ("hopf", Dash::Dashed),
    ("neimark-sacker", Dash::Dashed),
    ("flip", Dash::Dotted),
    ("fold", Dash::DashDot),
];

/// The kinds of region in a table, from the widest.
pub struct Palette<'a> {
    pub names: Vec<&'a str>,
}

impl<'a> Palette<'a> {
    pub fn new(table: &'a Table) -> Self {
        let area = |rows: &Vec<usize>| {
            let [from, to] = [FROM, TO].map(|end| table.pick(end, rows));
            to.iter().zip(from).map(|(to, from)| to - from).sum::<f64>()
        };
        let mut kinds = table.groups(0..table.rows(), &[ATTRACTORS]);
        kinds.sort_by(|a, b| area(b).total_cmp(&area(a)));
        let mut names = Vec::from_iter(
            kinds
                .iter()
                .filter_map(|rows| table.text(ATTRACTORS, rows[0])),
        );
        if names.len() > COLOURS {
            names.splice(COLOURS - 1.., [OTHERS]);
        }
        names.sort_by_key(|&name| (name == OTHERS, name == NOTHING));
        Self { names }
    }

    pub fn colour(&self, name: &str) -> Option<usize> {
        let known = self.names.iter().position(|known| *known == name);
        known.or(Some(COLOURS - 1))
    }
}

pub fn figure(results: &Results<'_>) -> Option<Figure> {
    let (table, branches) = (
        results.table(REGIONS_TABLE)?,
        results.table(BRANCHES_TABLE)?,
    );
    let all: Vec<usize> = (0..table.rows()).collect();
    let (swept, by) = longest_sweep(results, table, &all, 3)?;
    let palette = Palette::new(table);

    let panel = |slice: Slice| {
        let scenario = table.text(SCENARIO, slice.rows[0]);
        let row = (0..branches.rows()).find(|&row| branches.text(SCENARIO, row) == scenario)?;
        let plane = Plane::new(table, &slice.rows, swept)?;
        let ([x, y], [xs, ys]) = (plane.ranges, plane.centres.clone());
        let up = figures::swept_axis(table, swept, &slice.rows).limits(y.0, y.1);
        let across = figures::axis(varied_in(results, branches, row)?).limits(x.0, x.1);
        let mut panel = Panel::new(across, up).title(slice.label);
        panel.gap_label = Some("not resolved".into());
        let cells = Vec::from_iter(plane.cells.iter().map(|name| palette.colour((*name)?)));
        panel.push(CategoryMap::new(
            xs,
            ys,
            cells,
            palette.names.iter().copied(),
        ));
        for (kind, dash) in DASHES {
            let (curves, lone): (Vec<_>, Vec<_>) = plane
                .borders(kind)
                .into_iter()
                .partition(|curve| curve.len() > 1);
            if !curves.is_empty() {
                let (x, y): (Vec<f64>, Vec<f64>) =
                    curves.join(&(f64::NAN, f64::NAN)).into_iter().unzip();
                let line = Line::new(x, y).label(in_words(kind));
                panel.push(line.dash(dash).colour(Colour::BLACK));
            }
            if !lone.is_empty() {
                let (x, y): (Vec<f64>, Vec<f64>) = lone.into_iter().flatten().unzip();
                let points = Points::new(x, y).label(format!("{}, at one value", in_words(kind)));
                panel.push(points.marker(marker(kind)).open().colour(Colour::BLACK));
            }
        }
        Some(panel)
    };
    let slices = figures::slices(table, all, &by, 6);
    let part = figures::Part::of(&slices, "case");
    let mut figure = Figure::new(slices.into_iter().filter_map(panel));
    part.note(&mut figure);
    figure.description =
        "What is stable over the two parameters, and the bifurcations in between. Where two \
 swept values disagree the plane is left white; more points narrow those gaps."
            .into();
    Some(figure)
}
