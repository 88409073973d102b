use limiar_input::{Choice, Dates, Decimal, Error, RowChoice, Table, TableOptions};

use crate::{assert_says, counts, options};

fn read(file: &str) -> Result<Vec<(f64, f64)>, Error> {
    read_with(file, |_| {})
}

fn read_with(file: &str, change: impl FnOnce(&mut TableOptions)) -> Result<Vec<(f64, f64)>, Error> {
    counts(file.as_bytes(), &options(change), "day", "prey")
}

#[test]
fn untidy_files_read_as_the_clean_one() {
    for file in [
        "day,prey\n0,2.5\n3,1250\n",
        "day;prey\n0;2,5\n3;1.250",
        "day\tprey\n0\t2,5\n3\t1\u{a0}250\n",
        "day|prey\n0|2.5\n3|1'250\n",
        "  day   prey\n    0    2.5\n    3 1.25E3\n",
        "day,prey\n0,2.5\n3,\"1,250\"\n",
        "\"day\", \"prey\"\n\"0\", \"2,5\"\n3, 1250\n",
        "sep=;\nday;prey\n0;2.5\n3;1250\n",
        "Mites, plot A; 2020\n\n Day , PREY (per leaf),\n\n0,2.5,\n , ,\n3,1250,\n,,\n",
        "Counted by,Ana\nRows,2\n\nday,prey\n0,2.5\n3,1250\n",
        "Counted by,Ana\nday,prey\n0,2.5\n3,1250\n",
        "day,prey\n(d),(per leaf)\n0,2.5\n3,1250\n",
        ",Plot A,\nday,prey,enemy\n0,2.5,1\n3,1250,2\n",
        "day,prey\n0,2.5\n3,1250\nTotal,1252.5\n\nSource: field book 3\n",
        "day,prey\n0,2.5\nday,prey\n# rain, no count\n3,1250\n",
        "# day,prey\n0,2.5\n3,1250\n",
        "\"\",\"day\",\"prey\"\n\"1\",0,2.5\n\"2\",3,1250\n",
        "\"day\" \"prey\"\n\"1\" 0 2.5\n\"2\" 3 1250\n",
        "remark,day,prey\n\"said \"\"few\"\",\nthen left\",0,2.5\n5\" leaf,3,1250\n",
        "day,prey\n0,2.5\n1,NA\n1,n/a\n2,#N/A\n2,-\n2,\n2\n3,1250\n",
        ",,\n,day,prey\n,0,２.５\n,3,1250\n",
        "day,species,n\n0,Prey (T. urticae),2.5\n0,Enemy,1\n3,prey (T. urticae),1250\n",
    ] {
        assert_eq!(read(file), Ok(vec![(0.0, 2.5), (3.0, 1250.0)]), "{file:?}");
    }
}

#[test]
fn dates_count_days_from_the_earliest() {
    for (first, second) in [
        ("2020-02-28", "2020-03-02"),
        ("2019/12/30", "2020/01/02"),
        ("28/02/2020", "02/03/2020"),
        ("2/28/20", "3/2/20"),
        ("01.02.2020", "04.02.2020"),
        ("28 Feb 2020", "2 March 2020"),
        ("28-fev-20", "2 de março de 2020"),
        ("Feb 26, 2100", "Mar 1, 2100"),
        ("20200228", "20200302"),
        ("2020-02-28T12:00:00Z", "2020-03-02 17:30+05:30"),
        ("2/28/2020 1:00 PM", "3/2/2020 13:00"),
    ] {
        let file = format!("day;prey\n{second};2\n{first};1\n");
        assert_eq!(read(&file), Ok(vec![(3.0, 2.0), (0.0, 1.0)]), "{file:?}");
        let table = Table::read(file.as_bytes(), &TableOptions::default()).unwrap();
        assert_eq!(
            table
                .column("day")
                .unwrap()
                .times()
                .unwrap()
                .origin
                .as_deref(),
            Some(first)
        );
    }
}

