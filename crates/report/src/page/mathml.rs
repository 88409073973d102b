//! Formulas as MathML, in the order and with the names that their author gave them.

use limiar_model::document::Item;
use limiar_model::expr::{self, Expr, Form, Operator};
use limiar_plot::Label;

use super::html::escaped;

/// How tightly a piece of a formula holds together. A looser piece in a tighter place gets brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Bond {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Fraction,
    Power,
    Atom,
}

/// Typesets formulas; it holds the symbol of each name.
pub(super) struct Typesetter<'a>(pub &'a dyn Fn(&str) -> Label);

impl Typesetter<'_> {
    /// A number or formula of a file.
    pub fn item(&self, item: &Item) -> String {
        // An entry with a caption is a table.
        let item = item
            .table()
            .and_then(|table| table.get("value"))
            .unwrap_or(item);
        match (item.number(), item.text().map(expr::parse)) {
            (Some(value), _) => number(value),
            (_, Some(Ok(formula))) => self.within(&formula, Bond::Or),
            _ => text(&item.value.to_string()),
        }
    }

    /// The symbol of a name.
    pub fn name(&self, name: &str) -> String {
        let symbol = (self.0)(name).to_string();
        let identifier = |text: &str| match text.parse::<u32>() {
            Ok(_) => format!("<mn>{text}</mn>"),
            Err(_) => format!("<mi>{}</mi>", escaped(text)),
        };
        match symbol
            .strip_suffix('}')
            .and_then(|symbol| symbol.split_once("_{"))
        {
            Some((base, script)) => {
                format!("<msub>{}{}</msub>", identifier(base), identifier(script))
            }
            None => identifier(&symbol),
        }
    }

    /// The rate of change of a state.
    pub fn rate(&self, state: &str) -> String {
        let name = match is_word(&(self.0)(state)) {
            true => fenced("(", &self.name(state), ")"),
            false => self.name(state),
        };
        format!("<mfrac><mrow>{DEE}{name}</mrow><mrow>{DEE}<mi>t</mi></mrow></mfrac>")
    }

    fn is_word(&self, factor: &Expr) -> bool {
        matches!(&factor.form, Form::Name(name) if is_word(&(self.0)(name)))
    }

    fn within(&self, formula: &Expr, place: Bond) -> String {
        let (markup, bond) = self.piece(formula);
        if bond < place {
            fenced("(", &markup, ")")
        } else {
            format!("<mrow>{markup}</mrow>")
        }
    }

    fn piece(&self, formula: &Expr) -> (String, Bond) {
        match &formula.form {
            Form::Number(value) => {
                let markup = number(*value);
                let bond = if markup.contains("<msup>") {
                    Bond::Product
                } else {
                    Bond::Atom
                };
                (markup, bond)
            }
            Form::Name(name) => (self.name(name), Bond::Atom),
            Form::Negate(x) => (operator("−") + &self.within(x, Bond::Product), Bond::Sum),
            Form::Not(x) => (text("not ") + &self.within(x, Bond::Sum), Bond::Comparison),
            Form::Infix(operation, a, b) => self.infix(*operation, a, b),
            Form::Call(function, arguments) => self.call(function, arguments),
            _ => (text("…"), Bond::Atom),
        }
    }

    fn infix(&self, operation: Operator, a: &Expr, b: &Expr) -> (String, Bond) {
        let (sign, bond, left, right) = match operation {
            Operator::Divide => {
                let [a, b] = [a, b].map(|part| self.within(part, Bond::Or));
                return (format!("<mfrac>{a}{b}</mfrac>"), Bond::Fraction);
            }
            Operator::Power => {
                let (base, exponent) = (self.within(a, Bond::Atom), self.within(b, Bond::Or));
                return (format!("<msup>{base}{exponent}</msup>"), Bond::Power);
            }
            Operator::Multiply => {
                // A number after a factor would read as more digits, or as a mixed fraction.
                let numeric = matches!(first_factor(b).form, Form::Number(_));
                // Words would run together, and one before a bracket would read as a function.
                let wordy = self.is_word(last_factor(a))
                    || (self.is_word(first_factor(b)) && !matches!(a.form, Form::Number(_)));
                let sign = if numeric || wordy {
                    operator("·")
                } else {
                    THIN_SPACE.to_owned()
                };
                let negative = matches!(first_factor(a).form, Form::Negate(_)) && !is_sum(a);
                let bond = if negative { Bond::Sum } else { Bond::Product };
                (sign, bond, bond, Bond::Product)
            }
            Operator::Add => (operator("+"), Bond::Sum, Bond::Sum, Bond::Product),
            Operator::Subtract => (operator("−"), Bond::Sum, Bond::Sum, Bond::Product),
            Operator::And => (text(" and "), Bond::And, Bond::And, Bond::And),
            Operator::Or => (text(" or "), Bond::Or, Bond::Or, Bond::Or),
            comparison => {
                let sign = match comparison {
                    Operator::Less => "&lt;",
                    Operator::LessEqual => "≤",
                    Operator::Greater => "&gt;",
                    Operator::GreaterEqual => "≥",
                    Operator::Equal => "=",
                    _ => "≠",
                };
                (operator(sign), Bond::Comparison, Bond::Sum, Bond::Sum)
            }
        };
        (self.within(a, left) + &sign + &self.within(b, right), bond)
    }

    fn call(&self, function: &str, arguments: &[Expr]) -> (String, Bond) {
        let parts: Vec<String> = arguments
            .iter()
            .map(|part| self.within(part, Bond::Or))
            .collect();
        let applied = |name: &str, inside: &str| {
            format!("<mi>{}</mi>{}", escaped(name), fenced("(", inside, ")"))
        };
        match (function, &parts[..]) {
            ("sqrt", [x]) => (format!("<msqrt>{x}</msqrt>"), Bond::Power),
            ("abs", [x]) => (fenced("|", x, "|"), Bond::Atom),
            ("floor", [x]) => (fenced("⌊", x, "⌋"), Bond::Atom),
            ("log", [x]) => (applied("ln", x), Bond::Atom),
            ("expm1", [x]) => (applied("exp", x) + &operator("−") + &number(1.0), Bond::Sum),
            ("log1p", [_]) => {
                let sum = number(1.0) + &operator("+") + &self.within(&arguments[0], Bond::Product);
                (applied("ln", &sum), Bond::Atom)
            }
            ("if", [condition, then, otherwise]) => {
                let row = |value: &str, case: &str| {
                    format!("<mtr><mtd>{value}</mtd><mtd>{case}</mtd></mtr>")
                };
                let rows =
                    row(then, &(text("if ") + condition)) + &row(otherwise, &text("otherwise"));
                (format!("<mo>{{</mo><mtable>{rows}</mtable>"), Bond::Or)
            }
            _ => (applied(function, &parts.join(&operator(","))), Bond::Atom),
        }
    }
}

