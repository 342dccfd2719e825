//! Finds a bus's pins: the user's word first, then names propose and waveforms decide.

use ledscope_wave::{MAX_PROBES, Trace};

use super::given::Given;
use super::names::header;
use super::search::choice::Choice;
use super::search::evidence::Evidence;
use super::search::proposals::Proposals;
use super::search::{leftovers, outward, refusal, rivals};
use super::waves::look::Waves;
use crate::base::error::Error;
use crate::base::layout::Role;
use crate::setup::options::Options;
use crate::setup::wiring::MAX_ROW_LINES;
use crate::setup::wiring::Wiring;

impl Wiring {
    /// Returns the pins, and notes on the choice.
    pub fn find(trace: &Trace, options: &Options) -> Result<(Self, Vec<String>), Error> {
        let failed = |cause: String| Error::new(format!("{}: {cause}", trace.name()));
        let info = trace.info();
        let given = Given::find(trace, &options.pins).map_err(failed)?;
        let scopes = header::read(&info.signals, info.sampling.is_some());
        let evidence = Evidence {
            trace,
            scopes: &scopes,
            given: &given,
            waves: Waves::new(trace),
        };

        let proposals = Proposals::find(&evidence);
        let mut choices = rivals::best(&proposals.choices)?;
        let [choice] = &mut choices[..] else {
            let cause = match choices.len() {
                0 => refusal::not_found(&evidence, proposals.without_lanes.as_ref()),
                _ => refusal::rivals(&choices),
            };
            return Err(evidence.waves.damage().unwrap_or_else(|| failed(cause)));
        };
        let mut notes = leftovers::notes(choice, &proposals.choices);
        outward::follow(choice);

        let mut wiring = Self::of_choice(choice);
        wiring.check_limits().map_err(failed)?;
        wiring.set_pull_resistors(options.part.pull_resistors);
        if options.blanking.is_some() && choice.get(Role::Row).is_none() {
            notes.push("--blanking needs a panel's address lines; name them with --row".into());
        }
        Ok((wiring, notes))
    }

    fn of_choice(choice: &Choice<'_>) -> Self {
        let pins = choice
            .roles()
            .flat_map(|(role, candidate)| candidate.pins(role));
        Self {
            pins: pins.collect(),
        }
    }

    fn check_limits(&self) -> Result<(), String> {
        let [lanes, outputs, rows] =
            [Role::Sdi, Role::Sdo, Role::Row].map(|role| self.of(role).count());
        if outputs != 0 && outputs != lanes {
            return Err(format!(
                "SDI has {lanes} pins and SDO has {outputs}; give one --sdo for each lane, or none"
            ));
        }
        if self.layout().width() > MAX_PROBES || rows > MAX_ROW_LINES {
            return Err(format!(
                "the limit is {MAX_PROBES} pins with OE, of which {MAX_ROW_LINES} may be row lines"
            ));
        }
        Ok(())
    }
}
