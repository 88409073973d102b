//! Trajectories and treatments.
