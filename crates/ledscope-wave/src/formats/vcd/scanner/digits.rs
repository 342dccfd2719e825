//! Reads decimal digits eight at a time. A word holds them as they lie in the text, the first in its lowest byte.

const ZEROS: u64 = u64::from_ne_bytes([b'0'; 8]);

pub struct EightDigits {
    pub value: u64,
    /// Not zero if some byte was no digit.
    pub faults: u64,
}

/// The number that a word spells. Each multiplication joins neighbours:
///
/// ```text
/// digits  1 2 3 4 5 6 7 8
/// pairs   12  34  56  78
/// fours   1234    5678
/// value   12345678
/// ```
#[inline(always)]
pub fn eight_digits(word: u64) -> EightDigits {
    let digits = word ^ ZEROS;
    let pairs = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
    let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
    let over_nine = digits | digits.wrapping_add(u64::from_ne_bytes([0x80 - 10; 8]));
    EightDigits {
        value: fours.wrapping_mul(10_000 << 32 | 1) >> 32,
        faults: over_nine & u64::from_ne_bytes([0x80; 8]),
    }
}

/// Keeps a word's first `count` bytes, up to eight, and puts zeros before them: 3 of `125\n1!\n#` give `00000125`.
#[inline(always)]
pub fn pad_with_zeros(word: u64, count: usize) -> u64 {
    let kept_bits = 8 * count as u32;
    word.unbounded_shl(64 - kept_bits) | ZEROS.unbounded_shr(kept_bits)
}

/// The number that `text[start..end]` spells. `None` if it is not 1 to 16 digits, or if the text does not have 16 bytes
/// before `end`.
#[inline(always)]
pub fn up_to_16_digits(text: &[u8], start: usize, end: usize) -> Option<u64> {
    /// By the number of digits less one: which of the 16 bytes they are, as two words.
    static DIGIT_BYTES: [[u64; 2]; 16] = {
        let mut table = [[0; 2]; 16];
        let mut at = 0;
        while at < 16 {
            let mask = u128::MAX << (8 * (15 - at));
            table[at] = [mask as u64, (mask >> 64) as u64];
            at += 1;
        }
        table
    };
    let digit_bytes = DIGIT_BYTES.get((end - start).wrapping_sub(1))?;
    let bytes = u128::from_le_bytes(*text[..end].last_chunk()?);
    let read = |word: u64, digits: u64| eight_digits(word & digits | ZEROS & !digits);
    let upper = read(bytes as u64, digit_bytes[0]);
    let lower = read((bytes >> 64) as u64, digit_bytes[1]);
    (upper.faults | lower.faults == 0).then(|| upper.value * 100_000_000 + lower.value)
}
