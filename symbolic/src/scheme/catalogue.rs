//! The built-in schemes. Each file says what to derive, and holds no derived value.

macro_rules! catalogue {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../schemes/", $name, ".toml")))),*]
    };
}

/// The name and the text of each built-in scheme.
pub const BUILT_IN: &[(&str, &str)] = catalogue![
    "cubic",
    "quartic",
    "quintic",
    "sextic",
    "septic",
    "trig-cubic",
    "trig-quartic",
    "trig-quintic",
    "trig-sextic",
    "trig-septic",
    "tension-cubic",
    "tension-quartic",
    "tension-quintic",
    "tension-sextic",
    "tension-septic",
    "bspline-cubic",
    "bspline-quartic",
    "bspline-quintic",
    "bspline-sextic",
    "bspline-septic",
    "bspline-trig",
    "bspline-exponential",
    "extended-cubic",
    "cubic-uneven",
    "numerov",
    "numerov-fitted",
    "compact4-first",
    "compact6-first",
    "compact6-second",
    "compact10-first",
    "compact-family",
    "compact-staggered",
    "central",
    "adams-bashforth",
    "adams-moulton",
    "bdf",
    "obreshkov",
];
