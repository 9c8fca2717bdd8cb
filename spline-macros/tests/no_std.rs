//! The expanded code needs neither `std` nor `unsafe`, and documents every item.
#![no_std]
#![forbid(unsafe_code, dead_code, unreachable_pub)]
#![deny(missing_docs, warnings)]

spline_macros::scheme!(pub mod tension, built_in = "tension-cubic");
spline_macros::scheme!(mod unused, built_in = "trig-cubic", range(theta = -2..2));

#[test]
fn weights_work_without_std() {
    assert_eq!(
        (tension::interior_tuned::B0, tension::interior::b0(1000.0)),
        (1.0 / 12.0, 1e-6)
    );
}