/// Whether a symbol has several letters before any subscript.
pub(super) fn is_word(symbol: &Label) -> bool {
    let text = symbol.to_string();
    text.chars().take_while(|c| c.is_alphabetic()).count() > 1
}

const DEE: &str = r#"<mi mathvariant="normal">d</mi>"#;
const THIN_SPACE: &str = r#"<mspace width="0.17em"></mspace>"#;

fn is_sum(formula: &Expr) -> bool {
    matches!(
        formula.form,
        Form::Infix(Operator::Add | Operator::Subtract, ..)
    )
}

/// The leftmost factor of a product, a quotient or a power.
fn first_factor(formula: &Expr) -> &Expr {
    match &formula.form {
        Form::Infix(Operator::Multiply | Operator::Divide | Operator::Power, first, _) => {
            first_factor(first)
        }
        _ => formula,
    }
}

/// The rightmost factor of a product.
fn last_factor(formula: &Expr) -> &Expr {
    match &formula.form {
        Form::Infix(Operator::Multiply, _, last) | Form::Negate(last) => last_factor(last),
        _ => formula,
    }
}

fn fenced(open: &str, inside: &str, close: &str) -> String {
    format!("<mrow><mo>{open}</mo>{inside}<mo>{close}</mo></mrow>")
}

pub(super) fn operator(sign: &str) -> String {
    format!("<mo>{sign}</mo>")
}

/// Words, whose spaces are kept.
pub(super) fn text(words: &str) -> String {
    format!("<mtext>{}</mtext>", escaped(words).replace(' ', "\u{a0}"))
}

/// A number with all of its digits.
fn number(value: f64) -> String {
    let digits = |text: &str| format!("<mn>{}</mn>", text.replace('-', "−"));
    match format!("{value:e}").split_once('e') {
        Some((mantissa, power)) if value != 0.0 && !(1e-4..1e7).contains(&value.abs()) => {
            format!(
                "{}<mo>×</mo><msup><mn>10</mn>{}</msup>",
                digits(mantissa),
                digits(power)
            )
        }
        _ => digits(&value.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The text of a typeset formula, without its elements.
    fn read(formula: &str) -> String {
        let markup = Typesetter(&Label::symbol).within(&expr::parse(formula).unwrap(), Bond::Or);
        markup
            .split('<')
            .map(|part| part.split_once('>').map_or(part, |pair| pair.1))
            .collect()
    }

    #[test]
    fn brackets_stand_where_the_meaning_needs_them() {
        for (formula, shown) in [
            ("a - (b - c)", "a−(b−c)"),
            ("((a - b)) - c", "a−b−c"),
            ("(a + b)*c", "(a+b)c"),
            ("-a*b + c", "−ab+c"),
            ("a*-b", "a(−b)"),
            ("a - -b*c", "a−(−bc)"),
            ("(-a)^2", "(−a)2"),
            ("(a/b)^2", "(ab)2"),
            ("a*2", "a·2"),
            ("2*eggs*beta*wasps", "2eggs·β·wasps"),
            ("-eggs*(1 - a)", "−eggs·(1−a)"),
            ("-n*expm1(-x)", "−n(exp(−x)−1)"),
            ("rho*mu1 >= LE", "ρμ1≥LE"),
        ] {
            assert_eq!(read(formula), shown, "{formula}");
        }
    }
}
