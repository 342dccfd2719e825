//! How users name an instance.

/// Whether `name` is the whole of an instance's `path`, or its last parts: `leds` and `top.leds` name `tb.top.leds`.
pub(crate) fn names_instance(name: &str, path: &str) -> bool {
    path.strip_suffix(name)
        .is_some_and(|before| before.is_empty() || before.ends_with('.'))
}