#[test]
fn an_ambiguity_names_the_setting_that_settles_it() {
    let file = "day;prey\n0;12\n1;1,234\n";
    assert_says(
        read(file),
        &["line 3", "`1,234`", "decimal = \",\" for 1.234"],
    );
    assert_eq!(
        read_with(file, |o| o.decimal = Some(Decimal::Comma)).unwrap()[1].1,
        1.234
    );
    assert_eq!(
        read_with(file, |o| o.decimal = Some(Decimal::Point)).unwrap()[1].1,
        1234.0
    );
    assert_says(read("day;prey\n0;12\n1;1.234\n"), &["line 3", "decimal"]);
    assert_says(
        read("day,prey\n0,12\n1,\"1,234\"\n"),
        &["line 3", "decimal"],
    );
    assert_eq!(read("day,prey\n0,12\n1,1.234\n").unwrap()[1].1, 1.234);
    assert_eq!(read("day;prey\n0,5;1,234\n").unwrap(), [(0.5, 1.234)]);

    let file = "day,prey\n03/04/2020,1\n04/04/2020,2\n";
    assert_says(
        read(file),
        &[
            "line 2",
            "`03/04/2020`",
            "dates = \"day-first\" or dates = \"month-first\"",
        ],
    );
    assert_eq!(
        read_with(file, |o| o.dates = Some(Dates::DayFirst)).unwrap()[1].0,
        1.0
    );
    assert_eq!(
        read_with(file, |o| o.dates = Some(Dates::MonthFirst)).unwrap()[1].0,
        31.0
    );

    let file = "day,prey\n43924,1\n43931,2\n";
    assert_says(read(file), &["line 2", "dates = \"serial\""]);
    assert_eq!(
        read_with(file, |o| o.dates = Some(Dates::Serial)).unwrap()[1].0,
        7.0
    );
    assert_eq!(
        read_with(file, |o| o.dates = Some(Dates::None)).unwrap()[1].0,
        43931.0
    );
}

#[test]
fn mistakes_have_a_line_and_a_cause() {
    for (file, parts) in [
        ("", &["empty"][..]),
        ("day,prey\n", &["no rows"]),
        ("0,1\n2,3\n", &["no row of names"]),
        ("day,mites\n0,1\n", &["no column `prey`", "`day`, `mites`"]),
        ("day,prey,prey\n0,1,2\n", &["could be any"]),
        (
            "day,prey\n0,about 3\n1,2\n2,3\n",
            &["line 2", "`about 3`", "not a number"],
        ),
        (
            "day,prey\n0,1\n\n1,lost\n",
            &["line 4", "missing = [\"lost\"]"],
        ),
        ("day,prey\n0,1\n1,inf\n", &["line 3", "not a number"]),
        ("day,prey\n0,1\n1,1e999\n", &["line 3", "not a number"]),
        ("day,prey\n0,1\n1,#DIV/0!\n", &["line 3", "formula"]),
        ("day,prey\n0,NA\n", &["no row has both"]),
        (
            "day,prey\n0,1\n1,2,5\n2,3\n",
            &["line 3", "3 cells", "decimal comma"],
        ),
        ("day,prey\n1,2,5\n2,3,5\n", &["line 2", "3 cells"]),
        ("day;prey\n0;1.5\n1;2,5\n", &["line 3", "`1.5` on line 2"]),
        ("day,prey\n0,1\n1,\"2\n", &["line 3", "never closed"]),
        (
            "day,prey\n28/02/2021,1\n27/02/2021,1\n29/02/2021,1\n",
            &["line 4", "not a date"],
        ),
        (
            "day,prey\n13/02/2021,1\n02/14/2021,1\n",
            &["line 3", "another order"],
        ),
    ] {
        assert_says(read(file), parts);
    }
    assert_says(read(&"1,".repeat(20_000)), &["limit of 16384 columns"]);
}

#[test]
fn cells_that_may_stand_under_the_wrong_names_are_pointed_out() {
    let notes = |file: &str| {
        Table::read(file.as_bytes(), &TableOptions::default())
            .unwrap()
            .notes()
            .join("\n")
    };
    for (file, part) in [
        (
            "day prey enemy\n0   5    1\n1        2\n",
            "line 3 has 2 cells",
        ),
        ("day (d) prey enemy\n0 5 1\n1 6 2\n", "line 2 has 3 cells"),
        ("day\tprey\n3\t0\t5\n8\t1\t6\n", "line 2 has 3 cells"),
        ("day\tprey\n0\t5\n1\t\t6\n2\t7\n", "line 3 has 3 cells"),
    ] {
        assert!(notes(file).contains(part), "{file:?}: {}", notes(file));
    }
    for file in [
        "day\tprey\n0\t5\train\n1\n2\t6\n",
        "day prey\n1 0 5\n2 1 6\n",
    ] {
        assert_eq!(notes(file), "");
    }
}

#[test]
fn settings_override_what_is_worked_out() {
    let file = "day,prey\n0,-999.0\n1,lost\n2,5\n";
    assert_eq!(
        read_with(file, |o| o.missing = vec!["-999".into(), "Lost".into()]).unwrap(),
        [(2.0, 5.0)]
    );
    assert_eq!(
        read_with("a,b\n1,2\nday,prey\n3,4\n", |o| o.header = Some(3)).unwrap(),
        [(3.0, 4.0)]
    );
    assert_eq!(
        read_with("day:prey\n3:4\n", |o| o.separator = Some(':')).unwrap(),
        [(3.0, 4.0)]
    );
    let mac = options(|o| o.encoding = Some("macintosh".into()));
    assert_eq!(
        counts(b"dia,\x87caros\n1,2\n", &mac, "dia", "ácaros").unwrap(),
        [(1.0, 2.0)]
    );
}

