//! `second`: the curves of bifurcations in two parameters, and what is stable between them.

use limiar_ode::cycle::CycleDiagram;
use limiar_stability::{CurvePoint, Curves, Scan};
use limiar_table::{Column, Row, Schema, columns, words};

use super::*;
use crate::stability::Caveat;

pub(super) const CUT_SHORT: &str = "the curves reached the limit of their work, so some may be missing: give a smaller `box` or narrower ranges";

/// A region must hold all of a span but this share at each end, where the curves are only drawn.
const RIM: f64 = 0.1;

/// The second parameter.
pub struct Second {
    /// Its range.
    pub scan: Scan,
    /// Its column.
    pub parameter: Column,
}

impl Bifurcations {
    pub(super) fn curve_tables(&self, second: &Second) -> [Schema; 3] {
        let period = self.is_map().then_some(PERIOD);
        let place = columns![&self.parameter, &second.parameter, ..&self.states];
        let all = columns![
            CURVE,
            TYPE,
            ..&place,
            FREQUENCY,
            BORDERS_STABILITY,
            ..period
        ];
        [
            Schema::new(CURVES_TABLE, all),
            Schema::new(SPECIAL_TABLE, columns![CURVE, TYPE, ..&place, FREQUENCY]),
            Schema::new(
                PLANE_TABLE,
                columns![&second.parameter, FROM, TO, ATTRACTORS],
            ),
        ]
    }

    /// What is stable in each patch, if the diagrams through it agree and have no border inside it.
    fn patches(&self, second: &Second, parameters: &[f64], found: &Curves) -> Vec<Option<String>> {
        let count = found.spans.iter().map(|span| span.patch + 1).max();
        let mut names: Vec<Option<String>> = vec![None; count.unwrap_or(0)];
        let mut parameters = parameters.to_vec();
        for (level, diagram) in &found.diagrams {
            parameters[second.scan.parameter] = *level;
            let regions = self.regions(&parameters, diagram, &CycleDiagram::default());
            for span in (found.spans.iter()).filter(|span| span.level == *level && span.is_wide) {
                let rim =
                    (RIM * (span.to - span.from)).min(0.01 * RIM * (self.scan.to - self.scan.from));
                let mut inside = (regions.iter())
                    .filter(|own| own.to > span.from + rim && own.from < span.to - rim);
                let name = names[span.patch].get_or_insert_with(|| {
                    inside
                        .clone()
                        .next()
                        .map_or(UNKNOWN.into(), |own| own.attractors.clone())
                });
                if inside.any(|own| own.attractors != *name) {
                    *name = UNKNOWN.into();
                }
            }
        }
        names
    }

    /// Writes the rows, and gives what should be said of them.
    pub(super) fn write_curves(
        &self,
        second: &Second,
        batch: &mut Batch<'_>,
        point: usize,
        found: &Curves,
    ) -> Vec<Caveat> {
        (batch.summary(point).set(CURVES, found.curves.len()))
            .set(SPECIAL_POINTS, found.special.len());
        let place = |row: &mut Row<'_>, curve: usize, kind: &str, at: &CurvePoint| {
            row.set(CURVE, curve + 1)
                .set(TYPE, kind)
                .number(&self.parameter, at.parameters[0])
                .number(&second.parameter, at.parameters[1])
                .numbers(&self.states, &at.state)
                .set(FREQUENCY, at.frequency);
        };
        for (number, curve) in found.curves.iter().enumerate() {
            for at in &curve.points {
                let mut row = batch.row(CURVES_TABLE, point);
                place(&mut row, number, curve.kind.name(), at);
                row.set(BORDERS_STABILITY, at.borders_stability);
                if self.is_map() {
                    row.set(PERIOD, curve.period);
                }
            }
        }
        for special in &found.special {
            place(
                &mut batch.row(SPECIAL_TABLE, point),
                special.curve,
                special.kind.name(),
                &special.point,
            );
        }
        let names = self.patches(second, &batch.points()[point], found);
        for span in &found.spans {
            // What is too narrow to ask about is too narrow to matter.
            if span.is_wide || names[span.patch].is_some() {
                (batch
                    .row(PLANE_TABLE, point)
                    .number(&second.parameter, span.level))
                .set(FROM, span.from)
                .set(TO, span.to)
                .set(ATTRACTORS, names[span.patch].as_deref().unwrap_or(UNKNOWN));
            }
        }
        let lost = found.lost.iter().map(|(kind, at)| {
            let [x, y] = at.map(|value| words::digits(value, 7));
            Caveat {
                general: "a curve could not be followed to its end",
                exact: format!(
                    "a curve of {}s could not be followed beyond {} = {x}, {} = {y}: the equations may have a kink or be degenerate there",
                    in_words(kind.name()),
                    self.parameter.name,
                    second.parameter.name
                ),
            }
        });
        let is_open = (found.spans.iter()).any(|span| {
            span.is_wide
                && names[span.patch]
                    .as_deref()
                    .is_none_or(|name| name == UNKNOWN)
        });
        let open = "in a part of the plane, what is stable is `unknown`: a diagram there is incomplete, or changes where no curve runs";
        lost.chain(is_open.then(|| Caveat::plain(open))).collect()
    }
}
