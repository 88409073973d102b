//! Indices and the user's functions mean what they would if they were written out by hand.

use limiar_model::random::{bits, uniform};
use limiar_model::{Model, Tape};

const FIELDS: &str = "
[indices]
i = 'k'
patch = ['north', 'south']
other = 'patch'
[parameters]
k = 3
'K[patch]' = { value = [10, 4], min = 0, label = 'κ', about = 'capacity' }
'M[patch, other]' = [[0, 0.1], [0.2, 0]]
";

#[track_caller]
fn model(text: &str) -> Model {
    Model::from_toml(text).unwrap_or_else(|problems| panic!("{problems}"))
}

/// The value of a definition at the start.
#[track_caller]
fn value(model: &Model, name: &str) -> f64 {
    let (defaults, node) = (model.defaults(), model.definition(name).unwrap().value);
    let inputs = model.inputs(&model.start(&defaults), &defaults, 0.0);
    Tape::new(model.graph(), &[node]).values(&inputs)[0]
}

fn rates(model: &Model, seed: u64) -> Vec<f64> {
    let states = Vec::from_iter((0..model.states().len()).map(|i| uniform(seed, &[i as u64])));
    let inputs = model.inputs(&states, &model.defaults(), 0.0);
    Tape::new(model.graph(), model.equations()).values(&inputs)
}

fn states(model: &Model) -> Vec<&str> {
    model.states().iter().map(|state| &*state.name).collect()
}

/// The only mistake of a file, with the text that it points at.
#[track_caller]
fn mistake(text: &str) -> (String, String) {
    let problems = Model::from_toml(text).expect_err(text);
    let [only] = problems.sorted()[..] else {
        panic!("{text}\n{problems}");
    };
    (only.to_string(), text[only.place.span()].to_owned())
}

#[test]
fn arrays_give_the_bits_of_the_model_written_by_hand() {
    let indexed = model(&format!(
        "{FIELDS}
        [initial]
        'L[i]' = 'if(i == 1, 100, 0)'
        'N[patch]' = [1, 'L[1]/50']
        [rates]
        'L[i]' = 'k/10*(L[i - 1] - L[i])'
        'L[1]' = '-k/10*L[1]'
        'N[patch]' = '1 - N[patch]/K[patch] + sum(other, M[patch, other]*N[other])'"
    ));
    let by_hand = model(
        "initial = { a = 100, b = 0, c = 0, n = 1, s = 2 }
        [rates]
        a = '-3/10*a'
        b = '3/10*(a - b)'
        c = '3/10*(b - c)'
        n = '1 - n/10 + (0*n + 0.1*s)'
        s = '1 - s/4 + (0.2*n + 0*s)'",
    );
    assert_eq!(
        states(&indexed),
        ["L_1", "L_2", "L_3", "N_north", "N_south"]
    );
    assert_eq!(indexed.start(&indexed.defaults()), by_hand.start(&[]));
    for seed in 0..20 {
        assert_eq!(rates(&indexed, seed), rates(&by_hand, seed));
    }
    let again = model(&indexed.document().to_string());
    assert_eq!(rates(&again, 1), rates(&indexed, 1));
    let array = indexed.array_of("M_south_north").unwrap();
    assert_eq!(
        (array.key().as_str(), array.members.len()),
        ("M[patch, other]", 4)
    );
    assert_eq!(array.subscripts[2], ["south", "north"]);
}

