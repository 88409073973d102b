//! Sobol's low-discrepancy sequence with Owen's scrambling (Burley, "Practical hash-based Owen
//! scrambling", 2020), at 32 bits a coordinate.

use limiar_model::random;
use sobol_burley::parts::{owen_scramble_rev, sobol_rev};

/// The most parameters that one method can vary.
pub const MAX_PARAMETERS: usize = sobol_burley::NUM_DIMENSIONS as usize / 2;

/// The library's direction numbers reach this far. Later points repeat the net, scrambled anew.
const NET: usize = 1 << 16;

/// One coordinate of point `index`, strictly between 0 and 1.
pub(crate) fn coordinate(seed: u64, index: usize, dimension: usize) -> f64 {
    let scramble = random::bits(seed, &[(index / NET) as u64, dimension as u64]) as u32;
    let plain = sobol_rev(((index % NET) as u32).reverse_bits(), dimension as u32);
    (f64::from(owen_scramble_rev(plain, scramble).reverse_bits()) + 0.5) / (1u64 << 32) as f64
}
