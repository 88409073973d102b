//! `--set NAME=VALUE`.

use limiar_analysis::drivers::DRIVERS;
use limiar_analysis::kinds::KINDS;
use limiar_analysis::{SET_FILE, Variant};
use limiar_model::document::{Entry, Item, Place, Problems, Table, Value};
use limiar_model::{member_name, overlay};

use super::arrays::{members, stem};
use super::keys::{PRESENTATION, top_level};

/// Reads `NAME=VALUE`. A value that is not TOML is text, so that formulas and words need no quotes.
pub fn assignment(text: &str, problems: &mut Problems) -> Option<Entry> {
    let place = Place::whole(SET_FILE, text);
    let Some((name, value)) = text
        .split_once('=')
        .filter(|(name, _)| name.split('.').count() < 16)
    else {
        problems
            .add(&place, "`--set` needs NAME=VALUE")
            .hint("for example --set rho=0.5");
        return None;
    };
    let parsed = Table::parse(
        SET_FILE,
        &format!("value = {value}"),
        &mut Problems::default(),
    );
    let mut item = parsed
        .and_then(|table| table.get("value").cloned())
        .unwrap_or_else(|| Item {
            place: place.clone(),
            value: Value::Text(value.trim().to_owned()),
        });
    item.place = place.at(name.len() + 1..text.len());
    Some(Entry {
        name: name.trim().to_owned(),
        place: place.at(0..name.len()),
        item,
    })
}

/// Applies one `--set` to each scenario that has what it names, or to the one that its path
/// starts with.
pub fn apply(set: &Entry, scenarios: &mut [Variant], problems: &mut Problems) {
    let mut is_used = false;
    for Variant { name, whole, .. } in scenarios.iter_mut() {
        let own = name
            .as_ref()
            .and_then(|name| set.name.strip_prefix(&format!("scenarios.{name}.")));
        let (name, members) = (own.unwrap_or(&set.name), members(whole));
        // K[north] is K_north, but K[patch] stays.
        let (table, key) = name.split_at(name.rfind('.').map_or(0, |dot| dot + 1));
        let member = member_name(key);
        let is_member = |section| members.entries_of(section).iter().any(|e| e.name == member);
        let name = match key.contains('[') && ["parameters", "initial"].into_iter().any(is_member) {
            true => &format!("{table}{member}"),
            false => name,
        };
        if let Some(path) = path(name, &set.item, whole, &members) {
            assign(&path, &set.item, whole);
            is_used = true;
        }
    }
    if is_used {
        return;
    }
    let message = format!("`{}` is not a parameter, a state or a setting", set.name);
    let problem = problems.add(&set.place, message);
    let (first, rest) = set
        .name
        .split_once('.')
        .unwrap_or(("parameters", &set.name));
    match first {
        "parameters" => {
            let parameters = scenarios.iter().flat_map(|one| one.whole.entries_of("parameters"));
            problem.suggest(rest, parameters.map(|entry| entry.name.as_str()));
        }
        "scenarios" => _ = problem.hint("name one of the study's scenarios and a key of it, as in scenarios.NAME.parameters.rho=2"),
        _ => problem.suggest(first, top_level().iter().map(|key| key.name)),
    }
}

/// The keys that lead to what a `--set` names.
fn path<'a>(name: &'a str, item: &Item, whole: &Table, members: &Table) -> Option<Vec<&'a str>> {
    let is_array = |section, name| {
        let mut keys = whole.entries_of(section).iter().map(|entry| &entry.name);
        keys.any(|key| key.contains('[') && stem(key) == stem(name))
    };
    let has = |section, name| {
        is_array(section, name)
            || members
                .entries_of(section)
                .iter()
                .any(|entry| entry.name == name)
    };
    let is_parameter = |name| has("parameters", name) || name == "seed";
    let kind = whole.table("analysis").and_then(|table| table.text("kind"));
    let is_setting = |name| {
        let mut keys = KINDS
            .iter()
            .filter(|known| Some(known.name) == kind)
            .flat_map(|kind| kind.keys);
        name == "kind" || keys.any(|key| key.name == name)
    };
    let is_range = matches!(item.value, Value::List(_) | Value::Table(_));
    let path: Vec<&str> = name.split('.').collect();
    Some(match path[..] {
        ["parameters", name] if !is_parameter(name) => return None,
        [name] if is_array("parameters", name) => vec!["parameters", name],
        [name] if is_parameter(name) => vec![if is_range { "sweep" } else { "parameters" }, name],
        [name] if has("initial", name) => vec!["initial", name],
        [name]
            if whole
                .entries_of("indices")
                .iter()
                .any(|index| index.name == name) =>
        {
            vec!["indices", name]
        }
        [name] if is_setting(name) => vec!["analysis", name],
        // These were read before the scenarios were made.
        ["scenarios" | "model", ..] => return None,
        [first, ..] if PRESENTATION.contains(&first) => return None,
        [first, ..] if top_level().iter().all(|key| key.name != first) => return None,
        _ => path,
    })
}

fn assign(path: &[&str], Item { value, place }: &Item, whole: &mut Table) {
    let mut layer = Table::default();
    match path {
        [_, _] | ["rules" | "held", _, _] => layer.set(path, value.clone(), place),
        [_] if matches!(value, Value::Flag(false)) => layer.set(path, value.clone(), place),
        _ => whole.set(path, value.clone(), place),
    }
    if let ["parameters", name] = path {
        for varied in DRIVERS.map(|driver| driver.varies) {
            let table = varied.iter().try_fold(&mut *whole, |table, key| {
                match &mut table.get_mut(key)?.value {
                    Value::Table(inner) => Some(inner),
                    _ => None,
                }
            });
            let is_set = |key: &str| member_name(key) == *name || stem(key) == stem(name);
            (table.into_iter()).for_each(|table| table.entries.retain(|own| !is_set(&own.name)));
        }
    }
    overlay(whole, &layer);
}
