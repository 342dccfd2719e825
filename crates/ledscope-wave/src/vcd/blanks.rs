//! Finds the bytes that end tokens: the space and everything below it.

/// The most bytes indexed at a time, so that text and index stay in the first-level cache.
pub(super) const WINDOW: usize = 4096;
/// Has room for the entries that are written past the last real one.
pub(super) type Index = [u16; WINDOW + 64];

/// Fills `index` with the positions of the blanks in `window`, and returns how many there are.
pub(super) fn find(window: &[u8], index: &mut Index) -> usize {
    #[cfg(target_arch = "x86_64")]
    if let Some(count) = x86::find(window, index) {
        return count;
    }
    portable(window, index)
}

fn portable(window: &[u8], index: &mut Index) -> usize {
    by_masks(window, index, |block| {
        const TOPS: u64 = 0x8080_8080_8080_8080;
        block.as_chunks::<8>().0.iter().rev().fold(0, |mask, word| {
            let word = u64::from_le_bytes(*word);
            let blank = !(((word | TOPS) - 0x2121_2121_2121_2121) | word) & TOPS;
            mask << 8 | blank.wrapping_mul(0x0002_0408_1020_4081) >> 56
        })
    })
}

/// Calls `index_block` with each 64 bytes, their position and the count so far; it returns the new count.
#[inline(always)]
fn by_blocks(window: &[u8], mut index_block: impl FnMut(&[u8; 64], u16, usize) -> usize) -> usize {
    let (blocks, rest) = window.as_chunks::<64>();
    let mut count = 0;
    for (number, block) in blocks.iter().enumerate() {
        count = index_block(block, number as u16 * 64, count);
    }
    if !rest.is_empty() {
        let mut last = [b'!'; 64];
        last[..rest.len()].copy_from_slice(rest);
        count = index_block(&last, blocks.len() as u16 * 64, count);
    }
    count
}

#[inline(always)]
fn by_masks(window: &[u8], index: &mut Index, mask_of: impl Fn(&[u8; 64]) -> u64) -> usize {
    by_blocks(
        window,
        #[inline(always)]
        |block, base, count| {
            let mut mask = mask_of(block);
            let found = mask.count_ones() as usize;
            // Twelve at a time whether needed or not: a branch for each would be mispredicted.
            for group in index[count..].as_chunks_mut::<12>().0 {
                for entry in group {
                    *entry = base + mask.trailing_zeros() as u16;
                    mask &= mask.wrapping_sub(1);
                }
                if mask == 0 {
                    break;
                }
            }
            count + found
        },
    )
}

/// docs/performance.md gives the gain over the portable twin.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Index, by_blocks, by_masks};

    pub fn find(window: &[u8], index: &mut Index) -> Option<usize> {
        try_avx512(window, index).or_else(|| try_avx2(window, index))
    }

    pub fn try_avx512(window: &[u8], index: &mut Index) -> Option<usize> {
        let present = is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("popcnt");
        // SAFETY: the processor has the features that the function is compiled for.
        present.then(|| unsafe { avx512(window, index) })
    }

    pub fn try_avx2(window: &[u8], index: &mut Index) -> Option<usize> {
        let present =
            is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("popcnt");
        // SAFETY: the processor has the features that the function is compiled for.
        present.then(|| unsafe { avx2(window, index) })
    }

    #[target_feature(enable = "avx2,bmi1,popcnt")]
    fn avx2(window: &[u8], index: &mut Index) -> usize {
        by_masks(window, index, |block| {
            block.as_chunks::<32>().0.iter().rev().fold(0, |mask, half| {
                // SAFETY: `half` is 32 readable bytes, and the load needs no alignment.
                let bytes = unsafe { _mm256_loadu_si256(half.as_ptr().cast()) };
                let blank = _mm256_cmpeq_epi8(_mm256_min_epu8(bytes, _mm256_set1_epi8(0x20)), bytes);
                mask << 32 | u64::from(_mm256_movemask_epi8(blank) as u32)
            })
        })
    }

    #[target_feature(enable = "avx512vbmi2,avx512bw,popcnt")]
    fn avx512(window: &[u8], index: &mut Index) -> usize {
        let load = |bytes: &[u8; 64]| {
            // SAFETY: `bytes` is 64 readable bytes, and the load needs no alignment.
            unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
        };
        let positions = load(&std::array::from_fn(|at| at as u8));
        by_blocks(window, |block, base, count| {
            let mask = _mm512_cmple_epu8_mask(load(block), _mm512_set1_epi8(0x20));
            let (packed, found) = (_mm512_maskz_compress_epi8(mask, positions), mask.count_ones() as usize);
            let mut store = |at: usize, half| {
                let entries = _mm512_add_epi16(_mm512_cvtepu8_epi16(half), _mm512_set1_epi16(base as i16));
                // SAFETY: the slice is 64 writable bytes, and the store needs no alignment.
                unsafe { _mm512_storeu_si512(index[at..at + 32].as_mut_ptr().cast(), entries) }
            };
            store(count, _mm512_castsi512_si256(packed));
            if found > 32 {
                store(count + 32, _mm512_extracti64x4_epi64::<1>(packed));
            }
            count + found
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_twin_finds_the_same_blanks() {
        for (length, spread) in [(0, 1), (1, 1), (63, 7), (WINDOW, 0), (WINDOW, 1), (WINDOW - 5, 37), (777, 255)] {
            let window: Vec<u8> = (0..length).map(|at| (at * at * spread / 3) as u8).collect();
            let wanted: Vec<u16> = (0..length as u16).filter(|&at| window[usize::from(at)] <= b' ').collect();
            let mut twins: Vec<fn(&[u8], &mut Index) -> Option<usize>> =
                vec![|window, index| Some(portable(window, index))];
            #[cfg(target_arch = "x86_64")]
            twins.extend([x86::try_avx2, x86::try_avx512]);
            for twin in twins {
                let mut index = [0; WINDOW + 64];
                twin(&window, &mut index).inspect(|&count| assert_eq!(index[..count], wanted));
            }
        }
    }
}
