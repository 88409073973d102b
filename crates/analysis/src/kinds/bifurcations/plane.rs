//! The stability regions over the parameter and a swept one, filled in between the swept values.
//!
//! Only what was found is joined up. A border runs from one swept value to the next if both have
//! it, and a place in between is filled if both agree on it. The rest stays open.

use std::collections::BTreeMap;

use limiar_table::{Column, Table};

use super::{ATTRACTORS, ENDS_IN, FROM, NOTHING, TO};

/// The cells along each side of the map.
const CELLS: usize = 500;
/// Where two swept values differ in their regions, borders that are further apart than this share
/// of the range may well be different curves.
const REACH: f64 = 0.2;

/// The regions at one swept value.
struct Cut<'a> {
    value: f64,
    /// What is stable in each.
    regions: Vec<&'a str>,
    /// The place and the bifurcation between each region and the next.
    borders: Vec<(f64, Option<&'a str>)>,
}

impl<'a> Cut<'a> {
    /// The type of border `k`, and how many of each attractor it adds. Both stay the same along a
    /// curve, whatever else is stable beside it.
    fn effect(&self, k: usize) -> (Option<&'a str>, BTreeMap<&'a str, i64>) {
        let mut gains = BTreeMap::new();
        for (region, sign) in [(self.regions[k], -1), (self.regions[k + 1], 1)] {
            for attractor in region.split(" or ").filter(|&name| name != NOTHING) {
                let (count, name) = attractor.split_once(" × ").unwrap_or(("1", attractor));
                *gains.entry(name).or_default() += sign * count.parse().unwrap_or(1);
            }
        }
        gains.retain(|_, gain| *gain != 0);
        (self.borders[k].1, gains)
    }

    /// The nearest border of `other` with the effect of border `k`.
    fn nearest(&self, k: usize, other: &Self) -> Option<usize> {
        let (effect, gap) = (self.effect(k), |j: usize| {
            (other.borders[j].0 - self.borders[k].0).abs()
        });
        let alike = (0..other.borders.len()).filter(|&j| other.effect(j) == effect);
        alike.min_by(|&a, &b| gap(a).total_cmp(&gap(b)))
    }

    /// For each border, the one that continues it in `other`.
    fn partners(&self, other: &Self, width: f64) -> Vec<Option<usize>> {
        let is_alike = self.regions == other.regions;
        let partner = |k: usize| match is_alike {
            true => (self.borders[k].1 == other.borders[k].1).then_some(k),
            false => self.nearest(k, other).filter(|&j| {
                let gap = (other.borders[j].0 - self.borders[k].0).abs();
                gap < REACH * width && other.nearest(j, self) == Some(k)
            }),
        };
        (0..self.borders.len()).map(partner).collect()
    }

    /// The attractors along `xs`, once the borders have moved a share of the way to their partners.
    fn towards(
        &self,
        other: &Self,
        partners: &[Option<usize>],
        share: f64,
        xs: &[f64],
    ) -> Vec<&'a str> {
        let moved = |(&(own, _), partner): (&(f64, _), &Option<usize>)| {
            partner.map_or(own, |j| own + share * (other.borders[j].0 - own))
        };
        let ends = Vec::from_iter(self.borders.iter().zip(partners).map(moved));
        let region = |x: &f64| self.regions[ends.iter().filter(|&end| end < x).count()];
        xs.iter().map(region).collect()
    }
}

fn cuts<'a>(table: &'a Table, rows: &[usize], swept: &Column) -> Vec<Cut<'a>> {
    let cut = |rows: Vec<usize>| {
        let regions = rows.iter().map(|&row| table.text(ATTRACTORS, row));
        let border = |&row: &usize| Some((table.number(TO, row)?, table.text(ENDS_IN, row)));
        Some(Cut {
            value: table.number(&swept.name, rows[0])?,
            regions: regions.collect::<Option<_>>()?,
            borders: (rows[..rows.len() - 1].iter().map(border)).collect::<Option<_>>()?,
        })
    };
    let groups = table.groups(rows.iter().copied(), &[&swept.name]);
    let mut cuts = Vec::from_iter(groups.into_iter().filter_map(cut));
    cuts.sort_by(|a, b| a.value.total_cmp(&b.value));
    cuts
}

/// What is stable over the two parameters.
pub struct Plane<'a> {
    /// The ranges of the diagram's parameter and of the swept one.
    pub ranges: [(f64, f64); 2],
    /// The centres of the cells along each.
    pub centres: [Vec<f64>; 2],
    /// The attractors in each cell, with the diagram's parameter changing fastest. Nothing where the
    /// swept values on either side disagree.
    pub cells: Vec<Option<&'a str>>,
    cuts: Vec<Cut<'a>>,
}

impl<'a> Plane<'a> {
    /// From some rows of the table of regions, if they have two swept values or more.
    pub fn new(table: &'a Table, rows: &[usize], swept: &Column) -> Option<Self> {
        let cuts = Some(cuts(table, rows, swept)).filter(|cuts| cuts.len() > 1)?;
        let (from, to) = (
            table.number(FROM, rows[0])?,
            table.number(TO, *rows.last()?)?,
        );
        let centre = |k: usize| from + (to - from) * (k as f64 + 0.5) / CELLS as f64;
        let xs: Vec<f64> = (0..CELLS).map(centre).collect();
        let (mut ys, mut cells) = (Vec::new(), Vec::new());
        let parts = CELLS.div_ceil(cuts.len());
        for (low, high) in cuts.iter().zip(&cuts[1..]) {
            let (up, down) = (low.partners(high, to - from), high.partners(low, to - from));
            for share in (0..parts).map(|part| (part as f64 + 0.5) / parts as f64) {
                ys.push(low.value + share * (high.value - low.value));
                let below = low.towards(high, &up, share, &xs).into_iter();
                let both = below.zip(high.towards(low, &down, 1.0 - share, &xs));
                cells.extend(both.map(|(below, above)| (below == above).then_some(below)));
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

    /// The curves of one type of bifurcation, as the points at which it was found. One that has no
    /// partner at either neighbouring value is a curve of a single point.
    pub fn borders(&self, kind: &str) -> Vec<Vec<(f64, f64)>> {
        let width = self.ranges[0].1 - self.ranges[0].0;
        let (mut curves, mut earlier) = (Vec::<Vec<(f64, f64)>>::new(), Vec::new());
        for (at, cut) in self.cuts.iter().enumerate() {
            let partners = at
                .checked_sub(1)
                .map(|before| cut.partners(&self.cuts[before], width));
            let mut places = vec![0; cut.borders.len()];
            for (k, &(x, _)) in
                (cut.borders.iter().enumerate()).filter(|border| border.1.1 == Some(kind))
            {
                let partner = partners.as_ref().and_then(|partners| partners[k]);
                places[k] = partner.map_or(curves.len(), |j| earlier[j]);
                curves.resize(curves.len().max(places[k] + 1), Vec::new());
                curves[places[k]].push((x, cut.value));
            }
            earlier = places;
        }
        curves
    }
}
