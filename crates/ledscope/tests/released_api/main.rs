//! A program written against commit 9b1de6e. It names every exported item with its exact type, so
//! it stops compiling if a change would break a user's program. The compiler is the test.
//!
//! Never change a line here to make it compile: keep the old item, with `#[doc(hidden)]` if it is
//! a leak. Only add lines.

// Nothing is called, and each signature is spelt out on purpose.
#![allow(dead_code, clippy::type_complexity, clippy::needless_lifetimes)]

/// Compiles only if the type has all the traits.
macro_rules! implements {
    ($type:ty: $($bound:path),+) => {
        const _: fn() = || {
            fn has_traits<T: $($bound +)+>() {}
            has_traits::<$type>();
        };
    };
}

mod check;
mod flags;
mod library;
mod model;
mod report;
mod sim;
mod wave;
