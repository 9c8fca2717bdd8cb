//! Spline relations and stencils, derived exactly while your crate compiles.
//!
//! [`scheme!`] expands to a module of weights and kernels, and [`stencil!`] to one array. The expanded code has no
//! dependency, needs no `std` and holds no `unsafe`. [`assert_claims!`] and [`claim_tests!`] audit a claim file.

mod claims;
mod expand;
mod load;
mod parse;

use proc_macro::TokenStream;

/// Derives a scheme and expands to a module, which holds a module for each relation, basis and set of end
/// conditions.
///
/// ```text
/// scheme!(VISIBILITY mod NAME, INPUT, OPTIONS...);
/// ```
///
/// | Input | Means |
/// |---|---|
/// | `file = "path"` | a scheme file, from the crate's root; editing it triggers a rebuild |
/// | `built_in = "name"` | a scheme that `knotary list` shows |
/// | `toml = "text"` | the text of a scheme file |
/// | `equation = "text"` | one relation, whose module is `relation` |
///
/// | Option | Means |
/// |---|---|
/// | `float = f32` | single precision; the default is `f64` |
/// | `set(theta = "pi/4", r = 2)` | fixes parameters now; the others become arguments, in alphabetical order |
/// | `range(theta = -2..2)` | makes the weights fast on this range, and NaN outside it |
/// | `keep(a, b)` | with `equation`: leaves these unknowns free |
///
/// A relation's module has a constant for each unknown, `TERMS` (the derivative, offset and weight of each term of
/// the residual), band rows such as `ROW_D0`, `ORDER`, the error terms, and `apply`. Whatever depends on parameters
/// is a function with the same name in lower case. `cargo doc` shows each item with its formula.
///
/// ```
/// spline_macros::scheme!(mod quintic, built_in = "trig-quintic");
/// assert_eq!(quintic::interior_tuned::B0, -1.0 / 720.0);
/// assert_eq!(quintic::interior::b0(0.0), 1.0 / 120.0);
/// assert_eq!(quintic::interior::terms(1.0)[0], (0, -2.0, 1.0));
///
/// spline_macros::scheme!(mod second, equation = "y''[0] = ? y[-1..1]");
/// let mut out = [0.0; 2];
/// second::relation::apply(&[0.0, 0.25, 1.0, 2.25], 0.5, &mut out);
/// assert_eq!(out, [2.0, 2.0]);
/// ```
#[proc_macro]
pub fn scheme(input: TokenStream) -> TokenStream {
    syn::parse(input)
        .and_then(expand::scheme)
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// The unknowns of one equation as an array, correctly rounded, in the order of the equation.
///
/// It takes the options `float` and `set` of [`scheme!`].
///
/// ```
/// use spline_macros::stencil;
/// const SECOND: [f64; 5] = stencil!("y''[0] = ? y[-2..2]");
/// assert_eq!(SECOND, [-1.0 / 12.0, 4.0 / 3.0, -2.5, 4.0 / 3.0, -1.0 / 12.0]);
/// assert_eq!(stencil!("y'[0] = ? y[0] + ? y[r]", float = f32, set(r = 2)), [-0.5_f32, 0.5]);
/// ```
#[proc_macro]
pub fn stencil(input: TokenStream) -> TokenStream {
    syn::parse(input)
        .and_then(expand::stencil)
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Fails the build if a claim is refuted, or has another verdict than its `expect`.
///
/// The input is `file = "path"` or `toml = "text"`. An undecided claim gives a warning. Claims that need a
/// numerical run are skipped; [`claim_tests!`] covers those too.
///
/// ```
/// spline_macros::assert_claims!(toml = r#"
///     [[claim]]
///     id = "numerov"
///     equation = "y[1] - 2y[0] + y[-1] = h^2/12 (y''[1] + 10 y''[0] + y''[-1])"
///     order = 4
/// "#);
/// ```
#[proc_macro]
pub fn assert_claims(input: TokenStream) -> TokenStream {
    syn::parse(input)
        .and_then(claims::assert)
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Expands to a module with one `#[test]` for each claim of a file, named after its id.
///
/// ```text
/// claim_tests!(mod my_paper, file = "paper.toml");
/// ```
///
/// A test fails if its claim is refuted, or has another verdict than its `expect`. The tests call `spline-verify`,
/// so add that crate to `[dev-dependencies]`.
#[proc_macro]
pub fn claim_tests(input: TokenStream) -> TokenStream {
    syn::parse(input)
        .and_then(claims::tests)
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Runs the examples of the manual.
#[cfg(doctest)]
#[doc = include_str!("../../docs/macro.md")]
struct Manual;
