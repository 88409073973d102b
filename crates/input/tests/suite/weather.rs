//! Tables as inputs over time: the layouts of weather services and loggers, with made-up numbers.

use limiar_input::{Error, InputOptions, Readings, RowChoice, Table, TableOptions};
use limiar_model::Between;
use limiar_model::calendar::{civil_date, date_text, day_number, parse_date};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{assert_says, options};

/// 1 May 2012, by Python's `datetime`.
const MAY: f64 = 15_461.0;

fn over(time: &[&str], gaps: usize) -> InputOptions {
    let mut options = InputOptions::default();
    options.time = Vec::from_iter(time.iter().map(|name| name.to_string()));
    options.gaps = gaps;
    options
}

fn read_with(
    file: &str,
    name: &str,
    table: &TableOptions,
    input: &InputOptions,
) -> Result<Readings, Error> {
    let table = Table::read(file.as_bytes(), table)?;
    assert_eq!(table.notes(), [""; 0]);
    Ok(table.readings("file", &[name], input)?.remove(0))
}

fn read(file: &str, name: &str, time: &[&str]) -> Result<Readings, Error> {
    read_with(file, name, &TableOptions::default(), &over(time, 0))
}

/// Checks the value at some days from 1 May 2012, to within the rounding of a day number.
#[track_caller]
fn assert_values(readings: &Readings, expected: &[(f64, Option<f64>)]) {
    for &(day, expected) in expected {
        let piece = readings.series.piece(MAY + day);
        let found = piece.map(|piece| piece.value + piece.slope * (MAY + day - piece.from));
        assert_eq!(
            found.map(|x| (x * 1e6).round() / 1e6),
            expected,
            "on day {day}"
        );
    }
}

#[test]
fn daily_files_are_read_as_they_are_downloaded() {
    let met = "[weather.met.weather]\n!station name = \"HILL, UPPER\nlatitude = 42.03 (DECIMAL DEGREES)\n\
        tav=9.4 (oC) ! annual average, 1 Jan 1985 to 2019\n!1 observed, 2 interpolated\n\
        year  day radn  maxt mint\n ()   () (MJ m-2) (oC) (oC)\n\
        2012 122 4.144 20.5 3\n2012 123 1.433 22 4 ! estimated\n2012\t124 1.22 -1.5 -5\n";
    let power = |columns: &str, days: [&str; 4]| {
        format!(
            "-BEGIN HEADER-\r\nNASA/POWER Source Native Resolution Daily Data \r\n\
            Dates (month/day/year): 05/01/2012 through 05/04/2012 in LST\r\nLocation: latitude  42.03   longitude -93.6 \r\n\
            The value for missing source data that cannot be computed or is outside of the sources availability range: -999 \r\n\
            parameter(s): \r\nT2M_MAX     MERRA-2 Temperature at 2 Meters Maximum (C) \r\n-END HEADER-\r\n\
            {columns},T2M_MAX\r\n2012,{},20.5\r\n2012,{},22.0\r\n2012,{},-1.5\r\n2012,{},-999.0\r\n",
            days[0], days[1], days[2], days[3]
        )
    };
    let noaa = "\"STATION\",\"NAME\",\"DATE\",\"PRCP\",\"TMAX\",\"TMAX_ATTRIBUTES\"\n\
        \"US1\",\"HILL 5 SE, IA US\",\"2012-04-30\",\"0.0\",,\n\
        \"US1\",\"HILL 5 SE, IA US\",\"2012-05-01\",,\"20.5\",\",,7\"\n\
        \"US1\",\"HILL 5 SE, IA US\",\"2012-05-02\",\"1.3\",\"22.0\",\",,7\"\n\
        \"US1\",\"HILL 5 SE, IA US\",\"2012-05-03\",\"0.0\",\"-1.5\",\",,7\"\n";
    let long = "date,element,value\n20120501,TMAX,20.5\n20120501,TMIN,3\n20120502,TMAX,22\n20120503,TMAX,-1.5\n";
    let meteo = "latitude,longitude,elevation,utc_offset_seconds,timezone\n52.5,13.4,38.0,0,GMT\n\n\
        time,tmax (°C)\n2012-05-01,20.5\n2012-05-02,22.0\n2012-05-03,-1.5\n";
    let zoned = "date,tmax\n2012-05-01T00:00-05:00,20.5\n2012-05-02T00:00-05:00,22\n2012-05-03T00:00-05:00,-1.5\n";
    for (file, name, time) in [
        (met, "maxt", &["year", "day"][..]),
        (
            &power("YEAR,DOY", ["122", "123", "124", "125"]),
            "T2M_MAX",
            &["YEAR", "DOY"],
        ),
        (
            &power("YEAR,MO,DY", ["5,1", "5,2", "5,3", "5,4"]),
            "T2M_MAX",
            &["YEAR", "MO", "DY"],
        ),
        (noaa, "tmax", &["DATE"]),
        (long, "tmax", &["date"]),
        (meteo, "tmax", &["time"]),
        (zoned, "tmax", &["date"]),
    ] {
        for time in [time, &[]] {
            let readings = read(file, name, time).unwrap();
            assert!(
                readings.gaps.is_empty() && readings.notes.is_empty(),
                "{readings:?}"
            );
            let days = [
                (-0.01, None),
                (0.0, Some(20.5)),
                (1.99, Some(22.0)),
                (2.99, Some(-1.5)),
                (3.0, None),
            ];
            assert_values(&readings, &days);
        }
    }
}

