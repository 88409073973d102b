use limiar_input::{Choice, Dates, Decimal, RowChoice, Sheet, TableOptions};
use limiar_model::document::{Problems, Table};

use crate::options;

fn read(value: &str) -> Result<(String, TableOptions), String> {
    let mut problems = Problems::default();
    let study = Table::parse("study.toml", &format!("data = {value}"), &mut problems).unwrap();
    let source = TableOptions::from_item(study.get("data").unwrap(), &mut problems);
    source.ok_or_else(|| problems.to_string())
}

#[test]
fn a_path_stands_alone_or_with_settings() {
    assert_eq!(
        read("'x.csv'"),
        Ok(("x.csv".into(), TableOptions::default()))
    );
    let all = "{ file = 'x.xlsx', sheet = 2, encoding = 'cp1252', separator = 'tab', decimal = ',', \
        dates = 'day-first', header = 3, missing = [-999, 'lost'], values = 'n', fill = 0, \
        rows = { Species = 'Prey', Plot = [1, 2.5], Day = { from = 7 } } }";
    let expected = options(|o| {
        o.sheet = Some(Sheet::Numbered(2));
        o.encoding = Some("cp1252".into());
        o.separator = Some('\t');
        o.decimal = Some(Decimal::Comma);
        o.dates = Some(Dates::DayFirst);
        o.header = Some(3);
        o.missing = vec!["-999".into(), "lost".into()];
        o.values = Some("n".into());
        o.fill = Some(0.0);
        o.rows = vec![
            RowChoice::equal("Species", "Prey"),
            RowChoice {
                column: "Plot".into(),
                choice: Choice::OneOf(vec!["1".into(), "2.5".into()]),
            },
            RowChoice {
                column: "Day".into(),
                choice: Choice::Between(7.0, f64::INFINITY),
            },
        ];
    });
    assert_eq!(read(all), Ok(("x.xlsx".into(), expected)));
}

#[test]
fn wrong_settings_are_named() {
    for (value, part) in [
        ("3", "cannot be 3"),
        ("{ decimal = ',' }", "`file` is missing"),
        ("{ file = 'x', decimals = ',' }", "unknown key `decimals`"),
        ("{ file = 'x', sheet = 0 }", "`sheet` must be"),
        ("{ file = 'x', separator = ';;' }", "separator"),
        (
            "{ file = 'x', encoding = 'klingon' }",
            "no encoding called `klingon`",
        ),
        (
            "{ file = 'x', rows = { a = [[1]] } }",
            "text in quotes or a number",
        ),
        (
            "{ file = 'x', rows = { a = { form = 1 } } }",
            "unknown key `form`",
        ),
    ] {
        let message = read(value).unwrap_err();
        assert!(message.contains(part), "{message}");
    }
}
