//! Axes of dates.

use limiar_plot::*;
use proptest::prelude::*;

use crate::{texts, words};

/// 1 May 2012 and 1 December 2011, in days from 1970.
const MAY: f64 = 15_461.0;
const DECEMBER: f64 = 15_309.0;

fn drawn(dates: Dates, from: f64, to: f64) -> Drawing {
    let panel = Panel::new(Axis::new("Date").dates(dates), Axis::categories(["y"]));
    Figure::from(panel.with(Line::new([from, to], [0.0, 0.0]))).draw()
}

fn ticks(dates: Dates, from: f64, to: f64) -> String {
    let all = words(&drawn(dates, from, to));
    Vec::from_iter(all.into_iter().take_while(|word| word != "Date")).join(", ")
}

#[test]
fn ticks_are_hours_days_months_or_years_by_the_span() {
    let may = Dates::since(MAY);
    assert_eq!(
        ticks(may, 0.0, 1.0),
        "1 May, 2012, 03:00, 06:00, 09:00, 12:00, 15:00, 18:00, 21:00, 2 May"
    );
    assert_eq!(
        ticks(may, 0.0, 3.0),
        "1 May, 2012, 12:00, 2 May, 12:00, 3 May, 12:00, 4 May"
    );
    assert_eq!(
        ticks(may, 0.0, 35.0),
        "1 May, 2012, 8 May, 15 May, 22 May, 1 Jun"
    );
    assert_eq!(
        ticks(may, 0.0, 150.0),
        "1 May, 2012, 1 Jun, 1 Jul, 1 Aug, 1 Sep"
    );
    assert_eq!(ticks(may, 0.0, 2000.0), "2013, 2014, 2015, 2016, 2017");
}

#[test]
fn the_year_is_written_where_it_changes_but_not_under_seasons() {
    let winter = Dates::since(DECEMBER);
    assert_eq!(
        ticks(winter, 0.0, 130.0),
        "1 Dec, 2011, 1 Jan, 2012, 1 Feb, 1 Mar, 1 Apr"
    );
    assert_eq!(
        ticks(winter.seasonal(), 0.0, 130.0),
        "1 Dec, 1 Jan, 1 Feb, 1 Mar, 1 Apr"
    );
    assert_eq!(
        ticks(winter.seasonal(), 0.0, 2000.0),
        "year 2, year 3, year 4, year 5, year 6, year 7"
    );
}

#[test]
fn a_value_is_named_by_the_day_that_it_lies_in() {
    let winter = Dates::since(DECEMBER);
    assert_eq!(winter.name(90.99).unwrap(), "29 Feb 2012");
    assert_eq!(winter.name(-0.5).unwrap(), "30 Nov 2011");
    assert_eq!(winter.seasonal().name(91.0).unwrap(), "1 Mar");
    assert_eq!(winter.name(1e12).or(winter.name(f64::NAN)), None);
}

#[test]
fn seasons_meet_on_the_same_day_and_month() {
    let (leap, plain) = (DECEMBER, DECEMBER + 366.0);
    let seasons = Dates::common(&[plain + 4.0, leap, f64::NAN]).unwrap();
    assert_eq!(
        [leap, plain + 4.0].map(|start| seasons.place(start, 0.0)),
        [0.0, 4.0]
    );
    assert_eq!(seasons.place(leap, 91.5), seasons.place(plain, 90.5));
    assert_eq!(seasons.name(seasons.place(leap, 91.5)).unwrap(), "1 Mar");
    assert_eq!(Dates::common(&[MAY + 9.0, MAY]), Some(Dates::since(MAY)));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_span_has_labels_that_do_not_touch(start in -1e5..1e5f64, power in -2.0..12.0f64) {
        let (all, _) = texts(&drawn(Dates::since(start.round()), 0.0, 10f64.powf(power)));
        prop_assert!(all.len() >= 3);
        for (nth, (word, ink)) in all.iter().enumerate() {
            prop_assert!(all[..nth].iter().all(|other| other.1.intersect(ink).is_none()), "{word}");
        }
    }
}
