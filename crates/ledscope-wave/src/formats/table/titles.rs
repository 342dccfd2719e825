//! Finds the titles of a table's columns among the rows above its data.

use super::rows::{BLANKS, Row};
use crate::error::{Halt, Result};
use crate::time::unit_fs;

/// Vivado's second row: `Radix - UNSIGNED,HEX`.
pub(super) fn is_radixes(row: &Row) -> bool {
    row.first().is_some_and(|cell| cell.starts_with("Radix"))
}

/// A second row of titles, such as `(us),,,` or `s,V,V`.
fn is_units(row: &Row) -> bool {
    let unit = row[0].trim_matches(['(', ')', '[', ']']).to_lowercase();
    unit_fs(&unit).is_some() && row[1..].windows(2).all(|pair| pair[0] == pair[1])
}

fn is_comment(row: &Row) -> bool {
    row[0].starts_with([';', '#'])
}

/// Mends `# Time [s] Channel 0`, which blanks have cut into more titles than it has.
fn join_words(words: &Row) -> Row {
    let skips_mark = words[0] == "#" && words[1].to_lowercase().starts_with('t');
    let mut titles = Row::new();
    for word in &words[usize::from(skips_mark)..] {
        let continues =
            word.starts_with(['[', '(']) || word.bytes().all(|byte| byte.is_ascii_digit());
        match titles.last_mut() {
            Some(title) if continues => *title += &format!(" {word}"),
            _ => titles.push(word.clone()),
        }
    }
    titles
}

/// The titles for data that is `width` cells wide, if the rows `above` it have any.
pub(super) fn find(above: &[Row], delimiter: u8, width: usize) -> Result<Option<Row>> {
    let mut upwards = above
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, row)| !row.is_empty() && !is_radixes(row));
    let Some((index, nearest)) = upwards.next() else {
        return Ok(None);
    };
    let misfit = |titles: &Row, advice: &str| {
        let count = titles.len();
        let cause =
            format!("this row has {count} titles, but the rows below have {width} cells{advice}");
        Err(Halt::at_line(index as u64 + 1, cause))
    };

    let mut titles = nearest.clone();
    if is_units(nearest)
        && let Some((_, names)) = upwards.next()
        && names.len() >= width
    {
        titles = names.clone();
        titles[0] += &format!(" {}", nearest[0]);
    } else if delimiter == BLANKS && nearest.len() > width {
        titles = join_words(nearest);
        if titles.len() > width && is_comment(&titles) {
            return Ok(None);
        }
        if titles.len() > width {
            return misfit(&titles, "; put quotes around a title with a blank");
        }
    }

    if titles.len() >= width {
        let is_sigrok_remark = titles.concat().contains("Channels (");
        return Ok((!is_sigrok_remark).then_some(titles));
    }
    let is_prose = titles.len() == 1 || is_comment(&titles) || titles.concat().contains(':');
    if is_prose || delimiter == BLANKS {
        return Ok(None);
    }
    misfit(&titles, "")
}
