//! Uses every public item of release 0.1.0, with its signature, fields, variants and traits.
//! If this does not compile, neither will some program that was written for that release.
//! Made by `scripts/record_api.py`; never edit it.

#![allow(warnings, clippy::all)]

use limiar_estimate as estimate;
use limiar_input as input;
use limiar_lattice as lattice;
use limiar_maps as maps;
use limiar_model as model;
use limiar_ode as ode;
use limiar_plot as plot;
use limiar_stability as stability;
use limiar_study as study;

#[rustfmt::skip]
const _: () = {

use limiar::bundled as _;

use limiar::bundled::studies as _;
const _: () = { fn f() -> impl std::iter::Iterator<Item = (&'static str, &'static str)> { limiar::bundled::studies() } };

use limiar::bundled::source as _;
const _: fn(&str) -> Option<study::Source> = limiar::bundled::source;

use limiar::bundled::files_named_in as _;
const _: () = { fn f(a0: &str) -> impl std::iter::Iterator<Item = (&'static str, &'static [u8])> { limiar::bundled::files_named_in(a0) } };

use limiar::estimate as _;

use limiar::input as _;

use limiar::lattice as _;

use limiar::maps as _;

use limiar::model as _;

use limiar::ode as _;

use limiar::plot as _;

use limiar::stability as _;

use limiar::study as _;

use limiar::estimate::fit as _;

use limiar::estimate::fit::Estimate as _;
const _: () = { fn f(x: &estimate::fit::Estimate) { if let estimate::fit::Estimate::Determined { std_error: a0, interval: a1 } = x { let _: *const f64 = a0; let _: *const [f64; 2] = a1; } } };
const _: () = { fn f() -> estimate::fit::Estimate { estimate::fit::Estimate::AtBound } };
const _: () = { fn f() -> estimate::fit::Estimate { estimate::fit::Estimate::NoEffect } };
const _: () = { fn f() -> estimate::fit::Estimate { estimate::fit::Estimate::Confounded } };
const _: () = { fn f(x: estimate::fit::Estimate) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::estimate::fit::Precision as _;
const _: () = { fn f(x: &estimate::fit::Precision) { if let estimate::fit::Precision { estimates: a0, confounded: a1, entangled: a2, sigma: a3, .. } = x { let _: *const Vec<estimate::fit::Estimate> = a0; let _: *const Vec<Vec<usize>> = a1; let _: *const Vec<Vec<usize>> = a2; let _: *const f64 = a3; } } };
const _: () = { fn f(x: estimate::fit::Precision) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::estimate::fit::Residuals as _;
const _: () = { fn f<T: estimate::fit::Residuals>() { let _: for<'this> fn(&'this T) -> usize = <T as estimate::fit::Residuals>::count; } };
const _: () = { fn f<T: estimate::fit::Residuals>() { let _: for<'this> fn(&'this T, &[Vec<f64>]) -> Vec<Option<Vec<f64>>> = <T as estimate::fit::Residuals>::values; } };
const _: () = { fn f<T: estimate::fit::Residuals>() { let _: for<'this> fn(&'this T, &[Vec<f64>], &[estimate::fit::Unknown]) -> Vec<Option<Vec<f64>>> = <T as estimate::fit::Residuals>::slopes; } };
const _: () = { struct User<T>(T); impl<T> estimate::fit::Residuals for User<T> where Self:  { fn count<'this>(self: &'this Self) -> usize { loop {} } fn values<'this>(self: &'this Self, _: &[Vec<f64>]) -> Vec<Option<Vec<f64>>> { loop {} } } };
const _: () = { fn f(_: &dyn estimate::fit::Residuals) {} };

