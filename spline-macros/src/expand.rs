//! From arguments to tokens.

use crate::parse::Request;
use proc_macro2::TokenStream;
use quote::quote;
use spline_symbolic::scheme::BUILT_IN;
use spline_symbolic::{Error, Scheme, Source, emit};
use std::path::Path;

pub fn scheme(request: Request) -> syn::Result<TokenStream> {
    let Request { attributes, visibility, name, key, text } = request;
    let (value, mut watch) = (text.value(), None);
    let derived = match key.to_string().as_str() {
        "file" => {
            let path = Path::new(&std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(&value);
            let whole = path.to_string_lossy();
            watch = Some(quote!(
                const _: &[u8] = include_bytes!(#whole);
            ));
            Source::open(&path).and_then(|source| Scheme::derive(&source))
        }
        "built_in" => match BUILT_IN.iter().find(|entry| entry.0 == value) {
            Some((name, text)) => Scheme::derive(&Source::new(name, text)),
            None => Err(Error::new(format!("there is no built-in scheme `{value}`"))
                .suggest(&value, BUILT_IN.iter().map(|entry| entry.0))),
        },
        "toml" => Scheme::derive(&Source::new("toml", &value)),
        "equation" => {
            Scheme::from_equation(&Source::new("equation", &value), Default::default(), &[], Default::default(), None)
        }
        _ => return Err(syn::Error::new(key.span(), "expected `file`, `built_in`, `toml` or `equation`")),
    };
    let items = derived.and_then(|scheme| emit::rust(&scheme)).map_err(|error| syn::Error::new(text.span(), error))?;
    let items: TokenStream = items.parse()?;
    Ok(quote! {
        #(#attributes)*
        /// Weights that were derived exactly while compiling.
        #[allow(dead_code, unused_parens, clippy::all)]
        #visibility mod #name { #watch #items }
    })
}
