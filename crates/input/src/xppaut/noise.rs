//! `wiener`: an equation's drift, and what multiplies its noise.

use super::syntax::Expr;

fn reads(expr: &Expr, wiener: &str) -> bool {
    expr.any(&|part| matches!(part, Expr::Name(name) if name.eq_ignore_ascii_case(wiener)))
}

/// The two parts of an equation that reads one of `wieners`, which no other may read after it. Any
/// other use of one stays in the parts, and is refused there.
pub(super) fn split(equation: &Expr, wieners: &mut Vec<&str>) -> Option<(Expr, Expr)> {
    let wiener = wieners.remove(wieners.iter().position(|own| reads(equation, own))?);
    let part = |is_noise| part(equation, wiener, is_noise).unwrap_or(Expr::Number(0.0));
    Some((part(false), part(true)))
}

/// The terms without `wiener`, or what multiplies it. Nothing stands for 0.
fn part(expr: &Expr, wiener: &str, is_noise: bool) -> Option<Expr> {
    let inner = |inner: &Expr| part(inner, wiener, is_noise);
    let (first, rest) = match expr {
        _ if !reads(expr, wiener) => return (!is_noise).then(|| expr.clone()),
        Expr::Name(_) => return is_noise.then_some(Expr::Number(1.0)),
        Expr::Negate(operand) => return Some(Expr::Negate(inner(operand)?.into())),
        Expr::Brackets(operand) => return inner(operand),
        Expr::Chain(first, rest) => (&**first, rest),
        _ => return Some(expr.clone()),
    };
    let has_only = |signs: [&str; 2]| rest.iter().all(|(sign, _)| signs.contains(sign));
    let operands = |opening| {
        [(opening, first)]
            .into_iter()
            .chain(rest.iter().map(|own| (own.0, &own.1)))
    };
    let mut kept = Vec::new();
    if has_only(["+", "-"]) {
        kept.extend(operands("+").filter_map(|(sign, term)| Some((sign, inner(term)?))));
    } else {
        let noisy = Vec::from_iter(operands("*").filter(|(_, factor)| reads(factor, wiener)));
        if !has_only(["*", "/"]) || !matches!(noisy[..], [("*", _)]) {
            return Some(expr.clone());
        }
        for (sign, factor) in operands("*") {
            match reads(factor, wiener) {
                true if is_noise && matches!(factor, Expr::Name(_)) => {}
                true => kept.push((sign, inner(factor)?)),
                false => kept.push((sign, factor.clone())),
            }
        }
        if kept[0].0 == "/" {
            kept.insert(0, ("*", Expr::Number(1.0)));
        }
    }
    let mut kept = kept.into_iter();
    let first = match kept.next()? {
        ("-", term) => Expr::Negate(term.into()),
        (_, operand) => operand,
    };
    Some(Expr::Chain(first.into(), kept.collect()))
}
