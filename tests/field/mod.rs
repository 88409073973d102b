//! Models of a real field: stages, weather, dates and delays.

mod delays;
mod events;
mod indices;
mod roots;
mod settings;
mod weather;
