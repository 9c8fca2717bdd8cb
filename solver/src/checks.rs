//! What the published form and the general one both ask of a problem and its steps.

use crate::error::{Result, require};

pub(crate) const MAX_STEPS: usize = 100_000_000;

pub(crate) fn domain([left, right]: [f64; 2]) -> Result<()> {
    require(left < right && (right - left).is_finite(), "domain", || {
        format!("the domain is [{left}, {right}]; it needs two finite ends, the smaller first")
    })
}

pub(crate) fn end_time(end_time: f64) -> Result<()> {
    require(end_time > 0.0 && end_time.is_finite(), "end_time", || {
        format!("the end time is {end_time}; it must be positive and finite")
    })
}

pub(crate) fn velocity(order: f64, is_given: bool) -> Result<()> {
    require(order <= 1.0 || is_given, "initial_velocity", || {
        format!(
            "an order above 1 (here {order}) needs y_t at t = 0; give initial_velocity, which is 0 for a start from rest"
        )
    })
}

pub(crate) fn steps(steps: usize) -> Result<()> {
    require((1..=MAX_STEPS).contains(&steps), "steps", || {
        format!("{steps} steps were asked for; the number must be from 1 to {MAX_STEPS}")
    })
}

/// An allocation that fails ends the process, so a run first asks for about all that it will need.
pub(crate) fn memory(bytes: f64) -> Result<()> {
    let mut room = Vec::<u8>::new();
    let is_granted = room.try_reserve_exact(bytes as usize).is_ok();
    // An allocation that nothing uses may be optimised away.
    std::hint::black_box(&room);
    require(is_granted, "cells", || {
        format!(
            "this grid needs about {:.1} GB, which the system does not grant; use fewer cells",
            bytes / 1e9
        )
    })
}
