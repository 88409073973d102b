//! Tables that could be misread: each is read rightly, or refused, or read with a note.

use limiar_input::{Dates, Error, Field, Table, TableOptions};

use crate::{assert_says, options};

fn table(file: &str) -> Result<Table, Error> {
    Table::read(file.as_bytes(), &TableOptions::default())
}

#[track_caller]
fn assert_column(file: &str, name: &str, expected: &[f64]) {
    let found = table(file).and_then(|table| table.column(name)?.complete_numbers());
    assert_eq!(found.as_deref(), Ok(expected), "{file:?}");
}

/// The notes on a series with these times.
fn time_notes(times: &str, dates: Option<Dates>) -> Result<Vec<String>, Error> {
    let rows: String = times.split('|').map(|time| format!("{time},1\n")).collect();
    let table = Table::read(
        format!("date,n\n{rows}").as_bytes(),
        &options(|o| o.dates = dates),
    )?;
    Ok(table.series("date", "n", &[])?.notes)
}

#[test]
fn dates_without_a_year_do_not_pass_for_numbers() {
    for times in [
        "28.03|02.04|06.04",
        "28.03|2.04|6.04",
        "28.09|5.1|2.11",
        "28.12|4.01",
        "03.28|04.02",
        "0328|0402",
        "03.2020|04.2020",
    ] {
        assert_says(
            time_notes(times, None),
            &["line 2", "without a year", "dates = \"none\""],
        );
        assert_eq!(time_notes(times, Some(Dates::None)), Ok(Vec::new()));
    }
    for times in ["28.3|2.4|6.4", "11.04|18.04|25.04", "28.03|2.04|28.03|2.04"] {
        assert!(
            time_notes(times, None).unwrap()[0].contains("read as numbers"),
            "{times}"
        );
        assert_says(
            time_notes(times, Some(Dates::DayFirst)),
            &["without a year"],
        );
    }
    for times in [
        "28/03|02/04",
        "3/28|4/2",
        "28.03.|02.04.",
        "28 Mar|2 Apr",
        "28-Mar|2-Apr",
        "1/3/2020|13/3/2020|28/03",
    ] {
        assert_says(time_notes(times, None), &["year"]);
    }
    for times in [
        "1.5|2.5|3.5|1.5|2.5",
        "0.01|1.02",
        "1.25|2.5",
        "1.1|1.2|2.1",
        "1|2.04",
        "1001|1002",
        "2011|2012",
        "01|02",
    ] {
        assert_eq!(time_notes(times, None), Ok(Vec::new()), "{times}");
    }
}

#[test]
fn a_stray_quotation_mark_swallows_no_rows() {
    for (file, part) in [
        (
            "name,r,K\n\"big pot,0.5,10\nsmall,1,20\n\"field\",2,30\n",
            "line 4",
        ),
        ("name;r\n\"big pot;0,5\npot of 5\";2\n", "line 3"),
        ("r,name\n1,\"big\n2,small\n3,5\"\n", "line 4"),
        ("name\tr\n\"\t1\n\"\t2\n", "line 3"),
        (
            "name,r,site\n\"big,1,\"north\"\nsmall,2,south\n",
            "another cell",
        ),
    ] {
        assert_says(table(file), &["line 2: a quotation mark", part]);
    }
    for file in [
        "name,r\n\"big,\nround\",1\n\"a\" b,2\n",
        "r,K,remark\n1,5,\"saw aphids\n3, perhaps 4\"\n2,5,\n",
        "\"name\nof pot\",r\n\"the \"best\" one\",1\nb,2\n",
    ] {
        assert_column(file, "r", &[1.0, 2.0]);
    }
}