#[test]
fn subscripts_sums_and_functions_come_to_their_values() {
    let define = "
        'x[i]' = 'i^2'
        'c[1]' = 1
        'c[i]' = 'c[i - 1] + x[i]'
        'twice(K_north)' = '2*K_north'
        'reads(k)' = 'size() + k'
        'size()' = 'k'
        'at(array, j)' = 'array[j]'
        'rate[patch](T)' = 'T*K[patch]'
        'exp(x)' = '-x'";
    for (formula, wanted) in [
        ("x[k] + x[k - 1] + x[mod(4, k)]", 14.0),
        ("c[3] + c_2", 19.0),
        ("sum(i, x[i]) * prod(i, i)", 84.0),
        (
            "sum(patch, other, (patch != other)*M[patch, other]*K[other])",
            2.4,
        ),
        ("sum(patch, if(patch == south, K[patch], 0))", 4.0),
        ("sum(patch, patch*K[patch]) + K[2] + K[north]", 32.0),
        ("sum(i, if(i < k, x[i + 1], 0))", 13.0),
        ("sum(i, if(1 < i < k, x[i - 1] + x[i + 1], 0))", 10.0),
        ("sum(i, i > 1 and x[i - 1] > 2)", 1.0),
        ("sum(i, if(t < 1 and i > 1, x[i - 1], 0))", 5.0),
        ("sum(i, x[i]/sum(i, x[i]))", 1.0),
        ("-twice(1 - 3)^2", -16.0),
        ("twice(-3^2) - at(x, k - 1)^2", -34.0),
        ("reads(10)", 13.0),
        ("at(x, 2) + at(K, south)", 8.0),
        ("rate[south](2) + sum(patch, rate[patch](1))", 22.0),
        ("exp(2)", -2.0),
    ] {
        let found = value(
            &model(&format!("{FIELDS}[define]\ny = '{formula}'{define}")),
            "y",
        );
        assert!((found - wanted).abs() < 1e-14, "{formula}: {found}");
    }
}

#[test]
fn indices_may_start_anywhere_and_list_some_members_of_another() {
    let model = model(
        "[indices]
        age = { from = 0, to = 3 }
        older = { from = 2, to = 3 }
        none = { from = 2, to = 1 }
        year = [2012, 2010]
        site = ['a', 'b', 'c']
        treated = ['c', 'a']
        long = 2500
        [define]
        'n[age]' = 1
        'unused[none]' = 1
        'n[older]' = '10*older'
        'w[year]' = 'year - 2000'
        'area[site]' = [1, 2, 4]
        total = 'sum(age, n[age]) + sum(none, 7) + w[2012]'
        sprayed = 'sum(treated, area[treated]) + sum(site, treated, site == treated)/10'
        gauss = 'sum(long, long*(t + 1))'",
    );
    let found = ["total", "sprayed", "gauss"].map(|name| value(&model, name));
    assert!(model.arrays().iter().all(|own| !own.members.is_empty()));
    assert_eq!(found, [64.0, 5.2, 1250.0 * 2501.0]);
}

#[test]
fn a_members_entry_keeps_the_bounds_and_labels_of_its_array() {
    let model = model(&format!("{FIELDS}'K[south]' = 7\nM_north_north = 5"));
    let [north, south, own] = ["K_north", "K_south", "M_north_north"]
        .map(|name| &model.parameters()[model.parameter(name).unwrap()]);
    assert_eq!(
        [north.value, south.value, south.min, own.value],
        [10.0, 7.0, 0.0, 5.0]
    );
    assert_eq!(south.caption.label.as_deref(), Some("κ_{south}"));
    assert_eq!(north.caption.about.as_deref(), Some("capacity, north"));
}

#[test]
fn only_the_parameters_that_decide_members_are_fixed() {
    let model = model(
        "indices.i = 'k'
        parameters = { n = 2, k = '2*n', adult = 3, last = 4, best = 2 }
        [define]
        'x[i]' = 'if(i < adult, 0, 1)'
        'y[i]' = 'if(i < last, x[i + 1], x[best])'",
    );
    let sizes = model.parameters().iter().filter(|p| p.is_size);
    assert_eq!(
        Vec::from_iter(sizes.map(|p| &*p.name)),
        ["n", "last", "best"]
    );
    assert!(
        model.parameters()[0]
            .refuses(3.0)
            .unwrap()
            .contains("[scenarios]")
    );
}

