//! Trajectories and treatments.

mod accuracy;
mod trajectory;
mod treatments;
