//! A run into memory, against the same run into a folder.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use limiar::study::{Cancel, Error, Progress, Results, RunOptions, Source, Study, Topic};
use limiar::table::Text;

use crate::harness::{Desk, close};

const DECAY: &str = "parameters = { k = 1 }\ninitial = { x = 1 }\nrates = { x = '-k*x' }\n";

fn study(text: &str) -> Study {
    Study::load(&Source::text("study", text), &[]).unwrap()
}

fn compute(study: &Study) -> Results {
    study.compute(&|_| {}, &Cancel::default()).unwrap()
}

#[test]
fn tables_come_with_their_types() {
    let results = compute(&study(
        "parameters = { k = 1 }\ninitial = { x = 1 }\nrates = { x = '-k*x^2' }
         analysis = { kind = 'trajectory', until = 3, record_every = 1 }\nsweep = { k = [1, -1] }",
    ));
    let summary = results.summary();
    // x = 1/(1 + kt), which for k = −1 blows up at t = 1.
    let ends = summary.read::<f64>("x_final").unwrap();
    close(ends[0].unwrap(), 0.25, 1e-7);
    assert_eq!(ends[1], None);
    assert_eq!(summary.read::<usize>("events").unwrap(), [Some(0), None]);
    let status = summary.read::<Text>("status").unwrap();
    assert!(status[0] == Some("ok") && status[1] != Some("ok"));
    assert!(!results.is_failure() && !results.findings().is_empty());
    let topics = Vec::from_iter(results.warnings().map(|warning| warning.0));
    assert_eq!(topics, [Topic::Points]);

    let slip = summary.read::<f64>("x_finl").unwrap_err();
    assert!(slip.contains("did you mean `x_final`"), "{slip}");
    assert!(summary.read::<f64>("status").is_err());
    assert!(results.table("trajectories").is_none());

    let frame = summary.to_frame().unwrap();
    assert_eq!(frame.shape(), (2, summary.schema.columns.len()));
    let column = |name| frame.column(name).unwrap();
    assert_eq!(column("x_final").f64().unwrap().get(0), ends[0]);
    assert_eq!(column("x_final").null_count(), 1);
    assert_eq!(column("events").i64().unwrap().get(0), Some(0));
    assert_eq!(column("status").str().unwrap().get(0), Some("ok"));
}

#[test]
fn saved_results_are_the_folder_of_a_run() {
    let desk = Desk::new();
    desk.write("counts.csv", "t,x\n0,1\n1,0.62\n2,0.36\n3,0.23\n4,0.13\n");
    let trajectory = "analysis = { kind = 'trajectory', until = 2 }\n";
    let studies = [
        format!("{DECAY}{trajectory}sweep = {{ k = [1, 2] }}\nparquet = true"),
        format!("{DECAY}{trajectory}uncertainty = {{ samples = 16, vary = {{ k = [1, 2] }} }}"),
        format!(
            "{DECAY}{trajectory}[optimise]\nvary = {{ k = [1, 2] }}\nminimise = 'x_final'\nevaluations = 50"
        ),
        format!(
            "{DECAY}[analysis]\nkind = 'fit'\ndata = 'counts.csv'\ntime = 't'
             observe = {{ x = 'x' }}\nestimate = {{ k = [0, 2] }}"
        ),
        "model = 'pest-ipm'\nscenarios.rest.analysis = { kind = 'equilibria' }
         scenarios.run = { analysis = { kind = 'treatments', until = 200 }, sweep = { LE = [9, 0.5] } }"
            .into(),
        // Long enough to store its rows in several parts.
        "model = 'ricker'\nspace = { size = [200, 200] }\nmove = { x = { spread = 0.5 } }
         analysis = { kind = 'lattice', steps = 6, snapshots = { every = 1 } }"
            .into(),
    ];
    for (nth, text) in studies.iter().enumerate() {
        desk.write("study.toml", text);
        let study = Study::load(&Source::file(&desk.path("study.toml")).unwrap(), &[]).unwrap();
        let [direct, saved] = ["direct", "saved"].map(|name| format!("{name}-{nth}"));
        let options = |name| RunOptions::new(desk.path(name)).figures(nth == 0);
        let outcome = study.run(&options(&direct), &|_| {}).unwrap();
        let results = compute(&study);
        assert_eq!(results.findings(), outcome.findings, "{text}");
        let warnings = Vec::from_iter(results.warnings().map(|warning| warning.1.clone()));
        assert_eq!(warnings, outcome.warnings);
        assert_eq!(results.file("fitted.toml").is_some(), text.contains("fit"));
        results.save(&options(&saved)).unwrap();
        assert!(desk.files(&direct) == desk.files(&saved), "{text}");
    }
}

