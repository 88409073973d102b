//! Whole runs of a map, with its rules.

mod diagnose;
mod kernel;
mod run;

use limiar_model::course::{Course, Point, Simulator, Watch};
use limiar_model::{Block, LANES, Lane, Model, Scratch};
use limiar_simulate::{Core, Time};

use kernel::Kernel;
use run::Run;

/// The steps after which a block looks for lanes that have failed.
const LONGEST_STRETCH: f64 = 4096.0;

/// A map and its rules, compiled to run many points in lanes.
///
/// A step goes from t to t + 1: the equations read the old states and the old t, then the rules
/// that are due apply in their order, and then held values are read. A rule with only `when` is due
/// after every step. Times and intervals must be whole numbers.
///
/// A mean is over the steps that follow the transient, after their rules. So are the extremes,
/// which also see the values before each rule, and the start if there is no transient. A state
/// nearer to 0 than [`f64::MIN_POSITIVE`] becomes 0.
///
/// ```
/// use limiar_maps::Map;
/// use limiar_model::Model;
/// use limiar_model::course::{Point, Simulator, Watch};
///
/// let model = Model::builtin("ricker")?;
/// let values = model.values(&[("r", 2.2)]).unwrap();
/// let map = Map::new(&model, Watch::default().statistics());
/// let course = map.run_one(Point::new(&values, 1000.0).transient(500.0));
/// assert!((course.min[0] - 0.497059).abs() < 1e-6);
/// # Ok::<(), limiar_model::document::Problems>(())
/// ```
#[derive(Debug)]
pub struct Map {
    core: Core,
    kernel: Kernel,
}

impl Map {
    /// Compiles a map to keep what `watch` asks for.
    pub fn new(model: &Model, watch: Watch) -> Self {
        let core = Core::new(model, Time::Steps, watch);
        let kernel = Kernel::new(&core);
        Self { core, kernel }
    }

    /// The number of operations in one step: a measure of its cost.
    pub fn operations(&self) -> usize {
        self.kernel.step.operations()
    }

    /// Steps a block's lanes together, and pauses whenever one of them has something to note.
    fn drive(&self, runs: &mut [Run], block: &mut Block, scratch: &mut Scratch) {
        self.kernel.prepare.run(block);
        if !self.core.rules().is_empty() {
            self.kernel.open.run(block);
        }
        let mut taken = 0.0;
        loop {
            let mut pause = f64::INFINITY;
            for (index, run) in runs.iter_mut().enumerate().filter(|(_, run)| !run.is_over) {
                let lane = &mut Lane { block, index };
                if run.pause <= taken || run.has_news(self, lane, taken) {
                    run.attend(self, lane, scratch, taken);
                }
                pause = pause.min(run.pause);
            }
            if pause == f64::INFINITY {
                return;
            }
            let stretch = match self.core.watch.events && !self.core.rules().is_empty() {
                true => 1.0,
                false => (pause - taken).min(LONGEST_STRETCH),
            };
            (0..stretch as usize).for_each(|_| self.kernel.step.run(block));
            taken += stretch;
        }
    }
}

impl Simulator for Map {
    fn run(&self, points: &[Point]) -> Vec<Course> {
        let (mut block, mut scratch) = (Block::new(self.kernel.rows), Scratch::default());
        let (mut courses, mut values) = (Vec::with_capacity(points.len()), Vec::new());
        for points in points.chunks(LANES) {
            block.set_lanes(points.len());
            for row in 0..self.core.rows.count {
                block.row_mut(row).fill(0.0);
            }
            let load = |(index, point)| {
                let block = &mut block;
                Run::open(
                    self,
                    point,
                    &mut Lane { block, index },
                    &mut scratch,
                    &mut values,
                )
            };
            let mut runs: Vec<Run> = points.iter().enumerate().map(load).collect();
            self.drive(&mut runs, &mut block, &mut scratch);
            courses.extend(runs.into_iter().map(|run| run.log.course));
        }
        courses
    }
}
