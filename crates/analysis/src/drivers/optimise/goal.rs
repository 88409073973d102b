//! What a search is after: its costs, and by how much a point misses the constraints.

use limiar_model::document::Table as Settings;
use limiar_model::{Binary, Graph, Node, Op, Unary};
use limiar_table::Column;

use crate::drivers::Named;
use crate::drivers::vary::{self, is_condition};
use crate::formulas::{RowFormulas, RowTape};
use crate::setup::Setup;

/// A search would never hit an equality exactly, so it holds within this share of its target.
const EQUAL_WITHIN: f64 = 1e-4;

/// A column to make small or large.
pub struct Aim {
    /// A column of the summary.
    pub column: Column,
    /// 1 to minimise, −1 to maximise.
    pub sign: f64,
}

pub struct Goal {
    pub aims: Vec<Aim>,
    /// Each constraint as it was written.
    pub constraints: Vec<String>,
    /// The value of each aim, and then the violation of each constraint.
    pub tape: RowTape,
}

impl Goal {
    /// `keys` are those of the search.
    pub fn read(
        settings: &Settings,
        keys: &[Column],
        named: Named<'_>,
        setup: &mut Setup<'_>,
    ) -> Self {
        let summary = named.summary;
        let mut formulas = RowFormulas::new(summary, setup).around(named.over, setup);
        let columns = [summary, keys].concat();
        let (mut aims, mut constraints, mut nodes) = (Vec::<Aim>::new(), Vec::new(), Vec::new());
        for (key, sign) in [("minimise", 1.0), ("maximise", -1.0)] {
            for item in settings.list(key) {
                let Some(column) =
                    vary::column(item, &columns, named.of_runs, setup.problems).cloned()
                else {
                    continue;
                };
                if aims.iter().any(|aim| aim.column == column) {
                    let message = format!("`{}` is named twice", column.name);
                    let hint = "a trade-off needs two different columns";
                    setup.mistake(&item.place, message, hint);
                }
                nodes.extend(formulas.read(item, setup));
                aims.push(Aim { column, sign });
            }
        }
        for item in settings.list("subject_to") {
            let Some(condition) = formulas.read(item, setup) else {
                continue;
            };
            if !is_condition(item, &formulas.graph, condition, summary) {
                let message = "a constraint must be a comparison";
                setup.mistake(&item.place, message, "write it as in \"f_max <= 1.2\"");
            }
            nodes.push(violation(&mut formulas.graph, condition));
            constraints.extend(item.text().map(str::to_owned));
        }
        Self {
            aims,
            constraints,
            tape: formulas.compile(&nodes),
        }
    }
}

/// 0 where a condition holds. Elsewhere it is positive and, for a comparison, says how far off the
/// point is as a share of the limit, which leads the search toward the constraint.
fn violation(graph: &mut Graph, condition: Node) -> Node {
    let (zero, one) = (graph.constant(0.0), graph.constant(1.0));
    match graph.op(condition) {
        Op::Binary(join @ (Binary::And | Binary::Or), a, b) => {
            let (a, b) = (violation(graph, a), violation(graph, b));
            if join == Binary::And {
                return graph.add(a, b);
            }
            // One side that holds is enough, even if the other has no value.
            let least = graph.binary(Binary::Min, a, b);
            graph.select(condition, zero, least)
        }
        Op::Binary(relation @ (Binary::Less | Binary::LessEqual | Binary::Equal), a, b) => {
            let limit = graph
                .value(a)
                .or(graph.value(b))
                .filter(|&limit| limit != 0.0);
            let excess = graph.sub(a, b);
            let excess = graph.unary(Unary::Abs, excess);
            let excess = graph.scale(1.0 / limit.map_or(1.0, f64::abs), excess);
            let holds = if relation == Binary::Equal {
                let tolerance = graph.constant(EQUAL_WITHIN);
                graph.binary(Binary::LessEqual, excess, tolerance)
            } else {
                condition
            };
            let least = graph.constant(f64::EPSILON);
            let miss = graph.add(excess, least);
            graph.select(holds, zero, miss)
        }
        _ => graph.select(condition, zero, one),
    }
}
