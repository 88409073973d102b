//! Equilibria, bifurcations, cycles and sensitivity.
