//! Seeded communities of one to three species, as flows and as maps. Each can be written in other
//! units, in another order and with other spellings of its formulas.

use limiar_model::Model;
use limiar_model::random::uniform;
use limiar_stability::System;

/// The number of ways in which a formula can be written.
pub const SPELLINGS: usize = 5;

#[derive(Clone)]
pub struct Community {
    seed: u64,
    pub species: usize,
    pub is_map: bool,
    /// What one unit of each species, of the parameter and of a flow's rates is written as.
    pub units: [f64; 5],
    /// The species in the order in which they are written.
    pub order: Vec<usize>,
    pub spelling: usize,
}

impl Community {
    pub fn new(seed: u64, most_species: usize) -> Self {
        let species = [2, 3, 2, 1, 3][seed as usize % 5].min(most_species);
        Self {
            seed,
            species,
            is_map: seed % 2 == 1,
            units: [1.0; 5],
            order: (0..species).collect(),
            spelling: 0,
        }
    }

    pub fn draw(&self, what: u64, low: f64, high: f64) -> f64 {
        let value = low + (high - low) * uniform(self.seed, &[what]);
        (1e4 * value).round() / 1e4
    }

    fn pick(&self, what: u64, choices: usize) -> usize {
        (uniform(self.seed, &[what]) * choices as f64) as usize
    }

    /// One of the four coefficients that the parameter may multiply.
    fn coefficient(&self, which: usize, low: f64, high: f64) -> String {
        let value = self.draw(10 + which as u64, low, high);
        match which == self.pick(0, if self.species == 1 { 2 } else { 4 }) {
            true => format!("({value}*p/{})", self.units[3]),
            false => value.to_string(),
        }
    }

    fn x(&self, i: usize) -> String {
        format!("(x{i}/{})", self.units[i])
    }

    /// `factor` times a function of `u` that rises from 0 with slope 1 and levels off. The first
    /// spelling keeps its digits near 0, and the last hides that it loses them.
    fn saturating(&self, form: usize, factor: &str, u: &str) -> String {
        let k = self.draw(1, 0.3, 3.0);
        let spellings: [&str; SPELLINGS] = match form {
            0 => [
                "F*(-expm1(-U))",
                "F*(1 - exp(-U))",
                "(-F*exp(-U) + F)",
                "F*(exp(1) - exp(1 - U))/exp(1)",
                "F*(1 - max(exp(-U), -1))",
            ],
            1 => [
                "F*(-expm1(-K*log1p(U/K)))",
                "F*(1 - (1 + U/K)^(-K))",
                "(F - F*(K/(K + U))^K)",
                "F*(1 - exp(-K*log(1 + U/K)))",
                "F*(1 - max((1 + U/K)^(-K), -1))",
            ],
            2 => [
                "F*U/(1 + U)",
                "F*(1 - 1/(1 + U))",
                "(F - F/(1 + U))",
                "F*(1 - (1 + U)^(-1))",
                "F*(1 - max(1/(1 + U), -1))",
            ],
            _ => [
                "F*log1p(U)",
                "F*log(1 + U)",
                "F*(log(K + K*U) - log(K))",
                "F*2*log(sqrt(1 + U))",
                "F*log(max(1 + U, -1))",
            ],
        };
        (spellings[self.spelling].replace('K', &k.to_string()))
            .replace('F', factor)
            .replace('U', &format!("({u})"))
    }

    /// A control that sets in as the first species passes a threshold, within 0.03 to 10% of it.
    fn switch(&self) -> String {
        let (x, at) = (self.x(0), self.draw(2, 0.3, 1.5));
        let w = at * 10_f64.powf(self.draw(3, -3.5, -1.0));
        match self.pick(4, 6) {
            0 => format!("0.5*(1 + tanh(({x} - {at})/{w}))"),
            1 => format!("1/(1 + exp(min(({at} - {x})/{w}, 200)))"),
            2 => format!("0.5*(1 + ({x} - {at})/sqrt({w}^2 + ({x} - {at})^2))"),
            3 => format!("min(1, max(0, ({x} - {at})/{w}))"),
            4 => format!("(1 - 1/(1 + ({x}/{at})^{}))", (at / w).min(60.0).round()),
            _ => format!("exp(-(({x} - {at})/{w})^2)"),
        }
    }

