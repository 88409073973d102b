//! Random numbers as a pure function of a seed and a position, so that no draw depends on the order
//! of the work. The mixer is SplitMix64's (Steele, Lea and Flood, 2014).

#[inline]
fn mix(state: u64) -> u64 {
    let z = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// 64 random bits for a position, such as `[step, site, asker]`.
#[inline]
pub fn bits(seed: u64, position: &[u64]) -> u64 {
    position.iter().fold(mix(seed), |h, &k| mix(h ^ mix(k)))
}

/// A number drawn uniformly from [0, 1) for a position.
#[inline]
pub fn uniform(seed: u64, position: &[u64]) -> f64 {
    (bits(seed, position) >> 11) as f64 / (1u64 << 53) as f64
}

/// A name as a number that a graph can [hash](crate::Binary::Luck). Two names all but never share one.
pub fn key(name: &str) -> f64 {
    let bytes = Vec::from_iter(name.bytes().map(u64::from));
    (bits(0, &bytes) >> 11) as f64
}
