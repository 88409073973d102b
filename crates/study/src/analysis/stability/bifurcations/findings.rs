//! A diagram in sentences.

use limiar_ode::cycle::{CycleDiagram, CycleRemark};
use limiar_stability::{Criticality, Diagram, Remark};

use super::super::equilibria::{NONE_IN_BOX, NOT_ISOLATED};
use super::super::{Caveat, state_in, state_text};
use super::{Bifurcations, in_words, varied_in};
use crate::results::Results;
use crate::table::Table;
use crate::words::{self, capitalised};

/// The most bifurcations, and the most regions, that are listed for one point.
const LISTED: usize = 12;

impl Bifurcations {
    pub(super) fn caveats(&self, diagram: &Diagram, cycles: &CycleDiagram) -> Vec<Caveat> {
        let at = |value: f64| format!("{} = {}", self.parameter.name, words::digits(value, 7));
        let place = |value: &f64, state: &[f64]| {
            format!(
                "{} ({})",
                at(*value),
                state_text(self.system.model(), state)
            )
        };
        let caveat = |general: &'static str, exact: String| Caveat { exact, general };
        let mut caveats = Vec::new();
        if diagram.branches.is_empty() && diagram.remarks.is_empty() {
            caveats.push(Caveat::plain(NONE_IN_BOX));
        }
        caveats.extend(diagram.remarks.iter().map(|remark| match remark {
            Remark::Lost(value, state) => caveat(
                "a branch could not be followed to its end",
                format!("a branch could not be followed beyond {}: the equations may jump or be undefined there", place(value, state)),
            ),
            Remark::Jump(value, state) => caveat(
                "stability changes at a kink or a pole of the equations, which is not a smooth bifurcation",
                format!("stability changes at {}, at a kink or a pole of the equations: that is not a smooth bifurcation", place(value, state)),
            ),
            Remark::Neutral(low, high) => caveat(
                "a branch is degenerate: an eigenvalue stays on the border of stability",
                match high - low > 1e-9 * (self.scan.to - self.scan.from) {
                    true => format!(
                        "a branch is degenerate from {} to {}: an eigenvalue stays on the border of stability, and it is marked as not stable",
                        at(*low),
                        words::digits(*high, 7)
                    ),
                    false => format!("the model is degenerate at {}: a whole line of solutions stands at that one value", at(*low)),
                },
            ),
            Remark::NotIsolated => Caveat::plain(NOT_ISOLATED),
            _ => Caveat::plain("there are too many branches to follow them all: give a smaller `box`"),
        }));
        for found in diagram
            .bifurcations
            .iter()
            .filter(|found| found.criticality == Some(Criticality::Degenerate))
        {
            let reason = match found.coefficient {
                Some(0.0) => "its first Lyapunov coefficient is 0",
                Some(_) => "it lies at a strong resonance",
                None => "its first Lyapunov coefficient does not exist",
            };
            caveats.push(caveat(
                "a bifurcation is degenerate: it is neither supercritical nor subcritical",
                format!(
                    "the {} at {} is degenerate: {reason}, so it is neither supercritical nor subcritical",
                    in_words(found.kind.name()),
                    at(found.parameter)
                ),
            ));
        }
        caveats.extend(cycles.remarks.iter().filter_map(|remark| match remark {
            CycleRemark::Lost(value) => Some(caveat(
                "a cycle could not be followed to its end",
                format!("a cycle could not be followed beyond {}", at(*value)),
            )),
            CycleRemark::NotStarted(value) => Some(caveat(
                "no cycle was found beside a Hopf point",
                format!("no cycle was found beside the Hopf point at {}", at(*value)),
            )),
            _ => None,
        }));
        caveats
    }
}

/// "Hopf point at a = 7.098996, supercritical, frequency 0.1921335 (n = 1, …)."
fn bifurcation(results: &Results<'_>, table: &Table, row: usize) -> Option<String> {
    let (kind, parameter) = (
        table.text("type", row)?,
        &varied_in(results, table, row)?.name,
    );
    let mut text = capitalised(in_words(kind));
    if let Some(period) = table.number("period", row).filter(|&period| period > 1.0) {
        text += &format!(" of the {period}-cycle");
    }
    text += &format!(
        " at {parameter} = {}",
        words::digits(table.number(parameter, row)?, 8)
    );
    if let Some(criticality) = table.text("criticality", row) {
        text += &format!(", {criticality}");
    }
    if let Some(frequency) = table.number("frequency", row) {
        text += &format!(
            ", {} {}",
            if kind == "hopf" { "frequency" } else { "angle" },
            words::digits(frequency, 7)
        );
    }
    Some(format!("{text} ({}).", state_in(results, table, row)))
}

