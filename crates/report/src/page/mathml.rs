//! Formulas as MathML, in the order and with the names that their author gave them.

use limiar_model::document::{Item, Value};
use limiar_model::expr::{self, Expr, Form, Operator};
use limiar_plot::Label;

use super::html::escaped;

/// The most values of an array that are printed as an equation.
const MOST_VALUES: usize = 100;

/// How tightly a piece of a formula holds together. A looser piece in a tighter place gets brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Bond {
    Or,
    And,
    Comparison,
    Sum,
    /// A ∑, which takes in the factors after it.
    Total,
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
            _ => match &item.value {
                Value::List(items) => self.list(items),
                other => text(&other.to_string()),
            },
        }
    }

    /// The values of an array's members, as a row or a matrix.
    fn list(&self, items: &[Item]) -> String {
        let count: usize = items.iter().map(|row| row.list().len()).sum();
        let cells = |items: &[Item]| Vec::from_iter(items.iter().map(|item| self.item(item)));
        let row = |row: &Item| {
            format!(
                "<mtr><mtd>{}</mtd></mtr>",
                cells(row.list()).join("</mtd><mtd>")
            )
        };
        match items.first().map(|first| &first.value) {
            _ if count > MOST_VALUES => text(&format!("a list of {count} values")),
            Some(Value::List(_)) => {
                let rows = String::from_iter(items.iter().map(row));
                fenced("(", &format!("<mtable>{rows}</mtable>"), ")")
            }
            _ => fenced("(", &cells(items).join(&operator(",")), ")"),
        }
    }

    /// The key of an entry: a name, a member or a function with its arguments.
    pub fn key(&self, key: &str) -> String {
        match expr::parse(key).map(|key| key.form) {
            Ok(Form::Call(name, arguments)) => self.applied(&self.name(&name), &arguments),
            Ok(form @ Form::Member { .. }) => self.member(&form),
            _ => self.name(key),
        }
    }

    fn member(&self, member: &Form) -> String {
        let Form::Member {
            name,
            subscripts,
            suffix,
            arguments,
        } = member
        else {
            return String::new();
        };
        let mut scripts = self.parts(subscripts);
        scripts.extend(suffix.get(1..).map(text));
        let (base, scripts) = (self.name(name), scripts.join(&operator(",")));
        let member = match base
            .strip_suffix("</msub>")
            .and_then(|own| own.split_once("</mi>"))
        {
            Some((letter, own)) => {
                format!("{letter}</mi><mrow>{own}<mo>,</mo>{scripts}</mrow></msub>")
            }
            None => format!("<msub>{base}<mrow>{scripts}</mrow></msub>"),
        };
        match arguments {
            Some(arguments) => self.applied(&member, arguments),
            None => member,
        }
    }

    fn parts(&self, parts: &[Expr]) -> Vec<String> {
        Vec::from_iter(parts.iter().map(|part| self.within(part, Bond::Or)))
    }

    fn applied(&self, function: &str, arguments: &[Expr]) -> String {
        function.to_owned() + &fenced("(", &self.parts(arguments).join(&operator(",")), ")")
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
        let change = self.change(state);
        format!("<mfrac><mrow>{change}</mrow><mrow>{DEE}<mi>t</mi></mrow></mfrac>")
    }

    /// The differential of a state.
    pub fn change(&self, state: &str) -> String {
        match is_word(&(self.0)(stem(state))) {
            true => DEE.to_owned() + &fenced("(", &self.key(state), ")"),
            false => DEE.to_owned() + &self.key(state),
        }
    }

    /// A formula that is multiplied by what follows.
    pub fn factor(&self, item: &Item) -> String {
        match item.text().map(expr::parse) {
            Some(Ok(formula)) => self.within(&formula, Bond::Product) + THIN_SPACE,
            _ => self.item(item) + THIN_SPACE,
        }
    }

    fn is_word(&self, factor: &Expr) -> bool {
        matches!(&factor.form, Form::Name(name) | Form::Member { name, .. } if is_word(&(self.0)(name)))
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
            member @ Form::Member { .. } => (self.member(member), Bond::Atom),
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
                let is_total =
                    matches!(&b.form, Form::Call(name, _) if name == "sum" || name == "prod");
                match is_total && !negative {
                    true => (sign, Bond::Total, bond, Bond::Total),
                    false => (sign, bond, bond, Bond::Product),
                }
            }
            Operator::Add => (operator("+"), Bond::Sum, Bond::Sum, Bond::Total),
            Operator::Subtract => (operator("−"), Bond::Sum, Bond::Sum, Bond::Total),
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
        if let ("sum" | "prod", [indices @ .., term]) = (function, arguments)
            && !indices.is_empty()
        {
            let sign = operator(if function == "sum" { "∑" } else { "∏" });
            let (indices, term) = (
                self.parts(indices).join(&operator(",")),
                self.within(term, Bond::Total),
            );
            return (
                format!("<munder>{sign}<mrow>{indices}</mrow></munder>{term}"),
                Bond::Total,
            );
        }
        let parts = self.parts(arguments);
        let applied = |name: &str, inside: &str| {
            format!("<mi>{}</mi>{}", escaped(name), fenced("(", inside, ")"))
        };
        match (function, &parts[..]) {
            ("sqrt", [x]) => (format!("<msqrt>{x}</msqrt>"), Bond::Power),
            ("abs", [x]) => (fenced("|", x, "|"), Bond::Atom),
            ("floor", [x]) => (fenced("⌊", x, "⌋"), Bond::Atom),
            ("ceil", [x]) => (fenced("⌈", x, "⌉"), Bond::Atom),
            ("log10", [x]) => (
                "<msub><mi>log</mi><mn>10</mn></msub>".to_owned() + &fenced("(", x, ")"),
                Bond::Atom,
            ),
            ("date", _) if let Some(date) = date(arguments) => (text(&date), Bond::Product),
            ("rand", []) => (
                applied("Uniform", &(number(0.0) + &operator(",") + &number(1.0))),
                Bond::Atom,
            ),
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
            _ => {
                let name = match printed(function, parts.len()) {
                    Some(name) => format!("<mi>{name}</mi>"),
                    None => self.name(function),
                };
                (
                    name + &fenced("(", &parts.join(&operator(",")), ")"),
                    Bond::Atom,
                )
            }
        }
    }
}

