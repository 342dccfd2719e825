//! Finds the titles of a table's columns among the rows above its data.

use super::roles::Role;
use super::scopes::Unit;
use super::split::{BLANKS, Row};
use crate::error::{Halt, Result};
use crate::time::unit_fs;

/// Vivado's second row: `Radix - UNSIGNED,HEX`.
pub(super) fn is_radixes(row: &Row) -> bool {
    row.first().is_some_and(|cell| cell.starts_with("Radix"))
}

#[derive(Default)]
pub(super) struct Titles {
    pub names: Row,
    /// From a row of their own, which most tables lack.
    pub units: Row,
}

/// A second row of titles, such as `(us),,,` or `s,V,V`. Rigol's time has the unit `Sequence`.
fn is_units(row: &Row) -> bool {
    let unit = row[0].trim_matches(['(', ')', '[', ']']).to_lowercase();
    let others = &row[1..];
    let is_unit = |cell: &String| cell.is_empty() || Unit::parse(cell).is_some();
    let are_alike = others.windows(2).all(|pair| pair[0] == pair[1]);
    (unit_fs(&unit).is_some() || unit == "sequence") && (are_alike || others.iter().all(is_unit))
}

/// The last of a scope's settings, such as `Horizontal Scale,0.001`, names no columns.
fn is_setting(row: &Row) -> bool {
    ["Horizontal ", "Vertical ", "Sample Rate", "Software "]
        .iter()
        .any(|start| row[0].starts_with(start))
}

/// The titles of a table that has a row of `units`, and perhaps one of `names` above it.
fn with_units(names: Option<&Row>, units: &Row, width: usize) -> Titles {
    let mut names = names.cloned().unwrap_or(vec![String::new(); width]);
    names[0] = if units[0] == "Sequence" {
        "Sample".to_owned()
    } else if Role::of_title(&names[0]) == Role::Signal {
        format!("Time {}", units[0])
    } else {
        format!("{} {}", names[0], units[0])
    };
    let units = units.clone();
    Titles { names, units }
}

/// A blank row, or dashes under the titles.
fn is_rule(row: &Row) -> bool {
    row.iter()
        .all(|cell| cell.bytes().all(|byte| b"-=".contains(&byte)))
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
pub(super) fn find(above: &[Row], delimiter: u8, width: usize) -> Result<Option<Titles>> {
    let mut upwards = above
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, row)| !is_rule(row) && !is_radixes(row));
    let Some((index, nearest)) = upwards.next() else {
        return Ok(None);
    };
    let misfit = |titles: &Row, advice: &str| {
        let count = titles.len();
        let cause =
            format!("this row has {count} titles, but the rows below have {width} cells{advice}");
        Err(Halt::at_line(index as u64 + 1, cause))
    };

    if is_units(nearest) {
        let names = upwards.next().map(|(_, names)| names);
        let names = names.filter(|names| names.len() >= width && !is_setting(names));
        let are_volts = nearest.len() > 1 && nearest[1..].iter().all(|unit| unit == "Volt");
        if names.is_some() || are_volts {
            return Ok(Some(with_units(names, nearest, width)));
        }
    }

    let mut titles = nearest.clone();
    if delimiter == BLANKS && nearest.len() > width {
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
        let titles = Titles {
            names: titles,
            units: Row::new(),
        };
        return Ok((!is_sigrok_remark).then_some(titles));
    }
    let is_prose = titles.len() == 1 || is_comment(&titles) || titles.concat().contains(':');
    if is_prose || delimiter == BLANKS {
        return Ok(None);
    }
    misfit(&titles, "")
}
