//! What the panels of a figure share: limits, colour bars and labels.

use super::legend::Legend;
use super::look;
use super::panel::Plan;
use super::scale::{Extent, Scale};
use crate::axis::Axis;
use crate::figure::{Figure, Panel};
use crate::label::Label;
use crate::layer::{Heatmap, Layer};

fn heatmap(panel: &Panel) -> Option<&Heatmap> {
    panel.layers.iter().find_map(|layer| match layer {
        Layer::Heatmap(map) if map.range().is_some() => Some(map),
        _ => None,
    })
}

fn shares(a: &Axis, b: &Axis) -> bool {
    a.shared && b.shared && a.label == b.label
}

/// The extent of `axis`, joined with that of every axis of `all` that it is shared with.
fn joined((axis, mut extent): (&Axis, Extent), all: &[(&Axis, Extent)]) -> Extent {
    all.iter()
        .filter(|other| shares(axis, other.0))
        .for_each(|other| extent.join(other.1));
    extent
}

fn scale(own: (&Axis, Extent), all: &[(&Axis, Extent)]) -> Scale {
    joined(own, all).scale(own.0)
}

/// Plans each panel, for a grid with so many `columns`.
pub(super) fn panels(figure: &Figure, columns: usize) -> Vec<Plan<'_>> {
    let (mut across, mut up, mut colours) = (Vec::new(), Vec::new(), Vec::new());
    for panel in &figure.panels {
        let [x, y] = Extent::of_panel(panel);
        across.push((&panel.x, x));
        up.push((&panel.y, y));
        colours.push(heatmap(panel).map(|map| (&map.scale, Extent::of_colours(map))));
    }
    let shared_colours: Vec<(&Axis, Extent)> = colours.iter().flatten().copied().collect();
    let looks = look::looks(figure, figure.preset.sizes());
    let mut plans = Vec::new();
    for (index, (panel, looks)) in figure.panels.iter().zip(looks).enumerate() {
        let mut y = scale(up[index], &up);
        y.reversed ^= !panel.y.categories.is_empty();
        let scales = [scale(across[index], &across), y];
        plans.push(Plan {
            panel,
            scales,
            written: [true; 2],
            colour_scale: heatmap(panel).zip(colours[index].map(|own| scale(own, &shared_colours))),
            colour_bar: true,
            beyond: colours[index]
                .map_or([false; 2], |own| joined(own, &shared_colours).beyond(own.0)),
            legend: Legend::new(panel, &looks, scales, &figure.colours),
            looks,
            title: panel.title.clone(),
            letter: if figure.panels.len() > 1 {
                figure.preset.letter(index)
            } else {
                Label::default()
            },
        });
    }
    for index in 0..plans.len() {
        if let Some(below) = plans.get(index + columns) {
            plans[index].written[0] = !repeats(&plans[index], below, 0);
        }
        if index % columns > 0 {
            let (before, plan) = (&plans[index - 1], &plans[index]);
            let same_bar = before
                .colour_scale
                .zip(plan.colour_scale)
                .is_some_and(|(a, b)| shares(&a.0.scale, &b.0.scale) && a.1 == b.1);
            // Beside a colour bar, an axis without its label would seem to belong to the bar.
            if same_bar || before.colour_scale.is_none() {
                plans[index].written[1] = !repeats(plan, before, 1);
            }
            plans[index - 1].colour_bar = !same_bar;
        }
    }
    // Where one panel of a row needs the room for its axis, all may as well use it.
    for row in plans
        .chunks_mut(columns)
        .filter(|row| row.iter().any(|plan| plan.written[0]))
    {
        row.iter_mut().for_each(|plan| plan.written[0] = true);
    }
    // And likewise down a column.
    for column in 1..columns.min(plans.len()) {
        if plans[column..]
            .iter()
            .step_by(columns)
            .any(|plan| plan.written[1])
        {
            let down = plans[column..].iter_mut().step_by(columns);
            down.for_each(|plan| plan.written[1] = true);
        }
    }
    let rows: Vec<&[Panel]> = figure.panels.chunks(columns).collect();
    for (pair, row) in rows.windows(2).zip(plans.chunks_mut(columns).skip(1)) {
        if pair[0]
            .iter()
            .zip(pair[1])
            .all(|(above, own)| above.title == own.title)
        {
            row.iter_mut()
                .for_each(|plan| plan.title = Label::default());
        }
    }
    plans
}

/// Whether axis 0 or 1 of `plan` is that of its outer neighbour.
fn repeats(plan: &Plan, outer: &Plan, which: usize) -> bool {
    let [own, other] = [plan, outer].map(|plan| [&plan.panel.x, &plan.panel.y][which]);
    plan.scales[which] == outer.scales[which]
        && plan.aspect() == outer.aspect()
        && (&own.label, &own.categories, own.dates)
            == (&other.label, &other.categories, other.dates)
}