use limiar::estimate::fit::Unknown as _;
const _: fn(estimate::Span, f64) -> estimate::fit::Unknown = <estimate::fit::Unknown>::new;
const _: for<'this> fn(&'this estimate::fit::Unknown) -> f64 = <estimate::fit::Unknown>::guess;
const _: () = { fn f(x: estimate::fit::Unknown) -> impl Clone + Copy + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::estimate::fit::Batch as _;
const _: () = { fn f<'a>(x: *const estimate::fit::Batch<'a>) -> *const (dyn std::ops::Fn(&[Vec<f64>]) -> Vec<Option<Vec<f64>>> + 'a) { x } };

use limiar::estimate::fit::differences as _;
const _: fn(&estimate::fit::Batch<'_>, &[Vec<f64>], &[estimate::fit::Unknown]) -> Vec<Option<Vec<f64>>> = estimate::fit::differences;

use limiar::estimate::fit::Fit as _;
const _: () = { fn f(x: &estimate::fit::Fit) { if let estimate::fit::Fit { values: a0, residuals: a1, rss: a2, converged: a3, agreeing: a4, iterations: a5, .. } = x { let _: *const Vec<f64> = a0; let _: *const Vec<f64> = a1; let _: *const f64 = a2; let _: *const bool = a3; let _: *const usize = a4; let _: *const usize = a5; } } };
const _: for<'this> fn(&'this estimate::fit::Fit) -> estimate::fit::Precision = <estimate::fit::Fit>::precision;
const _: for<'this> fn(&'this estimate::fit::Fit) -> Option<f64> = <estimate::fit::Fit>::aic;
const _: () = { fn f(x: estimate::fit::Fit) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::estimate::fit::NoFit as _;
const _: () = { fn f() -> estimate::fit::NoFit { estimate::fit::NoFit::TooFewData } };
const _: () = { fn f() -> estimate::fit::NoFit { estimate::fit::NoFit::NothingRuns } };
const _: () = { fn f(x: estimate::fit::NoFit) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::estimate::fit::least_squares as _;
const _: fn(&(dyn estimate::fit::Residuals), &[estimate::fit::Unknown], usize, u64) -> Result<estimate::fit::Fit, estimate::fit::NoFit> = estimate::fit::least_squares;

use limiar::estimate::indices as _;

use limiar::estimate::indices::Hypercube as _;
const _: fn(Vec<estimate::Span>, usize, u64) -> estimate::indices::Hypercube = <estimate::indices::Hypercube>::new;
const _: for<'this> fn(&'this estimate::indices::Hypercube) -> usize = <estimate::indices::Hypercube>::runs;
const _: for<'this> fn(&'this estimate::indices::Hypercube, usize, &mut [f64]) = <estimate::indices::Hypercube>::point;
const _: for<'this> fn(&'this estimate::indices::Hypercube, &[f64]) -> Result<estimate::indices::Indices<estimate::indices::Index>, estimate::indices::NoIndices> = <estimate::indices::Hypercube>::prcc;
const _: () = { fn f(x: estimate::indices::Hypercube) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::estimate::indices::Shares as _;
const _: () = { fn f(x: &estimate::indices::Shares) { if let estimate::indices::Shares { first: a0, total: a1, .. } = x { let _: *const estimate::indices::Index = a0; let _: *const estimate::indices::Index = a1; } } };
const _: () = { fn f(x: estimate::indices::Shares) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::estimate::indices::Sobol as _;
const _: fn(Vec<estimate::Span>, usize, u64) -> estimate::indices::Sobol = <estimate::indices::Sobol>::new;
const _: for<'this> fn(&'this estimate::indices::Sobol) -> usize = <estimate::indices::Sobol>::runs;
const _: for<'this> fn(&'this estimate::indices::Sobol, usize, &mut [f64]) = <estimate::indices::Sobol>::point;
const _: for<'this> fn(&'this estimate::indices::Sobol, &[f64]) -> Result<estimate::indices::Indices<estimate::indices::Shares>, estimate::indices::NoIndices> = <estimate::indices::Sobol>::indices;
const _: () = { fn f(x: estimate::indices::Sobol) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::estimate::indices::Index as _;
const _: () = { fn f(x: &estimate::indices::Index) { if let estimate::indices::Index { value: a0, lower: a1, upper: a2, .. } = x { let _: *const f64 = a0; let _: *const f64 = a1; let _: *const f64 = a2; } } };
const _: () = { fn f(x: estimate::indices::Index) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::estimate::indices::Indices as _;
const _: () = { fn f<T>(x: &estimate::indices::Indices<T>) { if let estimate::indices::Indices { each: a0, samples: a1, .. } = x { let _: *const Vec<T> = a0; let _: *const usize = a1; } } };
const _: () = { fn f<T: Send>(x: estimate::indices::Indices<T>) -> impl Send { x } };
const _: () = { fn f<T: Sync>(x: estimate::indices::Indices<T>) -> impl Sync { x } };
const _: () = { fn f<T: std::marker::Unpin>(x: estimate::indices::Indices<T>) -> impl std::marker::Unpin { x } };
const _: () = { fn f<T: std::panic::UnwindSafe>(x: estimate::indices::Indices<T>) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f<T: std::panic::RefUnwindSafe>(x: estimate::indices::Indices<T>) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f<T: Clone>(x: estimate::indices::Indices<T>) -> impl Clone { x } };
const _: () = { fn f<T: std::fmt::Debug>(x: estimate::indices::Indices<T>) -> impl std::fmt::Debug { x } };
const _: () = { fn f<T: std::cmp::PartialEq>(x: estimate::indices::Indices<T>) -> impl std::cmp::PartialEq { x } };

use limiar::estimate::indices::NoIndices as _;
const _: () = { fn f(x: &estimate::indices::NoIndices) { if let estimate::indices::NoIndices::NoVariance { 0: a0 } = x { let _: *const f64 = a0; } } };
const _: () = { fn f() -> estimate::indices::NoIndices { estimate::indices::NoIndices::TooFew } };
const _: () = { fn f() -> estimate::indices::NoIndices { estimate::indices::NoIndices::TooManyMissing } };
const _: () = { fn f(x: estimate::indices::NoIndices) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::estimate::search as _;

use limiar::estimate::search::POPULATION as _;
const _: () = { const fn f() -> usize { estimate::search::POPULATION } };

use limiar::estimate::search::Score as _;
const _: () = { const fn f() -> estimate::search::Score { <estimate::search::Score>::FAILED } };
const _: fn(&[f64], f64) -> estimate::search::Score = <estimate::search::Score>::new;
const _: for<'this> fn(&'this estimate::search::Score) -> bool = <estimate::search::Score>::is_feasible;
const _: () = { fn f(x: estimate::search::Score) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::estimate::search::Found as _;
const _: () = { fn f(x: &estimate::search::Found) { if let estimate::search::Found { scores: a0, best: a1, nearest: a2, .. } = x { let _: *const Vec<estimate::search::Score> = a0; let _: *const Vec<usize> = a1; let _: *const Option<usize> = a2; } } };
const _: () = { fn f(x: estimate::search::Found) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::estimate::search::Judge as _;
const _: () = { fn f<'a>(x: *const estimate::search::Judge<'a>) -> *const (dyn std::ops::FnMut(&[Vec<f64>]) -> Option<Vec<estimate::search::Score>> + 'a) { x } };

use limiar::estimate::search::minimise as _;
const _: fn(&[estimate::Span], usize, u64, &mut estimate::search::Judge<'_>) -> Option<estimate::search::Found> = estimate::search::minimise;

use limiar::estimate::Span as _;
const _: fn(f64, f64) -> estimate::Span = <estimate::Span>::linear;
const _: fn(f64, f64) -> estimate::Span = <estimate::Span>::log;
const _: fn(f64, f64) -> estimate::Span = <estimate::Span>::whole;
const _: for<'this> fn(&'this estimate::Span) -> f64 = <estimate::Span>::low;
const _: for<'this> fn(&'this estimate::Span) -> f64 = <estimate::Span>::high;
const _: for<'this> fn(&'this estimate::Span) -> bool = <estimate::Span>::is_log;
const _: for<'this> fn(&'this estimate::Span, f64) -> f64 = <estimate::Span>::at;
const _: () = { fn f(x: estimate::Span) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::estimate::MAX_PARAMETERS as _;
const _: () = { const fn f() -> usize { estimate::MAX_PARAMETERS } };

use limiar::input::Error as _;
const _: () = { fn f(x: &input::Error) { if let input::Error { message: a0, line: a1, hint: a2, .. } = x { let _: *const String = a0; let _: *const Option<usize> = a1; let _: *const Option<String> = a2; } } };
const _: () = { fn f(x: input::Error) -> impl Clone + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::input::Choice as _;
const _: () = { fn f(x: &input::Choice) { if let input::Choice::OneOf { 0: a0 } = x { let _: *const Vec<String> = a0; } } };
const _: () = { fn f(x: &input::Choice) { if let input::Choice::Between { 0: a0, 1: a1 } = x { let _: *const f64 = a0; let _: *const f64 = a1; } } };
const _: () = { fn f(x: input::Choice) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::input::Column as _;
const _: () = { fn f<'a>() { let _: fn(input::Column<'a>) -> &'a str = <input::Column<'a>>::name; } };
const _: () = { fn f<'a>() { let _: fn(input::Column<'a>, &[&str]) -> Option<usize> = <input::Column<'a>>::name_among; } };
const _: () = { fn f<'a>(a0: input::Column<'a>) -> impl std::iter::Iterator<Item = &'a str> { <input::Column<'a>>::texts(a0) } };
const _: () = { fn f<'a>() { let _: fn(input::Column<'a>) -> Result<Vec<Option<f64>>, input::Error> = <input::Column<'a>>::numbers; } };
const _: () = { fn f<'a>() { let _: fn(input::Column<'a>) -> Result<Vec<f64>, input::Error> = <input::Column<'a>>::complete_numbers; } };
const _: () = { fn f<'a>() { let _: fn(input::Column<'a>) -> Result<input::Times, input::Error> = <input::Column<'a>>::times; } };
const _: () = { fn f<'a>(x: input::Column<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::input::Dates as _;
const _: () = { fn f() -> input::Dates { input::Dates::DayFirst } };
const _: () = { fn f() -> input::Dates { input::Dates::MonthFirst } };
const _: () = { fn f() -> input::Dates { input::Dates::YearFirst } };
const _: () = { fn f() -> input::Dates { input::Dates::Serial } };
const _: () = { fn f() -> input::Dates { input::Dates::None } };
const _: () = { fn f(x: input::Dates) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::input::Decimal as _;
const _: () = { fn f() -> input::Decimal { input::Decimal::Point } };
const _: () = { fn f() -> input::Decimal { input::Decimal::Comma } };
const _: () = { fn f(x: input::Decimal) { let (input::Decimal::Point { .. } | input::Decimal::Comma { .. }) = x; } };
const _: () = { fn f(x: input::Decimal) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::input::Field as _;
const _: () = { fn f(x: &input::Field) { if let input::Field { values: a0, notes: a1, .. } = x { let _: *const Vec<f64> = a0; let _: *const Vec<String> = a1; } } };
const _: fn(&[u8], &input::TableOptions, &str, [usize; 2]) -> Result<input::Field, input::Error> = <input::Field>::read;
const _: () = { fn f(x: input::Field) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::input::Observation as _;
const _: () = { fn f(x: &input::Observation) { if let input::Observation { time: a0, value: a1, line: a2, .. } = x { let _: *const f64 = a0; let _: *const f64 = a1; let _: *const usize = a2; } } };
const _: () = { fn f(x: input::Observation) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::input::RowChoice as _;
const _: () = { fn f(x: &input::RowChoice) { if let input::RowChoice { column: a0, choice: a1 } = x { let _: *const String = a0; let _: *const input::Choice = a1; } } };
const _: fn(&model::document::Entry, &mut model::document::Problems) -> input::RowChoice = <input::RowChoice>::from_entry;
const _: fn(&str, &str) -> input::RowChoice = <input::RowChoice>::equal;
const _: () = { fn f(x: input::RowChoice) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::input::Series as _;
const _: () = { fn f(x: &input::Series) { if let input::Series { observations: a0, origin: a1, notes: a2, .. } = x { let _: *const Vec<input::Observation> = a0; let _: *const Option<String> = a1; let _: *const Vec<String> = a2; } } };
const _: () = { fn f(x: input::Series) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::input::Sheet as _;
const _: () = { fn f(x: &input::Sheet) { if let input::Sheet::Named { 0: a0 } = x { let _: *const String = a0; } } };
const _: () = { fn f(x: &input::Sheet) { if let input::Sheet::Numbered { 0: a0 } = x { let _: *const usize = a0; } } };
const _: () = { fn f(x: input::Sheet) { let (input::Sheet::Named { .. } | input::Sheet::Numbered { .. }) = x; } };
const _: () = { fn f(x: input::Sheet) -> impl Clone + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::input::TABLE_KEYS as _;
const _: () = { const fn f() -> &'static [model::document::Key] { input::TABLE_KEYS } };

use limiar::input::TABLE_SHAPE as _;
const _: () = { const fn f() -> model::document::Shape { input::TABLE_SHAPE } };

use limiar::input::Table as _;
const _: for<'this> fn(&'this input::Table, &str, &str, &[input::RowChoice]) -> Result<input::Series, input::Error> = <input::Table>::series;
const _: fn(&[u8], &input::TableOptions) -> Result<input::Table, input::Error> = <input::Table>::read;
const _: for<'this> fn(&'this input::Table) -> usize = <input::Table>::row_count;
const _: for<'this> fn(&'this input::Table, usize) -> usize = <input::Table>::line;
const _: for<'this> fn(&'this input::Table) -> &'this [String] = <input::Table>::notes;
const _: () = { fn f<'this>(a0: &'this input::Table) -> impl std::iter::Iterator<Item = input::Column<'this>> { <input::Table>::columns(a0) } };
const _: for<'this> fn(&'this input::Table, &str) -> Result<input::Column<'this>, input::Error> = <input::Table>::column;
const _: () = { fn f(x: input::Table) -> impl Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::input::TableOptions as _;
const _: () = { fn f(x: &input::TableOptions) { if let input::TableOptions { sheet: a0, encoding: a1, separator: a2, decimal: a3, dates: a4, header: a5, missing: a6, rows: a7, values: a8, fill: a9, .. } = x { let _: *const Option<input::Sheet> = a0; let _: *const Option<String> = a1; let _: *const Option<char> = a2; let _: *const Option<input::Decimal> = a3; let _: *const Option<input::Dates> = a4; let _: *const Option<usize> = a5; let _: *const Vec<String> = a6; let _: *const Vec<input::RowChoice> = a7; let _: *const Option<String> = a8; let _: *const Option<f64> = a9; } } };
const _: fn(&model::document::Item, &mut model::document::Problems) -> Option<(String, input::TableOptions)> = <input::TableOptions>::from_item;
const _: () = { fn f(x: input::TableOptions) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::input::Times as _;
const _: () = { fn f(x: &input::Times) { if let input::Times { values: a0, origin: a1, .. } = x { let _: *const Vec<Option<f64>> = a0; let _: *const Option<String> = a1; } } };
const _: () = { fn f(x: input::Times) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::input::MAX_FILE_BYTES as _;
const _: () = { const fn f() -> usize { input::MAX_FILE_BYTES } };

use limiar::input::decode as _;
const _: fn(&[u8]) -> Result<String, input::Error> = input::decode;

use limiar::input::Import as _;
const _: () = { fn f(x: &input::Import) { if let input::Import { model: a0, notes: a1, from: a2, until: a3, step: a4, .. } = x { let _: *const String = a0; let _: *const Vec<String> = a1; let _: *const f64 = a2; let _: *const f64 = a3; let _: *const f64 = a4; } } };
const _: () = { fn f(x: input::Import) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::input::import_xppaut as _;
const _: fn(&str) -> Result<input::Import, Vec<input::Error>> = input::import_xppaut;

use limiar::lattice::Census as _;
const _: () = { fn f(x: &lattice::Census) { if let lattice::Census { total: a0, min: a1, max: a2, .. } = x { let _: *const f64 = a0; let _: *const f64 = a1; let _: *const f64 = a2; } } };
const _: () = { fn f(x: lattice::Census) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::lattice::Failure as _;
const _: () = { fn f(x: &lattice::Failure) { if let lattice::Failure::Settings { 0: a0 } = x { let _: *const model::document::Problems = a0; } } };
const _: () = { fn f(x: &lattice::Failure) { if let lattice::Failure::AtSite { fault: a0, what: a1, site: a2, step: a3 } = x { let _: *const lattice::Fault = a0; let _: *const String = a1; let _: *const lattice::Site = a2; let _: *const u64 = a3; } } };
const _: () = { fn f(x: &lattice::Failure) { if let lattice::Failure::Equilibrium { 0: a0 } = x { let _: *const String = a0; } } };
const _: for<'this> fn(&'this lattice::Failure) -> &'static str = <lattice::Failure>::status;
const _: () = { fn f(x: lattice::Failure) -> impl Clone + Send + Sync + std::convert::From<model::document::Problems> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::lattice::Fault as _;
const _: () = { fn f() -> lattice::Fault { lattice::Fault::Movement } };
const _: () = { fn f(x: &lattice::Fault) { if let lattice::Fault::Dynamics { 0: a0 } = x { let _: *const model::course::Fault = a0; } } };
const _: () = { fn f(x: lattice::Fault) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::lattice::Grid as _;
const _: for<'this> fn(&'this lattice::Grid) -> usize = <lattice::Grid>::rows;
const _: for<'this> fn(&'this lattice::Grid) -> usize = <lattice::Grid>::cols;
const _: for<'this> fn(&'this lattice::Grid) -> usize = <lattice::Grid>::neighbours;
const _: for<'this> fn(&'this lattice::Grid) -> usize = <lattice::Grid>::sites;
const _: for<'this> fn(&'this lattice::Grid, usize) -> lattice::Site = <lattice::Grid>::site;
const _: for<'this> fn(&'this lattice::Grid, lattice::Site) -> Option<usize> = <lattice::Grid>::index;
const _: () = { fn f(x: lattice::Grid) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::lattice::Site as _;
const _: () = { fn f(x: &lattice::Site) { if let lattice::Site { row: a0, col: a1 } = x { let _: *const usize = a0; let _: *const usize = a1; } } };
const _: () = { fn f(x: lattice::Site) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::lattice::MOVE_KEYS as _;
const _: () = { const fn f() -> &'static [model::document::Key] { lattice::MOVE_KEYS } };

use limiar::lattice::SAMPLE_KEYS as _;
const _: () = { const fn f() -> &'static [model::document::Key] { lattice::SAMPLE_KEYS } };

use limiar::lattice::SPACE_KEYS as _;
const _: () = { const fn f() -> &'static [model::document::Key] { lattice::SPACE_KEYS } };

use limiar::lattice::Lattice as _;
const _: fn(&model::Model, &mut model::document::Problems) -> Option<lattice::Lattice> = <lattice::Lattice>::read;
const _: for<'this> fn(&'this lattice::Lattice) -> &'this model::Model = <lattice::Lattice>::model;
const _: for<'this> fn(&'this lattice::Lattice, &[f64]) -> Result<lattice::Grid, model::document::Problems> = <lattice::Lattice>::grid;
const _: for<'this> fn(&'this lattice::Lattice, &[f64]) -> Result<lattice::Grid, lattice::Failure> = <lattice::Lattice>::check;
const _: for<'this> fn(&'this lattice::Lattice) -> ode::Solver = <lattice::Lattice>::solver;
const _: for<'this> fn(&'this lattice::Lattice, ode::Solver) -> lattice::Lattice = <lattice::Lattice>::with_solver;
const _: for<'this> fn(&'this lattice::Lattice, &[f64], &[&[f64]]) -> Result<lattice::Run, lattice::Failure> = <lattice::Lattice>::start;
const _: for<'this> fn(&'this lattice::Lattice, &[f64], &stability::Region) -> Result<lattice::Dispersion, lattice::Failure> = <lattice::Lattice>::dispersion;
const _: () = { fn f(x: lattice::Lattice) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::lattice::MAX_SITES as _;
const _: () = { const fn f() -> usize { lattice::MAX_SITES } };

use limiar::lattice::MAX_VALUES as _;
const _: () = { const fn f() -> usize { lattice::MAX_VALUES } };

use limiar::lattice::Run as _;
const _: for<'this> fn(&'this mut lattice::Run) -> Result<(), lattice::Failure> = <lattice::Run>::advance;
const _: for<'this> fn(&'this lattice::Run) -> lattice::Grid = <lattice::Run>::grid;
const _: for<'this> fn(&'this lattice::Run) -> u64 = <lattice::Run>::step;
const _: for<'this> fn(&'this lattice::Run) -> f64 = <lattice::Run>::time;
const _: for<'this> fn(&'this lattice::Run, usize) -> &'this [f64] = <lattice::Run>::field;
const _: for<'this> fn(&'this lattice::Run) -> &'this [lattice::Census] = <lattice::Run>::census;
const _: for<'this> fn(&'this lattice::Run) -> Option<f64> = <lattice::Run>::treated_share;
const _: () = { fn f(x: lattice::Run) -> impl Send + Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::lattice::Criteria as _;
const _: () = { fn f(x: &lattice::Criteria) { if let lattice::Criteria { steps: a0, transient: a1, window: a2, tolerance: a3, drift: a4, extinct_below: a5, persist: a6, .. } = x { let _: *const u64 = a0; let _: *const u64 = a1; let _: *const u64 = a2; let _: *const f64 = a3; let _: *const f64 = a4; let _: *const f64 = a5; let _: *const Vec<usize> = a6; } } };
const _: fn(u64) -> lattice::Criteria = <lattice::Criteria>::new;
const _: () = { fn f(x: lattice::Criteria) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::lattice::Outcome as _;
const _: () = { fn f(x: &lattice::Outcome) { if let lattice::Outcome { pattern: a0, period: a1, extinction_step: a2, lost: a3, treated_share: a4, mean_totals: a5, peaks: a6, .. } = x { let _: *const lattice::Pattern = a0; let _: *const Option<u64> = a1; let _: *const Option<u64> = a2; let _: *const Vec<usize> = a3; let _: *const Option<f64> = a4; let _: *const Vec<f64> = a5; let _: *const Vec<f64> = a6; } } };
const _: () = { fn f(x: lattice::Outcome) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::lattice::Pattern as _;
const _: () = { fn f() -> lattice::Pattern { lattice::Pattern::Extinct } };
const _: () = { fn f() -> lattice::Pattern { lattice::Pattern::Uniform } };
const _: () = { fn f() -> lattice::Pattern { lattice::Pattern::Frozen } };
const _: () = { fn f() -> lattice::Pattern { lattice::Pattern::Periodic } };
const _: () = { fn f() -> lattice::Pattern { lattice::Pattern::Irregular } };
const _: () = { const fn f() -> &'static [lattice::Pattern] { <lattice::Pattern>::ALL } };
const _: fn(lattice::Pattern) -> &'static str = <lattice::Pattern>::name;
const _: () = { fn f(x: lattice::Pattern) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::lattice::Survey as _;
const _: fn(lattice::Run, lattice::Criteria) -> lattice::Survey = <lattice::Survey>::new;
const _: for<'this> fn(&'this lattice::Survey) -> &'this lattice::Run = <lattice::Survey>::run;
const _: for<'this> fn(&'this lattice::Survey) -> Option<u64> = <lattice::Survey>::extinction_step;
const _: for<'this> fn(&'this lattice::Survey) -> bool = <lattice::Survey>::is_finished;
const _: for<'this> fn(&'this mut lattice::Survey) -> Result<(), lattice::Failure> = <lattice::Survey>::advance;
const _: for<'this> fn(&'this mut lattice::Survey) -> Result<lattice::Outcome, lattice::Failure> = <lattice::Survey>::finish;
const _: for<'this> fn(&'this lattice::Survey) -> Vec<u8> = <lattice::Survey>::save;
const _: fn(lattice::Survey, &[u8]) -> Option<lattice::Survey> = <lattice::Survey>::restore;
const _: () = { fn f(x: lattice::Survey) -> impl Send + Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::lattice::Dispersion as _;
const _: () = { fn f(x: &lattice::Dispersion) { if let lattice::Dispersion { equilibrium: a0, modes: a1, fastest: a2, .. } = x { let _: *const Vec<f64> = a0; let _: *const Vec<lattice::Mode> = a1; let _: *const lattice::Mode = a2; } } };
const _: for<'this> fn(&'this lattice::Dispersion) -> bool = <lattice::Dispersion>::is_unstable;
const _: () = { fn f(x: lattice::Dispersion) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::lattice::Mode as _;
const _: () = { fn f(x: &lattice::Mode) { if let lattice::Mode { wavenumbers: a0, s: a1, growth: a2, .. } = x { let _: *const [f64; 2] = a0; let _: *const f64 = a1; let _: *const f64 = a2; } } };
const _: for<'this> fn(&'this lattice::Mode) -> bool = <lattice::Mode>::grows;
const _: for<'this> fn(&'this lattice::Mode) -> Option<f64> = <lattice::Mode>::wavelength;
const _: () = { fn f(x: lattice::Mode) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::maps::Attractor as _;
const _: () = { fn f(x: &maps::Attractor) { if let maps::Attractor { form: a0, period: a1, state: a2, min: a3, max: a4, mean: a5, exponent: a6, starts: a7, .. } = x { let _: *const maps::Form = a0; let _: *const Option<f64> = a1; let _: *const Vec<f64> = a2; let _: *const Vec<f64> = a3; let _: *const Vec<f64> = a4; let _: *const Vec<f64> = a5; let _: *const Option<f64> = a6; let _: *const usize = a7; } } };
const _: () = { fn f(x: maps::Attractor) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::maps::Basins as _;
const _: fn(&model::Model, bool, &maps::Engine) -> Result<maps::Basins, maps::Unfit> = <maps::Basins>::new;
const _: for<'this> fn(&'this maps::Basins, &[f64], &maps::Grid, f64, Option<f64>) -> Result<maps::Survey, model::course::Failure> = <maps::Basins>::survey;
const _: () = { fn f(x: maps::Basins) -> impl Send + Sync + std::marker::Unpin { x } };

use limiar::maps::Fate as _;
const _: () = { fn f(x: &maps::Fate) { if let maps::Fate::Attractor { 0: a0 } = x { let _: *const u16 = a0; } } };
const _: () = { fn f() -> maps::Fate { maps::Fate::Escapes } };
const _: () = { fn f() -> maps::Fate { maps::Fate::Saddle } };
const _: () = { fn f() -> maps::Fate { maps::Fate::Fails } };
const _: () = { fn f() -> maps::Fate { maps::Fate::Undecided } };
const _: () = { fn f(x: maps::Fate) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::maps::Form as _;
const _: () = { fn f() -> maps::Form { maps::Form::Point } };
const _: () = { fn f() -> maps::Form { maps::Form::Cycle } };
const _: () = { fn f() -> maps::Form { maps::Form::Circle } };
const _: () = { fn f() -> maps::Form { maps::Form::Torus } };
const _: () = { fn f() -> maps::Form { maps::Form::Chaotic } };
const _: () = { fn f() -> maps::Form { maps::Form::Other } };
const _: () = { fn f(x: maps::Form) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::maps::Grid as _;
const _: () = { fn f(x: &maps::Grid) { if let maps::Grid { axes: a0, side: a1 } = x { let _: *const Vec<(usize, f64, f64)> = a0; let _: *const usize = a1; } } };
const _: for<'this> fn(&'this maps::Grid) -> usize = <maps::Grid>::size;
const _: () = { fn f<'this>(a0: &'this maps::Grid, a1: usize) -> impl std::iter::Iterator<Item = (usize, f64)> { <maps::Grid>::start(a0, a1) } };
const _: () = { fn f(x: maps::Grid) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::maps::Survey as _;
const _: () = { fn f(x: &maps::Survey) { if let maps::Survey { attractors: a0, fates: a1, failure: a2, has_neutral: a3, is_cut_short: a4, .. } = x { let _: *const Vec<maps::Attractor> = a0; let _: *const Vec<maps::Fate> = a1; let _: *const Option<model::course::Failure> = a2; let _: *const bool = a3; let _: *const bool = a4; } } };
const _: () = { fn f(x: maps::Survey) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::maps::Map as _;
const _: fn(f64) -> Option<f64> = <maps::Map>::steps;
const _: fn(&model::Model, model::course::Watch) -> maps::Map = <maps::Map>::new;
const _: for<'this> fn(&'this maps::Map) -> usize = <maps::Map>::operations;
const _: () = { fn f(x: maps::Map) -> impl Send + Sync + model::course::Simulator + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::maps::Exponents as _;
const _: () = { fn f(x: &maps::Exponents) { if let maps::Exponents { values: a0, errors: a1, repeats: a2, grows: a3, .. } = x { let _: *const Vec<f64> = a0; let _: *const Vec<f64> = a1; let _: *const bool = a2; let _: *const bool = a3; } } };
const _: for<'this> fn(&'this maps::Exponents, usize) -> f64 = <maps::Exponents>::resolution;
const _: for<'this> fn(&'this maps::Exponents) -> bool = <maps::Exponents>::is_chaotic;
const _: for<'this> fn(&'this maps::Exponents) -> usize = <maps::Exponents>::zeros;
const _: for<'this> fn(&'this maps::Exponents) -> Option<f64> = <maps::Exponents>::dimension;
const _: () = { fn f(x: maps::Exponents) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::maps::Lyapunov as _;
const _: fn(&model::Model, usize, &maps::Engine) -> Result<maps::Lyapunov, maps::Unfit> = <maps::Lyapunov>::new;
const _: for<'this> fn(&'this maps::Lyapunov, &[model::course::Point<'_>]) -> Vec<Result<maps::Exponents, model::course::Failure>> = <maps::Lyapunov>::run;
const _: () = { fn f(x: maps::Lyapunov) -> impl Send + Sync + std::marker::Unpin { x } };

use limiar::maps::nullclines as _;
const _: fn(&model::Model, &[f64], [(f64, f64); 2]) -> Option<[Vec<Vec<[f64; 2]>>; 2]> = maps::nullclines;

use limiar::maps::Behaviour as _;
const _: () = { fn f() -> maps::Behaviour { maps::Behaviour::Steady } };
const _: () = { fn f() -> maps::Behaviour { maps::Behaviour::Periodic } };
const _: () = { fn f() -> maps::Behaviour { maps::Behaviour::NoPeriod } };
const _: fn(maps::Behaviour) -> &'static str = <maps::Behaviour>::name;
const _: () = { fn f(x: maps::Behaviour) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::maps::Orbit as _;
const _: () = { fn f(x: &maps::Orbit) { if let maps::Orbit { behaviour: a0, period: a1, duration: a2, values: a3, mean: a4, .. } = x { let _: *const maps::Behaviour = a0; let _: *const Option<usize> = a1; let _: *const Option<f64> = a2; let _: *const Vec<Vec<f64>> = a3; let _: *const Vec<f64> = a4; } } };
const _: () = { fn f(x: maps::Orbit) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::maps::Orbits as _;
const _: fn(&model::Model, &maps::Engine) -> maps::Orbits = <maps::Orbits>::new;
const _: for<'this> fn(&'this maps::Orbits, &[model::course::Point<'_>], &[f64], usize) -> Vec<Result<maps::Orbit, model::course::Failure>> = <maps::Orbits>::looks;
const _: for<'this> fn(&'this maps::Orbits, &[model::course::Point<'_>], usize) -> Vec<Result<maps::Orbit, model::course::Failure>> = <maps::Orbits>::maxima;
const _: () = { fn f(x: maps::Orbits) -> impl Send + Sync + std::marker::Unpin { x } };

use limiar::maps::Engine as _;
const _: fn() -> maps::Engine = <maps::Engine>::for_maps;
const _: () = { fn f(a0: f64, a1: impl std::ops::Fn(&model::Model, model::course::Watch) -> Box<(dyn model::course::Simulator)> + Send + Sync + 'static) -> maps::Engine { <maps::Engine>::new(a0, a1) } };
const _: () = { fn f(x: maps::Engine) -> impl Send + Sync + std::marker::Unpin { x } };

use limiar::maps::Unfit as _;
const _: () = { fn f(x: &maps::Unfit) { if let maps::Unfit { message: a0, hint: a1, .. } = x { let _: *const String = a0; let _: *const String = a1; } } };
const _: () = { fn f(x: maps::Unfit) -> impl Clone + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::builtin as _;

use limiar::model::builtin::names as _;
const _: () = { fn f() -> impl std::iter::Iterator<Item = &'static str> { model::builtin::names() } };

use limiar::model::builtin::text as _;
const _: fn(&str) -> Option<&'static str> = model::builtin::text;

use limiar::model::course as _;

use limiar::model::course::Campaigns as _;
const _: () = { fn f(x: &model::course::Campaigns) { if let model::course::Campaigns { scoutings: a0, treatments: a1, starts: a2, duration: a3, applied: a4, .. } = x { let _: *const u64 = a0; let _: *const u64 = a1; let _: *const u64 = a2; let _: *const f64 = a3; let _: *const u64 = a4; } } };
const _: fn(&model::Rule) -> bool = <model::course::Campaigns>::scouts;
const _: for<'this> fn(&'this model::course::Campaigns) -> model::course::Regime = <model::course::Campaigns>::regime;
const _: for<'this> fn(&'this model::course::Campaigns) -> Option<f64> = <model::course::Campaigns>::interval;
const _: for<'this> fn(&'this model::course::Campaigns) -> Option<f64> = <model::course::Campaigns>::applications;
const _: () = { fn f(x: model::course::Campaigns) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::course::Regime as _;
const _: () = { fn f() -> model::course::Regime { model::course::Regime::Recurrent } };
const _: () = { fn f() -> model::course::Regime { model::course::Regime::None } };
const _: () = { fn f() -> model::course::Regime { model::course::Regime::Continuous } };
const _: () = { fn f() -> model::course::Regime { model::course::Regime::Sparse } };
const _: fn(model::course::Regime) -> &'static str = <model::course::Regime>::name;
const _: () = { fn f(x: model::course::Regime) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::course::Failure as _;
const _: () = { fn f(x: &model::course::Failure) { if let model::course::Failure { fault: a0, time: a1, message: a2, .. } = x { let _: *const model::course::Fault = a0; let _: *const f64 = a1; let _: *const String = a2; } } };
const _: () = { fn f(a0: model::course::Fault, a1: f64, a2: impl std::convert::Into<String>) -> model::course::Failure { <model::course::Failure>::new(a0, a1, a2) } };
const _: () = { fn f(x: model::course::Failure) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::course::Fault as _;
const _: () = { fn f() -> model::course::Fault { model::course::Fault::Overflow } };
const _: () = { fn f() -> model::course::Fault { model::course::Fault::NotANumber } };
const _: () = { fn f() -> model::course::Fault { model::course::Fault::StepTooSmall } };
const _: () = { fn f() -> model::course::Fault { model::course::Fault::Chattering } };
const _: () = { fn f() -> model::course::Fault { model::course::Fault::EventsPileUp } };
const _: () = { fn f() -> model::course::Fault { model::course::Fault::TooManySteps } };
const _: () = { fn f() -> model::course::Fault { model::course::Fault::Invalid } };
const _: fn(f64) -> (model::course::Fault, &'static str) = <model::course::Fault>::of;
const _: fn(model::course::Fault) -> &'static str = <model::course::Fault>::status;
const _: () = { fn f(x: model::course::Fault) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::course::Opening as _;
const _: fn(&model::Model) -> model::course::Opening = <model::course::Opening>::new;
const _: for<'this> fn(&'this model::course::Opening, &model::course::Point<'_>, f64, &mut model::Scratch, &mut Vec<f64>) = <model::course::Opening>::inputs;
const _: () = { fn f(x: model::course::Opening) -> impl Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::course::Recorder as _;
const _: fn(&model::Model) -> model::course::Recorder = <model::course::Recorder>::new;
const _: for<'this> fn(&'this model::course::Recorder) -> bool = <model::course::Recorder>::is_empty;
const _: for<'this> fn(&'this model::course::Recorder, &mut Vec<f64>, &[f64], &mut model::Scratch) = <model::course::Recorder>::append;
const _: () = { fn f(x: model::course::Recorder) -> impl Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::course::Tally as _;
const _: () = { const fn f() -> usize { <model::course::Tally>::ROWS } };
const _: fn(usize) -> model::course::Tally = <model::course::Tally>::at;
const _: for<'this> fn(&'this model::course::Tally) -> std::ops::Range<usize> = <model::course::Tally>::counters;
const _: for<'this> fn(&'this model::course::Tally, &mut model::Graph, Option<model::Node>, model::Node, model::Node, usize) -> Vec<(usize, model::Node)> = <model::course::Tally>::update;
const _: for<'this> fn(&'this model::course::Tally, &mut model::Lane<'_>, f64) = <model::course::Tally>::restart;
const _: for<'this> fn(&'this model::course::Tally, &model::Lane<'_>, f64) -> model::course::Campaigns = <model::course::Tally>::read;
const _: () = { fn f(x: model::course::Tally) -> impl Clone + Copy + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::course::Simulator as _;
const _: () = { fn f<T: model::course::Simulator>() { let _: for<'this> fn(&'this T, &[model::course::Point<'_>]) -> Vec<model::course::Course> = <T as model::course::Simulator>::run; } };
const _: () = { fn f<T: model::course::Simulator>() { let _: for<'this> fn(&'this T, model::course::Point<'_>) -> model::course::Course = <T as model::course::Simulator>::run_one; } };
const _: () = { struct User<T>(T); impl<T> model::course::Simulator for User<T> where Self: Send + Sync { fn run<'this>(self: &'this Self, _: &[model::course::Point<'_>]) -> Vec<model::course::Course> { loop {} } } };
const _: () = { fn f<T: model::course::Simulator>(x: T) -> impl Send + Sync { x } };
const _: () = { fn f(_: &dyn model::course::Simulator) {} };

use limiar::model::course::Watch as _;
const _: () = { fn f(x: &model::course::Watch) { if let model::course::Watch { min: a0, max: a1, mean: a2, samples: a3, events: a4, campaigns: a5, .. } = x { let _: *const bool = a0; let _: *const bool = a1; let _: *const bool = a2; let _: *const bool = a3; let _: *const bool = a4; let _: *const Option<usize> = a5; } } };
const _: fn(model::course::Watch) -> model::course::Watch = <model::course::Watch>::statistics;
const _: fn(model::course::Watch) -> model::course::Watch = <model::course::Watch>::samples;
const _: fn(model::course::Watch) -> model::course::Watch = <model::course::Watch>::events;
const _: fn(model::course::Watch, usize) -> model::course::Watch = <model::course::Watch>::campaigns;
const _: () = { fn f(x: model::course::Watch) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::course::Point as _;
const _: () = { fn f<'a>(x: &model::course::Point<'a>) { if let model::course::Point { parameters: a0, start: a1, from: a2, until: a3, transient: a4, times: a5, continued: a6, .. } = x { let _: *const &'a [f64] = a0; let _: *const Option<&'a [f64]> = a1; let _: *const f64 = a2; let _: *const f64 = a3; let _: *const f64 = a4; let _: *const &'a [f64] = a5; let _: *const bool = a6; } } };
const _: () = { fn f<'a>() { let _: fn(&'a [f64], f64) -> model::course::Point<'a> = <model::course::Point<'a>>::new; } };
const _: () = { fn f<'a>() { let _: fn(model::course::Point<'a>, &'a [f64]) -> model::course::Point<'a> = <model::course::Point<'a>>::start; } };
const _: () = { fn f<'a>() { let _: fn(model::course::Point<'a>, f64) -> model::course::Point<'a> = <model::course::Point<'a>>::from; } };
const _: () = { fn f<'a>() { let _: fn(model::course::Point<'a>, &'a [f64], f64) -> model::course::Point<'a> = <model::course::Point<'a>>::continuing; } };
const _: () = { fn f<'a>() { let _: fn(model::course::Point<'a>, f64) -> model::course::Point<'a> = <model::course::Point<'a>>::transient; } };
const _: () = { fn f<'a>() { let _: fn(model::course::Point<'a>, &'a [f64]) -> model::course::Point<'a> = <model::course::Point<'a>>::sampled; } };
const _: () = { fn f<'a>(x: model::course::Point<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::course::Course as _;
const _: () = { fn f(x: &model::course::Course) { if let model::course::Course { failure: a0, time: a1, state: a2, min: a3, max: a4, mean: a5, samples: a6, events: a7, firings: a8, campaigns: a9, true_from_start: a10, steps: a11, .. } = x { let _: *const Option<model::course::Failure> = a0; let _: *const f64 = a1; let _: *const Vec<f64> = a2; let _: *const Vec<f64> = a3; let _: *const Vec<f64> = a4; let _: *const Vec<f64> = a5; let _: *const Vec<f64> = a6; let _: *const Vec<model::course::Event> = a7; let _: *const Vec<u64> = a8; let _: *const Option<model::course::Campaigns> = a9; let _: *const Vec<usize> = a10; let _: *const model::course::Steps = a11; } } };
const _: () = { fn f(x: model::course::Course) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::course::Event as _;
const _: () = { fn f(x: &model::course::Event) { if let model::course::Event { time: a0, rule: a1, before: a2, after: a3, .. } = x { let _: *const f64 = a0; let _: *const usize = a1; let _: *const Vec<f64> = a2; let _: *const Vec<f64> = a3; } } };
const _: fn(f64, usize, Vec<f64>, Vec<f64>) -> model::course::Event = <model::course::Event>::new;
const _: () = { fn f(x: model::course::Event) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::course::Steps as _;
const _: () = { fn f(x: &model::course::Steps) { if let model::course::Steps { tried: a0, rejected: a1, stiff: a2, .. } = x { let _: *const u64 = a0; let _: *const u64 = a1; let _: *const u64 = a2; } } };
const _: () = { fn f(x: model::course::Steps) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::document as _;

use limiar::model::document::Key as _;
const _: () = { fn f(x: &model::document::Key) { if let model::document::Key { name: a0, shape: a1, required: a2, about: a3, .. } = x { let _: *const &'static str = a0; let _: *const model::document::Shape = a1; let _: *const bool = a2; let _: *const &'static str = a3; } } };
const _: () = { const fn f(a0: &'static str, a1: model::document::Shape, a2: &'static str) -> model::document::Key { <model::document::Key>::optional(a0, a1, a2) } };
const _: () = { const fn f(a0: &'static str, a1: model::document::Shape, a2: &'static str) -> model::document::Key { <model::document::Key>::required(a0, a1, a2) } };
const _: () = { fn f(x: model::document::Key) -> impl Clone + Copy + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::document::Shape as _;
const _: () = { fn f() -> model::document::Shape { model::document::Shape::Flag } };
const _: () = { fn f() -> model::document::Shape { model::document::Shape::Number } };
const _: () = { fn f() -> model::document::Shape { model::document::Shape::Positive } };
const _: () = { fn f(x: &model::document::Shape) { if let model::document::Shape::Count { 0: a0, 1: a1 } = x { let _: *const u64 = a0; let _: *const u64 = a1; } } };
const _: () = { fn f() -> model::document::Shape { model::document::Shape::Range } };
const _: () = { fn f() -> model::document::Shape { model::document::Shape::Text } };
const _: () = { fn f(x: &model::document::Shape) { if let model::document::Shape::Choice { 0: a0 } = x { let _: *const &'static [&'static str] = a0; } } };
const _: () = { fn f() -> model::document::Shape { model::document::Shape::Formula } };
const _: () = { fn f(x: &model::document::Shape) { if let model::document::Shape::List { 0: a0 } = x { let _: *const &'static model::document::Shape = a0; } } };
const _: () = { fn f(x: &model::document::Shape) { if let model::document::Shape::Map { 0: a0 } = x { let _: *const &'static model::document::Shape = a0; } } };
const _: () = { fn f(x: &model::document::Shape) { if let model::document::Shape::Table { 0: a0 } = x { let _: *const &'static [model::document::Key] = a0; } } };
const _: () = { fn f(x: &model::document::Shape) { if let model::document::Shape::OrTable { 0: a0, 1: a1 } = x { let _: *const &'static model::document::Shape = a0; let _: *const &'static [model::document::Key] = a1; } } };
const _: () = { fn f() -> model::document::Shape { model::document::Shape::Any } };
const _: for<'this> fn(&'this model::document::Shape) -> String = <model::document::Shape>::describe;
const _: () = { fn f(x: model::document::Shape) -> impl Clone + Copy + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::document::Place as _;
const _: fn(&str, &str) -> model::document::Place = <model::document::Place>::whole;
const _: for<'this> fn(&'this model::document::Place, std::ops::Range<usize>) -> model::document::Place = <model::document::Place>::at;
const _: for<'this> fn(&'this model::document::Place, &str, std::ops::Range<usize>) -> model::document::Place = <model::document::Place>::within;
const _: for<'this> fn(&'this model::document::Place) -> Option<&'this str> = <model::document::Place>::file;
const _: for<'this> fn(&'this model::document::Place) -> &'this str = <model::document::Place>::text;
const _: for<'this> fn(&'this model::document::Place) -> std::ops::Range<usize> = <model::document::Place>::span;
const _: for<'this> fn(&'this model::document::Place) -> usize = <model::document::Place>::line;
const _: () = { fn f(x: model::document::Place) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::document::Problem as _;
const _: () = { fn f(x: &model::document::Problem) { if let model::document::Problem { place: a0, message: a1, hint: a2, .. } = x { let _: *const model::document::Place = a0; let _: *const String = a1; let _: *const Option<String> = a2; } } };
const _: () = { fn f<'this>(a0: &'this mut model::document::Problem, a1: impl std::convert::Into<String>) -> &'this mut model::document::Problem { <model::document::Problem>::hint(a0, a1) } };
const _: () = { fn f<'this, 'a>(a0: &'this mut model::document::Problem, a1: &str, a2: impl std::iter::IntoIterator<Item = &'a str>) { <model::document::Problem>::suggest(a0, a1, a2) } };
const _: () = { fn f(x: model::document::Problem) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::document::Problems as _;
const _: () = { fn f<'this>(a0: &'this mut model::document::Problems, a1: &model::document::Place, a2: impl std::convert::Into<String>) -> &'this mut model::document::Problem { <model::document::Problems>::add(a0, a1, a2) } };
const _: for<'this> fn(&'this mut model::document::Problems, model::document::Problems) = <model::document::Problems>::append;
const _: for<'this> fn(&'this model::document::Problems) -> usize = <model::document::Problems>::len;
const _: for<'this> fn(&'this model::document::Problems) -> bool = <model::document::Problems>::is_empty;
const _: for<'this> fn(&'this model::document::Problems) -> Vec<&'this model::document::Problem> = <model::document::Problems>::sorted;
const _: () = { fn f<T>() { let _: fn(model::document::Problems, Option<T>) -> Result<T, model::document::Problems> = <model::document::Problems>::or_ok::<T>; } };
const _: () = { fn f(x: model::document::Problems) -> impl Clone + Send + Sync + std::default::Default + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::document::suggest as _;
const _: () = { fn f<'a>(a0: &str, a1: impl std::iter::IntoIterator<Item = &'a str>) -> Option<&'a str> { model::document::suggest(a0, a1) } };

use limiar::model::document::Value as _;
const _: () = { fn f(x: &model::document::Value) { if let model::document::Value::Flag { 0: a0 } = x { let _: *const bool = a0; } } };
const _: () = { fn f(x: &model::document::Value) { if let model::document::Value::Number { 0: a0 } = x { let _: *const f64 = a0; } } };
const _: () = { fn f(x: &model::document::Value) { if let model::document::Value::Text { 0: a0 } = x { let _: *const String = a0; } } };
const _: () = { fn f(x: &model::document::Value) { if let model::document::Value::List { 0: a0 } = x { let _: *const Vec<model::document::Item> = a0; } } };
const _: () = { fn f(x: &model::document::Value) { if let model::document::Value::Table { 0: a0 } = x { let _: *const model::document::Table = a0; } } };
const _: () = { fn f(x: model::document::Value) { let (model::document::Value::Flag { .. } | model::document::Value::Number { .. } | model::document::Value::Text { .. } | model::document::Value::List { .. } | model::document::Value::Table { .. }) = x; } };
const _: () = { fn f(x: model::document::Value) -> impl Clone + Send + Sync + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::document::Item as _;
const _: () = { fn f(x: &model::document::Item) { if let model::document::Item { place: a0, value: a1 } = x { let _: *const model::document::Place = a0; let _: *const model::document::Value = a1; } } };
const _: for<'this> fn(&'this mut model::document::Item, &str, model::document::Shape, &mut model::document::Problems) -> bool = <model::document::Item>::conform;
const _: for<'this> fn(&'this model::document::Item) -> Option<bool> = <model::document::Item>::flag;
const _: for<'this> fn(&'this model::document::Item) -> Option<f64> = <model::document::Item>::number;
const _: for<'this> fn(&'this model::document::Item) -> Option<&'this str> = <model::document::Item>::text;
const _: for<'this> fn(&'this model::document::Item) -> Option<&'this model::document::Table> = <model::document::Item>::table;
const _: for<'this> fn(&'this model::document::Item) -> &'this [model::document::Item] = <model::document::Item>::list;
const _: for<'this> fn(&'this model::document::Item) -> Option<(f64, f64)> = <model::document::Item>::range;
const _: () = { fn f(x: model::document::Item) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::document::Entry as _;
const _: () = { fn f(x: &model::document::Entry) { if let model::document::Entry { name: a0, place: a1, item: a2 } = x { let _: *const String = a0; let _: *const model::document::Place = a1; let _: *const model::document::Item = a2; } } };
const _: () = { fn f(x: model::document::Entry) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::document::Table as _;
const _: () = { fn f(x: &model::document::Table) { if let model::document::Table { place: a0, entries: a1 } = x { let _: *const model::document::Place = a0; let _: *const Vec<model::document::Entry> = a1; } } };
const _: for<'this> fn(&'this model::document::Table, &[model::document::Key], &mut model::document::Problems) -> model::document::Table = <model::document::Table>::checked;
const _: fn(&str, &str, &mut model::document::Problems) -> Option<model::document::Table> = <model::document::Table>::parse;
const _: for<'this> fn(&'this model::document::Table, &str) -> Option<&'this model::document::Entry> = <model::document::Table>::entry;
const _: for<'this> fn(&'this model::document::Table, &str) -> Option<&'this model::document::Item> = <model::document::Table>::get;
const _: for<'this> fn(&'this mut model::document::Table, &str) -> Option<&'this mut model::document::Item> = <model::document::Table>::get_mut;
const _: for<'this> fn(&'this model::document::Table, &str) -> Option<bool> = <model::document::Table>::flag;
const _: for<'this> fn(&'this model::document::Table, &str) -> Option<f64> = <model::document::Table>::number;
const _: for<'this> fn(&'this model::document::Table, &str) -> Option<usize> = <model::document::Table>::count;
const _: for<'this> fn(&'this model::document::Table, &str) -> Option<&'this str> = <model::document::Table>::text;
const _: for<'this> fn(&'this model::document::Table, &str) -> Option<&'this model::document::Table> = <model::document::Table>::table;
const _: for<'this> fn(&'this model::document::Table, &str) -> &'this [model::document::Item] = <model::document::Table>::list;
const _: for<'this> fn(&'this model::document::Table, &str) -> &'this [model::document::Entry] = <model::document::Table>::entries_of;
const _: for<'this> fn(&'this model::document::Table, &str) -> &'this model::document::Place = <model::document::Table>::place_of;
const _: for<'this> fn(&'this mut model::document::Table, model::document::Entry) = <model::document::Table>::insert;
const _: for<'this> fn(&'this mut model::document::Table, &[&str], model::document::Value, &model::document::Place) = <model::document::Table>::set;
const _: for<'this> fn(&'this mut model::document::Table, &str) -> Option<model::document::Entry> = <model::document::Table>::remove;
const _: () = { fn f(x: model::document::Table) -> impl Clone + Send + Sync + std::default::Default + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::expr as _;

use limiar::model::expr::Names as _;
const _: () = { fn f<T: model::expr::Names>() { let _: for<'this> fn(&'this mut T, &str, &mut model::Graph) -> Option<model::Node> = <T as model::expr::Names>::find; } };
const _: () = { fn f<T: model::expr::Names>() { let _: for<'this> fn(&'this T) -> Vec<&'this str> = <T as model::expr::Names>::all; } };
const _: () = { fn f<T: model::expr::Names>() { let _: for<'this> fn(&'this T) -> Option<&'this str> = <T as model::expr::Names>::home; } };
const _: () = { fn f<T: model::expr::Names>() { let _: for<'this> fn(&'this mut T, &str, &[model::expr::Expr], &mut model::Graph) -> Option<Result<model::Node, String>> = <T as model::expr::Names>::call; } };
const _: () = { struct User<T>(T); impl<T> model::expr::Names for User<T> where Self:  { fn find<'this>(self: &'this mut Self, _: &str, _: &mut model::Graph) -> Option<model::Node> { loop {} } fn all<'this>(self: &'this Self) -> Vec<&'this str> { loop {} } } };
const _: () = { fn f(_: &dyn model::expr::Names) {} };
const _: () = { fn f<'own>(x: &'own [(&'own str, model::Node)]) -> impl model::expr::Names { x } };

use limiar::model::expr::lower as _;
const _: fn(&model::document::Item, &mut (dyn model::expr::Names), &mut model::Graph, &mut model::document::Problems) -> Option<model::Node> = model::expr::lower;

use limiar::model::expr::parse as _;
const _: fn(&str) -> Result<model::expr::Expr, model::expr::SyntaxError> = model::expr::parse;

use limiar::model::expr::Operator as _;
const _: () = { fn f() -> model::expr::Operator { model::expr::Operator::Add } };
const _: () = { fn f() -> model::expr::Operator { model::expr::Operator::Subtract } };
const _: () = { fn f() -> model::expr::Operator { model::expr::Operator::Multiply } };
const _: () = { fn f() -> model::expr::Operator { model::expr::Operator::Divide } };
const _: () = { fn f() -> model::expr::Operator { model::expr::Operator::Power } };
const _: () = { fn f() -> model::expr::Operator { model::expr::Operator::Less } };
const _: () = { fn f() -> model::expr::Operator { model::expr::Operator::LessEqual } };
const _: () = { fn f() -> model::expr::Operator { model::expr::Operator::Greater } };
const _: () = { fn f() -> model::expr::Operator { model::expr::Operator::GreaterEqual } };
const _: () = { fn f() -> model::expr::Operator { model::expr::Operator::Equal } };
const _: () = { fn f() -> model::expr::Operator { model::expr::Operator::NotEqual } };
const _: () = { fn f() -> model::expr::Operator { model::expr::Operator::And } };
const _: () = { fn f() -> model::expr::Operator { model::expr::Operator::Or } };
const _: () = { fn f(x: model::expr::Operator) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::expr::Expr as _;
const _: () = { fn f(x: &model::expr::Expr) { if let model::expr::Expr { form: a0, span: a1, .. } = x { let _: *const model::expr::Form = a0; let _: *const std::ops::Range<usize> = a1; } } };
const _: for<'this> fn(&'this model::expr::Expr) -> Vec<&'this str> = <model::expr::Expr>::names;
const _: () = { fn f(x: model::expr::Expr) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::expr::Form as _;
const _: () = { fn f(x: &model::expr::Form) { if let model::expr::Form::Number { 0: a0 } = x { let _: *const f64 = a0; } } };
const _: () = { fn f(x: &model::expr::Form) { if let model::expr::Form::Name { 0: a0 } = x { let _: *const String = a0; } } };
const _: () = { fn f(x: &model::expr::Form) { if let model::expr::Form::Negate { 0: a0 } = x { let _: *const Box<model::expr::Expr> = a0; } } };
const _: () = { fn f(x: &model::expr::Form) { if let model::expr::Form::Not { 0: a0 } = x { let _: *const Box<model::expr::Expr> = a0; } } };
const _: () = { fn f(x: &model::expr::Form) { if let model::expr::Form::Infix { 0: a0, 1: a1, 2: a2 } = x { let _: *const model::expr::Operator = a0; let _: *const Box<model::expr::Expr> = a1; let _: *const Box<model::expr::Expr> = a2; } } };
const _: () = { fn f(x: &model::expr::Form) { if let model::expr::Form::Call { 0: a0, 1: a1 } = x { let _: *const String = a0; let _: *const Vec<model::expr::Expr> = a1; } } };
const _: () = { fn f(x: model::expr::Form) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::expr::SyntaxError as _;
const _: () = { fn f(x: &model::expr::SyntaxError) { if let model::expr::SyntaxError { span: a0, message: a1, hint: a2, .. } = x { let _: *const std::ops::Range<usize> = a0; let _: *const String = a1; let _: *const &'static str = a2; } } };
const _: () = { fn f(x: model::expr::SyntaxError) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::expr::is_name as _;
const _: fn(&str) -> bool = model::expr::is_name;

use limiar::model::expr::constant as _;
const _: fn(&str) -> Option<f64> = model::expr::constant;

use limiar::model::random as _;

use limiar::model::random::bits as _;
const _: fn(u64, &[u64]) -> u64 = model::random::bits;

use limiar::model::random::uniform as _;
const _: fn(u64, &[u64]) -> f64 = model::random::uniform;

use limiar::model::Binary as _;
const _: () = { fn f() -> model::Binary { model::Binary::Add } };
const _: () = { fn f() -> model::Binary { model::Binary::Sub } };
const _: () = { fn f() -> model::Binary { model::Binary::Mul } };
const _: () = { fn f() -> model::Binary { model::Binary::Div } };
const _: () = { fn f() -> model::Binary { model::Binary::Pow } };
const _: () = { fn f() -> model::Binary { model::Binary::Min } };
const _: () = { fn f() -> model::Binary { model::Binary::Max } };
const _: () = { fn f() -> model::Binary { model::Binary::Less } };
const _: () = { fn f() -> model::Binary { model::Binary::LessEqual } };
const _: () = { fn f() -> model::Binary { model::Binary::Equal } };
const _: () = { fn f() -> model::Binary { model::Binary::And } };
const _: () = { fn f() -> model::Binary { model::Binary::Or } };
const _: () = { fn f() -> model::Binary { model::Binary::Chain } };
const _: fn(model::Binary, f64, f64) -> f64 = <model::Binary>::apply;
const _: () = { fn f(x: model::Binary) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::hash::Hash + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Graph as _;
const _: for<'this> fn(&'this mut model::Graph, model::Node, usize) -> model::Node = <model::Graph>::derivative;
const _: for<'this> fn(&'this mut model::Graph, &[model::Node], usize) -> Vec<model::Node> = <model::Graph>::derivatives;
const _: for<'this> fn(&'this mut model::Graph, &[model::Node], &[usize]) -> Vec<model::Node> = <model::Graph>::jacobian;
const _: for<'this> fn(&'this mut model::Graph, &[model::Node], &[(usize, model::Node)]) -> Vec<model::Node> = <model::Graph>::directional;
const _: for<'this> fn(&'this model::Graph, &[model::Node]) -> Vec<model::Node> = <model::Graph>::reachable;
const _: for<'this> fn(&'this model::Graph, &[model::Node]) -> Vec<usize> = <model::Graph>::inputs_of;
const _: for<'this> fn(&'this model::Graph, &[model::Node], &[f64]) -> Vec<f64> = <model::Graph>::evaluate;
const _: () = { fn f<'this>(a0: &'this mut model::Graph, a1: &[model::Node], a2: impl std::ops::FnMut(&mut model::Graph, model::Node, model::Op) -> Option<model::Node>) -> Vec<model::Node> { <model::Graph>::rewrite(a0, a1, a2) } };
const _: for<'this> fn(&'this mut model::Graph, &[model::Node], &[(usize, model::Node)]) -> Vec<model::Node> = <model::Graph>::substitute;
const _: () = { fn f<'this>(a0: &'this mut model::Graph, a1: &[model::Node], a2: impl std::ops::Fn(usize) -> bool, a3: usize) -> (Vec<model::Node>, Vec<(usize, model::Node)>) { <model::Graph>::hoist(a0, a1, a2, a3) } };
const _: for<'this> fn(&'this model::Graph) -> usize = <model::Graph>::size;
const _: for<'this> fn(&'this model::Graph, model::Node) -> model::Op = <model::Graph>::op;
const _: for<'this> fn(&'this model::Graph, model::Node) -> Option<f64> = <model::Graph>::value;
const _: for<'this> fn(&'this mut model::Graph, f64) -> model::Node = <model::Graph>::constant;
const _: for<'this> fn(&'this mut model::Graph, usize) -> model::Node = <model::Graph>::input;
const _: for<'this> fn(&'this mut model::Graph, model::Unary, model::Node) -> model::Node = <model::Graph>::unary;
const _: for<'this> fn(&'this mut model::Graph, model::Binary, model::Node, model::Node) -> model::Node = <model::Graph>::binary;
const _: for<'this> fn(&'this mut model::Graph, model::Node, model::Node, model::Node) -> model::Node = <model::Graph>::select;
const _: for<'this> fn(&'this mut model::Graph, model::Node) -> model::Node = <model::Graph>::neg;
const _: for<'this> fn(&'this mut model::Graph, model::Node, model::Node) -> model::Node = <model::Graph>::add;
const _: for<'this> fn(&'this mut model::Graph, model::Node, model::Node) -> model::Node = <model::Graph>::sub;
const _: for<'this> fn(&'this mut model::Graph, model::Node, model::Node) -> model::Node = <model::Graph>::mul;
const _: for<'this> fn(&'this mut model::Graph, model::Node, model::Node) -> model::Node = <model::Graph>::div;
const _: for<'this> fn(&'this mut model::Graph, f64, model::Node) -> model::Node = <model::Graph>::scale;
const _: for<'this> fn(&'this mut model::Graph, &[model::Node]) -> model::Node = <model::Graph>::sum;
const _: () = { fn f(x: model::Graph) -> impl Clone + Send + Sync + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Node as _;
const _: fn(model::Node) -> usize = <model::Node>::index;
const _: () = { fn f(x: model::Node) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::hash::Hash + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Op as _;
const _: () = { fn f(x: &model::Op) { if let model::Op::Constant { 0: a0 } = x { let _: *const f64 = a0; } } };
const _: () = { fn f(x: &model::Op) { if let model::Op::Input { 0: a0 } = x { let _: *const usize = a0; } } };
const _: () = { fn f(x: &model::Op) { if let model::Op::Unary { 0: a0, 1: a1 } = x { let _: *const model::Unary = a0; let _: *const model::Node = a1; } } };
const _: () = { fn f(x: &model::Op) { if let model::Op::Binary { 0: a0, 1: a1, 2: a2 } = x { let _: *const model::Binary = a0; let _: *const model::Node = a1; let _: *const model::Node = a2; } } };
const _: () = { fn f(x: &model::Op) { if let model::Op::Select { 0: a0, 1: a1, 2: a2 } = x { let _: *const model::Node = a0; let _: *const model::Node = a1; let _: *const model::Node = a2; } } };
const _: fn(model::Op) -> bool = <model::Op>::jumps;
const _: () = { fn f(a0: model::Op) -> impl std::iter::DoubleEndedIterator<Item = model::Node> { <model::Op>::operands(a0) } };
const _: () = { fn f(x: model::Op) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Unary as _;
const _: () = { fn f() -> model::Unary { model::Unary::Neg } };
const _: () = { fn f() -> model::Unary { model::Unary::Abs } };
const _: () = { fn f() -> model::Unary { model::Unary::Sqrt } };
const _: () = { fn f() -> model::Unary { model::Unary::Floor } };
const _: () = { fn f() -> model::Unary { model::Unary::Not } };
const _: () = { fn f() -> model::Unary { model::Unary::Exp } };
const _: () = { fn f() -> model::Unary { model::Unary::Expm1 } };
const _: () = { fn f() -> model::Unary { model::Unary::Log } };
const _: () = { fn f() -> model::Unary { model::Unary::Log1p } };
const _: () = { fn f() -> model::Unary { model::Unary::Sin } };
const _: () = { fn f() -> model::Unary { model::Unary::Cos } };
const _: () = { fn f() -> model::Unary { model::Unary::Tan } };
const _: () = { fn f() -> model::Unary { model::Unary::Tanh } };
const _: fn(model::Unary, f64) -> f64 = <model::Unary>::apply;
const _: () = { fn f(x: model::Unary) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::hash::Hash + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::exp as _;
const _: fn(f64) -> f64 = model::exp;

use limiar::model::significant as _;
const _: fn(f64, usize) -> f64 = model::significant;

use limiar::model::Caption as _;
const _: () = { fn f(x: &model::Caption) { if let model::Caption { label: a0, unit: a1, about: a2, .. } = x { let _: *const Option<String> = a0; let _: *const Option<String> = a1; let _: *const Option<String> = a2; } } };
const _: fn(&model::document::Item) -> model::Caption = <model::Caption>::of;
const _: () = { fn f(x: model::Caption) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Definition as _;
const _: () = { fn f(x: &model::Definition) { if let model::Definition { name: a0, value: a1, record: a2, caption: a3, .. } = x { let _: *const String = a0; let _: *const model::Node = a1; let _: *const bool = a2; let _: *const model::Caption = a3; } } };
const _: () = { fn f(x: model::Definition) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Dynamics as _;
const _: () = { fn f() -> model::Dynamics { model::Dynamics::Flow } };
const _: () = { fn f() -> model::Dynamics { model::Dynamics::Map } };
const _: () = { fn f() -> model::Dynamics { model::Dynamics::None } };
const _: () = { fn f(x: model::Dynamics) { let (model::Dynamics::Flow { .. } | model::Dynamics::Map { .. } | model::Dynamics::None { .. }) = x; } };
const _: () = { fn f(x: model::Dynamics) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Held as _;
const _: () = { fn f(x: &model::Held) { if let model::Held { name: a0, value: a1, every: a2, sample: a3, place: a4, .. } = x { let _: *const String = a0; let _: *const model::Node = a1; let _: *const model::Node = a2; let _: *const Option<model::document::Item> = a3; let _: *const model::document::Place = a4; } } };
const _: () = { fn f(x: model::Held) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::MODEL_KEYS as _;
const _: () = { const fn f() -> &'static [model::document::Key] { model::MODEL_KEYS } };

use limiar::model::Model as _;
const _: for<'this> fn(&'this model::Model) -> model::Model = <model::Model>::without_rules;
const _: () = { fn f<'this>(a0: &'this model::Model, a1: &[String], a2: impl std::ops::FnOnce(&model::Model, &mut model::Graph) -> Vec<(model::Node, model::Node)>) -> model::Model { <model::Model>::with_states(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this model::Model, a1: impl std::ops::FnOnce(&model::Model, &mut model::Graph, &mut Vec<model::Rule>)) -> model::Model { <model::Model>::with_rules(a0, a1) } };
const _: for<'this> fn(&'this model::Model, &[model::Symbol]) -> model::Model = <model::Model>::with_tangents;
const _: for<'this> fn(&'this model::Model) -> model::Model = <model::Model>::with_integrals;
const _: for<'this> fn(&'this model::Model, &model::document::Item, model::Scope, &mut model::Graph, &mut model::document::Problems) -> Option<model::Node> = <model::Model>::formula;
const _: for<'this> fn(&'this model::Model, model::Symbol) -> String = <model::Model>::name;
const _: fn(&model::document::Table, &mut model::document::Problems) -> model::Model = <model::Model>::read;
const _: fn(&str) -> Result<model::Model, model::document::Problems> = <model::Model>::from_toml;
const _: fn(&str) -> Result<model::Model, model::document::Problems> = <model::Model>::builtin;
const _: for<'this> fn(&'this model::Model) -> &'this model::document::Table = <model::Model>::document;
const _: for<'this> fn(&'this model::Model) -> &'this model::Graph = <model::Model>::graph;
const _: for<'this> fn(&'this model::Model) -> model::Dynamics = <model::Model>::dynamics;
const _: for<'this> fn(&'this model::Model) -> bool = <model::Model>::is_lattice;
const _: for<'this> fn(&'this model::Model) -> &'this [model::Parameter] = <model::Model>::parameters;
const _: for<'this> fn(&'this model::Model) -> &'this [model::State] = <model::Model>::states;
const _: for<'this> fn(&'this model::Model) -> &'this [model::Definition] = <model::Model>::definitions;
const _: () = { fn f<'this>(a0: &'this model::Model) -> impl std::iter::Iterator<Item = &'this model::Definition> { <model::Model>::recorded(a0) } };
const _: for<'this> fn(&'this model::Model) -> usize = <model::Model>::record_width;
const _: for<'this> fn(&'this model::Model) -> Vec<model::Node> = <model::Model>::initial;
const _: for<'this> fn(&'this model::Model) -> &'this [model::Node] = <model::Model>::equations;
const _: for<'this> fn(&'this model::Model) -> &'this [model::Rule] = <model::Model>::rules;
const _: for<'this> fn(&'this model::Model) -> &'this [model::Held] = <model::Model>::held;
const _: for<'this> fn(&'this model::Model, &str) -> Option<usize> = <model::Model>::parameter;
const _: for<'this> fn(&'this model::Model, &str) -> Option<usize> = <model::Model>::state;
const _: for<'this> fn(&'this model::Model, &str) -> Option<&'this model::Definition> = <model::Model>::definition;
const _: for<'this> fn(&'this model::Model) -> Vec<f64> = <model::Model>::defaults;
const _: for<'this> fn(&'this model::Model, &[(&str, f64)]) -> Option<Vec<f64>> = <model::Model>::values;
const _: for<'this> fn(&'this model::Model, model::Symbol) -> usize = <model::Model>::input;
const _: for<'this> fn(&'this model::Model, usize) -> model::Symbol = <model::Model>::symbol;
const _: for<'this> fn(&'this model::Model, &[model::Node]) -> Vec<model::Symbol> = <model::Model>::symbols_of;
const _: for<'this> fn(&'this model::Model) -> usize = <model::Model>::input_count;
const _: for<'this> fn(&'this model::Model, &[f64], &[f64], f64) -> Vec<f64> = <model::Model>::inputs;
const _: for<'this> fn(&'this model::Model, &[f64]) -> Vec<f64> = <model::Model>::start;
const _: () = { fn f(x: model::Model) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Parameter as _;
const _: () = { fn f(x: &model::Parameter) { if let model::Parameter { name: a0, value: a1, min: a2, max: a3, caption: a4, .. } = x { let _: *const String = a0; let _: *const f64 = a1; let _: *const f64 = a2; let _: *const f64 = a3; let _: *const model::Caption = a4; } } };
const _: for<'this> fn(&'this model::Parameter, f64) -> Option<String> = <model::Parameter>::refuses;
const _: () = { fn f(x: model::Parameter) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Rule as _;
const _: () = { fn f(x: &model::Rule) { if let model::Rule { name: a0, schedule: a1, start: a2, stop: a3, when: a4, set: a5, sample: a6, place: a7, .. } = x { let _: *const String = a0; let _: *const model::Schedule = a1; let _: *const Option<model::Node> = a2; let _: *const Option<model::Node> = a3; let _: *const Option<model::Node> = a4; let _: *const Vec<(usize, model::Node)> = a5; let _: *const Option<model::document::Item> = a6; let _: *const model::document::Place = a7; } } };
const _: for<'this> fn(&'this model::Rule, &mut model::Graph) -> Vec<model::Node> = <model::Rule>::times;
const _: () = { fn f(a0: impl std::convert::Into<String>, a1: model::Node) -> model::Rule { <model::Rule>::watching(a0, a1) } };
const _: () = { fn f(x: model::Rule) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Schedule as _;
const _: () = { fn f(x: &model::Schedule) { if let model::Schedule::Every { 0: a0 } = x { let _: *const model::Node = a0; } } };
const _: () = { fn f(x: &model::Schedule) { if let model::Schedule::At { 0: a0 } = x { let _: *const Vec<model::Node> = a0; } } };
const _: () = { fn f() -> model::Schedule { model::Schedule::Crossing } };
const _: () = { fn f(x: model::Schedule) { let (model::Schedule::Every { .. } | model::Schedule::At { .. } | model::Schedule::Crossing { .. }) = x; } };
const _: () = { fn f(x: model::Schedule) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Scope as _;
const _: () = { fn f() -> model::Scope { model::Scope::Parameters } };
const _: () = { fn f() -> model::Scope { model::Scope::Everything } };
const _: () = { fn f(x: model::Scope) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::State as _;
const _: () = { fn f(x: &model::State) { if let model::State { name: a0, initial: a1, file: a2, caption: a3, .. } = x { let _: *const String = a0; let _: *const model::Node = a1; let _: *const Option<model::document::Item> = a2; let _: *const model::Caption = a3; } } };
const _: () = { fn f(x: model::State) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Symbol as _;
const _: () = { fn f(x: &model::Symbol) { if let model::Symbol::State { 0: a0 } = x { let _: *const usize = a0; } } };
const _: () = { fn f(x: &model::Symbol) { if let model::Symbol::Parameter { 0: a0 } = x { let _: *const usize = a0; } } };
const _: () = { fn f(x: &model::Symbol) { if let model::Symbol::Held { 0: a0 } = x { let _: *const usize = a0; } } };
const _: () = { fn f() -> model::Symbol { model::Symbol::Time } };
const _: () = { fn f() -> model::Symbol { model::Symbol::Row } };
const _: () = { fn f() -> model::Symbol { model::Symbol::Col } };
const _: () = { fn f(x: &model::Symbol) { if let model::Symbol::Equilibrium { 0: a0 } = x { let _: *const usize = a0; } } };
const _: () = { fn f(x: &model::Symbol) { if let model::Symbol::Draw { 0: a0 } = x { let _: *const usize = a0; } } };
const _: () = { fn f(x: model::Symbol) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::extend as _;
const _: fn(&model::document::Table, &mut (dyn std::ops::FnMut(&model::document::Item, &mut model::document::Problems) -> Option<model::document::Table>), &mut model::document::Problems) -> Option<model::document::Table> = model::extend;

use limiar::model::overlay as _;
const _: fn(&mut model::document::Table, &model::document::Table) = model::overlay;

use limiar::model::Backend as _;
const _: () = { fn f() -> model::Backend { model::Backend::Baseline } };
const _: () = { fn f() -> model::Backend { model::Backend::InterpretedAvx2 } };
const _: () = { fn f() -> model::Backend { model::Backend::Interpreted } };
const _: () = { fn f() -> model::Backend { model::Backend::NativeAvx2 } };
const _: () = { fn f() -> model::Backend { model::Backend::NativeAvx512 } };
const _: fn() -> Vec<model::Backend> = <model::Backend>::available;
const _: fn() -> model::Backend = <model::Backend>::current;
const _: () = { fn f(x: model::Backend) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Block as _;
const _: fn(usize) -> model::Block = <model::Block>::new;
const _: for<'this> fn(&'this model::Block) -> usize = <model::Block>::rows;
const _: for<'this> fn(&'this model::Block) -> usize = <model::Block>::lanes;
const _: for<'this> fn(&'this mut model::Block, usize) = <model::Block>::set_lanes;
const _: for<'this> fn(&'this model::Block, usize) -> &'this [f64; 64] = <model::Block>::row;
const _: for<'this> fn(&'this mut model::Block, usize) -> &'this mut [f64; 64] = <model::Block>::row_mut;
const _: () = { fn f(x: model::Block) -> impl Clone + Send + Sync + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::LANES as _;
const _: () = { const fn f() -> usize { model::LANES } };

use limiar::model::Lane as _;
const _: () = { fn f<'a>(x: &model::Lane<'a>) { if let model::Lane { block: a0, index: a1 } = x { let _: *const &'a mut model::Block = a0; let _: *const usize = a1; } } };
const _: () = { fn f<'own>() { let _: for<'this> fn(&'this model::Lane<'own>, usize) -> f64 = <model::Lane<'own>>::get; } };
const _: () = { fn f<'own>() { let _: for<'this> fn(&'this mut model::Lane<'own>, usize, f64) = <model::Lane<'own>>::set; } };
const _: () = { fn f<'own>() { let _: for<'this> fn(&'this model::Lane<'own>, usize, usize) -> Vec<f64> = <model::Lane<'own>>::read; } };
const _: () = { fn f<'own>() { let _: for<'this> fn(&'this mut model::Lane<'own>, usize, &[f64]) = <model::Lane<'own>>::write; } };
const _: () = { fn f<'a>(x: model::Lane<'a>) -> impl Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe { x } };

use limiar::model::Scratch as _;
const _: () = { fn f(x: model::Scratch) -> impl Clone + Send + Sync + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Tape as _;
const _: fn(&model::Graph, &[model::Node]) -> model::Tape = <model::Tape>::new;
const _: for<'this> fn(&'this model::Tape, model::Backend) -> model::Tape = <model::Tape>::on;
const _: for<'this> fn(&'this model::Tape) -> usize = <model::Tape>::operations;
const _: for<'this> fn(&'this model::Tape, &mut model::Scratch, &[f64], &mut [f64]) = <model::Tape>::eval;
const _: for<'this> fn(&'this model::Tape, &[f64]) -> Vec<f64> = <model::Tape>::values;
const _: for<'this> fn(&'this model::Tape, &mut model::Scratch, &[&[f64]], &mut [&mut [f64]]) = <model::Tape>::eval_columns;
const _: () = { fn f(x: model::Tape) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::model::Update as _;
const _: fn(&model::Graph, &[(usize, model::Node)]) -> model::Update = <model::Update>::new;
const _: for<'this> fn(&'this model::Update, model::Backend) -> model::Update = <model::Update>::on;
const _: for<'this> fn(&'this model::Update) -> usize = <model::Update>::operations;
const _: for<'this> fn(&'this model::Update, &mut model::Block) = <model::Update>::run;
const _: () = { fn f(x: model::Update) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::control as _;

use limiar::ode::control::KEYS as _;
const _: () = { const fn f() -> &'static [model::document::Key] { ode::control::KEYS } };

use limiar::ode::control::Problem as _;
const _: for<'this> fn(&'this ode::control::Problem, &[f64], &[f64]) -> Result<(f64, Vec<f64>), ode::control::Unsolvable> = <ode::control::Problem>::gradient;
const _: fn(&model::Model, &str) -> Result<ode::control::Problem, model::document::Problems> = <ode::control::Problem>::from_toml;
const _: fn(&model::Model, &model::document::Table, &mut model::document::Problems) -> Option<ode::control::Problem> = <ode::control::Problem>::read;
const _: for<'this> fn(&'this ode::control::Problem) -> &'this [usize] = <ode::control::Problem>::controls;
const _: for<'this> fn(&'this ode::control::Problem) -> Vec<(usize, f64)> = <ode::control::Problem>::state_limits;
const _: for<'this> fn(&'this ode::control::Problem, &[f64]) -> Result<usize, ode::control::Unsolvable> = <ode::control::Problem>::intervals;
const _: for<'this> fn(&'this ode::control::Problem, &[f64]) -> Result<ode::control::Solution, ode::control::Unsolvable> = <ode::control::Problem>::solve;
const _: () = { fn f(x: ode::control::Problem) -> impl Send + Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::control::Attempt as _;
const _: () = { fn f(x: &ode::control::Attempt) { if let ode::control::Attempt { verdict: a0, cost: a1, agrees: a2, .. } = x { let _: *const ode::control::Verdict = a0; let _: *const f64 = a1; let _: *const bool = a2; } } };
const _: () = { fn f(x: ode::control::Attempt) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::control::Constant as _;
const _: () = { fn f(x: &ode::control::Constant) { if let ode::control::Constant { controls: a0, cost: a1, .. } = x { let _: *const Vec<f64> = a0; let _: *const f64 = a1; } } };
const _: () = { fn f(x: ode::control::Constant) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::control::Evidence as _;
const _: () = { fn f(x: &ode::control::Evidence) { if let ode::control::Evidence { cost: a0, violation: a1, breach: a2, restarted: a3, .. } = x { let _: *const Option<f64> = a0; let _: *const f64 = a1; let _: *const Option<(String, f64)> = a2; let _: *const bool = a3; } } };
const _: () = { fn f(x: ode::control::Evidence) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::control::Solution as _;
const _: () = { fn f(x: &ode::control::Solution) { if let ode::control::Solution { verdict: a0, reason: a1, cost: a2, residual: a3, iterations: a4, times: a5, nodes: a6, states: a7, controls: a8, costates: a9, evidence: a10, constant: a11, attempts: a12, .. } = x { let _: *const ode::control::Verdict = a0; let _: *const Option<String> = a1; let _: *const f64 = a2; let _: *const f64 = a3; let _: *const usize = a4; let _: *const Vec<f64> = a5; let _: *const Vec<usize> = a6; let _: *const Vec<Vec<f64>> = a7; let _: *const Vec<Vec<f64>> = a8; let _: *const Vec<Vec<f64>> = a9; let _: *const ode::control::Evidence = a10; let _: *const Option<ode::control::Constant> = a11; let _: *const Vec<ode::control::Attempt> = a12; } } };
const _: () = { fn f(x: ode::control::Solution) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::control::Unsolvable as _;
const _: () = { fn f(x: &ode::control::Unsolvable) { if let ode::control::Unsolvable { message: a0, hint: a1, .. } = x { let _: *const String = a0; let _: *const String = a1; } } };
const _: () = { fn f(x: ode::control::Unsolvable) -> impl Clone + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::control::Verdict as _;
const _: () = { fn f() -> ode::control::Verdict { ode::control::Verdict::Optimal } };
const _: () = { fn f() -> ode::control::Verdict { ode::control::Verdict::Infeasible } };
const _: () = { fn f() -> ode::control::Verdict { ode::control::Verdict::Unbounded } };
const _: () = { fn f() -> ode::control::Verdict { ode::control::Verdict::Unconverged } };
const _: () = { fn f(x: ode::control::Verdict) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::cycle as _;

use limiar::ode::cycle::CycleBranch as _;
const _: () = { fn f(x: &ode::cycle::CycleBranch) { if let ode::cycle::CycleBranch { curve: a0, is_stable: a1, points: a2, .. } = x { let _: *const usize = a0; let _: *const bool = a1; let _: *const Vec<ode::cycle::CyclePoint> = a2; } } };
const _: () = { fn f(x: ode::cycle::CycleBranch) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::cycle::CycleDiagram as _;
const _: () = { fn f(x: &ode::cycle::CycleDiagram) { if let ode::cycle::CycleDiagram { branches: a0, remarks: a1, .. } = x { let _: *const Vec<ode::cycle::CycleBranch> = a0; let _: *const Vec<ode::cycle::CycleRemark> = a1; } } };
const _: () = { fn f(x: ode::cycle::CycleDiagram) -> impl Clone + Send + Sync + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::cycle::CyclePoint as _;
const _: () = { fn f(x: &ode::cycle::CyclePoint) { if let ode::cycle::CyclePoint { parameter: a0, period: a1, min: a2, max: a3, bifurcation: a4, .. } = x { let _: *const f64 = a0; let _: *const f64 = a1; let _: *const Vec<f64> = a2; let _: *const Vec<f64> = a3; let _: *const Option<stability::continuation::BifurcationKind> = a4; } } };
const _: () = { fn f(x: ode::cycle::CyclePoint) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::cycle::CycleRemark as _;
const _: () = { fn f(x: &ode::cycle::CycleRemark) { if let ode::cycle::CycleRemark::Homoclinic { 0: a0 } = x { let _: *const f64 = a0; } } };
const _: () = { fn f(x: &ode::cycle::CycleRemark) { if let ode::cycle::CycleRemark::Lost { 0: a0 } = x { let _: *const f64 = a0; } } };
const _: () = { fn f(x: &ode::cycle::CycleRemark) { if let ode::cycle::CycleRemark::NotStarted { 0: a0 } = x { let _: *const f64 = a0; } } };
const _: () = { fn f(x: ode::cycle::CycleRemark) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::cycle::Response as _;
const _: () = { fn f(x: &ode::cycle::Response) { if let ode::cycle::Response { period: a0, min: a1, max: a2, .. } = x { let _: *const f64 = a0; let _: *const Vec<f64> = a1; let _: *const Vec<f64> = a2; } } };
const _: () = { fn f(x: ode::cycle::Response) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::cycle::Cycle as _;
const _: () = { fn f(x: &ode::cycle::Cycle) { if let ode::cycle::Cycle { period: a0, min: a1, max: a2, mean: a3, multipliers: a4, is_stable: a5, is_isolated: a6, .. } = x { let _: *const f64 = a0; let _: *const Vec<f64> = a1; let _: *const Vec<f64> = a2; let _: *const Vec<f64> = a3; let _: *const Vec<stability::Complex<f64>> = a4; let _: *const bool = a5; let _: *const bool = a6; } } };
const _: () = { fn f(x: ode::cycle::Cycle) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::cycle::NoCycle as _;
const _: () = { fn f(x: &ode::cycle::NoCycle) { if let ode::cycle::NoCycle::Settles { 0: a0 } = x { let _: *const Vec<f64> = a0; } } };
const _: () = { fn f(x: &ode::cycle::NoCycle) { if let ode::cycle::NoCycle::Stuck { 0: a0 } = x { let _: *const Vec<f64> = a0; } } };
const _: () = { fn f(x: &ode::cycle::NoCycle) { if let ode::cycle::NoCycle::Irregular { 0: a0 } = x { let _: *const f64 = a0; } } };
const _: () = { fn f(x: &ode::cycle::NoCycle) { if let ode::cycle::NoCycle::Failed { 0: a0 } = x { let _: *const model::course::Failure = a0; } } };
const _: () = { fn f(x: ode::cycle::NoCycle) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::cycle::NotAFlow as _;
const _: () = { fn f() -> ode::cycle::NotAFlow { ode::cycle::NotAFlow::Map } };
const _: () = { fn f(x: &ode::cycle::NotAFlow) { if let ode::cycle::NotAFlow::Held { 0: a0 } = x { let _: *const String = a0; } } };
const _: () = { fn f(x: &ode::cycle::NotAFlow) { if let ode::cycle::NotAFlow::Unfit { 0: a0 } = x { let _: *const stability::Unfit = a0; } } };
const _: () = { fn f(x: ode::cycle::NotAFlow) -> impl Clone + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::cycle::Shooting as _;
const _: for<'this> fn(&'this ode::cycle::Shooting, &[f64], &stability::Scan, &stability::Diagram) -> ode::cycle::CycleDiagram = <ode::cycle::Shooting>::diagram;
const _: for<'this> fn(&'this ode::cycle::Shooting, &ode::cycle::Cycle, &[f64], &[usize]) -> Vec<Option<ode::cycle::Response>> = <ode::cycle::Shooting>::responses;
const _: for<'this> fn(&'this ode::cycle::Shooting, &[f64]) -> Result<ode::cycle::Cycle, ode::cycle::NoCycle> = <ode::cycle::Shooting>::find;
const _: fn(&model::Model) -> Result<ode::cycle::Shooting, ode::cycle::NotAFlow> = <ode::cycle::Shooting>::new;
const _: for<'this> fn(&'this ode::cycle::Shooting, &ode::cycle::Cycle, &[f64], usize) -> Vec<Vec<f64>> = <ode::cycle::Shooting>::course;
const _: () = { fn f(x: ode::cycle::Shooting) -> impl Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::pest as _;

use limiar::ode::pest::Pest as _;
const _: () = { fn f(x: &ode::pest::Pest) { if let ode::pest::Pest { a: a0, b: a1, c1: a2, c2: a3, c3: a4, d: a5, e: a6 } = x { let _: *const f64 = a0; let _: *const f64 = a1; let _: *const f64 = a2; let _: *const f64 = a3; let _: *const f64 = a4; let _: *const f64 = a5; let _: *const f64 = a6; } } };
const _: () = { const fn f() -> ode::pest::Pest { <ode::pest::Pest>::SET_A } };
const _: () = { const fn f() -> ode::pest::Pest { <ode::pest::Pest>::SET_B } };
const _: fn(&model::Model, &[f64]) -> Option<ode::pest::Pest> = <ode::pest::Pest>::of;
const _: for<'this> fn(&'this ode::pest::Pest) -> f64 = <ode::pest::Pest>::r0;
const _: for<'this> fn(&'this ode::pest::Pest) -> f64 = <ode::pest::Pest>::r1;
const _: for<'this> fn(&'this ode::pest::Pest) -> f64 = <ode::pest::Pest>::r2;
const _: for<'this> fn(&'this ode::pest::Pest) -> ode::pest::Densities = <ode::pest::Pest>::e0;
const _: for<'this> fn(&'this ode::pest::Pest) -> Option<ode::pest::Densities> = <ode::pest::Pest>::e1;
const _: for<'this> fn(&'this ode::pest::Pest) -> Option<ode::pest::Densities> = <ode::pest::Pest>::e2;
const _: for<'this> fn(&'this ode::pest::Pest) -> Option<ode::pest::Liu> = <ode::pest::Pest>::liu;
const _: for<'this> fn(&'this ode::pest::Pest) -> ode::pest::Outcome = <ode::pest::Pest>::outcome;
const _: () = { fn f(x: ode::pest::Pest) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::pest::Densities as _;
const _: () = { fn f(x: &ode::pest::Densities) { if let ode::pest::Densities { n: a0, f: a1, p: a2 } = x { let _: *const f64 = a0; let _: *const f64 = a1; let _: *const f64 = a2; } } };
const _: () = { fn f(x: ode::pest::Densities) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };
const _: () = { fn f(x: [f64; 3]) -> impl std::convert::From<ode::pest::Densities> { x } };

use limiar::ode::pest::Outcome as _;
const _: () = { fn f() -> ode::pest::Outcome { ode::pest::Outcome::Extinction } };
const _: () = { fn f() -> ode::pest::Outcome { ode::pest::Outcome::PestAlone } };
const _: () = { fn f() -> ode::pest::Outcome { ode::pest::Outcome::Coexistence } };
const _: () = { fn f() -> ode::pest::Outcome { ode::pest::Outcome::Oscillation } };
const _: () = { fn f(x: ode::pest::Outcome) { let (ode::pest::Outcome::Extinction { .. } | ode::pest::Outcome::PestAlone { .. } | ode::pest::Outcome::Coexistence { .. } | ode::pest::Outcome::Oscillation { .. }) = x; } };
const _: () = { fn f(x: ode::pest::Outcome) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::pest::Liu as _;
const _: () = { fn f(x: &ode::pest::Liu) { if let ode::pest::Liu { p0: a0, p1: a1, p2: a2 } = x { let _: *const f64 = a0; let _: *const f64 = a1; let _: *const f64 = a2; } } };
const _: for<'this> fn(&'this ode::pest::Liu) -> f64 = <ode::pest::Liu>::margin;
const _: for<'this> fn(&'this ode::pest::Liu) -> bool = <ode::pest::Liu>::is_stable;
const _: for<'this> fn(&'this ode::pest::Liu) -> Option<f64> = <ode::pest::Liu>::frequency;
const _: () = { fn f(x: ode::pest::Liu) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::thresholds as _;

use limiar::ode::thresholds::Design as _;
const _: () = { fn f(x: &ode::thresholds::Design) { if let ode::thresholds::Design { pest: a0, d1: a1, d2: a2, d3: a3, delta2: a4, .. } = x { let _: *const ode::pest::Pest = a0; let _: *const f64 = a1; let _: *const f64 = a2; let _: *const Option<f64> = a3; let _: *const Option<f64> = a4; } } };
const _: fn(ode::pest::Pest, f64, f64) -> ode::thresholds::Design = <ode::thresholds::Design>::new;
const _: for<'this> fn(&'this ode::thresholds::Design) -> ode::thresholds::Thresholds = <ode::thresholds::Design>::thresholds;
const _: for<'this> fn(&'this ode::thresholds::Design) -> Option<(f64, f64)> = <ode::thresholds::Design>::admissible_ratios;
const _: for<'this> fn(&'this ode::thresholds::Design) -> Option<ode::thresholds::Objection> = <ode::thresholds::Design>::objection;
const _: for<'this> fn(&'this ode::thresholds::Design) -> Option<ode::thresholds::Curvature> = <ode::thresholds::Design>::curvature;
const _: () = { fn f(x: ode::thresholds::Design) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::thresholds::Thresholds as _;
const _: () = { fn f(x: &ode::thresholds::Thresholds) { if let ode::thresholds::Thresholds { delta1: a0, delta2: a1, delta3: a2, d3: a3, .. } = x { let _: *const f64 = a0; let _: *const f64 = a1; let _: *const f64 = a2; let _: *const f64 = a3; } } };
const _: () = { fn f(x: ode::thresholds::Thresholds) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::thresholds::Objection as _;
const _: () = { fn f(x: &ode::thresholds::Objection) { if let ode::thresholds::Objection { condition: a0, message: a1, .. } = x { let _: *const &'static str = a0; let _: *const String = a1; } } };
const _: () = { fn f(x: ode::thresholds::Objection) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::thresholds::Shape as _;
const _: () = { fn f() -> ode::thresholds::Shape { ode::thresholds::Shape::Minimum } };
const _: () = { fn f() -> ode::thresholds::Shape { ode::thresholds::Shape::Maximum } };
const _: () = { fn f() -> ode::thresholds::Shape { ode::thresholds::Shape::Saddle } };
const _: () = { fn f() -> ode::thresholds::Shape { ode::thresholds::Shape::Degenerate } };
const _: () = { fn f(x: ode::thresholds::Shape) { let (ode::thresholds::Shape::Minimum { .. } | ode::thresholds::Shape::Maximum { .. } | ode::thresholds::Shape::Saddle { .. } | ode::thresholds::Shape::Degenerate { .. }) = x; } };
const _: () = { fn f(x: ode::thresholds::Shape) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::thresholds::Curvature as _;
const _: () = { fn f(x: &ode::thresholds::Curvature) { if let ode::thresholds::Curvature { cost_rate: a0, eigenvalues: a1, shape: a2, .. } = x { let _: *const f64 = a0; let _: *const [f64; 3] = a1; let _: *const ode::thresholds::Shape = a2; } } };
const _: () = { fn f(x: ode::thresholds::Curvature) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::Flow as _;
const _: fn(&model::Model, &ode::Solver, model::course::Watch) -> ode::Flow = <ode::Flow>::new;
const _: () = { fn f(x: ode::Flow) -> impl Send + Sync + model::course::Simulator + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::SiteScratch as _;
const _: () = { fn f(x: ode::SiteScratch) -> impl Clone + Send + Sync + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::Sites as _;
const _: fn(&model::Model, &ode::Solver) -> ode::Sites = <ode::Sites>::new;
const _: for<'this> fn(&'this ode::Sites, &mut ode::SiteScratch, &mut [&mut [f64]], &[&[f64]], &mut [f64], f64, f64) -> Result<(), (usize, model::course::Failure)> = <ode::Sites>::advance;
const _: () = { fn f(x: ode::Sites) -> impl Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::Method as _;
const _: () = { fn f() -> ode::Method { ode::Method::Auto } };
const _: () = { fn f() -> ode::Method { ode::Method::Rk4 } };
const _: () = { fn f() -> ode::Method { ode::Method::Dopri5 } };
const _: () = { fn f() -> ode::Method { ode::Method::Dop853 } };
const _: () = { fn f() -> ode::Method { ode::Method::Stiff } };
const _: () = { const fn f() -> &'static [ode::Method] { <ode::Method>::ALL } };
const _: fn(ode::Method) -> &'static str = <ode::Method>::name;
const _: () = { fn f(x: ode::Method) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::ode::Solver as _;
const _: () = { fn f(x: &ode::Solver) { if let ode::Solver { method: a0, step: a1, tolerance: a2, absolute_tolerance: a3, max_steps: a4, check: a5, .. } = x { let _: *const ode::Method = a0; let _: *const Option<f64> = a1; let _: *const f64 = a2; let _: *const f64 = a3; let _: *const Option<u64> = a4; let _: *const bool = a5; } } };
const _: () = { const fn f() -> &'static [model::document::Key] { <ode::Solver>::KEYS } };
const _: fn(ode::Method) -> ode::Solver = <ode::Solver>::new;
const _: fn(f64) -> ode::Solver = <ode::Solver>::rk4;
const _: fn(ode::Solver, f64) -> ode::Solver = <ode::Solver>::with_tolerance;
const _: for<'this> fn(&'this ode::Solver) -> u64 = <ode::Solver>::step_budget;
const _: fn(&model::Model, &mut model::document::Problems) -> ode::Solver = <ode::Solver>::read;
const _: () = { fn f(x: ode::Solver) -> impl Clone + Copy + Send + Sync + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::plot::Drawing as _;
const _: for<'this> fn(&'this plot::Drawing) -> &'this str = <plot::Drawing>::svg;
const _: for<'this> fn(&'this plot::Drawing) -> (f64, f64) = <plot::Drawing>::size;
const _: for<'this> fn(&'this plot::Drawing) -> Vec<char> = <plot::Drawing>::missing_characters;
const _: for<'this> fn(&'this plot::Drawing, plot::Format) -> Result<Vec<u8>, plot::Error> = <plot::Drawing>::encode;
const _: () = { fn f(x: plot::Drawing) -> impl Send + Sync + std::fmt::Debug + std::marker::Unpin { x } };

use limiar::plot::Error as _;
const _: () = { fn f(x: plot::Error) -> impl Clone + Send + Sync + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::plot::Format as _;
const _: () = { fn f() -> plot::Format { plot::Format::Svg } };
const _: () = { fn f() -> plot::Format { plot::Format::Pdf } };
const _: () = { fn f() -> plot::Format { plot::Format::Png } };
const _: () = { fn f() -> plot::Format { plot::Format::Tiff } };
const _: fn(plot::Format) -> &'static str = <plot::Format>::extension;
const _: () = { fn f(x: plot::Format) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::plot::animate as _;
const _: fn(Vec<plot::Figure>, u16) -> Result<Vec<u8>, plot::Error> = plot::animate;

use limiar::plot::Axis as _;
const _: () = { fn f(x: &plot::Axis) { if let plot::Axis { label: a0, brief: a1, min: a2, max: a3, log: a4, reversed: a5, integer: a6, shared: a7, categories: a8, .. } = x { let _: *const plot::Label = a0; let _: *const plot::Label = a1; let _: *const Option<f64> = a2; let _: *const Option<f64> = a3; let _: *const bool = a4; let _: *const bool = a5; let _: *const bool = a6; let _: *const bool = a7; let _: *const Vec<plot::Label> = a8; } } };
const _: () = { fn f(a0: impl std::convert::Into<plot::Label>) -> plot::Axis { <plot::Axis>::new(a0) } };
const _: () = { fn f<L: std::convert::Into<plot::Label>>(a0: impl std::iter::IntoIterator<Item = L>) -> plot::Axis { <plot::Axis>::categories::<L>(a0) } };
const _: fn(plot::Axis, f64, f64) -> plot::Axis = <plot::Axis>::limits;
const _: fn(plot::Axis) -> plot::Axis = <plot::Axis>::log;
const _: fn(plot::Axis) -> plot::Axis = <plot::Axis>::reversed;
const _: fn(plot::Axis) -> plot::Axis = <plot::Axis>::integer;
const _: fn(plot::Axis) -> plot::Axis = <plot::Axis>::shared;
const _: () = { fn f(x: plot::Axis) -> impl Clone + Send + Sync + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };
const _: () = { fn f<L: std::convert::Into<plot::Label>>(x: plot::Axis) -> impl std::convert::From<L> { x } };

use limiar::plot::Figure as _;
const _: () = { fn f(x: &plot::Figure) { if let plot::Figure { panels: a0, title: a1, description: a2, columns: a3, preset: a4, width: a5, height: a6, colours: a7, .. } = x { let _: *const Vec<plot::Panel> = a0; let _: *const plot::Label = a1; let _: *const String = a2; let _: *const Option<usize> = a3; let _: *const plot::Preset = a4; let _: *const Option<f64> = a5; let _: *const Option<f64> = a6; let _: *const Vec<plot::Colour> = a7; } } };
const _: () = { fn f(a0: impl std::iter::IntoIterator<Item = plot::Panel>) -> plot::Figure { <plot::Figure>::new(a0) } };
const _: () = { fn f(a0: plot::Figure, a1: impl std::convert::Into<plot::Label>) -> plot::Figure { <plot::Figure>::title(a0, a1) } };
const _: fn(plot::Figure, usize) -> plot::Figure = <plot::Figure>::columns;
const _: fn(plot::Figure, plot::Preset) -> plot::Figure = <plot::Figure>::preset;
const _: for<'this> fn(&'this plot::Figure) -> plot::Drawing = <plot::Figure>::draw;
const _: () = { fn f(x: plot::Figure) -> impl Clone + Send + Sync + std::convert::From<plot::Panel> + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::plot::Panel as _;
const _: () = { fn f(x: &plot::Panel) { if let plot::Panel { x: a0, y: a1, title: a2, layers: a3, equal_aspect: a4, gap_label: a5, .. } = x { let _: *const plot::Axis = a0; let _: *const plot::Axis = a1; let _: *const plot::Label = a2; let _: *const Vec<plot::Layer> = a3; let _: *const bool = a4; let _: *const Option<plot::Label> = a5; } } };
const _: () = { fn f(a0: impl std::convert::Into<plot::Axis>, a1: impl std::convert::Into<plot::Axis>) -> plot::Panel { <plot::Panel>::new(a0, a1) } };
const _: fn() -> plot::Panel = <plot::Panel>::lattice;
const _: () = { fn f(a0: plot::Panel, a1: impl std::convert::Into<plot::Label>) -> plot::Panel { <plot::Panel>::title(a0, a1) } };
const _: fn(plot::Panel) -> plot::Panel = <plot::Panel>::equal_aspect;
const _: () = { fn f(a0: plot::Panel, a1: impl std::convert::Into<plot::Layer>) -> plot::Panel { <plot::Panel>::with(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this mut plot::Panel, a1: impl std::convert::Into<plot::Layer>) { <plot::Panel>::push(a0, a1) } };
const _: for<'this> fn(&'this mut plot::Panel) -> Option<&'this mut plot::Heatmap> = <plot::Panel>::heatmap_mut;
const _: for<'this> fn(&'this plot::Panel) -> bool = <plot::Panel>::is_empty;
const _: () = { fn f<'this>(a0: &'this plot::Panel) -> impl std::iter::Iterator<Item = &'this plot::Line> { <plot::Panel>::swinging(a0) } };
const _: for<'this> fn(&'this mut plot::Panel) = <plot::Panel>::unblot;
const _: () = { fn f(x: plot::Panel) -> impl Clone + Send + Sync + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };
const _: () = { fn f(x: plot::Figure) -> impl std::convert::From<plot::Panel> { x } };

use limiar::plot::Label as _;
const _: fn(&str) -> plot::Label = <plot::Label>::markup;
const _: fn(&str) -> plot::Label = <plot::Label>::math;
const _: fn(&str) -> plot::Label = <plot::Label>::symbol;
const _: fn(f64) -> plot::Label = <plot::Label>::number;
const _: for<'this> fn(&'this plot::Label) -> bool = <plot::Label>::is_empty;
const _: () = { fn f(x: plot::Label) -> impl Clone + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::convert::From<&'static String> + std::convert::From<&'static str> + std::convert::From<String> + std::default::Default + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };
const _: () = { fn f<T: std::convert::Into<plot::Label>>(x: plot::Label) -> impl std::ops::Add<T, Output = plot::Label> { x } };

use limiar::plot::Band as _;
const _: () = { fn f(a0: plot::Band, a1: impl std::convert::Into<plot::Label>) -> plot::Band { <plot::Band>::label(a0, a1) } };
const _: fn(plot::Band, usize) -> plot::Band = <plot::Band>::style;
const _: fn(plot::Band, plot::Colour) -> plot::Band = <plot::Band>::colour;
const _: () = { fn f(a0: impl std::convert::Into<Vec<f64>>, a1: impl std::convert::Into<Vec<f64>>, a2: impl std::convert::Into<Vec<f64>>) -> plot::Band { <plot::Band>::new(a0, a1, a2) } };
const _: fn() -> plot::Band = <plot::Band>::key;
const _: () = { fn f(x: plot::Band) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };
const _: () = { fn f(x: plot::Layer) -> impl std::convert::From<plot::Band> { x } };

use limiar::plot::Bars as _;
const _: () = { fn f(a0: plot::Bars, a1: impl std::convert::Into<plot::Label>) -> plot::Bars { <plot::Bars>::label(a0, a1) } };
const _: fn(plot::Bars, usize) -> plot::Bars = <plot::Bars>::style;
const _: fn(plot::Bars, plot::Colour) -> plot::Bars = <plot::Bars>::colour;
const _: () = { fn f(a0: impl std::convert::Into<Vec<f64>>) -> plot::Bars { <plot::Bars>::new(a0) } };
const _: fn(plot::Bars, &[f64], &[f64]) -> plot::Bars = <plot::Bars>::errors;
const _: () = { fn f(x: plot::Bars) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };
const _: () = { fn f(x: plot::Layer) -> impl std::convert::From<plot::Bars> { x } };

use limiar::plot::CategoryMap as _;
const _: () = { fn f<L: std::convert::Into<plot::Label>>(a0: impl std::convert::Into<Vec<f64>>, a1: impl std::convert::Into<Vec<f64>>, a2: impl std::convert::Into<Vec<Option<usize>>>, a3: impl std::iter::IntoIterator<Item = L>) -> plot::CategoryMap { <plot::CategoryMap>::new::<L>(a0, a1, a2, a3) } };
const _: () = { fn f(x: plot::CategoryMap) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };
const _: () = { fn f(x: plot::Layer) -> impl std::convert::From<plot::CategoryMap> { x } };

use limiar::plot::Heatmap as _;
const _: () = { fn f(a0: impl std::convert::Into<Vec<f64>>, a1: impl std::convert::Into<Vec<f64>>, a2: impl std::convert::Into<Vec<f64>>) -> plot::Heatmap { <plot::Heatmap>::new(a0, a1, a2) } };
const _: () = { fn f(a0: usize, a1: usize, a2: impl std::convert::Into<Vec<f64>>) -> plot::Heatmap { <plot::Heatmap>::lattice(a0, a1, a2) } };
const _: () = { fn f(a0: plot::Heatmap, a1: impl std::convert::Into<plot::Axis>) -> plot::Heatmap { <plot::Heatmap>::scale(a0, a1) } };
const _: for<'this> fn(&'this plot::Heatmap) -> &'this [f64] = <plot::Heatmap>::values;
const _: for<'this> fn(&'this plot::Heatmap) -> Option<(f64, f64)> = <plot::Heatmap>::range;
const _: for<'this> fn(&'this plot::Heatmap) -> &'this plot::Axis = <plot::Heatmap>::colour_bar;
const _: for<'this> fn(&'this mut plot::Heatmap) -> &'this mut plot::Axis = <plot::Heatmap>::colour_bar_mut;
const _: () = { fn f(x: plot::Heatmap) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };
const _: () = { fn f(x: plot::Layer) -> impl std::convert::From<plot::Heatmap> { x } };

use limiar::plot::Layer as _;
const _: () = { fn f(x: &plot::Layer) { if let plot::Layer::Line { 0: a0 } = x { let _: *const plot::Line = a0; } } };
const _: () = { fn f(x: &plot::Layer) { if let plot::Layer::Points { 0: a0 } = x { let _: *const plot::Points = a0; } } };
const _: () = { fn f(x: &plot::Layer) { if let plot::Layer::Band { 0: a0 } = x { let _: *const plot::Band = a0; } } };
const _: () = { fn f(x: &plot::Layer) { if let plot::Layer::Bars { 0: a0 } = x { let _: *const plot::Bars = a0; } } };
const _: () = { fn f(x: &plot::Layer) { if let plot::Layer::Reference { 0: a0 } = x { let _: *const plot::Reference = a0; } } };
const _: () = { fn f(x: &plot::Layer) { if let plot::Layer::Rug { 0: a0 } = x { let _: *const plot::Rug = a0; } } };
const _: () = { fn f(x: &plot::Layer) { if let plot::Layer::Heatmap { 0: a0 } = x { let _: *const plot::Heatmap = a0; } } };
const _: () = { fn f(x: &plot::Layer) { if let plot::Layer::CategoryMap { 0: a0 } = x { let _: *const plot::CategoryMap = a0; } } };
const _: () = { fn f(x: plot::Layer) -> impl Clone + Send + Sync + std::convert::From<plot::Band> + std::convert::From<plot::Bars> + std::convert::From<plot::CategoryMap> + std::convert::From<plot::Heatmap> + std::convert::From<plot::Line> + std::convert::From<plot::Points> + std::convert::From<plot::Reference> + std::convert::From<plot::Rug> + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::plot::Line as _;
const _: () = { fn f(a0: plot::Line, a1: impl std::convert::Into<plot::Label>) -> plot::Line { <plot::Line>::label(a0, a1) } };
const _: fn(plot::Line, usize) -> plot::Line = <plot::Line>::style;
const _: fn(plot::Line, plot::Colour) -> plot::Line = <plot::Line>::colour;
const _: () = { fn f(a0: impl std::convert::Into<Vec<f64>>, a1: impl std::convert::Into<Vec<f64>>) -> plot::Line { <plot::Line>::new(a0, a1) } };
const _: fn(plot::Line) -> plot::Line = <plot::Line>::steps;
const _: fn(plot::Line) -> plot::Line = <plot::Line>::held;
const _: fn(plot::Line, plot::Dash) -> plot::Line = <plot::Line>::dash;
const _: () = { fn f(a0: plot::Line, a1: impl std::convert::Into<Vec<bool>>) -> plot::Line { <plot::Line>::stability(a0, a1) } };
const _: fn(plot::Line) -> plot::Line = <plot::Line>::thin;
const _: fn(plot::Line) -> plot::Line = <plot::Line>::marked;
const _: () = { fn f(x: plot::Line) -> impl Clone + Send + Sync + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };
const _: () = { fn f(x: plot::Layer) -> impl std::convert::From<plot::Line> { x } };

use limiar::plot::Points as _;
const _: () = { fn f(a0: plot::Points, a1: impl std::convert::Into<plot::Label>) -> plot::Points { <plot::Points>::label(a0, a1) } };
const _: fn(plot::Points, usize) -> plot::Points = <plot::Points>::style;
const _: fn(plot::Points, plot::Colour) -> plot::Points = <plot::Points>::colour;
const _: () = { fn f(a0: impl std::convert::Into<Vec<f64>>, a1: impl std::convert::Into<Vec<f64>>) -> plot::Points { <plot::Points>::new(a0, a1) } };
const _: fn(plot::Points, plot::Marker) -> plot::Points = <plot::Points>::marker;
const _: fn(plot::Points) -> plot::Points = <plot::Points>::open;
const _: () = { fn f<L: std::convert::Into<plot::Label>>(a0: plot::Points, a1: impl std::iter::IntoIterator<Item = L>) -> plot::Points { <plot::Points>::tags::<L>(a0, a1) } };
const _: fn(plot::Points, &[f64], &[f64]) -> plot::Points = <plot::Points>::errors;
const _: fn(plot::Points) -> plot::Points = <plot::Points>::dense;
const _: () = { fn f(x: plot::Points) -> impl Clone + Send + Sync + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };
const _: () = { fn f(x: plot::Layer) -> impl std::convert::From<plot::Points> { x } };

use limiar::plot::Reference as _;
const _: () = { fn f(a0: plot::Reference, a1: impl std::convert::Into<plot::Label>) -> plot::Reference { <plot::Reference>::label(a0, a1) } };
const _: fn(plot::Reference, usize) -> plot::Reference = <plot::Reference>::style;
const _: fn(plot::Reference, plot::Colour) -> plot::Reference = <plot::Reference>::colour;
const _: fn(f64) -> plot::Reference = <plot::Reference>::horizontal;
const _: fn(f64) -> plot::Reference = <plot::Reference>::vertical;
const _: () = { fn f(x: plot::Reference) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };
const _: () = { fn f(x: plot::Layer) -> impl std::convert::From<plot::Reference> { x } };

use limiar::plot::Rug as _;
const _: () = { fn f(a0: plot::Rug, a1: impl std::convert::Into<plot::Label>) -> plot::Rug { <plot::Rug>::label(a0, a1) } };
const _: fn(plot::Rug, usize) -> plot::Rug = <plot::Rug>::style;
const _: fn(plot::Rug, plot::Colour) -> plot::Rug = <plot::Rug>::colour;
const _: () = { fn f(a0: impl std::convert::Into<Vec<f64>>) -> plot::Rug { <plot::Rug>::new(a0) } };
const _: () = { fn f(x: plot::Rug) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };
const _: () = { fn f(x: plot::Layer) -> impl std::convert::From<plot::Rug> { x } };

use limiar::plot::Preset as _;
const _: () = { fn f() -> plot::Preset { plot::Preset::Nature } };
const _: () = { fn f() -> plot::Preset { plot::Preset::Elsevier } };
const _: () = { fn f() -> plot::Preset { plot::Preset::Plos } };
const _: () = { fn f() -> plot::Preset { plot::Preset::Slides } };
const _: () = { const fn f() -> &'static [plot::Preset] { <plot::Preset>::ALL } };
const _: fn(plot::Preset) -> &'static str = <plot::Preset>::name;
const _: fn(plot::Preset) -> &'static [plot::Format] = <plot::Preset>::formats;
const _: fn(plot::Preset) -> &'static [(f64, f64)] = <plot::Preset>::widths;
const _: fn(plot::Preset) -> f64 = <plot::Preset>::max_height;
const _: () = { fn f(x: plot::Preset) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::plot::Colour as _;
const _: () = { fn f(x: &plot::Colour) { if let plot::Colour { 0: a0, 1: a1, 2: a2 } = x { let _: *const u8 = a0; let _: *const u8 = a1; let _: *const u8 = a2; } } };
const _: () = { const fn f() -> plot::Colour { <plot::Colour>::BLACK } };
const _: () = { const fn f() -> plot::Colour { <plot::Colour>::GREY } };
const _: () = { const fn f() -> plot::Colour { <plot::Colour>::WHITE } };
const _: fn(&str) -> Option<plot::Colour> = <plot::Colour>::parse;
const _: () = { fn f() -> impl std::iter::Iterator<Item = &'static str> { <plot::Colour>::names() } };
const _: () = { fn f(x: plot::Colour) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::plot::Dash as _;
const _: () = { fn f() -> plot::Dash { plot::Dash::Solid } };
const _: () = { fn f() -> plot::Dash { plot::Dash::Dashed } };
const _: () = { fn f() -> plot::Dash { plot::Dash::DashDot } };
const _: () = { fn f() -> plot::Dash { plot::Dash::Dotted } };
const _: () = { fn f() -> plot::Dash { plot::Dash::Long } };
const _: () = { fn f() -> plot::Dash { plot::Dash::DashDotDot } };
const _: () = { fn f(x: plot::Dash) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::plot::Marker as _;
const _: () = { fn f() -> plot::Marker { plot::Marker::Circle } };
const _: () = { fn f() -> plot::Marker { plot::Marker::Square } };
const _: () = { fn f() -> plot::Marker { plot::Marker::Triangle } };
const _: () = { fn f() -> plot::Marker { plot::Marker::Diamond } };
const _: () = { fn f() -> plot::Marker { plot::Marker::Wedge } };
const _: () = { fn f(x: plot::Marker) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::continuation as _;

use limiar::stability::continuation::BifurcationKind as _;
const _: () = { fn f() -> stability::continuation::BifurcationKind { stability::continuation::BifurcationKind::Fold } };
const _: () = { fn f() -> stability::continuation::BifurcationKind { stability::continuation::BifurcationKind::BranchPoint } };
const _: () = { fn f() -> stability::continuation::BifurcationKind { stability::continuation::BifurcationKind::Hopf } };
const _: () = { fn f() -> stability::continuation::BifurcationKind { stability::continuation::BifurcationKind::Flip } };
const _: () = { fn f() -> stability::continuation::BifurcationKind { stability::continuation::BifurcationKind::NeimarkSacker } };
const _: () = { const fn f() -> &'static [stability::continuation::BifurcationKind] { <stability::continuation::BifurcationKind>::ALL } };
const _: fn(stability::continuation::BifurcationKind) -> &'static str = <stability::continuation::BifurcationKind>::name;
const _: () = { fn f(x: stability::continuation::BifurcationKind) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::continuation::Crossing as _;
const _: () = { fn f(x: &stability::continuation::Crossing) { if let stability::continuation::Crossing { point: a0, kind: a1, eigenvalue: a2, borders_stability: a3, pace: a4, .. } = x { let _: *const Vec<f64> = a0; let _: *const Option<stability::continuation::BifurcationKind> = a1; let _: *const stability::Complex<f64> = a2; let _: *const bool = a3; let _: *const f64 = a4; } } };
const _: () = { fn f(x: stability::continuation::Crossing) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::continuation::Stretch as _;
const _: () = { fn f(x: &stability::continuation::Stretch) { if let stability::continuation::Stretch { points: a0, is_stable: a1, is_neutral: a2, .. } = x { let _: *const Vec<Vec<f64>> = a0; let _: *const bool = a1; let _: *const bool = a2; } } };
const _: () = { fn f(x: stability::continuation::Stretch) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::continuation::End as _;
const _: () = { fn f(x: &stability::continuation::End) { if let stability::continuation::End::Bound { 0: a0 } = x { let _: *const usize = a0; } } };
const _: () = { fn f() -> stability::continuation::End { stability::continuation::End::Closed } };
const _: () = { fn f() -> stability::continuation::End { stability::continuation::End::Collapsed } };
const _: () = { fn f() -> stability::continuation::End { stability::continuation::End::Lost } };
const _: () = { fn f(x: stability::continuation::End) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::continuation::Limits as _;
const _: () = { fn f(x: &stability::continuation::Limits) { if let stability::continuation::Limits { bounds: a0, step: a1, crossing: a2, resolution: a3, tolerance: a4, attempts: a5, .. } = x { let _: *const Vec<(f64, f64)> = a0; let _: *const f64 = a1; let _: *const f64 = a2; let _: *const f64 = a3; let _: *const f64 = a4; let _: *const usize = a5; } } };
const _: fn(Vec<(f64, f64)>) -> stability::continuation::Limits = <stability::continuation::Limits>::fine;
const _: fn(Vec<(f64, f64)>) -> stability::continuation::Limits = <stability::continuation::Limits>::coarse;
const _: () = { fn f(x: stability::continuation::Limits) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::continuation::Trace as _;
const _: () = { fn f(x: &stability::continuation::Trace) { if let stability::continuation::Trace { samples: a0, ends: a1, .. } = x { let _: *const Vec<stability::continuation::Sample> = a0; let _: *const [stability::continuation::End; 2] = a1; } } };
const _: for<'this> fn(&'this stability::continuation::Trace, &mut (dyn stability::continuation::Curve)) -> Vec<stability::continuation::Crossing> = <stability::continuation::Trace>::crossings;
const _: for<'this> fn(&'this stability::continuation::Trace, &(dyn stability::continuation::Curve), &[stability::continuation::Crossing]) -> Vec<stability::continuation::Stretch> = <stability::continuation::Trace>::stretches;
const _: fn(&mut (dyn stability::continuation::Curve), stability::continuation::Sample, &stability::continuation::Limits) -> stability::continuation::Trace = <stability::continuation::Trace>::through;
const _: for<'this> fn(&'this stability::continuation::Trace, &mut (dyn stability::continuation::Curve), &[f64], &stability::continuation::Limits) -> bool = <stability::continuation::Trace>::covers;
const _: () = { fn f(x: stability::continuation::Trace) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::continuation::Curve as _;
const _: () = { fn f<T: stability::continuation::Curve>() { let _: for<'this> fn(&'this mut T, &[f64], &[f64]) -> Option<(Vec<f64>, stability::DMatrix<f64>)> = <T as stability::continuation::Curve>::linearise; } };
const _: () = { fn f<T: stability::continuation::Curve>() { let _: for<'this> fn(&'this mut T, &[f64]) -> stability::Spectrum = <T as stability::continuation::Curve>::spectrum; } };
const _: () = { fn f<T: stability::continuation::Curve>() { let _: for<'this> fn(&'this T, &[f64]) -> Vec<f64> = <T as stability::continuation::Curve>::scales; } };
const _: () = { fn f<T: stability::continuation::Curve>() { let _: for<'this> fn(&'this mut T, &[f64], &[f64]) -> bool = <T as stability::continuation::Curve>::collapses; } };
const _: () = { struct User<T>(T); impl<T> stability::continuation::Curve for User<T> where Self:  { fn linearise<'this>(self: &'this mut Self, _: &[f64], _: &[f64]) -> Option<(Vec<f64>, stability::DMatrix<f64>)> { loop {} } fn spectrum<'this>(self: &'this mut Self, _: &[f64]) -> stability::Spectrum { loop {} } fn scales<'this>(self: &'this Self, _: &[f64]) -> Vec<f64> { loop {} } } };
const _: () = { fn f(_: &dyn stability::continuation::Curve) {} };

use limiar::stability::continuation::parameter_scale as _;
const _: fn(f64, f64, f64) -> f64 = stability::continuation::parameter_scale;

use limiar::stability::continuation::Sample as _;
const _: () = { fn f(x: &stability::continuation::Sample) { if let stability::continuation::Sample { point: a0, tangent: a1, spectrum: a2, .. } = x { let _: *const Vec<f64> = a0; let _: *const Vec<f64> = a1; let _: *const stability::Spectrum = a2; } } };
const _: fn(&mut (dyn stability::continuation::Curve), &[f64], &[f64], f64) -> Option<stability::continuation::Sample> = <stability::continuation::Sample>::correct;
const _: for<'this> fn(&'this stability::continuation::Sample) -> f64 = <stability::continuation::Sample>::parameter;
const _: () = { fn f(x: stability::continuation::Sample) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::BifurcationKind as _;
const _: () = { fn f() -> stability::BifurcationKind { stability::BifurcationKind::Fold } };
const _: () = { fn f() -> stability::BifurcationKind { stability::BifurcationKind::BranchPoint } };
const _: () = { fn f() -> stability::BifurcationKind { stability::BifurcationKind::Hopf } };
const _: () = { fn f() -> stability::BifurcationKind { stability::BifurcationKind::Flip } };
const _: () = { fn f() -> stability::BifurcationKind { stability::BifurcationKind::NeimarkSacker } };
const _: () = { const fn f() -> &'static [stability::continuation::BifurcationKind] { <stability::continuation::BifurcationKind>::ALL } };
const _: fn(stability::continuation::BifurcationKind) -> &'static str = <stability::continuation::BifurcationKind>::name;
const _: () = { fn f(x: stability::continuation::BifurcationKind) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::Bifurcation as _;
const _: () = { fn f(x: &stability::Bifurcation) { if let stability::Bifurcation { kind: a0, parameter: a1, state: a2, curve: a3, period: a4, borders_stability: a5, frequency: a6, criticality: a7, coefficient: a8, mode: a9, .. } = x { let _: *const stability::continuation::BifurcationKind = a0; let _: *const f64 = a1; let _: *const Vec<f64> = a2; let _: *const usize = a3; let _: *const usize = a4; let _: *const bool = a5; let _: *const Option<f64> = a6; let _: *const Option<stability::Criticality> = a7; let _: *const Option<f64> = a8; let _: *const Vec<stability::Complex<f64>> = a9; } } };
const _: () = { fn f(x: stability::Bifurcation) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::Branch as _;
const _: () = { fn f(x: &stability::Branch) { if let stability::Branch { curve: a0, period: a1, is_stable: a2, points: a3, .. } = x { let _: *const usize = a0; let _: *const usize = a1; let _: *const bool = a2; let _: *const Vec<(f64, Vec<Vec<f64>>)> = a3; } } };
const _: () = { fn f(x: stability::Branch) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::Diagram as _;
const _: () = { fn f(x: &stability::Diagram) { if let stability::Diagram { branches: a0, bifurcations: a1, bounds: a2, remarks: a3, .. } = x { let _: *const Vec<stability::Branch> = a0; let _: *const Vec<stability::Bifurcation> = a1; let _: *const Vec<(f64, f64)> = a2; let _: *const Vec<stability::Remark> = a3; } } };
const _: () = { fn f(x: stability::Diagram) -> impl Clone + Send + Sync + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::Remark as _;
const _: () = { fn f(x: &stability::Remark) { if let stability::Remark::Lost { 0: a0, 1: a1 } = x { let _: *const f64 = a0; let _: *const Vec<f64> = a1; } } };
const _: () = { fn f(x: &stability::Remark) { if let stability::Remark::Jump { 0: a0, 1: a1 } = x { let _: *const f64 = a0; let _: *const Vec<f64> = a1; } } };
const _: () = { fn f(x: &stability::Remark) { if let stability::Remark::Neutral { 0: a0, 1: a1 } = x { let _: *const f64 = a0; let _: *const f64 = a1; } } };
const _: () = { fn f() -> stability::Remark { stability::Remark::NotIsolated } };
const _: () = { fn f() -> stability::Remark { stability::Remark::CutShort } };
const _: () = { fn f(x: stability::Remark) -> impl Clone + Send + Sync + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::Scan as _;
const _: () = { fn f(x: &stability::Scan) { if let stability::Scan { parameter: a0, from: a1, to: a2, region: a3, max_period: a4, .. } = x { let _: *const usize = a0; let _: *const f64 = a1; let _: *const f64 = a2; let _: *const stability::Region = a3; let _: *const usize = a4; } } };
const _: fn(usize, f64, f64) -> stability::Scan = <stability::Scan>::new;
const _: () = { fn f(x: stability::Scan) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::Equilibria as _;
const _: () = { fn f(x: &stability::Equilibria) { if let stability::Equilibria { points: a0, bounds: a1, is_cut_short: a2, .. } = x { let _: *const Vec<stability::Equilibrium> = a0; let _: *const Vec<(f64, f64)> = a1; let _: *const bool = a2; } } };
const _: () = { fn f(x: stability::Equilibria) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::Equilibrium as _;
const _: () = { fn f(x: &stability::Equilibrium) { if let stability::Equilibrium { state: a0, spectrum: a1, is_isolated: a2, .. } = x { let _: *const Vec<f64> = a0; let _: *const stability::Spectrum = a1; let _: *const bool = a2; } } };
const _: () = { fn f(x: stability::Equilibrium) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::Factors as _;
const _: fn(stability::DMatrix<f64>, &[f64]) -> Option<stability::Factors> = <stability::Factors>::new;
const _: for<'this> fn(&'this stability::Factors, &[f64]) -> Option<Vec<f64>> = <stability::Factors>::solve;
const _: for<'this> fn(&'this stability::Factors) -> bool = <stability::Factors>::is_singular;
const _: () = { fn f(x: stability::Factors) -> impl Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::Complex as _;

use limiar::stability::DMatrix as _;

use limiar::stability::Criticality as _;
const _: () = { fn f() -> stability::Criticality { stability::Criticality::Supercritical } };
const _: () = { fn f() -> stability::Criticality { stability::Criticality::Subcritical } };
const _: () = { fn f() -> stability::Criticality { stability::Criticality::Degenerate } };
const _: fn(stability::Criticality) -> &'static str = <stability::Criticality>::name;
const _: () = { fn f(x: stability::Criticality) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::Region as _;
const _: fn(stability::Region, usize, f64, f64) -> stability::Region = <stability::Region>::with;
const _: for<'this> fn(&'this stability::Region, usize) -> bool = <stability::Region>::is_complete;
const _: () = { fn f(x: stability::Region) -> impl Clone + Send + Sync + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::Kind as _;
const _: () = { fn f() -> stability::Kind { stability::Kind::StableNode } };
const _: () = { fn f() -> stability::Kind { stability::Kind::StableFocus } };
const _: () = { fn f() -> stability::Kind { stability::Kind::UnstableNode } };
const _: () = { fn f() -> stability::Kind { stability::Kind::UnstableFocus } };
const _: () = { fn f() -> stability::Kind { stability::Kind::Saddle } };
const _: () = { fn f() -> stability::Kind { stability::Kind::SaddleFocus } };
const _: () = { fn f() -> stability::Kind { stability::Kind::Centre } };
const _: () = { fn f() -> stability::Kind { stability::Kind::NonHyperbolic } };
const _: () = { fn f() -> stability::Kind { stability::Kind::NonSmooth } };
const _: fn(stability::Kind) -> &'static str = <stability::Kind>::name;
const _: () = { fn f(x: stability::Kind) -> impl Clone + Copy + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::Spectrum as _;
const _: fn(&stability::DMatrix<f64>, model::Dynamics, f64) -> stability::Spectrum = <stability::Spectrum>::of;
const _: for<'this> fn(&'this stability::Spectrum) -> &'this [stability::Complex<f64>] = <stability::Spectrum>::values;
const _: for<'this> fn(&'this stability::Spectrum) -> bool = <stability::Spectrum>::is_stable;
const _: for<'this> fn(&'this stability::Spectrum) -> usize = <stability::Spectrum>::unstable;
const _: for<'this> fn(&'this stability::Spectrum) -> stability::Kind = <stability::Spectrum>::kind;
const _: () = { fn f(x: stability::Spectrum) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::eigenvalues as _;
const _: fn(&stability::DMatrix<f64>) -> Option<Vec<stability::Complex<f64>>> = stability::eigenvalues;

use limiar::stability::modulus as _;
const _: fn(stability::Complex<f64>) -> f64 = stability::modulus;

use limiar::stability::product as _;
const _: fn(&stability::DMatrix<f64>, &stability::DMatrix<f64>) -> stability::DMatrix<f64> = stability::product;

use limiar::stability::System as _;
const _: for<'this> fn(&'this stability::System, &[f64], &stability::Scan) -> stability::Diagram = <stability::System>::diagram;
const _: for<'this> fn(&'this stability::System, &[f64], &stability::Region) -> stability::Equilibria = <stability::System>::equilibria;
const _: fn(&model::Model) -> Result<stability::System, stability::Unfit> = <stability::System>::new;
const _: for<'this> fn(&'this stability::System) -> &'this model::Model = <stability::System>::model;
const _: for<'this> fn(&'this stability::System, &[f64], &[f64]) -> Vec<f64> = <stability::System>::rates;
const _: for<'this> fn(&'this stability::System, &[f64]) -> Vec<bool> = <stability::System>::densities;
const _: for<'this> fn(&'this stability::System, &[f64], &[f64]) -> stability::DMatrix<f64> = <stability::System>::jacobian;
const _: for<'this> fn(&'this stability::System, &[f64], &[f64]) -> stability::Spectrum = <stability::System>::spectrum;
const _: for<'this> fn(&'this stability::System, &[f64], &[f64], usize) -> Option<Vec<f64>> = <stability::System>::response;
const _: () = { fn f(x: stability::System) -> impl Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::Unfit as _;
const _: () = { fn f() -> stability::Unfit { stability::Unfit::NoStates } };
const _: () = { fn f(x: &stability::Unfit) { if let stability::Unfit::Varies { state: a0, reads: a1 } = x { let _: *const String = a0; let _: *const String = a1; } } };
const _: () = { fn f(x: stability::Unfit) -> impl Clone + Send + Sync + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::stability::without_held as _;
const _: fn(&model::Model, &mut model::Graph, &[model::Node]) -> Vec<model::Node> = stability::without_held;

use limiar::study::words as _;

use limiar::study::words::number as _;
const _: fn(f64) -> String = study::words::number;

use limiar::study::words::digits as _;
const _: fn(f64, usize) -> String = study::words::digits;

use limiar::study::words::whole as _;
const _: fn(usize) -> String = study::words::whole;

use limiar::study::words::count as _;
const _: fn(usize, &str) -> String = study::words::count;

use limiar::study::words::list as _;
const _: () = { fn f<S: std::convert::AsRef<str>>() { let _: fn(&[S]) -> String = study::words::list::<S>; } };

use limiar::study::words::range as _;
const _: () = { fn f(a0: impl std::iter::IntoIterator<Item = f64>) -> Option<String> { study::words::range(a0) } };

use limiar::study::words::bytes as _;
const _: fn(f64) -> String = study::words::bytes;

use limiar::study::words::duration as _;
const _: fn(f64) -> String = study::words::duration;

use limiar::study::Error as _;
const _: () = { fn f(x: &study::Error) { if let study::Error::Input { 0: a0 } = x { let _: *const model::document::Problems = a0; } } };
const _: () = { fn f(x: &study::Error) { if let study::Error::Failed { 0: a0 } = x { let _: *const String = a0; } } };
const _: () = { fn f(a0: impl std::convert::Into<String>, a1: impl std::convert::Into<String>) -> study::Error { <study::Error>::input(a0, a1) } };
const _: () = { fn f(x: study::Error) -> impl Send + Sync + std::convert::From<model::document::Problems> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::study::FORMAT_VERSION as _;
const _: () = { const fn f() -> u64 { study::FORMAT_VERSION } };

use limiar::study::Shard as _;
const _: () = { const fn f() -> usize { <study::Shard>::MAX } };
const _: fn(usize, usize) -> Option<study::Shard> = <study::Shard>::new;
const _: fn(study::Shard) -> usize = <study::Shard>::index;
const _: fn(study::Shard) -> usize = <study::Shard>::count;
const _: () = { fn f(x: study::Shard) -> impl Clone + Copy + Send + Sync + serde::Serialize + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr<Err = String> { x } };
const _: () = { fn f<'de>(x: study::Shard) -> impl serde::Deserialize<'de> { x } };

use limiar::study::json_schema as _;
const _: fn() -> String = study::json_schema;

use limiar::study::reference as _;
const _: fn() -> String = study::reference;

use limiar::study::Outcome as _;
const _: () = { fn f(x: &study::Outcome) { if let study::Outcome { title: a0, folder: a1, shard: a2, points: a3, failed: a4, is_failure: a5, findings: a6, warnings: a7, files: a8, .. } = x { let _: *const String = a0; let _: *const std::path::PathBuf = a1; let _: *const Option<study::Shard> = a2; let _: *const usize = a3; let _: *const usize = a4; let _: *const bool = a5; let _: *const Vec<String> = a6; let _: *const Vec<String> = a7; let _: *const Vec<String> = a8; } } };
const _: () = { fn f(x: study::Outcome) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::study::Progress as _;
const _: () = { fn f<'a>(x: &study::Progress<'a>) { if let study::Progress::Begin { points: a0, finished: a1 } = x { let _: *const usize = a0; let _: *const usize = a1; } } };
const _: () = { fn f<'a>(x: &study::Progress<'a>) { if let study::Progress::Advance { 0: a0 } = x { let _: *const f64 = a0; } } };
const _: () = { fn f<'a>(x: &study::Progress<'a>) { if let study::Progress::Stage { 0: a0 } = x { let _: *const &'a str = a0; } } };
const _: () = { fn f<'a>(x: &study::Progress<'a>) { if let study::Progress::Note { 0: a0 } = x { let _: *const &'a str = a0; } } };
const _: () = { fn f<'a>(x: study::Progress<'a>) -> impl Clone + Copy + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::study::RunOptions as _;
const _: () = { fn f(a0: impl std::convert::Into<std::path::PathBuf>) -> study::RunOptions { <study::RunOptions>::new(a0) } };
const _: fn(study::RunOptions, bool) -> study::RunOptions = <study::RunOptions>::figures;
const _: fn(study::RunOptions, Option<study::Shard>) -> study::RunOptions = <study::RunOptions>::shard;
const _: () = { fn f(x: study::RunOptions) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::study::merge as _;
const _: fn(&[std::path::PathBuf], &study::RunOptions, &(dyn std::ops::Fn(study::Progress<'_>) + Sync)) -> Result<study::Outcome, study::Error> = study::merge;

use limiar::study::redraw as _;
const _: fn(&std::path::Path, Option<&study::Source>, &[String]) -> Result<study::Outcome, study::Error> = study::redraw;

use limiar::study::Bundle as _;
const _: () = { fn f(x: *const study::Bundle) -> *const &'static [(&'static str, &'static [u8])] { x } };

use limiar::study::Source as _;
const _: fn(&str, &str) -> study::Source = <study::Source>::text;
const _: fn(&std::path::Path) -> Result<study::Source, study::Error> = <study::Source>::file;
const _: fn(&str, study::Bundle) -> Option<study::Source> = <study::Source>::bundled;
const _: for<'this> fn(&'this study::Source) -> &'this [String] = <study::Source>::notes;
const _: for<'this> fn(&'this study::Source) -> &'this str = <study::Source>::contents;
const _: () = { fn f(x: study::Source) -> impl Clone + Send + Sync + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::study::Checked as _;
const _: () = { fn f(x: &study::Checked) { if let study::Checked::Study { 0: a0 } = x { let _: *const Box<study::Study> = a0; } } };
const _: () = { fn f(x: &study::Checked) { if let study::Checked::Model { 0: a0 } = x { let _: *const Box<model::Model> = a0; } } };
const _: () = { fn f(x: study::Checked) { let (study::Checked::Study { .. } | study::Checked::Model { .. }) = x; } };
const _: () = { fn f(x: study::Checked) -> impl Send + Sync + std::marker::Unpin { x } };

use limiar::study::Size as _;
const _: () = { fn f(x: &study::Size) { if let study::Size { points: a0, seconds: a1, memory: a2, disk: a3, .. } = x { let _: *const usize = a0; let _: *const f64 = a1; let _: *const f64 = a2; let _: *const f64 = a3; } } };
const _: for<'this> fn(&'this study::Size, usize) -> String = <study::Size>::describe;
const _: () = { fn f(x: study::Size) -> impl Clone + Copy + Send + Sync + std::default::Default + std::fmt::Debug + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { x } };

use limiar::study::Study as _;
const _: for<'this> fn(&'this study::Study, &study::RunOptions, &(dyn std::ops::Fn(study::Progress<'_>) + Sync)) -> Result<study::Outcome, study::Error> = <study::Study>::run;
const _: for<'this> fn(&'this study::Study) -> Result<(), study::Error> = <study::Study>::check_shardable;
const _: for<'this> fn(&'this study::Study) -> String = <study::Study>::fingerprint;
const _: for<'this> fn(&'this study::Study, Option<study::Shard>, &std::path::Path) -> bool = <study::Study>::is_finished;
const _: for<'this> fn(&'this study::Study, &std::path::Path) -> String = <study::Study>::snapshot;
const _: fn(&study::Source, &[String]) -> Result<study::Study, study::Error> = <study::Study>::load;
const _: for<'this> fn(&'this study::Study) -> &'this str = <study::Study>::name;
const _: for<'this> fn(&'this study::Study, &str) -> std::path::PathBuf = <study::Study>::default_folder;
const _: for<'this> fn(&'this study::Study) -> &'this str = <study::Study>::title;
const _: for<'this> fn(&'this study::Study) -> &'this [String] = <study::Study>::warnings;
const _: for<'this> fn(&'this study::Study) -> study::Size = <study::Study>::size;
const _: () = { fn f<'this>(a0: &'this study::Study) -> impl std::iter::Iterator<Item = &'this str> { <study::Study>::data_files(a0) } };
const _: () = { fn f(x: study::Study) -> impl Send + Sync + std::marker::Unpin { x } };

use limiar::study::check as _;
const _: fn(&study::Source, &[String]) -> Result<study::Checked, study::Error> = study::check;

use limiar::study::load_model as _;
const _: fn(&study::Source, &[String]) -> Result<model::Model, study::Error> = study::load_model;
};
