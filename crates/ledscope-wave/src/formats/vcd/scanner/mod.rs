//! The branch-free and bit-level code of the VCD reader. Nothing here reports an error: text that it does not take goes
//! to the tokenizer.
//!
//! Text is taken in windows of [`WINDOW`] bytes, and a window in blocks of 64. A *mask* has a bit for each byte of a
//! block, the first byte's lowest. The examples draw masks under their text, so their lowest bit is on the left.

mod blanks;
mod digits;
mod dispatch;
mod effects;
mod lanes;
mod lines;
mod portable;
mod rows;
mod shapes;
mod times;
#[cfg(all(target_arch = "x86_64", not(ledscope_portable)))]
#[allow(unsafe_code)]
mod x86;

pub(super) use self::blanks::find_blanks;
pub(super) use self::digits::up_to_16_digits;
pub(super) use self::lanes::{Index, WINDOW, Window};
pub(super) use self::lines::{LineScanner, Scratch};