/// Where a branch of cycles changes its stability, or ends in an infinite period.
fn of_cycles(results: &Results<'_>, table: &Table, rows: &[usize]) -> Vec<String> {
    let sentence = |&row: &usize| {
        let kind = table
            .text("bifurcation", row)
            .filter(|&kind| kind != "hopf")?;
        let parameter = &varied_in(results, table, row)?.name;
        let at = format!(
            "{parameter} = {}",
            words::digits(table.number(parameter, row)?, 5)
        );
        Some(match kind {
            "homoclinic" => format!(
                "The cycle's period grows without bound near {at}, where it meets a saddle."
            ),
            _ => format!("{} of cycles at {at}.", capitalised(in_words(kind))),
        })
    };
    let mut sentences: Vec<String> = rows.iter().filter_map(sentence).collect();
    sentences.dedup();
    sentences.truncate(LISTED);
    sentences
}

pub fn each_point(results: &Results<'_>) -> Vec<String> {
    let summary = results.summary();
    let mut findings = Vec::new();
    for row in 0..summary.rows() {
        let at = |name: &str| {
            results
                .table(name)
                .map(|table| (table, results.rows_at(table, summary, row)))
        };
        let (Some(branches), Some((table, rows))) =
            (summary.number("branches", row), at("bifurcations"))
        else {
            continue;
        };
        let counts = match (branches as usize, rows.len()) {
            (0, _) => "No branch of isolated equilibria lies in the box".into(),
            (1, count) => format!("1 branch, with {}", words::count(count, "bifurcation")),
            (branches, count) => format!(
                "{branches} branches, with {}",
                words::count(count, "bifurcation")
            ),
        };
        let is_crowded = rows.len() > LISTED;
        let rest = if is_crowded {
            "; those that border a stable branch come first"
        } else {
            ""
        };
        findings.push(format!("{}{counts}{rest}.", results.heading(summary, row)));
        let listed = rows
            .iter()
            .filter(|&&row| !is_crowded || table.number("borders_stability", row) == Some(1.0));
        findings.extend(
            listed
                .take(LISTED)
                .filter_map(|&row| bifurcation(results, table, row)),
        );
        if let Some((table, rows)) = at("cycles") {
            findings.extend(of_cycles(results, table, &rows));
        }
        if let Some((table, rows)) =
            at("regions").filter(|regions| branches > 0.0 && regions.1.len() <= LISTED)
        {
            let part = |&row: &usize| {
                let [from, to] =
                    ["from", "to"].map(|end| table.number(end, row).map(|x| words::digits(x, 5)));
                Some(format!(
                    "{} from {} to {}",
                    table.text("attractors", row)?,
                    from?,
                    to?
                ))
            };
            findings.push(format!(
                "What is stable: {}.",
                rows.iter().filter_map(part).collect::<Vec<_>>().join("; ")
            ));
        }
    }
    findings
}

pub fn whole_sweep(results: &Results<'_>) -> Vec<String> {
    let Some(table) = results
        .table("bifurcations")
        .filter(|table| table.rows() > 0)
    else {
        return vec!["No point of the sweep has a bifurcation.".into()];
    };
    let borders =
        (0..table.rows()).filter(|&row| table.number("borders_stability", row) == Some(1.0));
    let sentence = |rows: Vec<usize>| {
        let parameter = &varied_in(results, table, rows[0])?.name;
        let scenario = table
            .text("scenario", rows[0])
            .map(|name| format!("{name}: "));
        let keys: Vec<&str> = results
            .swept()
            .iter()
            .map(|key| key.name.as_str())
            .collect();
        Some(format!(
            "{}A {} borders stability at {}; there {parameter} {}.",
            scenario.unwrap_or_default(),
            in_words(table.text("type", rows[0])?),
            words::count(table.groups(rows.iter().copied(), &keys).len(), "point"),
            words::range(table.pick(parameter, &rows))?,
        ))
    };
    table
        .groups(borders, &["scenario", "type"])
        .into_iter()
        .filter_map(sentence)
        .take(LISTED)
        .collect()
}
