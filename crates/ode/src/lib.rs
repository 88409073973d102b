//! Integration with rules, cycles and optimal control of flows.