#[test]
fn times_of_day_are_joined_by_lines() {
    // Only midnight shows that the month comes first. The third row is the logger's own event.
    let logger = "\u{feff}\"Plot Title: Orchard\"\n\
        \"#\",\"Date Time, GMT-05:00\",\"Temp, °C (LGR S/N: 1, SEN S/N: 1)\",\"Coupler Attached (LGR S/N: 1)\"\n\
        1,05/01/12 11:30:00 PM,10.000,\n2,05/01/12 11:45:00 PM,11.125,\n3,05/01/12 11:52:10 PM,,Logged\n\
        4,05/02/12 12:00:00 AM,12.000,\n5,05/02/12 12:15:00 AM,14.000,\n6,05/02/12 12:30:00 AM,15.000,\n";
    let apart =
        "Date;Time;Temp\n5/1/12;11:45 p.m.;11,125\n5/2/12;12:00 a.m.;12,0\n5/2/12;12:30 a.m.;16\n";
    let campbell = "\"TOA5\",\"Orchard\",\"CR1000\"\nTIMESTAMP,RECORD,Temp\nTS,RN,Deg C\n,,Avg\n\
        2012-05-01 23:00:00,0,8.5\n2012-05-02 00:00:00,1,12\n2012-05-02 01:00:00,2,20\n";
    let hourly = "YEAR,MO,DY,HR,Temp\n2012,5,1,23,8.5\n2012,5,2,0,12\n2012,5,2,1,20\n";
    let by_year = "year,doy,hour,Temp\n2012,122,23,8.5\n2012,122,24,12\n2012,123,1,20\n";
    for (file, time) in [
        (logger, &["Date Time"][..]),
        (campbell, &["TIMESTAMP"]),
        (apart, &["date", "time"]),
        (hourly, &["year", "mo", "dy", "hr"]),
        (by_year, &["year", "doy", "hour"]),
    ] {
        for time in [time, &[]] {
            let readings = read(file, "temp", time).unwrap();
            assert!(readings.gaps.is_empty() && readings.series.between == Between::Linear);
            let minute = |minutes: f64| 1.0 + minutes / 1440.0;
            assert_values(
                &readings,
                &[
                    (minute(-7.5), Some(11.5625)),
                    (minute(7.5), Some(13.0)),
                    (1.1, None),
                ],
            );
        }
    }
    let skipping =
        "time,T\n2012-05-01 01:00,1\n2012-05-01 02:00,2\n2012-05-01 03:00,3\n2012-05-03 03:00,4\n";
    assert!(
        read(skipping, "T", &[]).unwrap().notes[0].starts_with("line 5: there is no row between")
    );
}

#[test]
fn numbers_are_the_time_itself() {
    let mut input = over(&["week"], 0);
    let file = "week,dose\n0,1\n1,3\n2,3\n5,0\n";
    let series = |input: &InputOptions| {
        read_with(file, "dose", &TableOptions::default(), input)
            .unwrap()
            .series
    };
    assert!(!series(&input).is_dated);
    assert_eq!(
        series(&input).piece(2.5).map(|piece| piece.slope),
        Some(-1.0)
    );
    input.between = Some(Between::Held);
    assert_eq!(
        series(&input).piece(6.0).map(|piece| piece.until),
        Some(8.0)
    );
}

#[test]
fn gaps_are_kept_bridged_or_filled() {
    let file = "date,T\n2012-05-01,1\n2012-05-02,2\n2012-05-03,NA\n2012-05-05,5\n2012-05-06,6\n2012-05-08,8\n";
    let with = |table: &TableOptions, gaps| read_with(file, "T", table, &over(&[], gaps)).unwrap();
    let kept = with(&TableOptions::default(), 1);
    assert_values(
        &kept,
        &[
            (1.9, Some(2.0)),
            (2.0, None),
            (3.9, None),
            (6.5, Some(6.0)),
            (8.0, None),
        ],
    );
    assert_eq!(
        kept.notes,
        ["column `T` was bridged over 1 row in all, first at line 7"]
    );
    let [gap] = &kept.gaps[..] else {
        panic!("{kept:?}")
    };
    assert_eq!((gap.from, gap.until), (MAY + 2.0, MAY + 4.0));
    assert_says(
        Err::<(), _>(gap.error.clone()),
        &["line 4", "gap of 2 rows, from 2012-05-03", "gaps = 2"],
    );
    assert_values(&with(&TableOptions::default(), 2), &[(3.9, Some(2.0))]);
    let filled = with(&options(|o| o.fill = Some(0.0)), 0);
    assert_values(
        &filled,
        &[
            (1.9, Some(2.0)),
            (3.9, Some(0.0)),
            (4.0, Some(5.0)),
            (6.5, Some(0.0)),
        ],
    );

    let dry = "date,rain,x\n2012-05-01,,1\n2012-05-02,3,1\n2012-05-03,,1\n";
    let dry = read_with(dry, "rain", &options(|o| o.fill = Some(0.0)), &over(&[], 0));
    assert_values(&dry.unwrap(), &[(0.0, Some(0.0)), (2.9, Some(0.0))]);

    let weekly = read(
        "date,T\n2012-05-01,1\n2012-05-08,2\n2012-05-22,3\n",
        "T",
        &[],
    )
    .unwrap();
    assert_values(
        &weekly,
        &[(20.0, Some(2.0)), (34.9, Some(3.0)), (35.0, None)],
    );
    let marked = read("date,T\n2012-05-01,1\n2012-05-02,-9999\n", "T", &[]).unwrap();
    assert!(marked.notes[0].contains("missing = [-9999]"));
}