#[test]
fn a_header_may_be_a_comment() {
    for file in [
        "# time prey\n0 10\n2 33\n",
        "#time prey\n0 10\n2 33\n",
        "% time prey\n0 10\n2 33\n",
        "#\ttime\tprey\n0\t10\n2\t33\n",
        "# time, prey\n0.0e+00 1.0e+01\n2.0e+00 3.3e+01\n",
        "# aphids on bean leaves\n# time prey\n0 10\n# rain on day 1\n2 33\n",
        "# time prey\n# counted by eye, weekly\n0 10\n2 33\n",
        "# time prey\n# d 1/leaf\n0 10\n2 33\n",
        "# aphids, beans, by eye\n# time,prey\n0,10\n2,33\n",
        "Aphids on bean leaves\ntime prey\n0 10\n2 33\n",
        "# time prey\n7 0 10\n8 2 33\n",
        "#,time,prey,remarks\n1,0,10\n2,2,33\n",
        "#\ttime\tprey\tremarks\n1\t0\t10\n2\t2\t33\n",
        "#\ttime\tprey\tremarks\n1\t0\t10\t\n2\t2\t33\t\n",
    ] {
        assert_column(file, "time", &[0.0, 2.0]);
        assert_column(file, "prey", &[10.0, 33.0]);
    }
}

#[test]
fn one_column_may_have_decimal_commas() {
    for head in [
        "r",
        "\"r\"",
        "# r",
        "r (per day, at 20 °C)",
        "Trial 2, north\n\nr",
        "r\n1/d",
    ] {
        assert_column(&format!("{head}\n0,5\n1\n-2,25\n"), "r", &[0.5, 1.0, -2.25]);
    }
    assert_column("r,\n0.5,\n1,\n", "r", &[0.5, 1.0]);
    assert_column("r;\n0,5;\n1;\n", "r", &[0.5, 1.0]);
    for cell in ["n/a", "#DIV/0!"] {
        let table = table(&format!("r\n{cell}\n1\n2\n")).unwrap();
        assert_says(table.column("r").unwrap().complete_numbers(), &["line 2"]);
    }
    for head in ["t,r", "t,r\n(d)", "t,r\n\n# no rain"] {
        assert_column(&format!("{head}\n0,5\n1,25\n"), "r", &[5.0, 25.0]);
    }
    assert_says(
        table("r\n1,250\n").unwrap().column("r").unwrap().numbers(),
        &["decimal"],
    );
}

#[test]
fn a_row_of_units_may_have_dashes() {
    for units in [
        ",-,-,-",
        "-,-,-,-",
        "unit,–,—,--",
        ",°C,-,-",
        ",[-],-,",
        ",,-,",
    ] {
        let file = format!("name,r,K,m\n{units}\na,0.5,10,1\n");
        assert_column(&file, "r", &[0.5]);
        assert!(table(&file).unwrap().notes()[0].contains("line 2 has no numbers"));
    }
    let missing = table("name,r,K\nwet,-,-\ndry,0.5,10\n").unwrap();
    assert_says(
        missing.column("r").unwrap().complete_numbers(),
        &["line 2", "no value"],
    );
}

#[test]
fn numbers_that_are_left_out_of_a_grid_are_pointed_out() {
    for (file, part) in [
        (
            "1,2\n5,6\n8,9\n",
            "line 1 was taken for the numbers of the columns",
        ),
        ("Plot\n0,1\n5,6\n8,9\n", "line 2 was taken"),
        ("1,5,6\n2,8,9\n", "the first column was taken"),
        ("7,1,2\n1,5,6\n2,8,9\n", "the first column was taken"),
        (",0,1\n0,5,6\n1,8,9\n", ""),
        ("\"\",V1,V2\n1,5,6\n2,8,9\n", ""),
        ("Plot\n5,6\n8,9\n", ""),
    ] {
        let field = Field::read(file.as_bytes(), &TableOptions::default(), "N", [2, 2]).unwrap();
        assert_eq!(field.values, [5.0, 6.0, 8.0, 9.0]);
        let notes = field.notes.concat();
        assert!(
            notes.contains(part) && notes.is_empty() == part.is_empty(),
            "{file:?}: {notes}"
        );
    }
}
