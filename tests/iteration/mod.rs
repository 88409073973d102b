//! Maps, orbits, Lyapunov exponents and basins.
