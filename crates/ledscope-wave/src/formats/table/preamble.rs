//! Finds where a table's data starts, what separates its cells, and what the lines above it say.

use super::cells;
use super::rows::{Lines, split};
use crate::error::{Halt, Result};
use crate::limits::MAX_COLUMNS;
use crate::source::Source;
use crate::time::SamplePeriod;

const LOOK_AHEAD_LINES: usize = 2000;
const LOOK_AHEAD_BYTES: usize = 4 << 20;
/// A comma comes after the others, since it may be a decimal mark beside them.
const DELIMITERS: [u8; 5] = *b"\t;|, ";

type Row = Vec<String>;

pub(super) struct Preamble {
    pub delimiter: u8,
    pub first_data_line: u64,
    /// The lines above the data, in lower case.
    pub text: String,
    pub titles: Option<Row>,
    /// Vivado's row of radixes.
    pub radixes: Row,
    /// sigrok's list of channel names.
    pub channels: Row,
    /// The first rows of data.
    pub sample: Vec<Row>,
}

/// UTF-8, or else Windows' western code page.
fn decode(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(
        |_| encoding_rs::WINDOWS_1252.decode(bytes).0.into_owned(),
        Into::into,
    )
}

fn row(line: &[u8], delimiter: u8) -> Row {
    let mut cells = csv::ByteRecord::new();
    split(line, delimiter, &mut cells);
    cells.iter().map(decode).collect()
}

/// A row of data starts with a number, a date or a level, and has a level or a number after it.
fn is_data(row: &Row) -> bool {
    let is_value = |cell: &String| {
        cells::moment(cell.as_bytes()).is_some() || cells::level(cell.as_bytes()).is_some()
    };
    row.first().is_some_and(is_value)
        && row[1..]
            .iter()
            .any(|cell| is_value(cell) || cells::prefixed(cell.as_bytes()).is_some())
}

/// A second row of titles, such as `(us),,,` or `s,V,V`.
fn is_units(row: &Row) -> bool {
    let unit = row[0].trim_matches(['(', ')', '[', ']']).to_lowercase();
    crate::time::unit_fs(&unit).is_some() && row[1..].windows(2).all(|pair| pair[0] == pair[1])
}

/// Mends `# Time [s] Channel 0`, which blanks have cut into more titles than it has.
fn join_words(titles: &mut Row) {
    titles.drain(..usize::from(titles[0] == "#" && titles[1].to_lowercase().starts_with('t')));
    titles.dedup_by(|word, title| {
        let belongs =
            word.starts_with(['[', '(']) || word.bytes().all(|byte| byte.is_ascii_digit());
        belongs.then(|| *title += &format!(" {word}")).is_some()
    });
}

