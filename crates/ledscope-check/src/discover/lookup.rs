//! Finds the signal that the user named.

use ledscope_wave::{Signal, printable};

use crate::base::layout::Role;
use crate::setup::wiring::Pin;

/// Takes a path, a unique suffix, `bus[3]`, `bus[5:2]`, or several apart by commas. A leading `!` inverts.
pub(super) fn find(signals: &[Signal], role: Role, name: &str) -> Result<Vec<Pin>, String> {
    let name = printable(name.trim());
    if let Some(pins) = resolve(signals, role, &name)? {
        return Ok(pins);
    }
    if name.contains(',') {
        return Ok(name
            .split(',')
            .map(|name| find(signals, role, name))
            .collect::<Result<Vec<_>, _>>()?
            .concat());
    }
    let Some(plain) = name.strip_prefix('!') else {
        return Err(suggest(signals, &name));
    };
    let mut pins = resolve(signals, role, plain.trim())?.ok_or_else(|| suggest(signals, plain))?;
    for pin in &mut pins {
        pin.probe.invert = true;
        pin.signal.insert(0, '!');
    }
    Ok(pins)
}

fn resolve(signals: &[Signal], role: Role, name: &str) -> Result<Option<Vec<Pin>>, String> {
    let name = name.replace(" [", "[").replace(".\\", ".");
    let name = name.strip_prefix('\\').unwrap_or(&name);
    if let Some(signal) = unique(signals, name)? {
        return match signal.is_logic() {
            true => Ok(Some(Pin::all_bits(role, signal))),
            false => Err(format!("{} holds no logic levels", signal.path())),
        };
    }
    let Some((base, indices)) = split_select(name) else {
        // Some simulators declare each bit of a vector by itself.
        let bit = |index| {
            unique(signals, &format!("{name}[{index}]"))
                .map(|signal| signal.filter(|signal| signal.width() == 1))
        };
        let bits: Vec<_> = (0..64)
            .filter_map(|index| bit(index).transpose())
            .collect::<Result<_, _>>()?;
        return Ok((!bits.is_empty()).then(|| {
            bits.into_iter()
                .map(|signal| Pin::new(role, signal, 0))
                .collect()
        }));
    };
    let Some(signal) = unique(signals, base)?.filter(|signal| signal.is_logic()) else {
        return Ok(None);
    };
    let pin = |index| match signal.offset_of(index) {
        Some(offset) => Ok(Pin::new(role, signal, offset)),
        None => Err(format!(
            "{} has the bits [{}:{}]",
            signal.path(),
            signal.index_of(signal.width() - 1),
            signal.index_of(0)
        )),
    };
    indices
        .into_iter()
        .map(pin)
        .collect::<Result<_, _>>()
        .map(Some)
}

/// `bus[5:2]` is `bus` and 2, 3, 4, 5.
fn split_select(name: &str) -> Option<(&str, Vec<i64>)> {
    let (base, select) = name.strip_suffix(']')?.rsplit_once('[')?;
    let (left, right) = select.split_once(':').unwrap_or((select, select));
    let (left, right) = (
        i64::from(left.trim().parse::<i32>().ok()?),
        i64::from(right.trim().parse::<i32>().ok()?),
    );
    Some((
        base,
        (0..=left.abs_diff(right).min(64) as i64)
            .map(|step| right + step * (left - right).signum())
            .collect(),
    ))
}

/// The signal that `name` fits best, if that is one net.
fn unique<'a>(signals: &'a [Signal], name: &str) -> Result<Option<&'a Signal>, String> {
    let lower = name.to_lowercase();
    let fit = |signal: &Signal| {
        let (own, wanted) = (signal.name().bytes().rev(), name.bytes().rev());
        if name.is_empty() || !own.zip(wanted).all(|(a, b)| a.eq_ignore_ascii_case(&b)) {
            return None;
        }
        let path = signal.path();
        let before = path
            .to_lowercase()
            .strip_suffix(&lower)?
            .chars()
            .next_back();
        let border = match before {
            None => 0,
            Some('.' | '/' | '|' | ':') => 1,
            Some(c) if !c.is_alphanumeric() => 2,
            Some(_) => 3,
        };
        Some((border.max(1), !path.ends_with(name), border))
    };
    let fits: Vec<_> = signals
        .iter()
        .filter_map(|signal| Some((fit(signal)?, signal)))
        .collect();
    let Some(best) = fits.iter().map(|fit| fit.0).min() else {
        return Ok(None);
    };
    let mut nets: Vec<&Signal> = fits
        .iter()
        .filter(|fit| fit.0 == best)
        .map(|fit| fit.1)
        .collect();
    nets.sort_by_key(|signal| (signal.net(), signal.scope().len()));
    nets.dedup_by_key(|signal| signal.net());
    match nets[..] {
        [signal] => Ok(Some(signal)),
        _ => Err(format!(
            "this fits {} signals, such as {}; give more of the path",
            nets.len(),
            paths(nets.iter().copied())
        )),
    }
}

fn paths<'a>(signals: impl Iterator<Item = &'a Signal>) -> String {
    signals
        .take(4)
        .map(Signal::path)
        .collect::<Vec<_>>()
        .join(", ")
}

fn suggest(signals: &[Signal], name: &str) -> String {
    let last = name.rsplit('.').next().unwrap_or(name).to_lowercase();
    let likeness = |signal: &Signal| {
        let own = signal.name().to_lowercase();
        strsim::jaro_winkler(&own, &last).max(if own.contains(&last) { 0.8 } else { 0.0 })
    };
    let mut near: Vec<_> = signals
        .iter()
        .filter(|signal| signal.is_logic())
        .map(|signal| (likeness(signal), signal))
        .collect();
    near.sort_by(|a, b| {
        b.0.total_cmp(&a.0)
            .then(a.1.scope().len().cmp(&b.1.scope().len()))
    });
    let mut shown = std::collections::BTreeSet::new();
    match near
        .iter()
        .take_while(|pair| pair.0 >= 0.55)
        .map(|pair| pair.1)
        .filter(|signal| shown.insert(signal.net()))
        .take(3)
        .collect::<Vec<_>>()
    {
        alike if alike.is_empty() => {
            format!(
                "no such signal; `ledscope signals` lists them, such as {}",
                paths(near.iter().map(|pair| pair.1))
            )
        }
        alike => format!("no such signal; did you mean {}?", paths(alike.into_iter())),
    }
}
