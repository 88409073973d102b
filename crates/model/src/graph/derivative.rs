//! Symbolic derivatives, in forward mode: a choice picks among its branches' derivatives, so a
//! branch that is not taken cannot spoil the result. Comparisons and `floor` count as flat. A draw
//! keeps its luck, so a random count is flat too.

use super::{Binary, Graph, Law, Node, NodeValues, Op, Unary};

/// A derivative, or nothing where it is 0 by structure.
type Slope = Option<Node>;

impl Graph {
    /// ∂root/∂input.
    pub fn derivative(&mut self, root: Node, input: usize) -> Node {
        self.derivatives(&[root], input)[0]
    }

    /// ∂root/∂input for each root: a column of their Jacobian.
    pub fn derivatives(&mut self, roots: &[Node], input: usize) -> Vec<Node> {
        let one = self.constant(1.0);
        self.directional(roots, &[(input, one)])
    }

    /// The Jacobian row by row: element `i * inputs.len() + j` is ∂roots\[i\]/∂inputs\[j\].
    pub fn jacobian(&mut self, roots: &[Node], inputs: &[usize]) -> Vec<Node> {
        let columns: Vec<Vec<Node>> = inputs.iter().map(|&j| self.derivatives(roots, j)).collect();
        let row = |i: usize| columns.iter().map(move |column| column[i]);
        (0..roots.len()).flat_map(row).collect()
    }

    /// The derivative of each root along a direction, given as the speed of each input that moves.
    pub fn directional(&mut self, roots: &[Node], direction: &[(usize, Node)]) -> Vec<Node> {
        let zero = self.constant(0.0);
        let nodes = self.reachable(roots);
        let mut slopes: NodeValues<Slope> = NodeValues::new(&nodes, None);
        for &node in &nodes {
            let slope = |of: Node| slopes[of];
            let found = match self.op(node) {
                Op::Constant(_) => None,
                Op::Input(index) => direction.iter().find(|d| d.0 == index).map(|d| d.1),
                Op::Unary(f, a) => slope(a).and_then(|da| self.unary_slope(f, node, a, da)),
                Op::Binary(f, a, b) => self.binary_slope(f, node, [a, b], [slope(a), slope(b)]),
                Op::Select(c, a, b) => {
                    Some(self.select(c, slope(a).unwrap_or(zero), slope(b).unwrap_or(zero)))
                }
                Op::Draw(law, luck, a, b) => {
                    self.draw_slope(law, node, [luck, a], [slope(a), slope(b)])
                }
            };
            slopes[node] = found.filter(|&d| self.value(d) != Some(0.0));
        }
        roots
            .iter()
            .map(|&root| slopes[root].unwrap_or(zero))
            .collect()
    }

    fn unary_slope(&mut self, f: Unary, value: Node, a: Node, da: Node) -> Slope {
        let [zero, half, one] = [0.0, 0.5, 1.0].map(|x| self.constant(x));
        let factor = match f {
            Unary::Floor | Unary::Not => return None,
            Unary::Neg => return Some(self.neg(da)),
            Unary::Abs => {
                let (below, falling) = (self.binary(Binary::Less, a, zero), self.neg(da));
                return Some(self.select(below, falling, da));
            }
            Unary::Sqrt | Unary::Log | Unary::Log10 | Unary::Asin | Unary::Acos => {
                let factor = match f {
                    Unary::Sqrt => self.div(half, value),
                    Unary::Log => self.div(one, a),
                    Unary::Log10 => {
                        let scale = self.constant(std::f64::consts::LOG10_E);
                        self.div(scale, a)
                    }
                    _ => {
                        let (less, more) = (self.sub(one, a), self.add(one, a));
                        let square = self.mul(less, more);
                        let side = self.unary(Unary::Sqrt, square);
                        let sign = self.constant(if f == Unary::Asin { 1.0 } else { -1.0 });
                        self.div(sign, side)
                    }
                };
                return Some(self.binary(Binary::Chain, da, factor));
            }
            Unary::Log1p => {
                let shifted = self.add(one, a);
                return Some(self.div(da, shifted));
            }
            Unary::Atan => {
                let square = self.mul(a, a);
                let below = self.add(one, square);
                self.div(one, below)
            }
            Unary::SineExcess => {
                let share = self.binary(Binary::Max, a, zero);
                let share = self.binary(Binary::Min, share, one);
                let root = self.unary(Unary::Sqrt, share);
                let angle = self.unary(Unary::Asin, root);
                self.scale(std::f64::consts::FRAC_2_PI, angle)
            }
            Unary::Sinh => self.unary(Unary::Cosh, a),
            Unary::Cosh => self.unary(Unary::Sinh, a),
            Unary::Lgamma => self.binary(Binary::Polygamma, zero, a),
            Unary::Exp => value,
            Unary::Expm1 => self.unary(Unary::Exp, a),
            Unary::Sin => self.unary(Unary::Cos, a),
            Unary::Cos => {
                let sine = self.unary(Unary::Sin, a);
                self.neg(sine)
            }
            Unary::Tan | Unary::Tanh => {
                let square = self.mul(value, value);
                let sign = if f == Unary::Tan {
                    Binary::Add
                } else {
                    Binary::Sub
                };
                self.binary(sign, one, square)
            }
        };
        Some(self.mul(da, factor))
    }

