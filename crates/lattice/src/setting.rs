//! Numbers of a lattice that may be formulas of parameters, and their values at one point.

use limiar_model::document::{Item, Place, Problems};
use limiar_model::{Graph, Model, Node, Op, Scope, Symbol};

/// A formula of parameters, and where it is written.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub node: Node,
    pub place: Place,
}

/// Adds a file's formulas to a clone of the model's graph.
pub(crate) struct Reader<'a> {
    pub model: &'a Model,
    pub graph: Graph,
    pub problems: &'a mut Problems,
}

impl Reader<'_> {
    pub fn formula(&mut self, item: &Item, scope: Scope) -> Option<Setting> {
        let node = (self.model).formula(item, scope, &mut self.graph, self.problems)?;
        Some(Setting {
            node,
            place: item.place.clone(),
        })
    }

    pub fn setting(&mut self, item: Option<&Item>) -> Option<Setting> {
        self.formula(item?, Scope::Parameters)
    }

    /// Rows and columns, given as a pair or as one number for both.
    pub fn extent(&mut self, name: &str, item: Option<&Item>) -> Option<[Setting; 2]> {
        let item = item?;
        match item.list() {
            [side] => (self.setting(Some(side))).map(|side| [side.clone(), side]),
            [rows, cols] => {
                let (rows, cols) = (self.setting(Some(rows)), self.setting(Some(cols)));
                Some([rows?, cols?])
            }
            other => {
                self.problems
                    .add(
                        &item.place,
                        format!("`{name}` cannot have {} numbers", other.len()),
                    )
                    .hint("write [rows, columns], or one number for a square");
                None
            }
        }
    }
}

/// Turns parameters into constants. A run lasts long enough to pay for compiling its own tapes,
/// which are then rid of all that the parameters settle.
pub(crate) struct Binding<'a> {
    pub model: &'a Model,
    pub graph: Graph,
    /// A value for each parameter, or `None` to leave alone whatever depends on one.
    pub parameters: Option<&'a [f64]>,
    /// The values of `equilibrium(x)`, once they are known.
    pub equilibrium: Vec<f64>,
    pub problems: Problems,
}

impl Binding<'_> {
    pub fn bind_all(&mut self, nodes: &[Node]) -> Vec<Node> {
        let (model, parameters, equilibrium) = (self.model, self.parameters, &self.equilibrium);
        self.graph.rewrite(nodes, |graph, _, op| match op {
            Op::Input(input) => match model.symbol(input) {
                Symbol::Parameter(i) => Some(graph.constant(parameters?[i])),
                Symbol::Equilibrium(i) => Some(graph.constant(*equilibrium.get(i)?)),
                _ => None,
            },
            _ => None,
        })
    }

    pub fn bind(&mut self, node: Node) -> Node {
        self.bind_all(&[node])[0]
    }

    /// The model's inputs, with 0 for those that vary.
    pub fn inputs(&self, parameters: &[f64]) -> Vec<f64> {
        let mut inputs = self.model.inputs(&[], parameters, 0.0);
        let first = self.model.input(Symbol::Equilibrium(0));
        inputs[first..][..self.equilibrium.len()].copy_from_slice(&self.equilibrium);
        inputs
    }

    /// The value of a formula, if the parameters settle it.
    pub fn value(&mut self, node: Node) -> Option<f64> {
        let bound = self.bind(node);
        self.graph.value(bound)
    }

    /// The value of a setting, if it is known and `fits`.
    pub fn number(
        &mut self,
        name: &str,
        setting: &Setting,
        fits: impl Fn(f64) -> bool,
        wanted: &str,
    ) -> Option<f64> {
        let value = self.value(setting.node)?;
        if !fits(value) {
            self.problems
                .add(&setting.place, format!("`{name}` cannot be {value}"))
                .hint(format!("it must be {wanted}"));
        }
        fits(value).then_some(value)
    }

    pub fn extent(&mut self, name: &str, extent: &[Setting; 2]) -> Option<[usize; 2]> {
        let [rows, cols] = extent.each_ref().map(|side| {
            let fits = |side| whole(side).is_some_and(|side| side > 0);
            whole(self.number(name, side, fits, "a whole number, 1 or more")?)
        });
        Some([rows? as usize, cols? as usize])
    }
}

/// How far a count may be from a whole number, in proportion, through rounding: 0.3/0.1 is 3.
pub(crate) const ROUNDING: f64 = 1e-9;

/// The whole number, not negative, that `value` stands for.
pub(crate) fn whole(value: f64) -> Option<u64> {
    let nearest = value.round();
    (nearest >= 0.0 && (value - nearest).abs() <= ROUNDING * nearest).then_some(nearest as u64)
}
