//! Chooses the instructions at run time.

use super::lanes::{Index, Kernel};
use super::portable::Portable;
#[cfg(all(target_arch = "x86_64", not(ledscope_portable)))]
use super::x86::{WIDEST, Widest};

/// Runs `kernel` with the widest lanes that this processor has, and that `LEDSCOPE_SCANNER` allows.
pub fn run<K: Kernel>(kernel: K, index: &mut Index) -> K::Output {
    #[cfg(all(target_arch = "x86_64", not(ledscope_portable)))]
    match *WIDEST {
        Widest::Avx512(lanes) => return lanes.run(kernel, index),
        Widest::Avx2(lanes) => return lanes.run(kernel, index),
        Widest::Portable => {}
    }
    kernel.run(Portable, index)
}

#[cfg(test)]
mod tests {
    use super::super::lanes::Lanes;
    #[cfg(all(target_arch = "x86_64", not(ledscope_portable)))]
    use super::super::x86::{Avx2, Avx512};
    use super::*;

    const BASE: u16 = 640;

    /// Lists a block's blanks, then its line feeds, then each `b` or `r`.
    #[derive(Clone, Copy)]
    struct ThreeSearches([u8; 64]);

    impl Kernel for ThreeSearches {
        type Output = Vec<u16>;

        fn run<L: Lanes>(self, lanes: L, index: &mut Index) -> Vec<u16> {
            let mut count = 0;
            for mask in [
                lanes.at_most(&self.0, b' '),
                lanes.equal(&self.0, b'\n', 0),
                lanes.equal(&self.0, b'b', 0x10),
            ] {
                count = lanes.append(mask, BASE, index, count);
            }
            index[..count].to_vec()
        }
    }

    impl ThreeSearches {
        fn plainly(self) -> Vec<u16> {
            let searches: [fn(u8) -> bool; 3] = [
                |byte| byte <= b' ',
                |byte| byte == b'\n',
                |byte| byte == b'b' || byte == b'r',
            ];
            let mut places = Vec::new();
            for is_wanted in searches {
                for (place, byte) in (BASE..).zip(self.0) {
                    if is_wanted(byte) {
                        places.push(place);
                    }
                }
            }
            places
        }
    }

    #[test]
    fn every_twin_agrees_with_a_plain_loop() {
        let index: &mut Index = &mut [0; _];
        for start in 0..256 {
            for stride in [0, 1, 8, 37] {
                let searches = ThreeSearches(std::array::from_fn(|at| (start + at * stride) as u8));
                let wanted = searches.plainly();
                assert_eq!(searches.run(Portable, index), wanted);
                #[cfg(all(target_arch = "x86_64", not(ledscope_portable)))]
                {
                    if let Some(lanes) = Avx2::detect() {
                        assert_eq!(lanes.run(searches, index), wanted);
                    }
                    if let Some(lanes) = Avx512::detect() {
                        assert_eq!(lanes.run(searches, index), wanted);
                    }
                }
            }
        }
    }
}
