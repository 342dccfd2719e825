//! The tables that put a part into a family, and what each family rules out.

use std::ops::Range;

use super::error::{PartError, wrong};
use super::overlay::{Table, overlay};
use crate::part::{Family, Latch, Part};

pub(super) struct Tables {
    pub commands: Option<Table>,
    pub grey_scale: Option<Table>,
    pub frame_memory: Option<Table>,
}

/// `name` is the place for a mistake in a table that the file only inherits.
pub(super) fn set_family(
    part: &mut Part,
    tables: Tables,
    name: Range<usize>,
) -> Result<(), PartError> {
    let place = |table: &Option<Table>| table.as_ref().map_or(name.clone(), Table::span);
    let commands_place = place(&tables.commands);
    let grey_scale_place = place(&tables.grey_scale);
    let frame_memory_place = place(&tables.frame_memory);

    if let Some(table) = tables.commands {
        part.commands = Some(overlay(part.commands.take(), table)?);
    }
    if let Some(table) = tables.grey_scale {
        part.grey_scale = Some(overlay(part.grey_scale.take(), table)?);
    }
    if let Some(table) = tables.frame_memory {
        part.frame_memory = Some(overlay(part.frame_memory.take(), table)?);
    }

    part.family = match (&part.commands, &part.grey_scale, &part.frame_memory) {
        (None, None, None) => Family::ShiftAndLatch,
        (Some(commands), None, None) => {
            commands
                .validate(false)
                .or_else(|cause| wrong(commands_place, cause))?;
            Family::Commands
        }
        (None, Some(grey_scale), None) => {
            grey_scale
                .validate()
                .or_else(|cause| wrong(grey_scale_place, cause))?;
            Family::GreyScale
        }
        (Some(commands), None, Some(memory)) => {
            commands
                .validate(true)
                .or_else(|cause| wrong(commands_place, cause))?;
            memory
                .validate(commands)
                .or_else(|cause| wrong(frame_memory_place, cause))?;
            Family::FrameMemory
        }
        (None, None, Some(_)) => {
            return wrong(
                frame_memory_place,
                "`[frame_memory]` needs a `[commands]` table",
            );
        }
        (_, Some(_), _) => {
            return wrong(
                grey_scale_place,
                "`[grey_scale]` goes with neither `[commands]` nor `[frame_memory]`",
            );
        }
    };
    match stray_key(part) {
        Some(cause) => wrong(name, cause),
        None => Ok(()),
    }
}

/// A key that the part's family would pass over in silence.
fn stray_key(part: &Part) -> Option<&'static str> {
    if part.family == Family::ShiftAndLatch {
        return None;
    }
    if part.detection.is_some() {
        return Some(
            "a part with commands or grey scale has no keys; leave out or `omit` `detection`",
        );
    }
    if part.power_saving {
        return Some("a part with commands or grey scale cannot have `power_saving`");
    }
    if part.commands.is_some() && part.latch != Latch::default() {
        return Some("a command runs as LE falls, so a part with `[commands]` takes no `latch`");
    }
    if part.has_levels() && part.second_latch {
        return Some("`second_latch` is for outputs that are only on or off");
    }
    None
}
