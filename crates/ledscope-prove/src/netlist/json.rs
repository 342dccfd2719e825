//! The parts of Yosys's `write_json` format that are read.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Map, Value};

#[derive(Deserialize)]
pub struct File {
    pub modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
pub struct Module {
    pub attributes: BTreeMap<String, Value>,
    /// Each is a [`Signal`]. This map keeps the order of the declarations.
    pub ports: Map<String, Value>,
    pub cells: BTreeMap<String, Cell>,
    pub netnames: BTreeMap<String, Signal>,
}

#[derive(Deserialize)]
pub struct Signal {
    #[serde(default)]
    pub direction: String,
    /// Least significant first.
    pub bits: Vec<Bit>,
    /// The lowest index.
    #[serde(default)]
    pub offset: i64,
    /// 1 for a range such as `[0:7]`.
    #[serde(default)]
    pub upto: u8,
    /// 1 for a name that Yosys made up.
    #[serde(default)]
    pub hide_name: u8,
    #[serde(default)]
    pub attributes: BTreeMap<String, Value>,
}

#[derive(Deserialize)]
pub struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    pub parameters: BTreeMap<String, Value>,
    pub attributes: BTreeMap<String, Value>,
    #[serde(default)]
    pub port_directions: BTreeMap<String, String>,
    pub connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Deserialize, Clone, Copy)]
#[serde(untagged)]
pub enum Bit {
    Net(usize),
    /// `0`, `1`, `x` or `z`.
    Constant(char),
}

/// An attribute or a parameter. Numbers are strings of binary digits, the top one first.
pub fn text<'a>(values: &'a BTreeMap<String, Value>, name: &str) -> &'a str {
    values.get(name).and_then(Value::as_str).unwrap_or_default()
}
