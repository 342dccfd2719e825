//! Compares 64 bytes at a time. The instructions are chosen at run time, and have a portable twin.

/// The most bytes indexed at a time, so that text and index stay in the first-level cache.
pub(super) const WINDOW: usize = 4096;
/// Positions in a window, with room for the entries that are written past the last real one.
pub(super) type Index = [u16; WINDOW + 128];

/// Operations on 64 bytes. A mask has a bit for each, the first byte's lowest.
pub(super) trait Lanes: Copy {
    /// The bytes that equal `byte` once the bits of `ignored` are set in both.
    fn equal(self, block: &[u8; 64], byte: u8, ignored: u8) -> u64;
    /// `byte` is under 128.
    fn at_most(self, block: &[u8; 64], byte: u8) -> u64;

    /// Writes `base` plus each set bit's position from `index[count]` on, and returns the new count.
    #[inline(always)]
    fn append(self, mut mask: u64, base: u16, index: &mut Index, count: usize) -> usize {
        let found = mask.count_ones() as usize;
        // Ten at a time whether needed or not: a branch for each would be mispredicted.
        for group in index[count..].as_chunks_mut::<10>().0 {
            for entry in group {
                *entry = base + mask.trailing_zeros() as u16;
                mask &= mask.wrapping_sub(1);
            }
            if mask == 0 {
                break;
            }
        }
        count + found
    }
}

/// Work that is compiled once for each kind of [`Lanes`].
pub(super) trait Kernel {
    type Output;
    fn run<L: Lanes>(self, lanes: L, index: &mut Index) -> Self::Output;
}

pub(super) fn run<K: Kernel>(kernel: K, index: &mut Index) -> K::Output {
    #[cfg(all(target_arch = "x86_64", not(ledscope_portable)))]
    {
        if let Some(lanes) = x86::Avx512::detect() {
            return lanes.run(kernel, index);
        }
        if let Some(lanes) = x86::Avx2::detect() {
            return lanes.run(kernel, index);
        }
    }
    kernel.run(Portable, index)
}

#[derive(Clone, Copy)]
struct Portable;

impl Portable {
    /// `test` sets the top bit of each byte that passes.
    #[inline(always)]
    fn mask(block: &[u8; 64], test: impl Fn(u64) -> u64) -> u64 {
        let gather = |word: &[u8; 8]| {
            (test(u64::from_le_bytes(*word)) & each(0x80)).wrapping_mul(0x0002_0408_1020_4081) >> 56
        };
        block
            .as_chunks()
            .0
            .iter()
            .rev()
            .fold(0, |mask, word| mask << 8 | gather(word))
    }

    #[inline(always)]
    fn below(word: u64, byte: u8) -> u64 {
        !(((word | each(0x80)) - each(byte)) | word)
    }
}

const fn each(byte: u8) -> u64 {
    u64::from_ne_bytes([byte; 8])
}

impl Lanes for Portable {
    #[inline(always)]
    fn equal(self, block: &[u8; 64], byte: u8, ignored: u8) -> u64 {
        Self::mask(block, |word| {
            Self::below((word ^ each(byte)) & each(!ignored), 1)
        })
    }

    #[inline(always)]
    fn at_most(self, block: &[u8; 64], byte: u8) -> u64 {
        Self::mask(block, |word| Self::below(word, byte + 1))
    }
}

