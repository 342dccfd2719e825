//! [`Lanes`] in AVX2 and AVX-512. docs/performance.md gives the gain over the portable twin.
//!
//! A value of either type exists only on a processor that has its instructions.

use std::arch::x86_64::*;
use std::sync::LazyLock;

use super::lanes::{Index, Kernel, Lanes};

#[derive(Clone, Copy)]
pub struct Avx2(());

#[derive(Clone, Copy)]
pub struct Avx512(());

#[derive(Clone, Copy)]
pub enum Widest {
    Avx512(Avx512),
    Avx2(Avx2),
    Portable,
}

/// The environment can hold it down, so that the benchmark can compare the three.
pub static WIDEST: LazyLock<Widest> = LazyLock::new(|| {
    let limit = std::env::var("LEDSCOPE_SCANNER").unwrap_or_default();
    match (Avx512::detect(), Avx2::detect()) {
        _ if limit == "portable" => Widest::Portable,
        (Some(lanes), _) if limit != "avx2" => Widest::Avx512(lanes),
        (_, Some(lanes)) => Widest::Avx2(lanes),
        _ => Widest::Portable,
    }
});

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let has_bit_instructions = is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        (has_bit_instructions && is_x86_feature_detected!("avx2")).then_some(Self(()))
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
