//! The lines at the top of a script, which say what chips it drives.

use ledscope_check::{Bus, ChainLength, Options};
use ledscope_model::{MAX_BITS, Part, Readout};

use super::words::{Mistake, either, number};
use crate::fault::LedFault;

const FORMAT: &str = "1";
pub(super) const SETTINGS: [&str; 9] = [
    "format",
    "part",
    "vdd",
    "chain",
    "bits",
    "readout",
    "fault",
    "set-up",
    "scan-lines",
];

/// A value that can only be judged once all settings are known, with its place in the script.
struct Placed<'a, T> {
    place: &'a str,
    value: T,
}

pub(super) struct ScriptSettings<'a> {
    pub options: Options,
    /// `None` leaves it to the actions: a script that writes a register does its own set-up.
    pub sets_up: Option<bool>,
    scan_lines: Option<Placed<'a, usize>>,
    vdd: Option<Placed<'a, f64>>,
    readout: Option<Readout>,
    faults: Vec<Placed<'a, LedFault>>,
}

impl<'a> ScriptSettings<'a> {
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            sets_up: None,
            scan_lines: None,
            vdd: None,
            readout: None,
            faults: Vec::new(),
        }
    }

    /// `name` is one of [`SETTINGS`].
    pub fn set(&mut self, name: &str, place: &'a str) -> Result<(), Mistake<'a>> {
        let wrong = |message: String| Mistake::at(place, message);
        match name {
            "format" if place == FORMAT => {}
            "format" => {
                return Err(wrong(format!(
                    "this release reads scripts of format {FORMAT}"
                )));
            }
            "part" => self.options.part = Part::built_in(place).map_err(wrong)?,
            "vdd" => {
                let value = volts(place).map_err(wrong)?;
                self.vdd = Some(Placed { place, value });
            }
            "chain" => self.options.chain = Some(ChainLength::Chips(number(place, MAX_BITS)?)),
            "bits" => self.options.chain = Some(ChainLength::Bits(number(place, MAX_BITS)?)),
            "readout" => self.readout = Some(place.parse().map_err(wrong)?),
            "fault" => {
                let value = fault(place).map_err(wrong)?;
                self.faults.push(Placed { place, value });
            }
            "set-up" => self.sets_up = Some(either(place, ("on", true), ("off", false))?),
            "scan-lines" => {
                let value = number(place, MAX_BITS)?;
                self.scan_lines = Some(Placed { place, value });
            }
            _ => unreachable!("`{name}` is listed as a setting"),
        }
        Ok(())
    }

    /// The scan lines that the set-up writes. `sets_up` tells whether there is one.
    pub fn scan_lines(&self, sets_up: bool) -> Result<usize, Mistake<'a>> {
        let Some(Placed { place, value }) = self.scan_lines else {
            return Ok(1);
        };
        let part = &self.options.part;
        let message = match part.frame_memory().map(|table| table.max_scan_lines()) {
            None => format!("the {} has no frame memory", part.name),
            Some(most) if value > most => {
                format!("the {} has at most {most} scan lines", part.name)
            }
            Some(_) if !sets_up => {
                "this goes into the set-up, which `register` or `set-up off` turns off".into()
            }
            Some(_) => return Ok(value),
        };
        Err(Mistake::at(place, message))
    }

    /// The bus and its faults. `text` is the whole script.
    pub fn finish(
        mut self,
        name: &str,
        text: &'a str,
    ) -> Result<(Bus, Vec<LedFault>), Mistake<'a>> {
        let vdd_place = self.vdd.as_ref().map_or(text, |vdd| vdd.place);
        let vdd = self.vdd.map(|vdd| vdd.value);
        let part = self.options.part.configured(vdd, self.readout);
        self.options.part = part.map_err(|message| Mistake::at(vdd_place, message))?;
        let bus = Bus::live_with_all_pins(name, &self.options)
            .map_err(|_| Mistake::at(&text[..0], format!("a chain may have {MAX_BITS} bits")))?;

        let mut faults = Vec::new();
        for fault in self.faults {
            if fault.value.bit_in(&bus).is_none() {
                return Err(Mistake::at(
                    fault.place,
                    "the chain has no such LED; chips and channels count from 0",
                ));
            }
            faults.push(fault.value);
        }
        Ok((bus, faults))
    }
}

fn volts(text: &str) -> Result<f64, String> {
    let number = text.trim_end_matches(['v', 'V', ' ']).parse();
    number.map_err(|_| "expected volts, such as 3.3".into())
}

/// A blank may stand for the `=`, as in `0:3 open`.
fn fault(text: &str) -> Result<LedFault, String> {
    text.parse().or_else(|error| {
        let with_sign = text.replacen(' ', "=", 1);
        with_sign.parse::<LedFault>().map_err(|_| error)
    })
}
