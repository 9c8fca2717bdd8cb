//! Code that uses every public item of the release. The test is that it compiles.

#![allow(dead_code, deprecated, reason = "it is only compiled")]
#![allow(
    clippy::type_complexity,
    clippy::too_many_arguments,
    clippy::needless_lifetimes
)]

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        check::<$type>();
    }};
}

mod macros;
mod solver;
mod symbolic;
mod verify;

fn is<T>(_: &T) {}
