//! The keys of a model file.

use crate::document::{Key, Shape};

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

const PARAMETER: &[Key] = &[
    Key::required(
        "value",
        Shape::Formula,
        "A number, or a formula of other parameters.",
    ),
    Key::optional("min", Shape::Number, "The least value allowed."),
    Key::optional("max", Shape::Number, "The greatest value allowed."),
    LABEL,
    UNIT,
    ABOUT,
];

pub(super) const STATE: &[Key] = &[
    Key::optional(
        "value",
        Shape::Formula,
        "A formula of parameters and earlier states.",
    ),
    Key::optional(
        "file",
        Shape::Any,
        "On a lattice, a table with the starting field.",
    ),
    LABEL,
    UNIT,
    ABOUT,
];

const DEFINITION: &[Key] = &[
    Key::required("value", Shape::Formula, "The expression."),
    Key::optional(
        "record",
        Shape::Flag,
        "Whether a trajectory has it as a column (default false).",
    ),
    LABEL,
    UNIT,
    ABOUT,
];

const OUTPUT: &[Key] = &[DEFINITION[0], LABEL, UNIT, ABOUT];

const INTEGRAL: &[Key] = &[
    Key::required(
        "value",
        Shape::Formula,
        "What is integrated over time, or in a map summed over the steps.",
    ),
    Key::optional(
        "start",
        Shape::Formula,
        "The total at the start, a formula of parameters and starting states (default 0).",
    ),
    LABEL,
    UNIT,
    ABOUT,
];

const RULE: &[Key] = &[
    Key::optional(
        "every",
        Shape::Formula,
        "The rule is looked at after each such interval.",
    ),
    Key::optional(
        "at",
        Shape::List(&Shape::Formula),
        "The rule is looked at at these times.",
    ),
    Key::optional(
        "start",
        Shape::Formula,
        "The rule does nothing before this time.",
    ),
    Key::optional(
        "stop",
        Shape::Formula,
        "The rule does nothing after this time.",
    ),
    Key::optional(
        "when",
        Shape::Formula,
        "The condition. Without `every` and `at`, the rule fires at the instant that it turns true.",
    ),
    Key::optional(
        "set",
        Shape::Map(&Shape::Formula),
        "New values of states, all computed from the values before. Without it the event is only recorded.",
    ),
    SAMPLE,
    ABOUT,
];

const HELD: &[Key] = &[
    Key::required(
        "value",
        Shape::Formula,
        "The expression that is read and held.",
    ),
    Key::required("every", Shape::Formula, "The time between readings."),
    SAMPLE,
    ABOUT,
];

/// The top-level keys of a model file. Those of shape [`Shape::Any`] are read by other crates.
pub const MODEL_KEYS: &[Key] = &[
    Key::optional(
        "title",
        Shape::Text,
        "A line that names the model or study.",
    ),
    Key::optional(
        "about",
        Shape::Text,
        "What it is for, and where it comes from.",
    ),
    Key::optional(
        "model",
        Shape::Text,
        "A built-in model or the path of a model file, which this file's tables override or add to.",
    ),
    Key::optional("time_unit", Shape::Text, "The unit of time in figures."),
    Key::optional(
        "parameters",
        Shape::Map(&Shape::OrTable(&Shape::Formula, PARAMETER)),
        "The numbers that a study can set and vary.",
    ),
    Key::optional(
        "initial",
        Shape::Map(&Shape::OrTable(&Shape::Formula, STATE)),
        "Declares the states, in order, with their starting values.",
    ),
    Key::optional(
        "define",
        Shape::Map(&Shape::OrTable(&Shape::Formula, DEFINITION)),
        "Named expressions, in any order.",
    ),
    Key::optional(
        "rates",
        Shape::Map(&Shape::Formula),
        "For a flow, d/dt of each state.",
    ),
    Key::optional(
        "next",
        Shape::Map(&Shape::Formula),
        "For a map, each state's next value.",
    ),
    Key::optional(
        "rules",
        Shape::Map(&Shape::Table(RULE)),
        "Sudden changes, such as treatments. They apply in file order.",
    ),
    Key::optional(
        "held",
        Shape::Map(&Shape::Table(HELD)),
        "Values that are read at the start and after each interval, and stay constant in between.",
    ),
    Key::optional(
        "integrals",
        Shape::Map(&Shape::OrTable(&Shape::Formula, INTEGRAL)),
        "Running totals, such as a cost, that a trajectory carries beside the states. No formula can read them.",
    ),
    Key::optional("solver", Shape::Any, "How a flow is integrated."),
    Key::optional("space", Shape::Any, "The lattice."),
    Key::optional("move", Shape::Any, "How each state moves on the lattice."),
    Key::optional(
        "outputs",
        Shape::Map(&Shape::OrTable(&Shape::Formula, OUTPUT)),
        "More summary columns, as expressions of parameters and other columns.",
    ),
];
