//! Finds the signal that the user named.

use ledscope_model::did_you_mean;
use ledscope_wave::{MAX_PROBES, Signal, Trace, printable};

use super::names::candidate::Line;
use super::waves::look::equal_throughout;

/// The signals that a message gives as examples.
const EXAMPLES: usize = 4;
/// If a name fits more nets, their waveforms are not compared.
const MOST_COPIES: usize = 32;

/// Takes a path, a unique suffix, `bus[3]`, `bus[5:2]`, or several apart by commas. A leading `!` inverts.
pub fn find<'a>(trace: &'a Trace, name: &str) -> Result<Vec<Line<'a>>, String> {
    let name = printable(name.trim());
    if let Some(lines) = resolve(trace, &name)? {
        return Ok(lines);
    }
    if name.contains(',') {
        let mut lines = Vec::new();
        for one in name.split(',') {
            lines.extend(find(trace, one)?);
        }
        return Ok(lines);
    }
    let Some(plain) = name.strip_prefix('!') else {
        return Err(suggest(trace, &name));
    };
    let mut lines = resolve(trace, plain.trim())?.ok_or_else(|| suggest(trace, plain))?;
    for line in &mut lines {
        line.invert = true;
    }
    Ok(lines)
}

fn resolve<'a>(trace: &'a Trace, name: &str) -> Result<Option<Vec<Line<'a>>>, String> {
    let name = name.replace(" [", "[").replace(".\\", ".");
    let name = name.strip_prefix('\\').unwrap_or(&name);
    if let Some(signal) = unique(trace, name)? {
        if !signal.is_logic() || signal.width() == 0 {
            return Err(format!("{} holds no logic levels", signal.path()));
        }
        return Ok(Some(Line::all(signal).collect()));
    }
    let Some((base, indices)) = split_select(name) else {
        return loose_bits(trace, name, 0..64);
    };
    let Some(signal) = unique(trace, base)?.filter(|signal| signal.is_logic()) else {
        let count = indices.len();
        let lines = loose_bits(trace, base, indices.into_iter())?;
        return Ok(lines.filter(|lines| lines.len() == count));
    };
    let mut lines = Vec::new();
    for index in indices {
        let Some(offset) = signal.offset_of(index) else {
            let [left, right] =
                [signal.width().saturating_sub(1), 0].map(|offset| signal.index_of(offset));
            return Err(format!("{} has the bits [{left}:{right}]", signal.path()));
        };
        lines.push(Line::new(signal, offset));
    }
    Ok(Some(lines))
}

/// Some simulators declare each bit of a vector by itself.
fn loose_bits<'a>(
    trace: &'a Trace,
    base: &str,
    indices: impl Iterator<Item = i64>,
) -> Result<Option<Vec<Line<'a>>>, String> {
    let mut lines = Vec::new();
    for index in indices {
        match unique(trace, &format!("{base}[{index}]"))? {
            Some(signal) if signal.width() == 1 => lines.push(Line::new(signal, 0)),
            _ => {}
        }
    }
    Ok((!lines.is_empty()).then_some(lines))
}

/// `bus[5:2]` is `bus` and 2, 3, 4, 5.
fn split_select(name: &str) -> Option<(&str, Vec<i64>)> {
    let (base, select) = name.strip_suffix(']')?.rsplit_once('[')?;
    let (left, right) = select.split_once(':').unwrap_or((select, select));
    let left = i64::from(left.trim().parse::<i32>().ok()?);
    let right = i64::from(right.trim().parse::<i32>().ok()?);
    let last = (left - right).abs().min(MAX_PROBES as i64 + 2);
    let indices = (0..=last).map(|step| right + step * (left - right).signum());
    Some((base, indices.collect()))
}

/// How well a name fits a path. Less is better, and the first field weighs most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    start: Start,
    has_other_case: bool,
    is_partial_path: bool,
}

/// Where in a path the name starts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Start {
    AtName,
    AtWord,
    InsideWord,
}