#[test]
fn each_written_draw_is_its_own_but_an_argument_is_drawn_once() {
    let model = model(
        "indices.i = 2
        [define]
        'nothing(x)' = 'x - x'
        'jitter()' = 'rand()'
        [initial]
        'x[i]' = 'rand()'
        same = 'nothing(rand() + nothing(jitter()))'
        calls = 'jitter() - jitter()'
        terms = 'sum(i, (2*i - 3)*rand())'
        [next]
        x = 0
        same = 0
        calls = 0
        terms = 0",
    );
    let [first, second, same, calls, terms] = model.start(&model.defaults())[..] else {
        panic!()
    };
    assert!(first != second && same == 0.0 && calls != 0.0 && terms != 0.0);
}

#[test]
fn members_and_arguments_have_a_past() {
    let model = model(
        "indices.i = 2
        parameters = { 'tau[i]' = [1, 2] }
        define = { 'lagged(x, lag)' = 'x(t - lag)', 'y[i]' = 'x[i]^2' }
        initial = { 'x[i]' = 1 }
        history = { 'x[i]' = 'i*t' }
        rates = { 'x[i]' = 'x[i](t - tau[i]) + lagged(y[i], tau[i])' }",
    );
    assert_eq!(model.delays().len(), 2);
    assert!(model.states().iter().all(|state| state.history.is_some()));
}

#[test]
fn a_mistake_is_told_once_where_it_was_typed() {
    let chain = |rate: &str| format!("[initial]\n'L[i]' = 1\n[rates]\n'L[i]' = '{rate}'");
    let define = |lines: &str| format!("[define]\n{lines}");
    for (lines, message, at) in [
        (chain("L[i - 1]"), "there is no member L[0]", "L[i - 1]"),
        (chain("(i < 2)*L[i + 2]"), "no member L[4]", "L[i + 2]"),
        (
            chain("if(t > 1, L[i + 1], 0)"),
            "no member L[4]",
            "L[i + 1]",
        ),
        (chain("L[i/2]"), "no member L[0.5]", "L[i/2]"),
        (chain("L[i]*rte + i"), "unknown name `rte`", "rte"),
        (chain("2*L"), "sum(i, L[i]) for all", "L"),
        (chain("K[patch]"), "stands for no one member", "patch"),
        (chain("K[nort]"), "did you mean `north`?", "nort"),
        (chain("K[3]"), "it has K[north], K[south]", "K[3]"),
        (chain("M[north]"), "write M[patch, other]", "M[north]"),
        (chain("k[1 - L[i]]"), "round brackets", "k[1 - L[i]]"),
        (chain("L[t - 1]"), "a delay is written", "t - 1"),
        (chain("L[L[1]]"), "cannot be a subscript", "L[1]"),
        (chain("sum(j, 1)"), "`j` is not an index", "j"),
        (chain("L[i] +"), "ends too soon", ""),
        (chain("0") + "\n'L[4]' = 0", "no member L[4]", "'L[4]'"),
        (
            chain("0") + "\n'L[3]' = 0\n'L[k]' = 1",
            "given by both",
            "'L[k]'",
        ),
        ("[initial]\n'L[i]' = 1".into(), "add `\"L[i]\" =", "'L[i]'"),
        (
            "'a[i]' = [1, 2]".into(),
            "2 values, but `i` has 3",
            "[1, 2]",
        ),
        ("'a[patch, i]' = [[1, 2, 3], [4]]".into(), "1 values", "[4]"),
        ("'a[patch, other]' = [1, 2]".into(), "a list of rows", "1"),
        (
            "'a[patch]' = { value = [1, -1], min = 0 }".into(),
            "`a_south` = -1",
            "-1",
        ),
        ("'a[j]' = 1".into(), "`j` cannot be a subscript", "j"),
        (
            "'a[i]' = { file = 'a.csv' }".into(),
            "cannot read a file",
            "'a.csv'",
        ),
        (
            "K = 1".into(),
            "both with subscripts and without",
            "'K[patch]'",
        ),
        (
            define("'f(x)' = 'x + f(x - 1)'\ny = 'f(2)'"),
            "calls itself: f → f",
            "f(x - 1)",
        ),
        (
            define("'f(x)' = 'g(x)'\n'g(y)' = 'f(y)'"),
            "f → g → f",
            "f(y)",
        ),
        (
            define("'f(x)' = 'x*oops'\ny = 'f(1)'\nz = 'f(2)'"),
            "unknown name",
            "oops",
        ),
        (
            define("'f(x)' = 'x'\ny = 'f(1, 5)'"),
            "write f(x)",
            "f(1, 5)",
        ),
        (define("'f(x, x)' = 'x'"), "a name of its own", "'f(x, x)'"),
        (define("'k(x)' = 'x'"), "it is taken", "'k(x)'"),
    ] {
        let (found, place) = mistake(&format!("{FIELDS}{lines}"));
        assert!(
            found.contains(message) && place == at,
            "{lines}\n{found}\nat {place}"
        );
    }
    for (line, hint) in [
        ("N[i] = 1", "subscripts in quotes"),
        ("f(x) = 1", "function's key"),
    ] {
        assert!(mistake(line).0.contains(hint), "{line}");
    }
    for (indices, message) in [
        ("i = 2.5", "comes to 2.5"),
        ("i = 0", "a whole number from 1"),
        ("i = 'size'", "neither a formula of parameters nor an index"),
        ("i = ['a', 'a']", "has `a` twice"),
        ("i = ['field 1']", "cannot be a member"),
        ("i = []", "has no members"),
        ("i = 1e6\nindices.j = 'i'", "limit of 10000"),
        ("t = 2", "cannot name an index"),
    ] {
        let (found, _) = mistake(&format!("indices.{indices}\ndefine.'x[i]' = 'x[i - 1]'"));
        assert!(found.contains(message), "{indices}: {found}");
    }
}

