//! The keys of a model file.

use crate::document::{Key, Shape};
use crate::keys;

const LABEL: Key = Key::optional(
    "label",
    Shape::Text,
    "The symbol in figures, such as `ρ` or `m_{a}`.",
);
const UNIT: Key = Key::optional("unit", Shape::Text, "The unit in figures.");
const ABOUT: Key = Key::optional("about", Shape::Text, "What it means, in a few words.");
const SAMPLE: Key = Key::optional(
    "sample",
    Shape::Any,
    "On a lattice, which sites are looked at.",
);

const PARAMETER: &[Key] = keys! {
    /// A number, or a formula of other parameters.
    required "value": Shape::Formula;
    /// The least value allowed.
    optional "min": Shape::Number;
    /// The greatest value allowed.
    optional "max": Shape::Number;
    (LABEL);
    (UNIT);
    (ABOUT);
};

pub(super) const STATE: &[Key] = keys! {
    /// A formula of parameters and earlier states.
    optional "value": Shape::Formula;
    /// On a lattice, a table with the starting field.
    optional "file": Shape::Any;
    (LABEL);
    (UNIT);
    (ABOUT);
};

const DEFINITION: &[Key] = keys! {
    /// The expression.
    required "value": Shape::Formula;
    /// Whether a trajectory has it as a column (default false).
    optional "record": Shape::Flag;
    (LABEL);
    (UNIT);
    (ABOUT);
};

pub(super) const INDEX_RANGE: &[Key] = keys! {
    /// The first member, which may be 0.
    required "from": Shape::Formula;
    /// The last member.
    required "to": Shape::Formula;
    /// Whether the members of its arrays are called `x1`, as in XPPAUT, and not `x_1` (default false).
    optional "joined": Shape::Flag;
};

/// Whether a key beside a `file` is about the quantity, and not about how the file is read.
pub(super) fn is_own_setting(name: &str) -> bool {
    PARAMETER
        .iter()
        .chain(DEFINITION)
        .any(|key| key.name == name)
}

pub(super) const OUTPUT: &[Key] = &[DEFINITION[0], LABEL, UNIT, ABOUT];

const INTEGRAL: &[Key] = keys! {
    /// What is integrated over time, or in a map summed over the steps.
    required "value": Shape::Formula;
    /// The total at the start, a formula of parameters and starting states (default 0).
    optional "start": Shape::Formula;
    (LABEL);
    (UNIT);
    (ABOUT);
};

const RULE: &[Key] = keys! {
    /// The rule is looked at after each such interval.
    optional "every": Shape::Formula;
    /// With `every`, the first time at which it is looked at (default: one interval). 0 includes the start.
    optional "offset": Shape::Formula;
    /// The rule is looked at at these times.
    optional "at": Shape::List(&Shape::Formula);
    /// The rule does nothing before this time.
    optional "start": Shape::Formula;
    /// The rule does nothing after this time.
    optional "stop": Shape::Formula;
    /// The condition. Without `every` and `at`, the rule fires at the instant that it turns true.
    optional "when": Shape::Formula;
    /// New values of states, all computed from the values before. Without it the event is only recorded.
    optional "set": Shape::Map(&Shape::Formula);
    (SAMPLE);
    (ABOUT);
};

const HELD: &[Key] = keys! {
    /// The expression that is read and held.
    required "value": Shape::Formula;
    /// The time between readings.
    required "every": Shape::Formula;
    (SAMPLE);
    (ABOUT);
};

const DATE: &[Key] = keys! {
    /// The year. A parameter here can be swept over the seasons.
    required "year": Shape::Formula;
    /// The month, from 1 to 12.
    required "month": Shape::Formula;
    /// The day of the month.
    required "day": Shape::Formula;
};

const CALENDAR: &[Key] = keys! {
    /// The date on which t = 0, as 2012-05-01 or in its parts.
    required "start": Shape::OrTable(&Shape::Text, DATE);
};

/// The top-level keys of a model file. Those of shape [`Shape::Any`] are read by other crates.
pub const MODEL_KEYS: &[Key] = keys! {
    /// A line that names the model or study.
    optional "title": Shape::Text;
    /// What it is for, and where it comes from.
    optional "about": Shape::Text;
    /// A built-in model or the path of a model file, which this file's tables override or add to.
    optional "model": Shape::Text;
    /// The unit of time in figures.
    optional "time_unit": Shape::Text;
    /// The members over which arrays and sums run: a size such as 20 or "k", a list of names, or another index. A key with subscripts, such as "L[i]", gives an entry for each member.
    optional "indices": Shape::Map(&Shape::OrTable(&Shape::List(&Shape::Formula), INDEX_RANGE));
    /// The numbers that a study can set and vary. An array takes a formula, a list, or a `file`.
    optional "parameters": Shape::Map(&Shape::OrTable(&Shape::Formula, PARAMETER));
    /// Declares the states, in order, with their starting values.
    optional "initial": Shape::Map(&Shape::OrTable(&Shape::Formula, STATE));
    /// Named expressions, in any order. A key such as "f(x, y)" makes a function.
    optional "define": Shape::Map(&Shape::OrTable(&Shape::Formula, DEFINITION));
    /// For a flow, d/dt of each state.
    optional "rates": Shape::Map(&Shape::Formula);
    /// For a map, each state's next value.
    optional "next": Shape::Map(&Shape::Formula);
    /// For a flow, what multiplies dW in a state's equation (Itô), with an independent W for each.
    optional "noise": Shape::Map(&Shape::Formula);
    /// What a delayed state or definition was before the start, as a formula of `t` and parameters (default: its starting value).
    optional "history": Shape::Map(&Shape::Formula);
    /// Lets t count days from a date, and formulas use `date()` and `day_of_year`.
    optional "calendar": Shape::Table(CALENDAR);
    /// Tables of data over time, such as weather, whose columns formulas read by name.
    optional "inputs": Shape::Any;
    /// Sudden changes, such as treatments. They apply in file order.
    optional "rules": Shape::Map(&Shape::Table(RULE));
    /// Values that are read at the start and after each interval, and stay constant in between.
    optional "held": Shape::Map(&Shape::Table(HELD));
    /// Running totals, such as a cost, that a trajectory carries beside the states. No formula can read them.
    optional "integrals": Shape::Map(&Shape::OrTable(&Shape::Formula, INTEGRAL));
    /// How a flow is integrated.
    optional "solver": Shape::Any;
    /// The lattice.
    optional "space": Shape::Any;
    /// How each state moves on the lattice.
    optional "move": Shape::Any;
    /// More summary columns, as expressions of parameters and other columns.
    optional "outputs": Shape::Map(&Shape::OrTable(&Shape::Formula, OUTPUT));
};
