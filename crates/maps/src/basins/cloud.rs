//! A set of states, and whether another state is near it.

use std::collections::{HashMap, HashSet};

/// The states that index a cloud. Each one more triples the cells around a point.
const INDEXED: usize = 3;

/// The states within `reach` of some points, in every coordinate.
pub struct Cloud {
    reach: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    /// The coordinates in which the points are most spread.
    axes: Vec<usize>,
    cells: HashMap<[i64; INDEXED], Vec<f64>>,
}

/// The least and greatest value of each of the first `states` coordinates.
pub fn bounds(points: &[&[f64]], states: usize) -> Vec<(f64, f64)> {
    let range = |i: usize| {
        let widen = |(low, high): (f64, f64), x: &&[f64]| (low.min(x[i]), high.max(x[i]));
        points
            .iter()
            .fold((f64::INFINITY, f64::NEG_INFINITY), widen)
    };
    (0..states).map(range).collect()
}

impl Cloud {
    pub fn new(points: &[&[f64]], reach: Vec<f64>) -> Self {
        let (n, tight) = (reach.len(), bounds(points, reach.len()));
        let spread = |i: usize| (tight[i].1 - tight[i].0) / reach[i];
        let mut axes = Vec::from_iter(0..n);
        axes.sort_by(|&a, &b| spread(b).total_cmp(&spread(a)));
        axes.truncate(INDEXED);
        let mut cloud = Self {
            bounds: (tight.iter().zip(&reach))
                .map(|(b, r)| (b.0 - r, b.1 + r))
                .collect(),
            reach,
            axes,
            cells: HashMap::new(),
        };
        // Points much closer than the reach add nothing but work.
        let mut taken = HashSet::new();
        for point in points {
            let fine =
                (0..n).map(|i| (4.0 * (point[i] - cloud.bounds[i].0) / cloud.reach[i]) as i64);
            if taken.insert(Vec::from_iter(fine)) {
                let cell = cloud.cell(point);
                cloud.cells.entry(cell).or_default().extend(&point[..n]);
            }
        }
        cloud
    }

    fn cell(&self, point: &[f64]) -> [i64; INDEXED] {
        let index = |&i: &usize| ((point[i] - self.bounds[i].0) / self.reach[i]) as i64;
        std::array::from_fn(|k| self.axes.get(k).map_or(0, index))
    }

    /// The number of cells, each as wide as the reach, that hold a point.
    pub fn cells(&self) -> usize {
        self.cells.len()
    }

    pub fn holds(&self, state: &[f64]) -> bool {
        if !(self.bounds.iter().zip(state)).all(|((low, high), x)| low <= x && x <= high) {
            return false;
        }
        let is_near =
            |point: &[f64]| (0..point.len()).all(|i| (point[i] - state[i]).abs() <= self.reach[i]);
        let own = self.cell(state);
        (0..3usize.pow(self.axes.len() as u32)).any(|turn| {
            let shift = |k: usize| [0, 1, -1][turn / 3usize.pow(k as u32) % 3];
            let points = self
                .cells
                .get(&std::array::from_fn(|k| own[k].saturating_add(shift(k))));
            points.is_some_and(|points| points.chunks(self.reach.len()).any(is_near))
        })
    }

    /// The share of some states that it holds.
    pub fn share(&self, states: &[&[f64]]) -> f64 {
        states.iter().filter(|state| self.holds(state)).count() as f64 / states.len() as f64
    }
}