#[test]
fn several_stations_are_explained() {
    let file = |column: &str, days: [u32; 4]| {
        let rows = (days.iter().zip(["A", "A", "B", "B"]).zip(1..))
            .map(|((day, at), x)| format!("{at},2012-05-0{day},{x}\n"));
        format!("{column},DATE,TMAX\n{}", String::from_iter(rows))
    };
    for (column, days) in [
        ("STATION", [1, 2, 1, 2]),
        ("STATION", [1, 2, 3, 4]),
        ("field", [1, 2, 2, 3]),
    ] {
        let hint = format!("rows = {{ \"{column}\" = \"A\" }}");
        assert_says(
            read(&file(column, days), "tmax", &[]),
            &["line 4", "several series", &hint],
        );
    }
    let chosen = options(|o| o.rows = vec![RowChoice::equal("station", "B")]);
    let readings = read_with(
        &file("STATION", [1, 2, 1, 2]),
        "tmax",
        &chosen,
        &over(&[], 0),
    );
    assert_values(&readings.unwrap(), &[(0.0, Some(3.0))]);
}

#[test]
fn mistakes_have_their_line() {
    for (file, parts) in [
        (
            "date,T\n2012-05-02,1\n2012-05-01,2\n",
            &["line 3", "out of order", "of line 2"][..],
        ),
        (
            "t,T\n1,1\n2,2\n2,3\n",
            &["line 4", "t = 2 is repeated from line 3"],
        ),
        (
            "date,T\n2011-02-28,1\n2011-02-29,2\n2011-03-01,2\n",
            &["line 3", "29 February"],
        ),
        (
            "year,month,day,T\n2011,2,28,1\n2011,2,29,2\n",
            &["line 3", "2011 has no 29 February"],
        ),
        (
            "year,month,day,T\n2011,4,30,1\n2011,4,31,2\n",
            &["line 3", "no day 31 of month 4"],
        ),
        (
            "year,day,T\n2011,365,1\n2011,366,2\n",
            &["line 3", "2011 has no day 366"],
        ),
        (
            "year,day,T\n11,1,1\n11,2,2\n",
            &["line 2", "11 is not a year"],
        ),
        (
            "year,day,hour,T\n2011,1,1,1\n2011,1,200,2\n",
            &["line 3", "not a time of day"],
        ),
        (
            "date,T\n2012-05-01,1\n,2\n2012-05-03,3\n",
            &["line 3", "has no time"],
        ),
        (
            "date,T,x\n2012-05-01,NA,1\n2012-05-02,NA,1\n",
            &["has no value"],
        ),
        (
            "when,T\n1,1\n2,2\n",
            &["which columns hold the time", "`when`"],
        ),
    ] {
        assert_says(read(file, "T", &[]), parts);
    }
    assert_says(
        read("year,day,T\n2011,1,1\n", "T", &["day", "year"]),
        &["do not make a time"],
    );
    let monthly_or_daily = "date,T\n1/5/12,1\n1/5/12,1\n2/5/12,2\n";
    assert_says(read(monthly_or_daily, "T", &[]), &["which is the day"]);
    let twice = read("t,T\n1,1\n2,2\n2,2\n2,\n3,3\n", "T", &[]).unwrap();
    assert_eq!(twice.series.times, [1.0, 2.0, 3.0]);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_form_of_a_day_is_the_same_day(day in -200_000..2_000_000_i64, second in 0..86_400_i64) {
        let (year, month, date) = civil_date(day);
        let of_year = day - day_number(year, 1, 1).unwrap() + 1;
        let text = date_text(day as f64);
        let file = format!("y,m,d,n,date,T\n{year},{month},{date},{of_year},{text},1\n");
        for time in [&["y", "m", "d"][..], &["y", "n"], &["date"]] {
            prop_assert_eq!(read(&file, "T", time).unwrap().series.times[0], day as f64);
        }
        let instant = (86_400 * day + second) as f64 / 86_400.0;
        prop_assert_eq!(parse_date(&date_text(instant)), Some(instant));
    }
}