#[test]
fn progress_adds_up_to_the_points() {
    let sweep = "sweep = { k = { from = 1, to = 2, points = 40000 } }";
    let study = study(&format!(
        "{DECAY}define.y = 'k'\nanalysis.kind = 'values'\n{sweep}"
    ));
    let seen = Mutex::new((0, 0.0));
    let note = |progress: Progress<'_>| match progress {
        Progress::Begin { points, .. } => seen.lock().unwrap().0 = points,
        Progress::Advance(points) => seen.lock().unwrap().1 += points,
        _ => {}
    };
    let results = study.compute(&note, &Cancel::default()).unwrap();
    assert_eq!(seen.into_inner().unwrap(), (40_000, 40_000.0));
    assert_eq!(results.summary().rows(), 40_000);
}

#[test]
fn a_sweep_a_search_and_a_long_point_can_be_cancelled() {
    let values = format!("{DECAY}define.y = 'k'\nanalysis.kind = 'values'\n");
    for text in [
        format!("{values}sweep = {{ k = {{ from = 1, to = 2, points = 100000000 }} }}"),
        format!(
            "{values}optimise = {{ vary = {{ k = [1, 2] }}, minimise = 'y', evaluations = 1000000 }}"
        ),
        "model = 'ricker'\nspace = { size = [100, 100] }
         analysis = { kind = 'lattice', steps = 100000, record_every = 100000 }"
            .into(),
    ] {
        let (cancel, reports) = (Cancel::default(), AtomicUsize::new(0));
        let stop = |progress: Progress<'_>| {
            if matches!(progress, Progress::Advance(_)) {
                reports.fetch_add(1, Ordering::Relaxed);
                cancel.cancel();
            }
        };
        let run = study(&text).compute(&stop, &cancel);
        assert!(matches!(run, Err(Error::Cancelled)), "{text}");
        let threads = std::thread::available_parallelism().unwrap().get();
        assert!(reports.into_inner() <= threads.max(64), "{text}");
    }
}

#[test]
fn a_cancelled_run_into_a_folder_goes_on_from_there() {
    let sweep = "sweep = { k = { from = 1, to = 2, points = 200000 } }";
    let study = study(&format!(
        "{DECAY}define.y = 'k'\nanalysis.kind = 'values'\n{sweep}"
    ));
    let (desk, cancel) = (Desk::new(), Cancel::default());
    let options = RunOptions::new(desk.path("out")).figures(false);
    let stop = |progress: Progress<'_>| {
        if matches!(progress, Progress::Advance(_)) {
            cancel.cancel();
        }
    };
    let stopped = study.run(&options.clone().cancel(cancel.clone()), &stop);
    assert!(matches!(stopped, Err(Error::Cancelled)));
    assert!(!desk.path("out/summary.csv").exists());

    let kept = AtomicUsize::new(0);
    let note = |progress: Progress<'_>| {
        if let Progress::Begin { finished, .. } = progress {
            kept.store(finished, Ordering::Relaxed);
        }
    };
    assert_eq!(study.run(&options, &note).unwrap().points, 200_000);
    assert!(kept.into_inner() > 0);
}
