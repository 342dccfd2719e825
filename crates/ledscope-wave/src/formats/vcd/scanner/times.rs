//! The third pass over a window: reads the digits of its time stamps.

use super::digits::{eight_digits, pad_with_zeros};
use super::lanes::{WINDOW, Window, bytes_at};

/// Reads the number after the `#` at each of `places`. `None` unless each is 1 to 16 digits and then `line_end`.
///
/// `heads` is room for as many words.
#[inline(always)]
pub fn read_ticks(
    window: &Window,
    places: &[u16],
    line_end: &[u8],
    ticks: &mut [i64],
    heads: &mut [u64],
) -> Option<()> {
    let mut done = 0;
    while done < places.len() {
        let shape = Shape::of(window, places[done], line_end)?;
        let run = done..done + shape.run_length(window, &places[done..]);
        shape.read(
            window,
            &places[run.clone()],
            &mut ticks[run.clone()],
            &mut heads[run.clone()],
        )?;
        done = run.end;
    }
    Some(())
}

/// How stamps of one length are cut up. The tail is the last eight digits, or all of them.
///
/// ```text
/// #1299999950⏎   head 12, tail 99999950
/// ```
#[derive(Clone, Copy)]
struct Shape {
    head_length: usize,
    tail_length: usize,
    /// The one or two bytes after the digits, and their mask.
    line_end: u16,
    line_end_mask: u16,
}

impl Shape {
    #[inline(always)]
    fn of(window: &Window, place: u16, line_end: &[u8]) -> Option<Self> {
        let digits = &window[usize::from(place) + 1..];
        let length = digits.iter().position(|&byte| byte <= b' ')?;
        if !(1..=16).contains(&length) || !digits[length..].starts_with(line_end) {
            return None;
        }
        Some(Self {
            head_length: length.saturating_sub(8),
            tail_length: length.min(8),
            line_end: u16::from_le_bytes(bytes_at(window, usize::from(place) + 1 + length)),
            line_end_mask: if line_end.len() == 1 { 0xff } else { 0xffff },
        })
    }

    /// Not zero if the line of the stamp at `place` does not end where this shape's do.
    #[inline(always)]
    fn wrong_end(self, window: &Window, place: u16) -> u16 {
        let end = usize::from(place) + 1 + self.head_length + self.tail_length;
        (u16::from_le_bytes(bytes_at(window, end)) ^ self.line_end) & self.line_end_mask
    }

    /// How many of `places` seem to have this shape: all, unless time gains a digit among them.
    #[inline(always)]
    fn run_length(self, window: &Window, places: &[u16]) -> usize {
        if self.wrong_end(window, places[places.len() - 1]) == 0 {
            return places.len();
        }
        places
            .iter()
            .take_while(|&&place| self.wrong_end(window, place) == 0)
            .count()
    }

    /// The words are gathered first, so that the loop which reads them can be vectorised.
    #[inline(always)]
    fn read(
        self,
        window: &Window,
        places: &[u16],
        ticks: &mut [i64],
        heads: &mut [u64],
    ) -> Option<()> {
        // Three views of the window, in which a stamp's place finds its head, its tail and its line end.
        let view = |offset: usize| window[1 + offset..].first_chunk::<{ WINDOW + 8 }>();
        let at_heads = view(0)?;
        let at_tails = view(self.head_length)?;
        let at_ends = view(self.head_length + self.tail_length)?;
        let mut end_differences = 0;
        for ((&place, tail), head) in places.iter().zip(&mut *ticks).zip(&mut *heads) {
            let at = usize::from(place) % WINDOW;
            *head = u64::from_le_bytes(bytes_at(at_heads, at));
            *tail = i64::from_le_bytes(bytes_at(at_tails, at));
            end_differences |= u16::from_le_bytes(bytes_at(at_ends, at)) ^ self.line_end;
        }
        let mut faults = u64::from(end_differences & self.line_end_mask);
        for (count, &head) in ticks.iter_mut().zip(&*heads) {
            let head = eight_digits(pad_with_zeros(head, self.head_length));
            let tail = eight_digits(pad_with_zeros(*count as u64, self.tail_length));
            *count = (head.value * 100_000_000 + tail.value) as i64;
            faults |= head.faults | tail.faults;
        }
        (faults == 0).then_some(())
    }
}