    /// The growth of the first species per head, on its own.
    fn growth(&self) -> String {
        let (x, capacity) = (self.x(0), self.draw(5, 1.0, 4.0));
        let rate = self.coefficient(0, 0.5, 1.6);
        let mut growth = match self.pick(6, 3) {
            0 => format!("{rate}*(1 - {x}/{capacity})"),
            1 => format!("{rate}*(1 - {x}/{capacity})*({x} - 0.15)/({x} + 0.2)"),
            _ => format!("{rate}*2/(1 + {x}) - 0.4"),
        };
        let removal = self.coefficient(1, 0.05, 0.5);
        growth += &match self.pick(7, 3) {
            0 => format!(" - {removal}*{x}/(0.05 + {x}^2)"),
            1 => format!(" - {removal}*{}", self.switch()),
            _ => format!(" - {removal}"),
        };
        growth
    }

    fn equations(&self) -> Vec<String> {
        let x = |i: usize| self.x(i);
        let attack = |i: usize| match i {
            1 => self.coefficient(2, 0.8, 4.0),
            _ => self.draw(8, 0.8, 4.0).to_string(),
        };
        let form = |i: usize| self.pick(20 + i as u64, if self.is_map { 3 } else { 4 });
        // The third species eats the second, or shares its prey.
        let prey = |i: usize| if i == 2 { self.pick(9, 2) } else { 0 };
        let loss = self.coefficient(3, 0.02, 0.4);
        let equation = |i: usize| {
            let eaters = (1..self.species).filter(|&j| prey(j) == i);
            let (gain, death) = (
                self.draw(30 + i as u64, 0.6, 1.4),
                self.draw(40 + i as u64, 0.1, 0.5),
            );
            let eaten = |j: usize, by: usize, of: usize| {
                self.saturating(form(j), &x(of), &format!("{}*{}", attack(j), x(by)))
            };
            let culled = self.saturating(self.pick(19, 3), &loss, &format!("2*{}", x(i)));
            let mut text = match (i, self.is_map) {
                (0, false) => format!("{}*({})", x(0), self.growth()),
                (0, true) => format!("{}*exp({})", x(0), self.growth()),
                (_, false) => format!(
                    "{gain}*{} - {death}*{}*(1 + 0.1*{})",
                    eaten(i, prey(i), i),
                    x(i),
                    x(i)
                ),
                (_, true) => format!("({gain}*{} + {death}*{})", eaten(i, i, prey(i)), x(i)),
            };
            match (i, self.is_map) {
                (1, false) => text += &format!(" - {culled}"),
                (1, true) => text += &format!("*exp(-{loss})"),
                _ => {}
            }
            for j in eaters {
                text += &match self.is_map {
                    true => format!("*(1 + {}*{}/2)^(-2)", attack(j), x(j)),
                    false => format!(" - {}", eaten(j, i, j)),
                };
            }
            let rate = if self.is_map { 1.0 } else { self.units[4] };
            format!("{}*({text})", rate * self.units[i])
        };
        (0..self.species).map(equation).collect()
    }

    pub fn text(&self) -> String {
        let equations = self.equations();
        let each = |value: &dyn Fn(usize) -> String| -> String {
            (self.order.iter().map(|&i| format!("x{i} = {}\n", value(i)))).collect()
        };
        format!(
            "[parameters]\np = 1\n[initial]\n{}[{}]\n{}",
            each(&|i| format!("{:e}", 0.5 * self.units[i])),
            if self.is_map { "next" } else { "rates" },
            each(&|i| format!("'{}'", equations[i]))
        )
    }

    pub fn system(&self) -> System {
        System::new(&Model::from_toml(&self.text()).unwrap()).unwrap()
    }
}
