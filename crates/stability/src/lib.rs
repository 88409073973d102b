//! Equilibria, their stability and their bifurcations, for flows and maps.
