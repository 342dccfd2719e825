//! What a part's sheet says about its commands, grey scale and frame memory.

use ledscope_model::{Commands, FrameMemory, GreyScale, Part};

pub(crate) fn family_facts(part: &Part) -> Vec<String> {
    let mut facts = Vec::new();
    if part.second_latch {
        facts.push("the LEDs show a second latch, which copies the first as OE falls".into());
    }
    if part.sdo_on_falling_clock {
        facts.push("SDO changes after a falling CLK".into());
    }
    if let Some(table) = part.grey_scale() {
        facts.extend(grey_scale_facts(table));
    }
    if let Some(table) = part.frame_memory() {
        facts.extend(frame_memory_facts(table));
    }
    if let Some(table) = part.commands() {
        facts.extend(command_facts(table));
    }
    facts
}

fn with_source(fact: String, source: &str) -> String {
    if source.is_empty() {
        fact
    } else {
        format!("{fact} ({source})")
    }
}

fn grey_scale_facts(table: &GreyScale) -> Vec<String> {
    let levels = format!(
        "a level of {} bits for each output; LE is XLAT and OE is BLANK",
        table.level_bits
    );
    let mut facts = vec![with_source(levels, &table.source)];
    if let Some(clocks) = table.cycle_clocks {
        facts.push(format!(
            "a PWM cycle is {clocks} pulses of GSCLK, from BLANK falling"
        ));
    }
    if let Some(bits) = table.dot_correction_bits {
        facts.push(format!(
            "while VPRG is high, it takes {bits} bits of dot correction for each output"
        ));
    }
    if table.extra_clock {
        facts.push("the first levels after a dot correction need one more clock".into());
    }
    facts
}

fn frame_memory_facts(table: &FrameMemory) -> Vec<String> {
    let (register, bits) = table.scan_lines_field();
    let memory = format!(
        "frame memory for {} scan lines of {}-bit levels; OE is the grey-scale clock",
        table.max_scan_lines(),
        table.level_bits
    );
    let mut facts = vec![
        with_source(memory, &table.source),
        format!(
            "bits {} to {} of register {register} are the scan lines, less one",
            bits.end - 1,
            bits.start
        ),
    ];
    if let Some(clocks) = table.row_clocks {
        let doubled = table
            .doubled_row_clocks()
            .map(|clocks| format!(", or {clocks} if both edges count"));
        facts.push(format!(
            "a row takes {clocks} grey-scale clocks{}",
            doubled.unwrap_or_default()
        ));
    }
    if let Some(clocks) = table.clocks_before_swap {
        facts.push(format!(
            "a swap needs {clocks} grey-scale clocks after the last data latch"
        ));
    }
    if let Some(ratio) = table.max_period_ratio {
        facts.push(format!(
            "the grey-scale clock needs at least 1/{ratio} of CLK's rate"
        ));
    }
    facts
}

fn command_facts(table: &Commands) -> Vec<String> {
    let mut facts = vec![with_source(
        "commands, by the clocks while LE is high".into(),
        &table.source,
    )];
    let mut commands: Vec<_> = table.all().collect();
    commands.sort_by_key(|&(length, _)| length);
    for (length, command) in commands {
        let is_required = table
            .registers
            .iter()
            .any(|it| it.write == length && it.required);
        let remark = if table.tolerated_latch.contains(&length) {
            ", as working drivers do; the datasheet has no such command"
        } else if is_required {
            "; the chip is dark until then"
        } else {
            ""
        };
        facts.push(format!("{length:>4}  {command}{remark}"));
    }
    let fate = if table.ignores_others {
        "ignored"
    } else {
        "reserved"
    };
    facts.push(format!("      other lengths are {fate}"));
    facts
}
