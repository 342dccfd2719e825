//! A transcript's `levels` events in `diff`, which are too long to show whole.

use ledscope_check::counted;

/// How many characters of a picture stand for all of it.
const SHOWN_CHARACTERS: usize = 72;

/// One level of a picture.
struct Level<'a> {
    /// The scan line, the lane and the output.
    place: (usize, usize, usize),
    value: Option<u16>,
    digits: &'a str,
}

/// All levels of an event. Other events have none.
fn levels(event: &str) -> impl Iterator<Item = Level<'_>> {
    let lines = event
        .lines()
        .filter_map(|line| line.strip_prefix("levels "));
    lines.enumerate().flat_map(|(line, text)| {
        let lanes = text.split(' ').skip(1).enumerate();
        lanes.flat_map(move |(lane, text)| {
            let outputs = text.split(',').enumerate();
            outputs.map(move |(output, digits)| Level {
                place: (line, lane, output),
                value: u16::from_str_radix(digits, 16).ok(),
                digits,
            })
        })
    })
}

/// Whether the event is a picture with a known level.
pub(super) fn any_known(event: &str) -> bool {
    levels(event).any(|level| level.value.is_some())
}

/// The start of a picture, or any other event as it is.
pub(super) fn abridged(mut event: String) -> String {
    let shown = event
        .find('\n')
        .unwrap_or(event.len())
        .min(SHOWN_CHARACTERS);
    if event.starts_with("levels ") && shown < event.len() {
        event.truncate(shown);
        event += "...";
    }
    event
}

/// For each of two pictures of one shape, its first level that differs from the other's.
pub(super) fn first_difference(events: [&str; 2]) -> Option<[String; 2]> {
    if events[0].len() != events[1].len() {
        return None;
    }
    let mut differences = levels(events[0])
        .zip(levels(events[1]))
        .filter(|(a, b)| a.value.is_some() && b.value.is_some() && a.value != b.value);
    let (ours, theirs) = differences.next()?;
    let count = counted(differences.count() as u64 + 1, "changed level");
    Some([ours, theirs].map(|level| {
        let (line, lane, output) = level.place;
        let digits = level.digits;
        format!("levels: lane {lane}, scan line {line}, output {output} is 0x{digits} ({count})")
    }))
}
