//! Seeded random files: sound ones must read exactly, and damaged ones must not panic or hang.

use limiar_input::{Decimal, TableOptions, import_xppaut};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::everything::read_everything;
use crate::{archive, counts, options, workbook, xppaut};

const PIECES: &[&str] = &[
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\r",
    "\"",
    "'",
    ".",
    "-",
    "/",
    ":",
    "#",
    "%",
    "\\",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "=",
    "^",
    "é",
    "方",
    "\0",
    "0",
    "99999999999",
    "1e999",
    "NA",
    "[1..3]",
    "[j]",
    "sum(0,2)of(",
    "i'",
    "Total",
    "row,col\n",
];
const TABLES: &[&str] = &[
    "Mites\n\nday;prey;plot\n(d);(n);\n28/02/2020 10:30;1.250,5;\"a;b\"\n2 Mar 2020;NA;c\nTotal;3\n",
    "day,species,n\n0,prey,1.5\n0,enemy,2\n1,prey,3\n",
    "row\tcol\tf\n1\t1\t0\n1\t2\t3\n2\t1\t0\n2\t2\t3\n",
    ",0,1\n0,1,2\n1,3,4\n",
];
const MODELS: &[&str] = &[
    xppaut::SPRAYED,
    "p n=2\n%[0..2]\nu[j](t+1)=if(u[j]>1)then(sum(0,n)of(shift(u0,i')))else(-heav(t-[j]))\n%\nd",
];

/// Cuts out up to three bytes at each place, and puts in a piece.
fn edits() -> impl Strategy<Value = Vec<(Index, usize, &'static str)>> {
    vec(
        (
            any::<Index>(),
            0..4usize,
            prop_oneof![Just(""), select(PIECES)],
        ),
        1..5,
    )
}

fn damaged(text: &str, edits: &[(Index, usize, &str)]) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for (place, cut, piece) in edits {
        let start = place.index(bytes.len() + 1);
        bytes.splice(start..bytes.len().min(start + cut), piece.bytes());
    }
    bytes
}

/// A fully bracketed formula of x = 0.75, and its value.
fn formula() -> impl Strategy<Value = (String, f64)> {
    let leaf = prop_oneof![
        Just(("X".to_owned(), 0.75)),
        (0..4u8).prop_map(|n| (n.to_string(), n.into()))
    ];
    leaf.prop_recursive(4, 24, 2, |inner| {
        (inner.clone(), inner, 0..13).prop_map(|((a, x), (b, y), form)| match form {
            0 => (format!("({a}+{b})"), x + y),
            1 => (format!("({a}-{b})"), x - y),
            2 => (format!("({a}*{b})"), x * y),
            3 => (format!("({a}/(2*4))"), x / 8.0),
            4 => (format!("({a}^2)"), x * x),
            5 => (format!("(-{a})"), -x),
            6 => (format!("({a}<{b})"), f64::from(x < y)),
            7 => (format!("({a}&{b})"), f64::from(x != 0.0 && y != 0.0)),
            8 => (format!("({a}|{b})"), f64::from(x != 0.0 || y != 0.0)),
            9 => (format!("(not({a}))"), f64::from(x == 0.0)),
            10 => (format!("heav({a})"), f64::from(x >= 0.0)),
            11 => (
                format!("(if({a})then({b})else(2))"),
                if x != 0.0 { y } else { 2.0 },
            ),
            _ => (format!("f({a},{b})"), x - 2.0 * y),
        })
    })
}

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// Either the numbers are exactly those written, or the reader asks for `decimal`.
    #[test]
    fn a_table_in_any_dialect_reads_back(
        values in vec((-3_000_000..3_000_000i32, 0..4usize), 1..6),
        separator in select(&[",", ";", "\t"][..]),
        (comma, grouped, quoted, title, utf16) in any::<(bool, bool, bool, bool, bool)>(),
        end in select(&["\n", "\r\n", "\r", "\n\n"][..]),
    ) {
        let (point, thousands) = if comma { (",", ".") } else { (".", ",") };
        let mut file = format!("{}Day{separator} PREY{end}", if title { "Plot 3, north\n\n" } else { "" });
        let mut expected = Vec::new();
        for (day, &(digits, places)) in values.iter().enumerate() {
            let plain = format!("{:.places$}", f64::from(digits) / 10f64.powi(places as i32));
            expected.push((day as f64, plain.parse::<f64>().unwrap()));
            let mut text = plain.replace('.', point);
            let whole = text.find(point).unwrap_or(text.len());
            // Beside commas and tabs, 1.234 with nothing to contradict it has a decimal point.
            if grouped && (!comma || separator == ";") && text[..whole].trim_start_matches('-').len() > 3 {
                let groups = (text[..whole].trim_start_matches('-').len() - 1) / 3;
                (1..=groups).for_each(|group| text.insert_str(whole - 3 * group, thousands));
            }
            let quote = if quoted || text.contains(separator) { "\"" } else { "" };
            file += &format!("{day}{separator}{quote}{text}{quote}{end}");
        }
        let bytes = if utf16 { file.encode_utf16().flat_map(u16::to_le_bytes).collect() } else { file.into_bytes() };
        match counts(&bytes, &TableOptions::default(), "day", "prey") {
            Ok(found) => prop_assert_eq!(&found, &expected),
            Err(error) => prop_assert!(error.message.contains("may mean"), "{}", error),
        }
        let told = options(|o| o.decimal = Some(if comma { Decimal::Comma } else { Decimal::Point }));
        prop_assert_eq!(counts(&bytes, &told, "day", "prey"), Ok(expected));
    }

    #[test]
    fn damaged_tables_are_read_or_refused(table in select(TABLES), edits in edits()) {
        read_everything(&damaged(table, &edits));
    }

    #[test]
    fn damaged_sheets_are_read_or_refused(edits in edits()) {
        let xml = damaged(&workbook::sheet(workbook::COUNTS), &edits);
        read_everything(&archive::workbook(&[("1", &String::from_utf8_lossy(&xml))]));
    }

    #[test]
    fn any_bytes_are_read_or_refused(bytes in vec(any::<u8>(), 0..60)) {
        read_everything(&bytes);
    }

    #[test]
    fn an_imported_formula_keeps_its_value((text, value) in formula()) {
        let found = xppaut::equations(&format!("f(u,x)=u-2*x\nx'={text}"), &[0.75])[0];
        prop_assert!((found - value).abs() <= 1e-12 * value.abs(), "{} is not {}", found, value);
    }

    #[test]
    fn damaged_models_are_imported_or_refused(model in select(MODELS), edits in edits()) {
        match import_xppaut(&String::from_utf8_lossy(&damaged(model, &edits))) {
            Ok(import) => prop_assert!(limiar_model::Model::from_toml(&import.model).is_ok()),
            Err(errors) => prop_assert!(!errors.is_empty()),
        }
    }
}
