//! `[optimise]`.

use super::DriverKind;

pub const KIND: DriverKind = DriverKind {
    name: "optimise",
    about: "",
    keys: &[],
    build: |settings, setup| {
        setup
            .problems
            .add(&settings.place, "[optimise] is not available");
        None
    },
};