#[test]
fn what_would_blow_up_is_refused_at_a_stated_limit() {
    let tower = |body: &str, height: usize| {
        let step = |n: usize| {
            format!(
                "'f{}(x)' = '{}'\n",
                n + 1,
                body.replace('f', &format!("f{n}"))
            )
        };
        format!(
            "'f0(x)' = 'x*x'\n{}y = 'f{height}(t)'",
            String::from_iter((0..height).map(step))
        )
    };
    for (define, limit) in [
        ("y = 'sum(i, sum(j, sum(i, t)))'".into(), "8 MiB"),
        ("'y[i, j]' = 1".into(), "10000 members"),
        (tower("f(f(x))", 40), "8 MiB"),
        (tower("1 + f(x)", 1000), "600 levels"),
    ] {
        let (found, _) = mistake(&format!(
            "indices = {{ i = 1000, j = 'i' }}\n[define]\n{define}"
        ));
        assert!(found.contains(limit), "{found}");
    }
    let (found, _) = mistake("indices.i = 1001\ninitial.'x[i]' = 1\nrates.x = 0");
    assert!(found.contains("limit of 1000 entries"), "{found}");
}

#[test]
fn any_indexed_text_is_read_or_refused_without_a_panic() {
    const PIECES: [&str; 20] = [
        "x[", "K[", "i", "patch", "north", "]", "]", "(", ")", ",", "-", "<", " and ", "1",
        "sum(i,", "if(", "f(", "t", "_max", "#1(",
    ];
    let mut sound = 0;
    for seed in 0..4000 {
        let pieces = (0..1 + seed % 7).map(|i| PIECES[bits(seed, &[i]) as usize % PIECES.len()]);
        let text = String::from_iter(pieces);
        let file = format!("{FIELDS}[define]\n'x[i]' = 1\n'f(x)' = 'x'\n'y[i]' = '{text}'\n");
        sound += usize::from(Model::from_toml(&file).is_ok());
        drop(Model::from_toml(&format!(
            "{FIELDS}[define]\n'{text}' = [1, 2]\n"
        )));
    }
    assert!(sound > 50, "{sound}");
}