const LONG: &str = "Treatment,Plot,Day,Species,Count\n\
    N+,1,0,Prey (a),10\nN+,1,0,Enemy,1\nN+,1,7,Prey (a),20\nN-,2,0,Prey (a),30\nN-,2,7,Prey (a),40\n";

#[test]
fn long_form_is_read_by_label_and_rows_are_chosen() {
    let choose = |choice: RowChoice| {
        read_with(LONG, |o| {
            (o.rows, o.values) = (vec![choice], Some("count".into()))
        })
    };
    assert_eq!(
        choose(RowChoice::equal("treatment", "n-")).unwrap(),
        [(0.0, 30.0), (7.0, 40.0)]
    );
    assert_eq!(
        choose(RowChoice::equal("plot", "1.0")).unwrap(),
        [(0.0, 10.0), (7.0, 20.0)]
    );
    let late = RowChoice {
        column: "day".into(),
        choice: Choice::Between(1.0, 7.0),
    };
    assert_eq!(choose(late).unwrap(), [(7.0, 20.0), (7.0, 40.0)]);
    assert_says(
        choose(RowChoice::equal("treatment", "P")),
        &["no row has `P`", "`N+`, `N-`"],
    );
    assert_says(read(LONG), &["`values`"]);

    let table = Table::read(LONG.as_bytes(), &TableOptions::default()).unwrap();
    let pooled = table
        .series("day", "count", &[RowChoice::equal("species", "prey")])
        .unwrap();
    assert_eq!(pooled.observations.len(), 4);
    assert!(pooled.notes[0].contains("`N+`, `N-` in column `Treatment` are taken together"));
}

#[test]
fn numbers_that_label_plots_are_noted_like_words() {
    let notes = |other: [u32; 8], rows: &[RowChoice]| {
        let days = [0, 0, 0, 7, 7, 7, 14, 14];
        let lines = (0..8).map(|i| format!("{},{},{}\n", days[i], other[i], 10 + i % 3));
        let text = format!("day,plot,count\n{}", lines.collect::<String>());
        let table = Table::read(text.as_bytes(), &TableOptions::default()).unwrap();
        table.series("day", "count", rows).unwrap().notes
    };
    // Plots of which some were missed, and doses with replicates.
    for labels in [
        [1, 2, 3, 1, 2, 3, 1, 3],
        [1, 2, 3, 2, 3, 4, 1, 4],
        [0, 0, 5, 0, 0, 5, 0, 5],
    ] {
        let notes = notes(labels, &[]);
        assert!(
            notes.len() == 1 && notes[0].contains("column `plot` are taken together"),
            "{notes:?}"
        );
    }
    assert!(notes([1, 2, 3, 1, 2, 3, 1, 3], &[RowChoice::equal("plot", "1")]).is_empty());
    // The counts of another species, common or rare, and a reading of the day.
    for numbers in [
        [12, 9, 14, 20, 14, 31, 40, 38],
        [0, 0, 1, 2, 0, 1, 1, 1],
        [18, 18, 18, 21, 21, 21, 19, 19],
    ] {
        assert!(notes(numbers, &[]).is_empty(), "{numbers:?}");
    }
}

#[test]
fn cases_match_parameters_by_name() {
    let table = Table::read(
        b"name,le ,N,n,Rho (1/d)\nlow,1,2,3,4\nmean,5,6,7,\n",
        &TableOptions::default(),
    )
    .unwrap();
    let found: Vec<_> = table
        .columns()
        .map(|column| column.name_among(&["LE", "n", "N", "rho"]))
        .collect();
    assert_eq!(found, [None, Some(0), Some(2), Some(1), Some(3)]);
    assert!(table.column("name").unwrap().texts().eq(["low", "mean"]));
    assert_eq!(
        table.column("n").unwrap().complete_numbers().unwrap(),
        [3.0, 7.0]
    );
    assert_says(
        table.column("rho").unwrap().complete_numbers(),
        &["line 3", "no value"],
    );
    let single = Table::read(b"Trial 2\nLE\n0.5\n1\n", &TableOptions::default()).unwrap();
    assert_eq!(
        single.column("LE").unwrap().complete_numbers().unwrap(),
        [0.5, 1.0]
    );
}
