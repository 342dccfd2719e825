//! Joins the design and the monitor, and states what must be shown for each rule.

use ledscope_check::{Error, Outcome, Role, Rule};

use crate::circuit::graph::{Circuit, Wire};
use crate::circuit::simulation::Simulation;
use crate::circuit::unknowns::Unknowns;
use crate::design::harness::Harness;
use crate::design::pins::Pins;
use crate::monitor::{properties, text};
use crate::netlist::cone::Cone;
use crate::netlist::gates::{Net, Netlist};
use crate::netlist::import::{Edges, Instance};
use crate::netlist::yosys;
use crate::solve::random::RandomRuns;

/// What shows that a rule is kept.
#[derive(Debug, Clone, Copy)]
pub enum Obligation {
    /// No run makes this wire high.
    Never(Wire),
    /// Some run does.
    Sometimes(Wire),
    /// Some run makes `goal` high, or else a run that makes `premise` high breaks the rule.
    SometimesIf { goal: Wire, premise: Wire },
}

impl Obligation {
    pub fn wire(self) -> Wire {
        match self {
            Self::Never(wire) | Self::Sometimes(wire) | Self::SometimesIf { goal: wire, .. } => {
                wire
            }
        }
    }
}

pub struct Obligations {
    pub by_rule: Vec<(Rule, Obligation)>,
    /// A pin that is made from the clock has a runt pulse, which falls between the steps.
    pub glitch: Wire,
    pub unknowns: Unknowns,
    /// The pins have no level until the reset has given them one, and are watched from its end.
    pub waits_for_reset: bool,
}

impl Obligations {
    pub fn state(
        harness: &mut Harness<'_>,
        pins: &Pins<'_>,
        survey: &Outcome,
    ) -> Result<Self, Error> {
        let source = text::write(survey, harness.steps, pins.has_sdo(), &[]);
        let monitor = yosys::read_generated("the monitor", &source, text::MODULE)?;
        let levels: Vec<Wire> = pins.bits.iter().map(|bit| bit.wire(harness)).collect();
        let unknowns = Unknowns::track(&mut harness.circuit, &levels);
        let waits_for_reset =
            harness.in_reset != Wire::LOW && starts_unknown(harness, pins, &unknowns);
        let watch = if waits_for_reset {
            !harness.in_reset
        } else {
            Wire::HIGH
        };

        let instance = connect(harness, pins, &monitor, watch)?;
        let output = |name: &str| {
            let port = monitor
                .port(name)
                .expect("the monitor's text declares this output");
            instance.wire(port.nets[0])
        };
        if pins.has_sdo() {
            harness.assumed = harness.circuit.and(harness.assumed, output("sdo_fits_o"));
        }

        let mut by_rule = Vec::new();
        for &rule in properties::WATCHED {
            let fires = harness.goal(output(&properties::output(rule)));
            by_rule.push((rule, Obligation::Never(fires)));
        }
        let unknown_level = unknown_level(harness, pins, &unknowns);
        by_rule.push((
            Rule::UnknownLevel,
            Obligation::Never(harness.goal(unknown_level)),
        ));
        by_rule.push((
            Rule::NoActivity,
            Obligation::Sometimes(harness.goal(output("frame_o"))),
        ));
        let lights = Obligation::SometimesIf {
            goal: harness.goal(output("lights_one_o")),
            premise: harness.goal(output("holds_one_o")),
        };
        by_rule.push((Rule::NeverLit, lights));
        let glitch = glitch(harness, pins, watch);
        Ok(Self {
            by_rule,
            glitch: harness.goal(glitch),
            unknowns,
            waits_for_reset,
        })
    }

    pub fn of(&self, rule: Rule) -> Option<Obligation> {
        let entry = self.by_rule.iter().find(|(own, _)| *own == rule);
        entry.map(|&(_, obligation)| obligation)
    }
}

