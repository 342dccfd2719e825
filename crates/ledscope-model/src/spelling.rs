//! The "did you mean" of every error message that names a list of known words.

/// The known name that takes the fewest edits to reach from `word`, if it takes at most `max_edits`.
///
/// An edit adds, drops or changes a letter, or swaps two neighbours. Of equally near names the first
/// wins. Letter case counts, so fold it before the call.
#[doc(hidden)]
pub fn did_you_mean<'a>(
    word: &str,
    known: impl IntoIterator<Item = &'a str>,
    max_edits: usize,
) -> Option<&'a str> {
    known
        .into_iter()
        .map(|name| (strsim::damerau_levenshtein(name, word), name))
        .filter(|&(edits, _)| edits <= max_edits)
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use super::did_you_mean;

    #[test]
    fn the_nearest_name_within_the_limit_wins() {
        let known = ["chain", "clock", "chair"];
        assert_eq!(did_you_mean("chian", known, 2), Some("chain"));
        assert_eq!(did_you_mean("chai", known, 2), Some("chain"));
        assert_eq!(did_you_mean("clocks", known, 1), Some("clock"));
        assert_eq!(did_you_mean("clocked", known, 1), None);
    }
}
