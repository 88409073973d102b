//! Heat maps of long arrays of states over time.

use limiar_analysis::columns::T;
use limiar_analysis::kinds::trajectory::TRAJECTORY_TABLE;
use limiar_plot::{Axis, Figure, Heatmap, Label, Panel};
use limiar_table::{Column, Table};

use crate::figures::{self, FigureSet};
use crate::results::{Chain, Results};

/// With more panels than this, the totals have to do.
const PANELS: usize = 9;

/// Adds a map for each long chain of each point, if there is room for all of them.
pub fn add(results: &Results<'_>, set: &mut FigureSet) -> Option<()> {
    let table = results.table(TRAJECTORY_TABLE)?;
    let points = figures::points(results, table, PANELS + 1);
    let mut maps = Vec::new();
    for point in &points {
        let model = &results.scenario(table, point.rows[0]).model;
        let is_state = |name: &String| model.state(name).is_some();
        let arrays = model.arrays().iter().filter(|array| results.is_long(array));
        let chains = arrays.flat_map(Chain::all);
        let chains = chains.filter(|chain| chain.members.len() > 1 && chain.names().all(is_state));
        maps.extend(chains.map(|chain| (chain, point)));
    }
    (maps.len() <= PANELS && points.len() <= PANELS).then_some(())?;
    let each = maps.iter().map(|(chain, point)| {
        let time = figures::time_axis(results, table, &point.rows);
        let kept = chain.array.subscripts[chain.members[0]].iter().enumerate();
        let kept = kept.filter(|(index, _)| !chain.summed.contains(index));
        let parts = kept
            .map(|(_, name)| Label::from(name))
            .chain([point.label.clone()]);
        let title = parts
            .filter(|part| !part.is_empty())
            .reduce(|a, b| a + ", " + b);
        panel(chain, time, table, &point.rows).title(title.unwrap_or_default())
    });
    let mut figure = Figure::new(each);
    figure.columns = (points.len() == 1 && maps.len() <= 4).then_some(1);
    set.add("members", figure);
    Some(())
}

fn panel(chain: &Chain<'_>, time: Axis, table: &Table, rows: &[usize]) -> Panel {
    let name = |&member: &usize| {
        let own = &chain.array.subscripts[member];
        Vec::from_iter(chain.summed.iter().map(|&index| &*own[index])).join(", ")
    };
    let names = Vec::from_iter(chain.members.iter().map(name));
    let numbers: Option<Vec<f64>> = names.iter().map(|name| name.parse().ok()).collect();
    let mut up = match numbers {
        Some(_) => Axis::default().integer(),
        None => Axis::categories(&names),
    };
    let indices = chain
        .summed
        .iter()
        .map(|&index| Label::symbol(&chain.array.indices[index]));
    up.label = indices.reduce(|a, b| a + ", " + b).unwrap_or_default();
    let places = numbers.unwrap_or_else(|| (0..names.len()).map(|nth| nth as f64).collect());
    let values = Vec::from_iter(chain.names().flat_map(|name| table.pick(name, rows)));
    let scale = figures::axis(&Column::of(&chain.array.name, &chain.array.caption)).shared();
    Panel::new(time, up).with(Heatmap::new(table.pick(T, rows), places, values).scale(scale))
}
