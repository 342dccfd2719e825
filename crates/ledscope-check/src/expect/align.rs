//! Lines up two sequences so that one lost item is one difference, in time linear in their length.
//!
//! Up to [`ROUND`] differences at a time are placed optimally, by following the furthest-reaching diagonals (Ukkonen).
//! Sequences with more are first cut at runs that occur exactly once in each, so that a long loss is bridged too.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

/// The differences that one round places optimally.
const ROUND: usize = 48;
/// The length of the runs at which long sequences are cut.
const ANCHOR_LENGTH: usize = 4;

/// One difference, with its place in the left and in the right sequence.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edit {
    /// The items correspond but differ.
    Changed(usize, usize),
    /// The left item has no partner; it would come before the right one.
    OnlyLeft(usize, usize),
    /// The right item has no partner; it would come before the left one.
    OnlyRight(usize, usize),
}

/// An index into each of the two sequences.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Position {
    left: usize,
    right: usize,
}

impl Position {
    const START: Self = Self { left: 0, right: 0 };

    fn advanced(self, left: usize, right: usize) -> Self {
        Self {
            left: self.left + left,
            right: self.right + right,
        }
    }
}

/// The differences between two sequences, in order. The slices hold a hash of each item; `same` has the last word.
pub fn align(left: &[u64], right: &[u64], same: impl Fn(usize, usize) -> bool) -> Vec<Edit> {
    let end = Position {
        left: left.len(),
        right: right.len(),
    };
    let mut edits = Vec::new();
    if round(Position::START, end, &same, &mut edits) == end {
        return edits;
    }

    edits.clear();
    let mut start = Position::START;
    for cut in anchors(left, right).into_iter().chain([end]) {
        align_piece(start, cut, &same, &mut edits);
        start = cut;
    }
    edits
}

/// Aligns the items from `at` to `end`, in as many rounds as it takes.
fn align_piece(
    mut at: Position,
    end: Position,
    same: &impl Fn(usize, usize) -> bool,
    edits: &mut Vec<Edit>,
) {
    loop {
        at = skip_equal(at, end, same);
        if at.left == end.left || at.right == end.right {
            break;
        }
        at = round(at, end, same, edits);
    }
    edits.extend((at.left..end.left).map(|left| Edit::OnlyLeft(left, at.right)));
    edits.extend((at.right..end.right).map(|right| Edit::OnlyRight(at.left, right)));
}

fn skip_equal(mut at: Position, end: Position, same: &impl Fn(usize, usize) -> bool) -> Position {
    while at.left < end.left && at.right < end.right && same(at.left, at.right) {
        at = at.advanced(1, 1);
    }
    at
}

/// How far one diagonal gets with some number of differences.
#[derive(Clone, Copy)]
struct Reach {
    position: Position,
    /// The diagonal that it came from, in the row before.
    previous: usize,
}

/// Row `d` has the reach of each diagonal from `-d` to `d`, with `d` differences.
type Row = Vec<Option<Reach>>;

/// Goes as far as [`ROUND`] differences allow, and returns where that is.
fn round(
    start: Position,
    end: Position,
    same: &impl Fn(usize, usize) -> bool,
    edits: &mut Vec<Edit>,
) -> Position {
    let mut rows: Vec<Row> = vec![vec![Some(Reach {
        position: skip_equal(start, end, same),
        previous: 0,
    })]];
    for differences in 0..ROUND {
        let row = &rows[differences];
        if row.iter().flatten().any(|reach| reach.position == end) {
            break;
        }
        let next = (0..row.len() + 2).map(|diagonal| {
            let mut reach = one_more_difference(row, diagonal, end)?;
            reach.position = skip_equal(reach.position, end, same);
            Some(reach)
        });
        rows.push(next.collect());
    }
    trace_back(&rows, edits)
}

/// The furthest way onto a diagonal of the row after `row`.
fn one_more_difference(row: &Row, diagonal: usize, end: Position) -> Option<Reach> {
    // Each row is two longer, so the same diagonal has an index that is one higher.
    let from = |back: usize, left: usize, right: usize| {
        let previous = diagonal.checked_sub(back)?;
        let position = (*row.get(previous)?)?.position.advanced(left, right);
        let is_inside = position.left <= end.left && position.right <= end.right;
        is_inside.then_some(Reach { position, previous })
    };
    let only_left = from(0, 1, 0);
    let only_right = from(2, 0, 1);
    let changed = from(1, 1, 1);
    let ways = [only_left, only_right, changed].into_iter().flatten();
    ways.max_by_key(|reach| reach.position)
}

