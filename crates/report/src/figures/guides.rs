//! What helps to read a panel: thresholds as lines, and events as ticks.

use limiar_analysis::columns::{SUMMARY, T};
use limiar_analysis::kinds::trajectory::{EVENTS_TABLE, RULE};
use limiar_model::expr::{self, Form, Operator};
use limiar_model::{Model, Symbol, Tape};
use limiar_plot::{Label, Panel, Reference, Rug};
use limiar_table::Column;

use super::labels;
use super::slices::slices;
use super::view::View;

/// The most rules that get a strip of ticks.
const RUGS: usize = 4;

pub(super) fn add(view: &View<'_>, ys: &[&Column], rows: &[usize], panel: &mut Panel) {
    let (names, chart) = (view.results.keys(), view.chart);
    let is_detail = view.table.schema.name != SUMMARY && !view.is_swept && chart.z.is_empty();
    if panel.is_empty() || !(is_detail || chart.x_lines.len() + chart.y_lines.len() > 0) {
        return;
    }
    let points = view.table.groups(rows.iter().copied(), &names);
    let points = Vec::from_iter(points.iter().map(|rows| rows[0]));
    let model = &view.results.scenario(view.table, points[0]).model;
    let (mut across, mut up) = (chart.x_lines.clone(), chart.y_lines.clone());
    if is_detail && !model.is_lattice() && view.table.column(T).is_some() {
        across.extend(thresholds(model, &view.x.name));
        up.extend(ys.iter().flat_map(|y| thresholds(model, &y.name)));
    }
    for (mut names, line) in [
        (across, Reference::vertical as fn(f64) -> Reference),
        (up, Reference::horizontal),
    ] {
        names.sort();
        names.dedup();
        for name in names {
            // A line that differs from point to point belongs to none of them.
            let ends = [
                points[0],
                points[points.len() / 2],
                points[points.len() - 1],
            ];
            let levels = ends.map(|row| level(view, row, &name));
            if let Some((at, label)) = levels[0]
                .clone()
                .filter(|_| levels.iter().all(|level| *level == levels[0]))
            {
                panel.push(line(at).label(label));
            }
        }
    }
    if *view.x == T
        && is_detail
        && let [point] = points[..]
        && let Some((events, own)) = view.results.at(EVENTS_TABLE, view.table, point)
    {
        for rule in slices(events, own, &[RULE], RUGS) {
            let label = match events.text(RULE, rule.rows[0]) {
                Some("treat") => "treatments".into(),
                _ => rule.label + " events",
            };
            panel.push(Rug::new(events.pick(T, &rule.rows)).label(label));
        }
    }
}

/// What the model's rules compare `state` with: names, and numbers as text.
fn thresholds(model: &Model, state: &str) -> Vec<String> {
    use Operator::{Greater, GreaterEqual, Less, LessEqual};
    let rules = model.document().entries_of("rules").iter();
    let conditions = rules.filter_map(|rule| expr::parse(rule.item.table()?.text("when")?).ok());
    let threshold = |condition: expr::Expr| {
        let Form::Infix(Greater | GreaterEqual | Less | LessEqual, a, b) = condition.form else {
            return None;
        };
        let is_state = |form: &Form| matches!(form, Form::Name(name) if name == state);
        match if is_state(&a.form) {
            b.form
        } else {
            is_state(&b.form).then_some(a.form)?
        } {
            Form::Name(name) => Some(name),
            Form::Number(value) => Some(value.to_string()),
            _ => None,
        }
    };
    conditions
        .filter_map(threshold)
        .filter(|_| model.state(state).is_some())
        .collect()
}

/// The value at a row's point of a number, a parameter or a definition made of parameters.
fn level(view: &View<'_>, row: usize, name: &str) -> Option<(f64, Label)> {
    let model = &view.results.scenario(view.table, row).model;
    let values = view.results.parameters(view.table, row);
    let (value, caption) = match (model.parameter(name), model.definition(name)) {
        (Some(index), _) => (values[index], &model.parameters()[index].caption),
        (_, Some(definition)) => {
            let is_constant = model
                .symbols_of(&[definition.value])
                .iter()
                .all(|symbol| matches!(symbol, Symbol::Parameter(_)));
            let tape = is_constant.then(|| Tape::new(model.graph(), &[definition.value]))?;
            (
                tape.values(&model.inputs(&[], &values, 0.0))[0],
                &definition.caption,
            )
        }
        _ => return Some((name.parse().ok()?, Label::default())),
    };
    Some((value, labels::symbol(&Column::of(name, caption))))
}