/// How print writes a built-in function of `count` arguments, where that is not as its name.
pub(super) fn printed(function: &str, count: usize) -> Option<&'static str> {
    Some(match (function, count) {
        ("asin", 1) => "arcsin",
        ("acos", 1) => "arccos",
        ("atan", 1) => "arctan",
        ("sign", 1) => "sgn",
        ("lgamma", 1) => "ln\u{a0}Γ",
        ("normal", 2) => "Normal",
        ("lognormal", 2) => "Lognormal",
        ("gamma", 2) => "Gamma",
        ("poisson", 1) => "Poisson",
        ("binomial", 2) => "Binomial",
        ("negbinomial", 2) => "NegBinomial",
        _ => return None,
    })
}

/// "1 July 2012" or "1 July", for the arguments of a `date` that are numbers.
pub(super) fn date(arguments: &[Expr]) -> Option<String> {
    const MONTHS: &str =
        "January February March April May June July August September October November December";
    let number = |part: &Expr| match part.form {
        Form::Number(number) => Some(number),
        _ => None,
    };
    let (year, [month, day]) = arguments.split_last_chunk()?;
    let month = MONTHS
        .split(' ')
        .nth((number(month)? as usize).checked_sub(1)?)?;
    let year: Option<String> = year
        .iter()
        .map(|year| Some(format!(" {}", number(year)?)))
        .collect();
    Some(format!("{} {month}{}", number(day)?, year?))
}

/// A key without its subscripts or arguments.
pub(super) fn stem(key: &str) -> &str {
    key.split(['[', '(']).next().unwrap_or(key).trim_end()
}

/// Whether a symbol has several letters before any subscript.
pub(super) fn is_word(symbol: &Label) -> bool {
    let text = symbol.to_string();
    text.chars().take_while(|c| c.is_alphabetic()).count() > 1
}

pub(super) const DEE: &str = r#"<mi mathvariant="normal">d</mi>"#;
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
            ("mu[i - 1]*L[i](t - tau)", "μi−1Li(t−τ)"),
            ("a - b*sum(i, j, x[i] + 1)", "a−b∑i,j(xi+1)"),
            ("sum(i, N[i]_max)*a", "(∑iNi,max)a"),
            ("gamma(gamma, 2) + ceil(x)", "Gamma(γ,2)+⌈x⌉"),
            ("t > date(7, 1)", "t&gt;1\u{a0}July"),
        ] {
            assert_eq!(read(formula), shown, "{formula}");
        }
    }
}