fn fit(signal: &Signal, name: &str) -> Option<Fit> {
    // Most signals fail here, before their path is built.
    let mut ends = signal.name().bytes().rev().zip(name.bytes().rev());
    if name.is_empty() || !ends.all(|(own, wanted)| own.eq_ignore_ascii_case(&wanted)) {
        return None;
    }
    let path = signal.path();
    let lower_path = path.to_lowercase();
    let before = lower_path.strip_suffix(&name.to_lowercase())?;
    let start = match before.chars().next_back() {
        None | Some('.' | '/' | '|' | ':') => Start::AtName,
        Some(c) if !c.is_alphanumeric() => Start::AtWord,
        Some(_) => Start::InsideWord,
    };
    Some(Fit {
        start,
        has_other_case: !path.ends_with(name),
        is_partial_path: !before.is_empty(),
    })
}

/// The signal that `name` fits best. Several count as the outermost of them if they have one waveform.
fn unique<'a>(trace: &'a Trace, name: &str) -> Result<Option<&'a Signal>, String> {
    let signals = trace.info().signals.iter();
    let fits: Vec<_> = signals
        .filter_map(|signal| Some((fit(signal, name)?, signal)))
        .collect();
    let Some(best) = fits.iter().map(|(fit, _)| *fit).min() else {
        return Ok(None);
    };
    let best = fits.iter().filter(|(fit, _)| *fit == best);
    let mut nets: Vec<&Signal> = best.map(|(_, signal)| *signal).collect();
    nets.sort_by_key(|signal| (signal.net(), signal.scope().len()));
    nets.dedup_by_key(|signal| signal.net());
    nets.sort_by_key(|signal| signal.scope().len());

    if nets.len() == 1 || are_copies(trace, &nets) {
        return Ok(Some(nets[0]));
    }
    Err(format!(
        "this fits {} signals that differ, such as {}; give more of the path",
        nets.len(),
        paths(&nets)
    ))
}

/// If the file is damaged, they are taken for copies, and the real pass reports the damage.
fn are_copies(trace: &Trace, signals: &[&Signal]) -> bool {
    let first = signals[0];
    let is_alike = |signal: &&Signal| signal.is_logic() && signal.width() == first.width();
    if signals.len() > MOST_COPIES || !signals.iter().all(is_alike) {
        return false;
    }
    let mut pairs = Vec::new();
    for other in &signals[1..] {
        pairs.extend(
            Line::all(first)
                .zip(Line::all(other))
                .map(<[Line<'_>; 2]>::from),
        );
    }
    equal_throughout(trace, &pairs).unwrap_or(true)
}

fn paths(signals: &[&Signal]) -> String {
    let examples = signals.iter().take(EXAMPLES);
    examples
        .map(|signal| signal.path())
        .collect::<Vec<_>>()
        .join(", ")
}

/// Offers the signals with the nearest names, the outermost first.
fn suggest(trace: &Trace, name: &str) -> String {
    let mut signals: Vec<&Signal> = trace
        .info()
        .signals
        .iter()
        .filter(|signal| signal.is_logic())
        .collect();
    signals.sort_by_key(|signal| signal.scope().len());
    let wanted = name.rsplit('.').next().unwrap_or(name).to_lowercase();
    let names: Vec<String> = signals
        .iter()
        .map(|signal| signal.name().to_lowercase())
        .collect();
    let nearest = did_you_mean(
        &wanted,
        names.iter().map(String::as_str),
        wanted.len().div_ceil(2),
    );
    let mut alike = Vec::new();
    for (&signal, name) in signals.iter().zip(&names) {
        if Some(name.as_str()) == nearest || name.contains(&wanted) {
            alike.push(signal);
        }
    }
    alike.dedup_by_key(|signal| signal.net());
    if alike.is_empty() {
        let examples = paths(&signals);
        format!("no such signal; `ledscope signals` lists them, such as {examples}")
    } else {
        format!("no such signal; did you mean {}?", paths(&alike))
    }
}
