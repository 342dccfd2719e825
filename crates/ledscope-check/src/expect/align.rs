//! Lines up two sequences so that one lost item is one difference, in time linear in their length.
//!
//! Up to [`ROUND`] differences at a time are placed optimally, by following the furthest-reaching diagonals (Ukkonen).
//! Sequences with more are first cut at runs that occur exactly once in each, so that a long loss is bridged too.

use std::ops::Range;

use rustc_hash::FxHashMap;

const ROUND: usize = 48;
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

/// The differences between two sequences, in order. The slices hold a hash of each item; `same` has the last word.
pub fn align(left: &[u64], right: &[u64], same: impl Fn(usize, usize) -> bool) -> Vec<Edit> {
    let mut edits = Vec::new();
    if round(0..left.len(), 0..right.len(), &same, &mut edits) == (left.len(), right.len()) {
        return edits;
    }
    edits.clear();
    let (mut i, mut j) = (0, 0);
    for (left_end, right_end) in anchors(left, right)
        .into_iter()
        .chain([(left.len(), right.len())])
    {
        while (i, j) != (left_end, right_end) {
            if i < left_end && j < right_end && same(i, j) {
                (i, j) = (i + 1, j + 1);
            } else if i == left_end || j == right_end {
                edits.extend(
                    (i..left_end)
                        .map(|i| Edit::OnlyLeft(i, j))
                        .chain((j..right_end).map(|j| Edit::OnlyRight(i, j))),
                );
                (i, j) = (left_end, right_end);
            } else {
                (i, j) = round(i..left_end, j..right_end, &same, &mut edits);
            }
        }
    }
    edits
}

/// Goes as far as [`ROUND`] differences allow, and returns where that is.
fn round(
    left: Range<usize>,
    right: Range<usize>,
    same: &impl Fn(usize, usize) -> bool,
    edits: &mut Vec<Edit>,
) -> (usize, usize) {
    type Place = (usize, usize);
    let slide = |(mut i, mut j): Place| {
        while i < left.end && j < right.end && same(i, j) {
            (i, j) = (i + 1, j + 1);
        }
        (i, j)
    };
    // Row d holds, for each diagonal from -d to d, the furthest place with d differences and the diagonal it came from.
    let mut rows: Vec<Vec<Option<(Place, usize)>>> =
        vec![vec![Some((slide((left.start, right.start)), 0))]];
    let done = |row: &[Option<(Place, usize)>]| {
        row.iter()
            .flatten()
            .any(|reach| reach.0 == (left.end, right.end))
    };
    while let Some(last) = rows
        .last()
        .filter(|last| rows.len() <= ROUND && !done(last))
    {
        let reach = |diagonal: usize| {
            let from = |back: usize, step: Place| {
                let ((i, j), _) = (*last.get(diagonal.checked_sub(back)?)?)?;
                (i + step.0 <= left.end && j + step.1 <= right.end)
                    .then_some(((i + step.0, j + step.1), diagonal - back))
            };
            let best = [from(0, (1, 0)), from(2, (0, 1)), from(1, (1, 1))]
                .into_iter()
                .flatten()
                .max_by_key(|reach| reach.0)?;
            Some((slide(best.0), best.1))
        };
        rows.push((0..last.len() + 2).map(reach).collect());
    }
    let reaches = rows
        .last()
        .into_iter()
        .flatten()
        .enumerate()
        .filter_map(|(diagonal, reach)| Some((diagonal, (*reach)?.0)));
    let (mut diagonal, end) = reaches
        .max_by_key(|(_, (i, j))| i + j)
        .expect("some diagonal can always advance");
    let first = edits.len();
    for pair in rows.windows(2).rev() {
        let (_, previous) = pair[1][diagonal].expect("the path was reached");
        let ((i, j), _) = pair[0][previous].expect("the path was reached");
        edits.push([Edit::OnlyLeft, Edit::Changed, Edit::OnlyRight][diagonal - previous](i, j));
        diagonal = previous;
    }
    edits[first..].reverse();
    end
}

/// Places where the same run starts in both sequences and nowhere else, ascending in both.
fn anchors(left: &[u64], right: &[u64]) -> Vec<(usize, usize)> {
    const MANY: u32 = u32::MAX;
    let hash = |run: &[u64]| {
        run.iter().fold(0u64, |hash, item| {
            (hash.rotate_left(23) ^ item).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        })
    };
    let mut places: FxHashMap<u64, (u32, Option<u32>)> = FxHashMap::default();
    for (i, run) in left.windows(ANCHOR_LENGTH).enumerate() {
        places
            .entry(hash(run))
            .and_modify(|place| place.0 = MANY)
            .or_insert((i as u32, None));
    }
    for (j, run) in right.windows(ANCHOR_LENGTH).enumerate() {
        places
            .entry(hash(run))
            .and_modify(|place| place.1 = Some(place.1.map_or(j as u32, |_| MANY)));
    }
    let mut pairs: Vec<_> = places
        .into_values()
        .filter_map(|(i, j)| Some((i, j?)))
        .filter(|&(i, j)| i != MANY && j != MANY)
        .collect();
    pairs.sort_unstable();
    // The longest chain that also ascends on the right.
    let (mut tails, mut previous): (Vec<usize>, Vec<Option<usize>>) = Default::default();
    for (at, pair) in pairs.iter().enumerate() {
        let length = tails.partition_point(|&tail| pairs[tail].1 < pair.1);
        previous.push(length.checked_sub(1).map(|shorter| tails[shorter]));
        tails.splice(length..tails.len().min(length + 1), [at]);
    }
    let chain = std::iter::successors(tails.last().copied(), |&at| previous[at]);
    let mut anchors: Vec<_> = chain
        .map(|at| (pairs[at].0 as usize, pairs[at].1 as usize))
        .collect();
    anchors.reverse();
    anchors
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
                (comparisons.set(comparisons.get() + 1), left[i] == right[j]).1
            });
            assert!(
                comparisons.get() < 3 * ROUND * left.len(),
                "{}",
                comparisons.get()
            );
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

        #[test]
        fn edits_turn_left_into_right_and_few_are_fewest(left in prop::collection::vec(0..4u64, 0..150), right in prop::collection::vec(0..4u64, 0..150)) {
            let (edits, mut rebuilt) = (edits(&left, &right), left.clone());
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