fn connect<'a>(
    harness: &mut Harness<'_>,
    pins: &Pins<'_>,
    monitor: &'a Netlist,
    watch: Wire,
) -> Result<Instance<'a>, Error> {
    let mut instance = Instance::new(monitor, Edges::EVERY_STEP, true);
    instance.bind("watch_i", &[watch]);
    let ports = [
        (Role::Clk, "clk_i"),
        (Role::Sdi, "sdi_i"),
        (Role::Le, "le_i"),
        (Role::Oe, "oe_ni"),
        (Role::Sdo, "sdo_i"),
        (Role::Row, "row_i"),
    ];
    for (role, port) in ports {
        instance.bind(port, &pins.wires(role, harness));
    }
    let outputs = monitor.ports.iter().filter(|port| !port.is_input);
    let nets: Vec<Net> = outputs.flat_map(|port| port.nets.clone()).collect();
    let step = monitor
        .port("step_i")
        .expect("the monitor's text declares its clock");
    let cone = Cone::of(monitor, step.nets[0], &nets).map_err(Error::new)?;
    instance.import(&mut harness.circuit, &cone);
    Ok(instance)
}

fn control_wires(harness: &Harness<'_>, pins: &Pins<'_>) -> Vec<Wire> {
    let roles = [Role::Clk, Role::Le, Role::Oe].into_iter();
    roles.flat_map(|role| pins.wires(role, harness)).collect()
}

/// Whether a simulator would show CLK, LE or OE as `x` before the first clock edge.
fn starts_unknown(harness: &Harness<'_>, pins: &Pins<'_>, unknowns: &Unknowns) -> bool {
    let controls = control_wires(harness, pins).into_iter();
    let flags: Vec<Wire> = controls.map(|wire| unknowns.of(wire)).collect();
    let mut simulation = Simulation::new(&harness.circuit, &flags);
    let mut runs = RandomRuns::new(&mut simulation, Wire::HIGH, 0);
    let first_step = runs.step();
    flags.iter().any(|&flag| first_step.value(flag) != 0)
}

/// A control pin turns unknown, or a rising clock sees an unknown SDI that has been known before.
fn unknown_level(harness: &mut Harness<'_>, pins: &Pins<'_>, unknowns: &Unknowns) -> Wire {
    let controls = control_wires(harness, pins);
    let data = pins.wires(Role::Sdi, harness);
    let clock = pins.wires(Role::Clk, harness)[0];
    let circuit = &mut harness.circuit;
    let is_lost = |circuit: &mut Circuit, wire| {
        let has_been_known = circuit.ever(!unknowns.of(wire));
        circuit.and(has_been_known, unknowns.of(wire))
    };

    let mut faults: Vec<Wire> = controls
        .iter()
        .map(|&wire| is_lost(circuit, wire))
        .collect();
    let lost_data: Vec<Wire> = data.iter().map(|&wire| is_lost(circuit, wire)).collect();
    let data_is_lost = circuit.any(&lost_data);
    let ready = circuit.all(&[data_is_lost, !clock, !unknowns.of(clock)]);
    if ready != Wire::LOW {
        let was_ready = circuit.previous(ready);
        faults.push(circuit.and(was_ready, clock));
    }
    circuit.any(&faults)
}

/// A control pin follows the clock's edge at once, and then goes back when the registers change.
fn glitch(harness: &mut Harness<'_>, pins: &Pins<'_>, watch: Wire) -> Wire {
    if !harness.steps.are_half_cycles {
        return Wire::LOW;
    }
    let controls = pins
        .bits
        .iter()
        .filter(|bit| matches!(bit.role, Role::Clk | Role::Le | Role::Oe));
    let nets: Vec<Net> = controls.map(|bit| bit.net).collect();
    let (circuit, design) = (&mut harness.circuit, &harness.instance);
    let early = design.just_after_edge(circuit, &harness.cone, harness.design.clock, &nets);
    let mut glitches = Vec::new();
    for (level, early) in design.wires(&nets).into_iter().zip(early) {
        let differs = circuit.xor(level, early);
        let follows = circuit.and(watch, differs);
        if follows != Wire::LOW {
            let followed = circuit.previous(follows);
            let before = circuit.previous(level);
            let has_changed = circuit.xor(before, level);
            glitches.push(circuit.and(followed, !has_changed));
        }
    }
    circuit.any(&glitches)
}