    fn binary_slope(&mut self, f: Binary, value: Node, of: [Node; 2], slopes: [Slope; 2]) -> Slope {
        let ([a, b], [da, db]) = (of, slopes);
        da.or(db)?;
        let [zero, one] = [0.0, 1.0].map(|x| self.constant(x));
        let terms = match f {
            Binary::Add => [da, db],
            Binary::Sub => return Some(self.sub(da.unwrap_or(zero), db.unwrap_or(zero))),
            Binary::Mul | Binary::Chain => [
                da.map(|da| self.binary(f, da, b)),
                db.map(|db| self.binary(f, a, db)),
            ],
            Binary::Div => {
                let shrink = db.map_or(zero, |db| self.mul(value, db));
                let change = self.sub(da.unwrap_or(zero), shrink);
                return Some(self.div(change, b));
            }
            Binary::Pow => [
                da.map(|da| {
                    let lower = self.sub(b, one);
                    let power = self.binary(Binary::Pow, a, lower);
                    let factor = self.binary(Binary::Chain, b, power);
                    self.binary(Binary::Chain, da, factor)
                }),
                db.map(|db| {
                    let log = self.unary(Unary::Log, a);
                    let factor = self.binary(Binary::Chain, value, log);
                    self.binary(Binary::Chain, db, factor)
                }),
            ],
            Binary::Min | Binary::Max => {
                let (low, high) = if f == Binary::Min { (a, b) } else { (b, a) };
                let first = self.binary(Binary::Less, low, high);
                return Some(self.select(first, da.unwrap_or(zero), db.unwrap_or(zero)));
            }
            Binary::Polygamma => {
                let order = self.add(a, one);
                let next = self.binary(f, order, b);
                return db.map(|db| self.mul(db, next));
            }
            Binary::Less
            | Binary::LessEqual
            | Binary::Equal
            | Binary::And
            | Binary::Or
            | Binary::Luck => {
                return None;
            }
        };
        terms.into_iter().flatten().reduce(|a, b| self.add(a, b))
    }

    fn draw_slope(
        &mut self,
        law: Law,
        value: Node,
        [luck, a]: [Node; 2],
        [da, db]: [Slope; 2],
    ) -> Slope {
        da.or(db)?;
        let [zero, one, unknown] = [0.0, 1.0, f64::NAN].map(|x| self.constant(x));
        let (first, standard) = match law {
            Law::Normal | Law::Lognormal => (da, self.draw(Law::Normal, luck, &[zero, one])),
            // A draw by rejection has no slope in its shape.
            Law::Gamma => (
                da.map(|da| self.binary(Binary::Chain, da, unknown)),
                self.draw(law, luck, &[a, one]),
            ),
            _ => return None,
        };
        let second = db.map_or(zero, |db| self.mul(db, standard));
        let sum = self.add(first.unwrap_or(zero), second);
        Some(self.mul(sum, if law == Law::Lognormal { value } else { one }))
    }
}