impl Preamble {
    pub fn read(source: &Source) -> Result<Self> {
        let (mut input, mut lines, mut bytes) = (Lines::new(source), Vec::new(), 0);
        while lines.len() < LOOK_AHEAD_LINES && bytes < LOOK_AHEAD_BYTES && input.advance()? {
            bytes += input.text.len();
            lines.push(input.text.clone());
            if lines.len() == 16 {
                source.hurry();
            }
        }
        if source.relax() || input.unfinished && lines.len() > 4 {
            lines.pop();
        }
        let start_with = |delimiter| {
            Some((
                lines
                    .iter()
                    .position(|line| is_data(&row(line, delimiter)))?,
                delimiter,
            ))
        };
        let start = DELIMITERS
            .into_iter()
            .filter_map(start_with)
            .min_by_key(|&(line, delimiter)| (delimiter == b' ', line));
        let above = |end: usize| {
            lines[..end]
                .iter()
                .map(|line| decode(line))
                .collect::<Vec<_>>()
                .join("\n")
        };
        refuse_decoded(&above(start.map_or(lines.len().min(3), |start| start.0)).to_lowercase())?;
        let Some((mut first, delimiter)) = start else {
            let starts_with_time = lines
                .first()
                .is_some_and(|line| line.to_ascii_lowercase().starts_with(b"time"));
            return Err(if starts_with_time {
                Halt::failed("the table has no rows of levels")
            } else {
                Halt::not_a_trace()
            });
        };
        // Prose and markup have a line of numbers here and there.
        let filled = lines[first..]
            .iter()
            .map(|line| row(line, delimiter))
            .filter(|row| !row.is_empty())
            .take(20);
        if filled
            .map(|row| if is_data(&row) { 1 } else { -1 })
            .sum::<i32>()
            < 0
            || lines[0].starts_with(b"<")
        {
            return Err(Halt::not_a_trace());
        }
        let rows: Vec<Row> = lines.iter().map(|line| row(line, delimiter)).collect();
        if rows[first].len() > MAX_COLUMNS {
            return Err(Halt::at_line(
                first as u64 + 1,
                format!("there are more columns than the limit of {MAX_COLUMNS}"),
            ));
        }
        // A first row with a spoilt time is no row of titles. It is reported when it is read.
        let is_spoilt =
            |row: &&Row| row.len() > 3 && row[1..].iter().all(|cell| cell == "0" || cell == "1");
        first -= rows[..first].iter().rev().take_while(is_spoilt).count();
        // Channels that are called 0, 1, 2 make titles that look like data.
        let counts_up = |row: &Row| {
            row.len() > 2
                && row
                    .iter()
                    .enumerate()
                    .all(|(at, cell)| *cell == at.to_string())
        };
        first += usize::from(counts_up(&rows[first]));
        let sample: Vec<Row> = rows[first..]
            .iter()
            .filter(|row| is_data(row))
            .cloned()
            .collect();
        let width = sample
            .iter()
            .map(Vec::len)
            .take(8)
            .max()
            .ok_or_else(Halt::not_a_trace)?;
        let is_radixes = |row: &&Row| row.first().is_some_and(|cell| cell.starts_with("Radix"));
        let mut heads = rows[..first]
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, row)| !row.is_empty() && !is_radixes(row));
        let mut head = heads.next().map(|(at, row)| (at, row.clone()));
        if let Some((_, units)) = head.as_ref().filter(|(_, row)| is_units(row))
            && let Some((at, titles)) = heads.next().filter(|(_, row)| row.len() >= width)
        {
            let mut titles = titles.clone();
            titles[0] += &format!(" {}", units[0]);
            head = Some((at, titles));
        } else if let Some((at, titles)) = head
            .as_mut()
            .filter(|(_, row)| delimiter == b' ' && row.len() > width)
        {
            join_words(titles);
            if titles.len() > width && !titles[0].starts_with([';', '#']) {
                let cause = format!(
                    "this row has {} titles, but the rows below have {width} cells; put quotes around a title with a blank",
                    titles.len()
                );
                return Err(Halt::at_line(*at as u64 + 1, cause));
            }
            titles.truncate(if titles.len() > width { 1 } else { width });
        }
        let titles = match head.filter(|(_, row)| {
            row.len() >= width || !row[0].starts_with([';', '#']) && row.len() > 1
        }) {
            Some((_, row)) if row.len() >= width && !row.concat().contains("Channels (") => {
                Some(row)
            }
            Some((at, row))
                if row.len() < width && delimiter != b' ' && !row.concat().contains(':') =>
            {
                return Err(Halt::at_line(
                    at as u64 + 1,
                    format!(
                        "this row has {} titles, but the rows below have {width} cells",
                        row.len()
                    ),
                ));
            }
            _ => None,
        };
        let text = above(first);
        let channels = text
            .lines()
            .find_map(|line| line.split_once("Channels (")?.1.split_once("):"))
            .map(|(_, names)| {
                names
                    .split([',', ';', '\t'])
                    .map(|name| name.trim_matches([' ', '"']).to_owned())
                    .filter(|name| !name.is_empty())
                    .collect()
            });
        Ok(Self {
            delimiter,
            first_data_line: first as u64 + 1,
            text: text.to_lowercase(),
            titles,
            radixes: rows[..first]
                .iter()
                .find(is_radixes)
                .cloned()
                .unwrap_or_default(),
            channels: channels.unwrap_or_default(),
            sample,
        })
    }

    /// From a line such as `; Samplerate: 10 MHz` or `#Sample rate: 1e+08Hz`.
    pub fn stated_period(&self) -> Option<SamplePeriod> {
        let after = |line| {
            ["samplerate", "sample rate"]
                .iter()
                .find_map(|key| str::split_once(line, key))
                .map(|split| split.1)
        };
        self.text
            .lines()
            .filter_map(after)
            .find_map(|text| rate(text.trim_matches([':', '=', ',', ';', '"', ' ', '\t'])))
    }
}

/// `500,000 kHz` gives nothing, since its comma may group digits or start the decimals.
fn rate(text: &str) -> Option<SamplePeriod> {
    let groups: Vec<&str> = text.split([',', '.']).collect();
    let is_thousand = |group: &&str| group.bytes().take_while(u8::is_ascii_digit).count() == 3;
    let is_grouped = groups[1..].iter().all(is_thousand)
        && (1..=3).contains(&groups[0].len())
        && groups[0] != "0";
    match (groups.len(), text.contains(','), text.contains('.')) {
        (2, true, _) if is_grouped => None,
        (3.., true, false) | (3.., false, true) if is_grouped => groups.concat().parse().ok(),
        _ => text.replace(',', ".").parse().ok(),
    }
}

fn refuse_decoded(head: &str) -> Result<()> {
    if [
        "analyzer name",
        "decoded protocol",
        "packet id",
        "start_time",
    ]
    .iter()
    .any(|title| head.contains(title))
    {
        return Err(Halt::failed(
            "this is a table of decoded results, without the pins' levels; export the raw channels instead (Logic 2: File > Export Raw Data; Logic 1: Options > Export data)",
        ));
    }
    Ok(())
}
