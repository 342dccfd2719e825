//! How users name an instance.

/// Whether `name` is the whole of an instance's `path`, or its last parts: `leds` and `top.leds` name `tb.top.leds`.
/// GHDL gives paths in lower case, however the source spells them.
pub(crate) fn names_instance(name: &str, path: &str) -> bool {
    let is_end_of_path = |name: &str| {
        let before = path.strip_suffix(name);
        before.is_some_and(|before| before.is_empty() || before.ends_with('.'))
    };
    is_end_of_path(name) || is_end_of_path(&name.to_lowercase())
}
