//! Formulas in Limiar's language, as text with the brackets that it needs and no more.

use limiar_model::document::Value;

/// How tightly the outermost operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}

#[derive(Clone)]
pub(super) struct Formula {
    pub text: String,
    level: Level,
    /// Where the outermost operator stands, if it is a subtraction.
    minus: Option<usize>,
}

impl Formula {
    fn new(text: String, level: Level) -> Self {
        Self {
            text,
            level,
            minus: None,
        }
    }

    pub fn name(name: &str) -> Self {
        Self::new(name.into(), Level::Atom)
    }

    pub fn number(number: f64) -> Self {
        Self::new(
            Value::Number(number).to_string(),
            if number.is_sign_negative() {
                Level::Product
            } else {
                Level::Atom
            },
        )
    }

    pub fn call(function: &str, arguments: &[Self]) -> Self {
        let arguments: Vec<&str> = arguments
            .iter()
            .map(|argument| argument.text.as_str())
            .collect();
        Self::new(format!("{function}({})", arguments.join(", ")), Level::Atom)
    }

    pub fn negated(self) -> Self {
        Self::new(
            format!("-{}", self.bracketed_if(|level| level < Level::Power)),
            Level::Product,
        )
    }

    pub fn denied(self) -> Self {
        Self::new(
            format!("not {}", self.bracketed_if(|level| level < Level::Atom)),
            Level::Not,
        )
    }

    /// `self operator right`, with the operator as either language writes it.
    pub fn infix(self, operator: &str, right: Self) -> Self {
        let (level, operator) = match operator {
            "|" => (Level::Or, "or"),
            "&" => (Level::And, "and"),
            "+" | "-" => (Level::Sum, operator),
            "*" | "/" => (Level::Product, operator),
            "^" | "**" => (Level::Power, "^"),
            _ => (Level::Comparison, operator),
        };
        let groups_left = !matches!(level, Level::Power | Level::Comparison);
        let mut text = self.bracketed_if(|left| left < level || (left == level && !groups_left));
        let minus = (operator == "-").then_some(text.len());
        let gap = if level < Level::Product { " " } else { "" };
        let doubled_sign = level == Level::Sum && right.text.starts_with('-');
        text.extend([
            gap,
            operator,
            gap,
            &right.bracketed_if(|right| right <= level || doubled_sign),
        ]);
        Self { text, level, minus }
    }

    /// Whether a copy of it would be drawn anew.
    pub fn has_draw(&self) -> bool {
        let draws = |call: &str| {
            let mut starts = self.text.match_indices(call).map(|(at, _)| at);
            starts.any(|at| !self.text[..at].ends_with(super::syntax::continues_name))
        };
        ["rand(", "normal(", "poisson("].into_iter().any(draws)
    }

    /// The two sides of `a - b`, or else the whole and 0.
    pub fn sides(&self) -> (Self, Self) {
        let side = |text: &str| Self::new(text.into(), Level::Sum);
        match self.minus {
            Some(at) => (side(&self.text[..at]), side(&self.text[at + " - ".len()..])),
            None => (self.clone(), Self::number(0.0)),
        }
    }

    /// The comparison with 0, where `a - b >= 0` is written `a >= b`.
    pub fn against_zero(&self, operator: &str) -> Self {
        let (left, right) = self.sides();
        left.infix(operator, right)
    }

    fn bracketed_if(self, needs: impl Fn(Level) -> bool) -> String {
        if needs(self.level) {
            format!("({})", self.text)
        } else {
            self.text
        }
    }
}
