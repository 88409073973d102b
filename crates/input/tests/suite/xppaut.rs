use limiar_input::import_xppaut;
use limiar_model::{Model, Scratch, Tape};

/// The imported right-hand sides at these states, with the default parameters and t = 0.
pub fn equations(file: &str, states: &[f64]) -> Vec<f64> {
    let model = Model::from_toml(&import_xppaut(file).unwrap().model).unwrap();
    let mut values = vec![0.0; states.len()];
    let inputs = model.inputs(states, &model.defaults(), 0.0);
    Tape::new(model.graph(), model.equations()).eval(&mut Scratch::default(), &inputs, &mut values);
    values
}

#[track_caller]
pub fn assert_has(file: &str, parts: &[&str]) {
    let model = import_xppaut(file).unwrap().model;
    for part in parts {
        assert!(model.contains(part), "{part:?} is not in\n{model}");
    }
}

pub const SPRAYED: &str = "\
# Prey and predator
# with spraying
param R=1.5, k = 10  a=.5
number eff=.25
!half=K/2
grow(u,top)=u*(1-u/top)
eaten=a*n*P
dN/dt=r*grow(n,k)-\\
   eaten
p'=eff*EATEN-.2*p  # mortality
aux total=n+p
init n=1
P(0)=2
global 1 {n-half} {n=n/4;p=p*n}
@ total=30, dt=.1, nout=3, t0=2, xhi=30
done
Anything may follow.
";

#[test]
fn a_whole_file_is_laid_out_as_a_model() {
    let import = import_xppaut(SPRAYED).unwrap();
    let expected = r#"# Prey and predator
# with spraying
#
# Imported from XPPAUT.

[parameters]
R = 1.5
k = 10
a = 0.5
eff = 0.25
half = "k/2"

[initial]
N = 1
p = 2

[define]
"grow(u, top)" = "u*(1 - u/top)"
eaten = "a*N*p"
total = { value = "N + p", record = true }

[rates]
N = "R*grow(N, k) - eaten"
p = "eff*eaten - 0.2*p"

[rules.flag1]
when = "N >= half"
set = { N = "N/4", p = "p*(N/4)" }

# For the run that the file asks for, take the # off the lines below and use `limiar run`.
# [analysis]
# kind = "trajectory"
# from = 2
# until = 32
# record_every = 0.3
"#;
    assert_eq!(import.model, expected);
    assert!(
        import
            .written_out
            .contains("N = \"R*(N*(1 - N/k)) - eaten\"")
    );
    assert_eq!((import.from, import.until, import.step), (2.0, 32.0, 0.1));
}

/// The values are those that `xppaut -silent` 6.11 prints.
#[test]
fn formulas_mean_what_they_do_in_xppaut() {
    for (formula, value) in [
        ("-2^2", -4.0),
        ("2^3^2", 64.0),
        ("2**3", 8.0),
        ("2^(-1)", 0.5),
        ("1+2<2", 1.0),
        ("3>1+1", 2.0),
        ("2*3>4", 0.0),
        ("2<3^2", 1.0),
        ("-2>1", -1.0),
        ("3>2>1", 0.0),
        ("1<2==1", 1.0),
        ("1|0&0", 1.0),
        ("1+1&0", 1.0),
        ("0|1*3", 1.0),
        ("8/2&1", 1.0),
        ("2&3", 1.0),
        ("not(0)*3", 3.0),
        ("not(2)^0", 0.0),
        ("mod(-1,3)", 2.0),
        ("flr(-1.5)", -2.0),
        ("heav(0)", 1.0),
        ("heav(1-2)", 0.0),
        ("sign(0)", 0.0),
        ("3*sign(-2)", -3.0),
        ("log10(1000)", 3.0),
        ("sinh(1)", 1.1752012),
        ("1/cosh(1)", 0.64805427),
        ("ln(2)-log(2)", 0.0),
        ("2*if(0)then(1)else(2)^2+1", 9.0),
        ("sum(1,3)of(i')*2+1", 13.0),
        ("sum(3,1)of(1)", 0.0),
        ("sum(-1.5,1.5)of(1)", 3.0),
        ("sum(1,1000)of(i')", 500_500.0),
    ] {
        let found = equations(&format!("x'={formula}"), &[0.0])[0];
        assert!((found - value).abs() < 1e-7, "{formula} gave {found}");
    }
    assert_has("x'=1+x<2", &["line 1: XPPAUT compares before it adds"]);
}

#[test]
fn a_function_sees_its_own_arguments_and_not_its_callers() {
    let file = "par a=3\ng(y)=a*y-x\nf(a,x)=g(a+x)^2\ns(t)=t+1\nx'=f(1,2)/s(x)";
    assert_eq!(equations(file, &[4.0]), [5.0]);
}

