//! The stability regions over the parameter and a swept one, filled in between the swept values.

use limiar_table::{Column, Table};

use super::{ATTRACTORS, ENDS_IN, FROM, TO};

/// The cells along each side of the map.
const CELLS: usize = 500;

/// The regions at one swept value.
struct Cut<'a> {
    value: f64,
    from: f64,
    /// Where each ends, what is stable in it, and the bifurcation at its end.
    regions: Vec<(f64, &'a str, Option<&'a str>)>,
    /// How fast each end moves with the swept value, going by a neighbouring cut that has it too.
    slopes: Vec<f64>,
}

impl<'a> Cut<'a> {
    /// The end of the region of `other` that continues region `k`: that of the same type of
    /// bifurcation between the same attractors, and the nearest such.
    fn matched(&self, k: usize, other: &Self) -> Option<f64> {
        let sides = |cut: &Cut<'a>, k: usize| {
            let (_, before, kind) = cut.regions[k];
            (before, kind, cut.regions.get(k + 1).map(|next| next.1))
        };
        let ends = (0..other.regions.len())
            .filter(|&j| sides(other, j) == sides(self, k))
            .map(|j| other.regions[j].0);
        let gap = |end: &f64| (end - self.regions[k].0).abs();
        ends.min_by(|a, b| gap(a).total_cmp(&gap(b)))
    }

    /// Where the end of region `k` lies in `other`. If the regions beyond it have left through an end
    /// of the range, the border keeps its course until it leaves too.
    fn continued(&self, k: usize, other: &Self) -> Option<f64> {
        let ahead = self.regions[k].0 + self.slopes[k] * (other.value - self.value);
        let (count, kept) = (self.regions.len(), other.regions.len());
        let (lost, last) = (count.saturating_sub(kept), other.regions[kept - 1]);
        let high = ((kept..count).contains(&(k + 1)) && last.1 == self.regions[kept - 1].1)
            .then_some(last.0);
        let low = (k < lost && other.regions[0].1 == self.regions[lost].1).then_some(self.from);
        self.matched(k, other)
            .or(high.map(|end| ahead.max(end)))
            .or(low.map(|end| ahead.min(end)))
    }

    /// Whether it has more regions than `other`, and every border goes on there.
    fn leads(&self, other: &Self) -> bool {
        let borders = self.regions.len() - 1;
        borders >= other.regions.len() && (0..borders).all(|k| self.continued(k, other).is_some())
    }

    /// The attractors along `xs`, a share of the way to another cut.
    fn towards(&self, other: &Self, share: f64, xs: &[f64]) -> Vec<&'a str> {
        let end = |k: usize| {
            let own = self.regions[k].0;
            self.continued(k, other)
                .map_or(own, |theirs| own + share * (theirs - own))
        };
        let ends: Vec<f64> = (0..self.regions.len()).map(end).collect();
        let region = |x: &f64| {
            ends.iter()
                .position(|end| x <= end)
                .unwrap_or(ends.len() - 1)
        };
        xs.iter().map(|x| self.regions[region(x)].1).collect()
    }
}

fn cuts<'a>(table: &'a Table, rows: &[usize], swept: &Column) -> Vec<Cut<'a>> {
    let region = |&row: &usize| {
        let (to, attractors) = (table.number(TO, row)?, table.text(ATTRACTORS, row)?);
        Some((to, attractors, table.text(ENDS_IN, row)))
    };
    let cut = |rows: Vec<usize>| {
        let regions: Vec<_> = rows.iter().map(region).collect::<Option<_>>()?;
        Some(Cut {
            value: table.number(&swept.name, rows[0])?,
            from: table.number(FROM, rows[0])?,
            slopes: Vec::new(),
            regions,
        })
    };
    let mut cuts: Vec<Cut> = table
        .groups(rows.iter().copied(), &[&swept.name])
        .into_iter()
        .filter_map(cut)
        .collect();
    cuts.sort_by(|a, b| a.value.total_cmp(&b.value));
    for at in 0..cuts.len() {
        let (cut, beside) = (
            &cuts[at],
            [at.wrapping_sub(1), at + 1].map(|at| cuts.get(at)),
        );
        let slope = |k: usize| {
            let towards = |other: &&Cut<'a>| {
                Some((cut.matched(k, other)? - cut.regions[k].0) / (other.value - cut.value))
            };
            beside.iter().flatten().find_map(towards).unwrap_or(0.0)
        };
        cuts[at].slopes = (0..cut.regions.len()).map(slope).collect();
    }
    cuts
}

/// What is stable over the two parameters.
pub struct Plane<'a> {
    /// The ranges of the diagram's parameter and of the swept one.
    pub ranges: [(f64, f64); 2],
    /// The centres of the cells along each.
    pub centres: [Vec<f64>; 2],
    /// The attractors in each cell, with the diagram's parameter changing fastest.
    pub cells: Vec<&'a str>,
    cuts: Vec<Cut<'a>>,
}

impl<'a> Plane<'a> {
    /// From some rows of the table of regions, if they have two swept values or more.
    pub fn new(table: &'a Table, rows: &[usize], swept: &Column) -> Option<Self> {
        let cuts = Some(cuts(table, rows, swept)).filter(|cuts| cuts.len() > 1)?;
        let (from, to) = (table.number(FROM, rows[0])?, cuts[0].regions.last()?.0);
        let centre = |k: usize| from + (to - from) * (k as f64 + 0.5) / CELLS as f64;
        let xs: Vec<f64> = (0..CELLS).map(centre).collect();
        let (mut ys, mut cells) = (Vec::new(), Vec::new());
        let parts = CELLS.div_ceil(cuts.len());
        for (low, high) in cuts.iter().zip(&cuts[1..]) {
            for share in (0..parts).map(|part| (part as f64 + 0.5) / parts as f64) {
                ys.push(low.value + share * (high.value - low.value));
                cells.extend(match (share < 0.5 || low.leads(high)) && !high.leads(low) {
                    true => low.towards(high, share, &xs),
                    false => high.towards(low, 1.0 - share, &xs),
                });
            }
        }
        let ranges = [(from, to), (cuts[0].value, cuts[cuts.len() - 1].value)];
        Some(Self {
            ranges,
            centres: [xs, ys],
            cells,
            cuts,
        })
    }

    /// The curve of one type of bifurcation, joined from cut to cut.
    pub fn border(&self, kind: &str) -> Option<(Vec<f64>, Vec<f64>)> {
        let mut curves: Vec<Vec<(f64, f64)>> = Vec::new();
        for pair in self.cuts.windows(2) {
            let is_backward = pair[1].leads(&pair[0]);
            let (known, other) = if is_backward {
                (&pair[1], &pair[0])
            } else {
                (&pair[0], &pair[1])
            };
            for (k, region) in known
                .regions
                .iter()
                .enumerate()
                .filter(|region| region.1.2 == Some(kind))
            {
                let Some(next) = known.continued(k, other) else {
                    continue;
                };
                let ends = ((region.0, known.value), (next, other.value));
                let (from, to) = if is_backward { (ends.1, ends.0) } else { ends };
                match curves.iter_mut().find(|curve| curve.last() == Some(&from)) {
                    Some(curve) => curve.push(to),
                    None => curves.push(vec![from, to]),
                }
            }
        }
        let points = curves
            .iter()
            .flat_map(|curve| curve.iter().copied().chain([(f64::NAN, f64::NAN)]));
        (!curves.is_empty()).then(|| points.unzip())
    }
}
