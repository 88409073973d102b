//! Which sites a rule or a held value looks at, and which blocks act.

use std::ops::Range;

use limiar_model::document::{Item, Shape};
use limiar_simulate::Stream;

use crate::setting::{Binding, ROUNDING, Reader, Setting};
use crate::{Grid, SAMPLE_KEYS};

/// A `sample` as it is written.
#[derive(Clone, Debug)]
pub(crate) struct SampleSettings {
    share: Option<Setting>,
    block: Option<[Setting; 2]>,
    quorum: Option<Setting>,
}

/// A `sample` at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sample {
    share: f64,
    pub block: Option<[usize; 2]>,
    quorum: Option<f64>,
}

impl SampleSettings {
    pub fn read(reader: &mut Reader, item: &Item) -> Option<Self> {
        let mut item = item.clone();
        item.conform("sample", Shape::Table(SAMPLE_KEYS), reader.problems);
        let table = item.table()?;
        if let (Some(quorum), None) = (table.entry("quorum"), table.get("block")) {
            (reader.problems)
                .add(&quorum.place, "`quorum` needs `block`")
                .hint("add `block`, as large as the lattice for one decision everywhere");
        }
        Some(Self {
            share: reader.setting(table.get("share")),
            block: reader.extent("block", table.get("block")),
            quorum: reader.setting(table.get("quorum")),
        })
    }

    pub fn bind(&self, binding: &mut Binding) -> Sample {
        let mut share = |name, setting: &Option<Setting>| {
            let fits = |share| (0.0..=1.0 + ROUNDING).contains(&share);
            binding.number(name, setting.as_ref()?, fits, "a share from 0 to 1")
        };
        Sample {
            share: share("share", &self.share).unwrap_or(1.0),
            quorum: share("quorum", &self.quorum),
            block: (self.block.as_ref()).and_then(|block| binding.extent("block", block)),
        }
    }
}

impl Sample {
    /// Each block as the indices of its sites, row by row. Blocks at the edge may be smaller.
    fn blocks(
        &self,
        grid: Grid,
    ) -> impl Iterator<Item = impl Iterator<Item = Range<usize>> + Clone> {
        let [height, width] = self.block.unwrap_or([grid.rows, grid.cols]);
        let (height, width) = (height.min(grid.rows), width.min(grid.cols));
        (0..grid.rows).step_by(height).flat_map(move |top| {
            (0..grid.cols).step_by(width).map(move |left| {
                let right = (left + width).min(grid.cols);
                (top..(top + height).min(grid.rows))
                    .map(move |row| row * grid.cols + left..row * grid.cols + right)
            })
        })
    }

    fn drawn_of(&self, sites: usize) -> usize {
        ((self.share * sites as f64 * (1.0 + 1e-12)).round() as usize).min(sites)
    }

    /// How many of a block's drawn sites must agree. A block in which none is drawn never acts,
    /// unless the quorum is 0.
    fn needed_of(&self, drawn: usize) -> usize {
        match self.quorum {
            Some(0.0) => 0,
            Some(quorum) => ((quorum * drawn as f64 * (1.0 - ROUNDING)).ceil() as usize).max(1),
            None => 1,
        }
    }
}

/// Draws sites without replacement: each site has a random key, and the lowest keys of a block
/// are drawn. So a larger share adds sites to those of a smaller one.
#[derive(Debug, Default)]
pub(crate) struct Sampler {
    drawn: Vec<bool>,
    /// What `drawn` was made for. Held values with equal settings use it in turn.
    made_for: Option<(Stream, Sample)>,
    keys: Vec<u64>,
    ranked: Vec<u64>,
}

impl Sampler {
    fn draw(&mut self, sample: Sample, grid: Grid, stream: Stream) {
        if self.made_for.replace((stream, sample)) == Some((stream, sample)) {
            return;
        }
        self.drawn.resize(grid.sites(), false);
        for block in sample.blocks(grid) {
            let sites = block.clone().map(|row| row.len()).sum();
            let count = sample.drawn_of(sites);
            if count == 0 || count == sites {
                block.for_each(|row| self.drawn[row].fill(count > 0));
                continue;
            }
            self.keys.clear();
            for row in block.clone() {
                (self.keys).extend(row.map(|site| stream.rank(site)));
            }
            self.ranked.clone_from(&self.keys);
            let last = *self.ranked.select_nth_unstable(count - 1).1;
            for (site, &key) in block.flatten().zip(&self.keys) {
                self.drawn[site] = key <= last;
            }
        }
    }

    /// Sets `gate` to 1 at the sites that act, and to 0 elsewhere. With blocks, it must hold each
    /// site's condition beforehand.
    pub fn decide(&mut self, sample: Sample, grid: Grid, stream: Stream, gate: &mut [f64]) {
        self.draw(sample, grid, stream);
        if sample.block.is_none() {
            for (gate, &drawn) in gate.iter_mut().zip(&self.drawn) {
                *gate = f64::from(drawn);
            }
            return;
        }
        for block in sample.blocks(grid) {
            let (mut drawn, mut agreed) = (0, 0);
            for site in block.clone().flatten() {
                drawn += usize::from(self.drawn[site]);
                agreed += usize::from(self.drawn[site] & (gate[site] != 0.0));
            }
            let acts = f64::from(agreed >= sample.needed_of(drawn));
            block.for_each(|row| gate[row].fill(acts));
        }
    }
}
