//! Elementary functions that vectorise and give the same bits on every processor.

/// e^x to about one unit in the last place. It has no branch and no fused multiply-add, so every
/// vector width gives the same bits.
///
/// With k the integer nearest to x/ln 2, e^x = 2^k e^r and |r| ≤ ln 2 / 2 (Cody and Waite, 1980);
/// e^r is its Taylor polynomial of degree 13.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    // Adding this leaves the nearest integer in the low bits of the sum.
    const ROUND: f64 = 6_755_399_441_055_744.0;
    const LN2_HIGH: f64 = 0.693_147_180_369_123_8;
    const LN2_LOW: f64 = 1.908_214_929_270_587_7e-10;
    const TAYLOR: [f64; 12] = {
        let (mut terms, mut factorial, mut i) = ([0.0; 12], 1.0, 0);
        while i < 12 {
            factorial *= (i + 2) as f64;
            terms[11 - i] = 1.0 / factorial;
            i += 1;
        }
        terms
    };
    let x = x.clamp(-746.0, 710.0);
    let k = (x * std::f64::consts::LOG2_E + ROUND) - ROUND;
    let r = (x - k * LN2_HIGH) - k * LN2_LOW;
    let mut tail = TAYLOR[0];
    for term in &TAYLOR[1..] {
        tail = tail * r + term;
    }
    // 2^k is applied in two halves, which reaches subnormal numbers and infinity correctly.
    let power = |k: f64| f64::from_bits((k + (ROUND + 1023.0)).to_bits() << 52);
    let half = (k * 0.5 + ROUND) - ROUND;
    (1.0 + (r + r * r * tail)) * power(half) * power(k - half)
}