/// Adds the edits on the way to the last row's furthest position, and returns that.
fn trace_back(rows: &[Row], edits: &mut Vec<Edit>) -> Position {
    let last_row = rows[rows.len() - 1].iter().enumerate();
    let (mut diagonal, furthest) = last_row
        .filter_map(|(diagonal, reach)| Some((diagonal, (*reach)?.position)))
        .max_by_key(|(_, position)| position.left + position.right)
        .expect("some diagonal can always advance");

    let first = edits.len();
    for pair in rows.windows(2).rev() {
        let previous = pair[1][diagonal].expect("it is on the way").previous;
        let at = pair[0][previous].expect("it is on the way").position;
        edits.push(match diagonal - previous {
            0 => Edit::OnlyLeft(at.left, at.right),
            1 => Edit::Changed(at.left, at.right),
            _ => Edit::OnlyRight(at.left, at.right),
        });
        diagonal = previous;
    }
    edits[first..].reverse();
    furthest
}

/// Where a run of items starts in one sequence.
#[derive(Clone, Copy, Default)]
enum Occurs {
    #[default]
    Never,
    Once(u32),
    Often,
}

impl Occurs {
    fn add(&mut self, index: usize) {
        *self = match self {
            Self::Never => Self::Once(index as u32),
            Self::Once(_) | Self::Often => Self::Often,
        };
    }
}

/// Where the same run starts in both sequences and nowhere else, ascending in both.
fn anchors(left: &[u64], right: &[u64]) -> Vec<Position> {
    let mut runs: FxHashMap<u64, [Occurs; 2]> = FxHashMap::default();
    for (index, run) in left.windows(ANCHOR_LENGTH).enumerate() {
        let [on_left, _] = runs.entry(FxBuildHasher.hash_one(run)).or_default();
        on_left.add(index);
    }
    for (index, run) in right.windows(ANCHOR_LENGTH).enumerate() {
        if let Some([_, on_right]) = runs.get_mut(&FxBuildHasher.hash_one(run)) {
            on_right.add(index);
        }
    }

    let mut unique = Vec::new();
    for occurs in runs.into_values() {
        if let [Occurs::Once(left), Occurs::Once(right)] = occurs {
            unique.push(Position {
                left: left as usize,
                right: right as usize,
            });
        }
    }
    unique.sort_unstable();
    longest_ascending(&unique)
}

/// The longest subsequence that ascends on the right too, by patience sorting.
fn longest_ascending(positions: &[Position]) -> Vec<Position> {
    // `tails[n]` ends the best subsequence of `n + 1` positions.
    let mut tails: Vec<usize> = Vec::new();
    let mut predecessors: Vec<Option<usize>> = Vec::new();
    for (index, position) in positions.iter().enumerate() {
        let length = tails.partition_point(|&tail| positions[tail].right < position.right);
        predecessors.push(tails[..length].last().copied());
        match tails.get_mut(length) {
            Some(tail) => *tail = index,
            None => tails.push(index),
        }
    }
    let backwards = std::iter::successors(tails.last().copied(), |&index| predecessors[index]);
    let mut longest: Vec<Position> = backwards.map(|index| positions[index]).collect();
    longest.reverse();
    longest
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use proptest::prelude::*;

    use super::*;

    fn edits(left: &[u64], right: &[u64]) -> Vec<Edit> {
        align(left, right, |i, j| left[i] == right[j])
    }

    #[test]
    fn a_long_loss_is_bridged() {
        let left: Vec<u64> = (0..5000).collect();
        let right: Vec<u64> = (0..1000)
            .chain(3000..4000)
            .chain([9999])
            .chain(4001..5000)
            .collect();
        let wanted: Vec<_> = (1000..3000)
            .map(|i| Edit::OnlyLeft(i, 1000))
            .chain([Edit::Changed(4000, 2000)])
            .collect();
        assert_eq!(edits(&left, &right), wanted);
    }

    #[test]
    fn comparisons_grow_linearly() {
        let shapes: [fn(u64) -> (u64, u64); 4] = [
            |n| (n, !n),
            |n| (n, n + n / 100),
            |n| (0, u64::from(n % 70 == 0)),
            |n| (n % 8, (n + n / 90) % 8),
        ];
        for shape in shapes {
            let (left, right): (Vec<u64>, Vec<u64>) = (0..100_000).map(shape).unzip();
            let comparisons = Cell::new(0);
            align(&left, &right, |i, j| {
                comparisons.set(comparisons.get() + 1);
                left[i] == right[j]
            });
            assert!(
                comparisons.get() < 3 * ROUND * left.len(),
                "{}",
                comparisons.get()
            );
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(2),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn edits_turn_left_into_right_and_few_are_fewest(
            left in prop::collection::vec(0..4u64, 0..150),
            right in prop::collection::vec(0..4u64, 0..150),
        ) {
            let edits = edits(&left, &right);
            let mut rebuilt = left.clone();
            for &edit in edits.iter().rev() {
                match edit {
                    Edit::Changed(i, j) => rebuilt[i] = right[j],
                    Edit::OnlyLeft(i, _) => drop(rebuilt.remove(i)),
                    Edit::OnlyRight(i, j) => rebuilt.insert(i, right[j]),
                }
            }
            prop_assert_eq!(&rebuilt, &right);
            let distance = strsim::generic_levenshtein(&left, &right);
            prop_assert!(edits.len() == distance || distance > ROUND);
        }
    }
}
