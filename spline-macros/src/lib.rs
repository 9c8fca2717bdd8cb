//! Spline relations and stencils, derived exactly while your crate compiles.

mod expand;
mod parse;

use proc_macro::TokenStream;

/// Derives a scheme and expands to a module, which holds a module for each relation.
///
/// The scheme is `file = "path"` (from the crate's root), `built_in = "name"`, `toml = "text"` or
/// `equation = "text"`. A relation holds `TERMS`, or `terms(parameters)`: the derivative, the offset and the
/// weight of each term of its residual.
///
/// ```
/// spline_macros::scheme!(pub mod quintic, built_in = "trig-quintic");
/// assert_eq!(quintic::interior_tuned::TERMS[5], (4, -2.0, 1.0 / 720.0));
/// assert_eq!(quintic::interior::terms(1.0)[0], (0, -2.0, 1.0));
/// ```
#[proc_macro]
pub fn scheme(input: TokenStream) -> TokenStream {
    syn::parse(input).and_then(expand::scheme).unwrap_or_else(syn::Error::into_compile_error).into()
}
