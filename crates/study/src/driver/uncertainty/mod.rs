//! `[uncertainty]`.

use super::DriverKind;

pub const KIND: DriverKind = DriverKind {
    name: "uncertainty",
    about: "",
    keys: &[],
    build: |settings, setup| {
        setup
            .problems
            .add(&settings.place, "[uncertainty] is not available");
        None
    },
};
