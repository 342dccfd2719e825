//! The third pass over a window: reads the digits of its time stamps.

use super::digits::{eight_digits, pad_with_zeros};
use super::lanes::{WINDOW, Window};

#[inline(always)]
fn word_at(window: &Window, at: usize) -> u64 {
    u64::from_le_bytes(*window[at..].first_chunk().expect("the window is padded"))
}

/// Reads the number after the `#` at each of `places`. `None` if one is not 1 to 16 digits.
#[inline(always)]
pub fn read_ticks(window: &Window, places: &[u16], ticks: &mut [i64]) -> Option<()> {
    let mut done = 0;
    while done < places.len() {
        done += read_run(window, &places[done..], &mut ticks[done..])?;
    }
    Some(())
}

/// Reads the stamps that differ from the first only in their last eight digits, and returns how many they are.
///
/// ```text
/// #1299999950   the head is 12, and is read once
/// #1299999990
/// #1300000030   the next run
/// ```
#[inline(always)]
fn read_run(window: &Window, places: &[u16], ticks: &mut [i64]) -> Option<usize> {
    let start = usize::from(places[0]) + 1;
    let length = window[start..].iter().position(|&byte| byte <= b' ')?;
    if !(1..=16).contains(&length) {
        return None;
    }
    let head_length = length.saturating_sub(8);
    let tail_length = length - head_length;
    let head_bytes = u64::MAX.unbounded_shr(64 - 8 * head_length as u32);
    let head = word_at(window, start) & head_bytes;

    // The tails are gathered first, so that the loop which reads them can be vectorised.
    let mut run = 0;
    for (&place, tail) in places.iter().zip(&mut *ticks) {
        let start = usize::from(place) % WINDOW + 1;
        if word_at(window, start) & head_bytes != head || window[start + length] > b' ' {
            break;
        }
        *tail = word_at(window, start + head_length) as i64;
        run += 1;
    }

    let head = eight_digits(pad_with_zeros(head, head_length));
    let base = head.value.wrapping_mul(100_000_000);
    let mut faults = head.faults;
    for count in &mut ticks[..run] {
        let tail = eight_digits(pad_with_zeros(*count as u64, tail_length));
        *count = base.wrapping_add(tail.value) as i64;
        faults |= tail.faults;
    }
    (faults == 0).then_some(run)
}
