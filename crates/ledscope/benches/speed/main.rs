//! `make bench`: whole processes side by side, as ratios. docs/performance.md gives the method and the figures.
//!
//! Arguments choose among the [`GROUPS`]; none runs all. `AGAINST=FILE` adds another ledscope binary to the groups that
//! read traces.

mod cache;
mod jobs;
mod measure;
mod peers;
mod reading;
mod shapes;
mod simulated;
mod synthetic;

use std::error::Error;
use std::path::Path;

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

struct Group {
    name: &'static str,
    run: fn() -> Result,
}

const GROUPS: [Group; 8] = [
    Group {
        name: "vcd",
        run: reading::vcd,
    },
    Group {
        name: "fst",
        run: reading::fst,
    },
    Group {
        name: "zstd",
        run: reading::zstd,
    },
    Group {
        name: "csv",
        run: reading::csv,
    },
    Group {
        name: "shapes",
        run: shapes::run,
    },
    Group {
        name: "sigrok",
        run: jobs::sigrok,
    },
    Group {
        name: "compare",
        run: jobs::compare,
    },
    Group {
        name: "sim",
        run: jobs::sim,
    },
];

fn main() -> Result {
    // Cargo adds `--bench`.
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    if let [name, trace] = &arguments[..]
        && let Some(peer) = peers::named(name)
    {
        return peer(trace);
    }
    let names = GROUPS.map(|group| group.name);
    if let Some(unknown) = arguments
        .iter()
        .find(|word| !names.contains(&word.as_str()))
    {
        return Err(format!(
            "there is no group {unknown}; choose among {}",
            names.join(", ")
        )
        .into());
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bench");
    std::fs::create_dir_all(&folder)?;
    std::env::set_current_dir(&folder)?;
    for group in GROUPS {
        if arguments.is_empty() || arguments.iter().any(|name| name == group.name) {
            (group.run)()?;
        }
    }
    Ok(())
}
