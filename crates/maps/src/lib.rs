//! Iteration of maps, with rules, orbits and attractors.