/// docs/performance.md gives the gain over the portable twin. A value of either type exists only on a processor that
/// has its instructions.
#[cfg(all(target_arch = "x86_64", not(ledscope_portable)))]
#[allow(unsafe_code)]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Index, Kernel, Lanes};

    #[derive(Clone, Copy)]
    pub struct Avx2(());

    #[derive(Clone, Copy)]
    pub struct Avx512(());

    impl Avx2 {
        pub fn detect() -> Option<Self> {
            let bits = is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("popcnt");
            (bits && is_x86_feature_detected!("avx2")).then_some(Self(()))
        }

        pub fn run<K: Kernel>(self, kernel: K, index: &mut Index) -> K::Output {
            #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
            fn enabled<K: Kernel>(lanes: Avx2, kernel: K, index: &mut Index) -> K::Output {
                kernel.run(lanes, index)
            }
            // SAFETY: `self` proves the features.
            unsafe { enabled(self, kernel, index) }
        }

        #[inline(always)]
        fn halves(self, block: &[u8; 64]) -> [__m256i; 2] {
            // SAFETY: `self` proves the features; the loads read the block's 64 bytes and need no alignment.
            unsafe {
                [
                    _mm256_loadu_si256(block.as_ptr().cast()),
                    _mm256_loadu_si256(block[32..].as_ptr().cast()),
                ]
            }
        }

        #[inline(always)]
        fn same(self, left: [__m256i; 2], right: [__m256i; 2]) -> u64 {
            // SAFETY: `self` proves the features.
            let (low, high) = unsafe {
                (
                    _mm256_movemask_epi8(_mm256_cmpeq_epi8(left[0], right[0])),
                    _mm256_movemask_epi8(_mm256_cmpeq_epi8(left[1], right[1])),
                )
            };
            u64::from(low as u32) | u64::from(high as u32) << 32
        }
    }

    impl Lanes for Avx2 {
        #[inline(always)]
        fn equal(self, block: &[u8; 64], byte: u8, ignored: u8) -> u64 {
            let [low, high] = self.halves(block);
            // SAFETY: `self` proves the features.
            unsafe {
                let (wanted, ignored) = (
                    _mm256_set1_epi8((byte | ignored) as i8),
                    _mm256_set1_epi8(ignored as i8),
                );
                self.same(
                    [
                        _mm256_or_si256(low, ignored),
                        _mm256_or_si256(high, ignored),
                    ],
                    [wanted; 2],
                )
            }
        }

        #[inline(always)]
        fn at_most(self, block: &[u8; 64], byte: u8) -> u64 {
            let [low, high] = self.halves(block);
            // SAFETY: `self` proves the features.
            unsafe {
                let most = _mm256_set1_epi8(byte as i8);
                self.same(
                    [_mm256_min_epu8(low, most), _mm256_min_epu8(high, most)],
                    [low, high],
                )
            }
        }
    }

    impl Avx512 {
        pub fn detect() -> Option<Self> {
            let wide = is_x86_feature_detected!("avx512bw")
                && is_x86_feature_detected!("avx512dq")
                && is_x86_feature_detected!("avx512vl")
                && is_x86_feature_detected!("avx512vbmi2");
            Avx2::detect().filter(|_| wide).map(|_| Self(()))
        }

        pub fn run<K: Kernel>(self, kernel: K, index: &mut Index) -> K::Output {
            #[target_feature(enable = "avx512bw,avx512dq,avx512vl,avx512vbmi2,bmi1,bmi2,popcnt")]
            fn enabled<K: Kernel>(lanes: Avx512, kernel: K, index: &mut Index) -> K::Output {
                kernel.run(lanes, index)
            }
            // SAFETY: `self` proves the features.
            unsafe { enabled(self, kernel, index) }
        }

        #[inline(always)]
        fn load(self, block: &[u8; 64]) -> __m512i {
            // SAFETY: `self` proves the features; the load reads the block's 64 bytes and needs no alignment.
            unsafe { _mm512_loadu_si512(block.as_ptr().cast()) }
        }

        #[inline(always)]
        fn store(self, positions: __m256i, base: u16, entries: &mut [u16]) {
            let entries = &mut entries[..32];
            // SAFETY: `self` proves the features; the store writes the slice's 64 bytes and needs no alignment.
            unsafe {
                _mm512_storeu_si512(
                    entries.as_mut_ptr().cast(),
                    _mm512_add_epi16(
                        _mm512_cvtepu8_epi16(positions),
                        _mm512_set1_epi16(base as i16),
                    ),
                )
            }
        }
    }

    impl Lanes for Avx512 {
        #[inline(always)]
        fn equal(self, block: &[u8; 64], byte: u8, ignored: u8) -> u64 {
            // SAFETY: `self` proves the features.
            unsafe {
                _mm512_cmpeq_epi8_mask(
                    _mm512_or_si512(self.load(block), _mm512_set1_epi8(ignored as i8)),
                    _mm512_set1_epi8((byte | ignored) as i8),
                )
            }
        }

        #[inline(always)]
        fn at_most(self, block: &[u8; 64], byte: u8) -> u64 {
            // SAFETY: `self` proves the features.
            unsafe { _mm512_cmple_epu8_mask(self.load(block), _mm512_set1_epi8(byte as i8)) }
        }

        #[inline(always)]
        fn append(self, mask: u64, base: u16, index: &mut Index, count: usize) -> usize {
            const POSITIONS: [u8; 64] = {
                let (mut positions, mut at) = ([0; 64], 0);
                while at < 64 {
                    positions[at] = at as u8;
                    at += 1;
                }
                positions
            };
            let found = mask.count_ones() as usize;
            // SAFETY: `self` proves the features.
            unsafe {
                let packed = _mm512_maskz_compress_epi8(mask, self.load(&POSITIONS));
                self.store(_mm512_castsi512_si256(packed), base, &mut index[count..]);
                if found > 32 {
                    self.store(
                        _mm512_extracti64x4_epi64::<1>(packed),
                        base,
                        &mut index[count + 32..],
                    );
                }
            }
            count + found
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Clone, Copy)]
    struct Everything([u8; 64]);

    impl Kernel for Everything {
        type Output = Vec<u16>;

        fn run<L: Lanes>(self, lanes: L, index: &mut Index) -> Vec<u16> {
            let masks = [
                lanes.at_most(&self.0, b' '),
                lanes.equal(&self.0, b'\n', 0),
                lanes.equal(&self.0, b'b', 0x10),
            ];
            let count = masks
                .into_iter()
                .fold(0, |count, mask| lanes.append(mask, 640, index, count));
            index[..count].to_vec()
        }
    }

    #[test]
    fn every_twin_agrees_with_a_plain_loop() {
        let index = &mut [0; WINDOW + 128];
        for (start, stride) in
            (0..256usize).flat_map(|start| [0, 1, 8, 37].map(|stride| (start, stride)))
        {
            let block = Everything(std::array::from_fn(|at| (start + at * stride) as u8));
            let tests: [fn(u8) -> bool; 3] = [
                |byte| byte <= b' ',
                |byte| byte == b'\n',
                |byte| byte == b'b' || byte == b'r',
            ];
            let wanted: Vec<u16> = tests
                .iter()
                .flat_map(|test| {
                    (640..)
                        .zip(block.0)
                        .filter(|pair| test(pair.1))
                        .map(|pair| pair.0)
                })
                .collect();
            assert_eq!(block.run(Portable, index), wanted);
            #[cfg(all(target_arch = "x86_64", not(ledscope_portable)))]
            for found in [
                x86::Avx2::detect().map(|lanes| lanes.run(block, index)),
                x86::Avx512::detect().map(|lanes| lanes.run(block, index)),
            ] {
                assert!(found.is_none_or(|found| found == wanted));
            }
        }
    }
}
