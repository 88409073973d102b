//! What formulas and model files mean.

use limiar_model::document::{Problems, Table};
use limiar_model::expr::{constant, parse};
use limiar_model::random::bits;
use limiar_model::{Model, Schedule, builtin};

#[test]
fn formulas_mean_what_they_do_on_paper() {
    let cases = [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1*4", 2.0),
        ("1 - 2 - 3", -4.0),
        ("8/4/2", 1.0),
        ("2*-3 + +1", -5.0),
        ("1 < 3 < 2", 0.0),
        ("1 < 2 <= 2 < 3", 1.0),
        ("(3 > 2) > 1", 0.0),
        ("not 1 > 2 and 0 or 1 != 1", 0.0),
        ("1 or 0 and 0", 1.0),
        ("mod(-1, 3) + floor(-0.5)", 1.0),
        ("min(3, 1, 2) − 2·.5e1", -9.0),
        ("cos(pi)", -1.0),
    ];
    for (formula, value) in cases {
        assert_eq!(constant(formula), Some(value), "{formula}");
    }
    assert_eq!(constant("e"), None);
    assert!(constant("max(log(-1), 0)").unwrap().is_nan());
}

#[test]
fn any_text_is_parsed_or_refused_at_a_place_inside_it() {
    const PIECES: [&str; 24] = [
        "x", "ρ", "1", "2.", "e", "e-", "+", "-", "*", "/", "^", "(", ")", ",", "<", ">=", "=",
        " ", "if(", "not ", " and ", "²", "é", ".",
    ];
    let mut parsed = 0;
    for seed in 0..20_000 {
        let text: String = (0..seed % 9)
            .map(|i| PIECES[bits(seed, &[i]) as usize % PIECES.len()])
            .collect();
        let span = parse(&text)
            .inspect(|_| parsed += 1)
            .map_or_else(|error| error.span, |expr| expr.span);
        assert!(text.get(span).is_some(), "{text}");
    }
    assert!(parsed > 500);
}

#[test]
fn an_override_changes_only_what_it_gives() {
    let model = Model::from_toml(
        "model = 'pest-ipm'\nparameters.zeta = 0\nrules.treat = { at = [1, 2], set = { p = 0 } }",
    )
    .unwrap();
    let zeta = &model.parameters()[model.parameter("zeta").unwrap()];
    assert_eq!((zeta.value, zeta.max), (0.0, 1.0));
    let rule = &model.rules()[0];
    assert!(matches!(&rule.schedule, Schedule::At(times) if times.len() == 2));
    assert!(rule.when.is_some() && rule.set.len() == 1);
    assert!(
        Model::from_toml("model = 'pest-ipm'\nrules.treat = false")
            .unwrap()
            .rules()
            .is_empty()
    );
}

#[test]
fn starting_values_may_use_the_states_above() {
    let model = Model::from_toml(
        "parameters.e = 2\ninitial = { z = 'e', a = 'z + 1' }\nrates = { a = 0, z = 0 }",
    )
    .unwrap();
    assert_eq!(model.start(&[5.0]), [5.0, 6.0]);
}

#[test]
fn every_built_in_model_reads_back_from_its_own_tables() {
    for name in builtin::names() {
        let text = Model::builtin(name).unwrap().document().to_string();
        assert_eq!(
            Model::from_toml(&text).unwrap().document().to_string(),
            text
        );
    }
    let odd = "\"a \\\"b\\\"\\n\\u0007\" = [1e300, -inf, 0.1]\n";
    assert_eq!(
        Table::parse("odd", odd, &mut Problems::default())
            .unwrap()
            .to_string(),
        odd
    );
}

#[test]
fn a_beginners_slip_gets_the_hint_that_mends_it() {
    let start = "[parameters]\nr = 1\n[initial]\nN = 1\n[rates]\n";
    for (lines, hint) in [
        ("dN/dt = 'r*N'", "with the state's bare name"),
        ("'dN/dt' = 'r*N'", "the state's bare name: N ="),
        ("N = 'r*N'\n```", "delete the lines with"),
        ("dN = 'r*N'", "the state's bare name: N ="),
        ("'N(t+1)' = 'r*N'", "the state's bare name: N ="),
        ("N = r*N*(1 - N)", "put a formula in quotes"),
        ("N = 'dN/dt = r*N'", "only the right-hand side"),
        ("N = 'r*N(t/2)'", "a delay is written N(t - tau)"),
        ("N = 'r*N(t - N)'", "a delay cannot depend on `N`"),
        ("N = 'r(1 - N)'", "write a product as r*(…)"),
        ("N = 'r*N/K'", "or give `K` a value under [parameters]"),
    ] {
        let found = Model::from_toml(&format!("{start}{lines}")).unwrap_err();
        assert!(found.to_string().contains(hint), "{lines}: {found}");
    }
    for (text, hint) in [
        ("parameters.r = [1, 2]\ndefine.x = 'r'", "under [sweep]"),
        (
            "initial.N = 1\nrates = { N = '-N*P', P = 'N*P' }",
            "declared under [initial]",
        ),
    ] {
        let found = Model::from_toml(text).unwrap_err();
        assert!(
            found.len() == 1 && found.to_string().contains(hint),
            "{found}"
        );
    }
}

#[test]
fn no_hint_leads_to_another_meaning() {
    let hint = |formula: &str| {
        let text =
            format!("parameters = {{ tau = 1, x1 = 1 }}\ninitial.N = 1\nrates.N = '{formula}'");
        let problems = Model::from_toml(&text).unwrap_err();
        problems.sorted()[0].hint.clone().unwrap()
    };
    for (formula, wanted, misleading) in [
        ("tau(t - 1)", "has no past", "*"),
        ("N(0)", "now, or a fixed time ago", "*"),
        ("log2(N)", "log(x)/log(2)", "log1p"),
        ("sqr(N)", "x^2", "sqrt"),
        ("arctan(N)", "atan(x)", "did you mean"),
        ("rpois(1, N)", "poisson(mean)", "did you mean"),
        ("expit(N)", "the only functions are", "did you mean"),
        ("asinh(N)", "log(x + sqrt", "`asin`"),
        ("sqtr(N)", "did you mean `sqrt`?", "only"),
        ("Exp(N)", "did you mean `exp`?", "only"),
        ("T", "give `T` a value", "`t`"),
        ("Nt", "give `Nt` a value", "N*t"),
        ("x2", "If not, give `x2` a value", "choose"),
    ] {
        let hint = hint(formula);
        assert!(
            hint.contains(wanted) && !hint.contains(misleading),
            "{formula}: {hint}"
        );
    }
}

#[test]
fn the_extreme_of_many_arguments_is_theirs() {
    for count in [2, 8, 9, 17, 1000] {
        let values = Vec::from_iter((0..count).map(|k| limiar_model::random::uniform(count, &[k])));
        let arguments = Vec::from_iter(values.iter().map(|value| format!("{value}*a"))).join(", ");
        let text = format!(
            "parameters.a = 1\ninitial = {{ x = 'min({arguments})', y = 'max({arguments})' }}\nrates = {{ x = 0, y = 0 }}"
        );
        let wanted = [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap());
        assert_eq!(Model::from_toml(&text).unwrap().start(&[1.0]), wanted);
    }
}