#[test]
fn arrays_sums_and_shifts_are_written_out() {
    let file =
        "par n=2\nu0'=sum(0,n)of(i'*shift(u0,i'))\nu[1..2]'=u[j-1]*[j*2]+u[2]\ninit u[0..2]=1";
    assert_eq!(equations(file, &[1.0, 10.0, 100.0]), [210.0, 102.0, 140.0]);
    assert_has(
        file,
        &["n = { value = 2, min = 2, max = 2 }", "\"u[j]\" = 1\n"],
    );
    let block = "%[1..2]\nx[j]'=y[j]\ny[j]'=-[j]*x[j]\n%";
    assert_eq!(
        equations(block, &[1.0, 2.0, 3.0, 4.0]),
        [2.0, -1.0, 4.0, -6.0]
    );
}

#[test]
fn arrays_get_indices_and_keep_their_names_and_order() {
    let file = "par k[1..5]=2\nu0=1\nu[1..4]'=k[j]*(u[j-1]-u[j])+[j]*u5\nu5'=-u5\ninit u[1..5]=1\naux v[1..4]=u[j+1]";
    assert_has(
        file,
        &[
            "j2 = { from = 1, to = 4, joined = true }",
            "\"k[j]\" = 2\n",
            "\"u[j2]\" = \"k[j2]*(u[j2 - 1] - u[j2]) + j2*u5\"\nu5 = ",
            "\"v[j2]\" = { value = \"u[j2 + 1]\", record = true }",
        ],
    );
    let found = equations(file, &[1.0, 2.0, 4.0, 8.0, 0.5]);
    assert_eq!(found, [0.5, -1.0, -2.5, -6.0, -0.5]);
    let block = "%[1..3]\nx[j]'=y[j]\ny[j]'=-[j]*x[j]\n%";
    assert_has(block, &["\"y[j]\" = \"-j*x[j]\""]);
    let model = Model::from_toml(&import_xppaut(block).unwrap().model).unwrap();
    assert_eq!([model.state("y1"), model.state("x2")], [Some(1), Some(2)]);
}

#[test]
fn a_function_is_written_out_only_where_it_must_be() {
    let file = "par a=3\nnext(n)=a*shift(x,n)\nf(a)=a+next(1)\ng(u)=u*y\nx'=f(1)\ny'=g(2)";
    assert_has(file, &["x = \"1 + a*y\"", "y = \"g(2)\""]);
    assert_eq!(equations(file, &[0.0, 5.0]), [16.0, 10.0]);
}

/// The values are those that `xppaut -silent` 6.11 prints.
#[test]
fn a_table_of_a_formula_is_joined_and_continued_by_lines() {
    for (at, value) in [(0.0, -0.5), (0.75, 0.625), (1.5, 2.25), (2.0, 3.5)] {
        assert_eq!(
            equations("table f % 3 0.5 1.5 t^2\nx'=f(x)", &[at]),
            [value]
        );
    }
}

#[test]
fn delays_have_the_history_that_xppaut_gives_them() {
    let file = "x'=-delay(x,1)\ny'=del_shft(x,1,a+1)\npar a=1\nx(0)=2+t\ninit x=5,y=1";
    assert_has(
        file,
        &[
            "[initial]\nx = 5",
            "x = \"-x(t - 1)\"\ny = \"y(t - (a + 1))\"",
            "[history]\nx = \"2 + t\"\ny = 0",
            "without `@ delay=",
        ],
    );
}

#[test]
fn a_wiener_term_becomes_noise_and_in_a_map_a_draw() {
    assert_has(
        "wiener w,v\npar s=1\nx'=(1-x-s*w*x)/2\ny'=v",
        &[
            "x = \"(1 - x)/2\"\ny = 0",
            "[noise]\nx = \"-(s*x)/2\"\ny = 1",
        ],
    );
    assert_has(
        "wiener w\nx(t+1)=w*w+ran(2)+poisson(3)",
        &["w = \"normal(0, 1)\"", "w*w + 2*rand() + poisson(3)"],
    );
}

#[test]
fn maps_are_known_by_their_form_or_their_method() {
    assert_has(
        "x(t+1)=x/2\n@ total=9",
        &["[next]\nx = \"x/2\"", "until = 9", "record_every = 1\n"],
    );
    assert_has("x'=x/2\n@ METH=Discrete", &["[next]"]);
    assert_has("x'=x/2\n@ meth=8", &["[rates]"]);
}

