//! Says why a lane has stopped.

use limiar_model::course::{Failure, Fault};
use limiar_model::{Node, Symbol};

use super::Map;

/// A state past this size is the likely cause of whatever is not finite next.
const HUGE: f64 = 1e30;

impl Map {
    /// Takes the step that a lane with these rows could not, to see what went wrong in it.
    pub(super) fn diagnose(&self, rows: &[f64]) -> Failure {
        let (model, n) = (&self.core.model, self.core.model.states().len());
        let (mut inputs, t) = (rows.to_vec(), rows[self.core.rows.time] + 1.0);
        let at = |nodes: &[Node], inputs: &[f64]| {
            let values = model.graph().evaluate(nodes, inputs);
            Vec::from_iter(nodes.iter().map(|node| values[node.index()]))
        };
        let next = at(model.equations(), &inputs);
        if let Some(i) = next.iter().position(|value| !value.is_finite()) {
            return self.blame(
                (i, next[i]),
                model.equations()[i],
                &inputs,
                t,
                "its equation",
            );
        }
        inputs[..n].copy_from_slice(&next);
        inputs[self.core.rows.time] = t;
        for input in &self.core.rows.inputs {
            inputs[input.value] = rows[input.next];
        }
        for delay in &self.core.delays.rows {
            let is_now = rows[delay.is_now] != 0.0;
            inputs[delay.value] = inputs[if is_now { delay.of } else { delay.ahead }];
        }
        for (rule, own) in model.rules().iter().zip(self.core.rules()) {
            let holds = rule.when.is_none_or(|when| at(&[when], &inputs)[0] != 0.0);
            let next = own.offset.map_or(0.0, |row| rows[row]) + rows[own.clock] * rows[own.every];
            if !(holds && next <= t && t <= rows[own.stop]) {
                continue;
            }
            let before = inputs.clone();
            for &(i, node) in &rule.set {
                inputs[i] = at(&[node], &before)[0];
                if !inputs[i].is_finite() {
                    let source = format!("the rule `{}`", rule.name);
                    return self.blame((i, inputs[i]), node, &before, t, &source);
                }
            }
        }
        Failure::new(
            Fault::NotANumber,
            t,
            format!("a state is not finite at t = {t}"),
        )
    }

    /// The failure of a state that gets this value from `node`.
    fn blame(
        &self,
        (i, value): (usize, f64),
        node: Node,
        inputs: &[f64],
        t: f64,
        source: &str,
    ) -> Failure {
        let (model, name) = (&self.core.model, &self.core.model.states()[i].name);
        let read = model.symbols_of(&[node]).into_iter();
        use Symbol::{Delayed, Held, Input, State};
        let read =
            read.filter(|symbol| matches!(symbol, State(_) | Held(_) | Input(_) | Delayed(_)));
        let read = Vec::from_iter(read.map(|s| (model.name(s), inputs[model.input(s)])));
        if let Some((name, size)) = read.iter().find(|(_, size)| size.abs() > HUGE) {
            let message = format!(
                "`{name}` grows without bound: it is {size:.1e} when the step to t = {t} overflows"
            );
            return Failure::new(Fault::Overflow, t, message);
        }
        let shown = |(name, value): &(_, f64)| format!("`{name}` = {:?}", *value as f32);
        let given = match read.is_empty() {
            true => String::new(),
            false => format!(
                " from {}",
                Vec::from_iter(read.iter().map(shown)).join(", ")
            ),
        };
        let (fault, what) = Fault::of(value);
        let cause = match fault {
            Fault::Overflow => {
                "a division by 0, a logarithm of 0, or an exponential that overflows"
            }
            _ => "0/0, or a logarithm, root or power of a negative number",
        };
        let message =
            format!("`{name}` is {what} at t = {t}, as {source} gives it{given}; look for {cause}");
        Failure::new(fault, t, message)
    }
}
