//! Sums weights under a sliding window of bits, exactly and in about linear time.
//!
//! The sums are a cross-correlation. A Fourier transform would round them, so this one works in
//! the integers modulo a prime: the number-theoretic transform. No sum of times reaches that prime.

/// 2^64 - 2^32 + 1. It has roots of unity for every length up to 2^32, and 7 generates them.
const PRIME: u64 = 0xffff_ffff_0000_0001;
const GENERATOR: u64 = 7;
/// Up to this many weights, adding them one by one is faster.
const FEW_WEIGHTS: usize = 48;

/// Element `i` is the sum of the `weights[t]` for which `bits[t + i]` is set. There is one for
/// each place at which all weights lie within `bits`.
///
/// Bits `1 0 1 1` and weights `5 7` give `5`, `7`, `12`.
pub fn correlate(bits: &[bool], weights: &[u64]) -> Vec<u64> {
    let places = bits.len() + 1 - weights.len();
    let used = weights
        .iter()
        .enumerate()
        .filter(|(_, weight)| **weight > 0);
    if used.clone().count() <= FEW_WEIGHTS {
        let mut sums = vec![0; places];
        for (offset, weight) in used {
            for (sum, &bit) in sums.iter_mut().zip(&bits[offset..]) {
                *sum += weight * u64::from(bit);
            }
        }
        return sums;
    }

    // With the weights reversed it is a convolution, which the transform turns into products.
    let length = bits.len().next_power_of_two();
    let mut signal: Vec<u64> = bits.iter().map(|&bit| u64::from(bit)).collect();
    let mut kernel: Vec<u64> = weights.iter().rev().copied().collect();
    signal.resize(length, 0);
    kernel.resize(length, 0);
    let root = power(GENERATOR, (PRIME - 1) / length as u64);
    transform(&mut signal, root);
    transform(&mut kernel, root);
    let scale = inverse(length as u64);
    for (value, &factor) in signal.iter_mut().zip(&kernel) {
        *value = multiply(multiply(*value, factor), scale);
    }
    transform(&mut signal, inverse(root));
    signal[weights.len() - 1..bits.len()].to_vec()
}

/// Cooley and Tukey's, in place. `root` is a root of unity for the length, a power of two.
fn transform(values: &mut [u64], root: u64) {
    let length = values.len();
    for index in 1..length {
        let mirrored = index.reverse_bits() >> (usize::BITS - length.ilog2());
        if index < mirrored {
            values.swap(index, mirrored);
        }
    }
    let powers = std::iter::successors(Some(1), |&twiddle| Some(multiply(twiddle, root)));
    let twiddles: Vec<u64> = powers.take(length / 2).collect();
    for stage in 0..length.ilog2() {
        let half = 1 << stage;
        let stride = length / (2 * half);
        for block in values.chunks_exact_mut(2 * half) {
            for index in 0..half {
                let even = block[index];
                let odd = multiply(block[index + half], twiddles[index * stride]);
                block[index] = subtract(even, PRIME - odd);
                block[index + half] = subtract(even, odd);
            }
        }
    }
}

fn subtract(from: u64, amount: u64) -> u64 {
    match from.checked_sub(amount) {
        Some(rest) => rest,
        None => PRIME - (amount - from),
    }
}

fn multiply(one: u64, other: u64) -> u64 {
    (u128::from(one) * u128::from(other) % u128::from(PRIME)) as u64
}

fn power(base: u64, exponent: u64) -> u64 {
    let mut result = 1;
    for place in (0..u64::BITS).rev() {
        result = multiply(result, result);
        if exponent >> place & 1 == 1 {
            result = multiply(result, base);
        }
    }
    result
}

/// By Fermat's little theorem.
fn inverse(value: u64) -> u64 {
    power(value, PRIME - 2)
}