#[test]
fn the_bounds_of_an_adaptive_step_are_not_the_step() {
    let import = import_xppaut("x'=1\n@ dt=0.1, dtmin=1e-9, DTMAX=5").unwrap();
    assert_eq!(import.step, 0.1);
}

#[test]
fn flags_become_rules() {
    assert_has("x'=1\nglobal -1 x {x=1}", &["when = \"x <= 0\""]);
    assert_has(
        "x'=1\nglobal 0 t-5 {x=1}\nglobal 0 t {x=2}",
        &["at = [5]", "at = [0]"],
    );
    let switch = "par a=1\n!b=2*a\nx'=b\nglobal 1 x-1 {a=-a;x=a}";
    assert_has(
        switch,
        &[
            "[initial]\nx = 0\na = 1",
            "[define]\nb = \"2*a\"",
            "set = { a = \"-a\", x = \"a\" }",
        ],
    );
}

#[test]
fn clashing_and_odd_names_are_changed_with_a_note() {
    let file = "par or=2,or_=3,inf=4\nstatus'=or*or_\nq=inf\naux q=q\naux P.E.=1";
    assert_eq!(equations(file, &[0.0]), [6.0]);
    assert_has(
        file,
        &[
            "`status` is called `status_`",
            "q = \"inf\"",
            "q_aux = {",
            "P_E = {",
        ],
    );
}

#[test]
fn what_does_not_change_the_trajectory_is_noted() {
    let notes = import_xppaut("x'=1\nbndry x-x'\nset fast {x=2}\npar a=1/2\nb=c\nc=x")
        .unwrap()
        .notes;
    let lines: Vec<&str> = notes.iter().map(|note| &note[..6]).collect();
    assert_eq!(lines, ["line 2", "line 3", "line 4", "line 5"]);
}

#[test]
fn what_cannot_be_expressed_is_refused_by_name_and_line() {
    for (line, part) in [
        ("y'=delay(x,y)", "a delay cannot depend on `y`"),
        ("y'=delay(z,1)\nz=x", "anything but a state"),
        ("y'=w^2\nwiener w", "this use of noise"),
        ("y'=v+w\nwiener v,w", "this use of noise"),
        ("y[1..9]'=normal(0,1)", "draw"),
        ("global 1 x {x=ran(1);x=x-x}", "used again"),
        ("y'=f(x)\ntable f f.tab", "anything but t"),
        ("y(t)=int{exp(-t)#x}", "integrals (`int`)"),
        ("volt y=int[.5]{1#x}", "integral equations"),
        ("table w % 3 0 1 ran(1)", "random"),
        ("markov z 2", "Markov"),
        ("0=x-1", "algebraic conditions"),
        ("solv y=1", "algebraic conditions"),
        ("special k=conv(even,3,1,w,x)", "`special`"),
        ("export {x} {y}", "compiled libraries"),
        ("#include more.ode", "included files"),
        ("y'=besselj(0,x)", "`besselj`"),
        ("y'=shift(x,flr(x))", "changes during a run"),
        ("global 0 x-1 {x=0}", "`global 0`"),
        ("global 1 x-1 {arret=1}", "ends the run"),
        ("y'=z", "unknown name `z`"),
        ("par X=1", "declared on line 1 already"),
        ("init y=1", "no equation"),
        ("!a=x", "cannot depend on `x`"),
        ("y'=2x", "an operator"),
        ("y[1..2]'=[j/2]", "not an index"),
        ("par a[1..2]=1,b[3..4]=2", "two different ranges"),
        ("y=y+1", "circular"),
        ("y'=f(1)\nf(u)=f(u)", "limit of 150 levels"),
        ("y'=sum(0,1e8)of(x)", "limit"),
        ("y[0..999999]'=1", "limit"),
    ] {
        let errors = import_xppaut(&format!("x'=-x\n{line}\n")).unwrap_err();
        assert_eq!(errors.len(), 1, "{errors:?}");
        assert!(
            errors[0].line == Some(2) && errors[0].message.contains(part),
            "{errors:?}"
        );
    }
    assert_eq!(import_xppaut("markov z 2\nx'=z\n0=x").unwrap_err().len(), 2);
}

#[test]
fn growth_without_bound_meets_a_limit() {
    let doubling: String = (1..40)
        .map(|n| format!("f{n}(u)=f{}(u)+f{0}(u)\n", n - 1))
        .collect();
    for file in [
        format!("f0(u)=u\n{doubling}x'=f39(x)"),
        format!("x'={}x", "(".repeat(10_000)),
        format!("x'={}x", "-".repeat(10_000)),
    ] {
        assert!(
            import_xppaut(&file).unwrap_err()[0]
                .message
                .contains("limit")
        );
    }
}
