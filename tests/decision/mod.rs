//! Fitting, uncertainty and the search for a policy.
