//! From arguments to a derived scheme, with each error on the tokens that caused it.

use crate::parse::{Input, Options, Origin};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use spline_symbolic::algebra::Value;
use spline_symbolic::scheme::BUILT_IN;
use spline_symbolic::syntax::{Reader, Text};
use spline_symbolic::{Error, Scheme, Source};
use std::path::PathBuf;
use syn::Ident;
use syn::ext::IdentExt;

/// A rendered error or warning without its first word, which the compiler adds.
pub fn text_of(error: &Error) -> String {
    let rendered = error.render(false);
    rendered
        .split_once(": ")
        .map_or(&*rendered, |parts| parts.1)
        .to_owned()
}

pub fn at(span: Span) -> impl Fn(Error) -> syn::Error {
    move |error| syn::Error::new(span, text_of(&error))
}

fn name(ident: &Ident) -> syn::Result<String> {
    Reader::name(&Text::new(&ident.unraw().to_string())).map_err(at(ident.span()))
}

impl Input {
    fn path(&self) -> PathBuf {
        PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default())
            .join(self.text.value())
    }

    pub fn source(&self) -> syn::Result<Source> {
        let text = self.text.value();
        let source = match self.origin {
            Origin::File => match std::fs::File::open(self.path()) {
                Ok(file) => Source::read(&text, file),
                Err(cause) => Err(Error::new(format!("cannot read `{text}`: {cause}"))
                    .help("a path starts at the folder that holds the crate's Cargo.toml")),
            },
            Origin::BuiltIn => match BUILT_IN.iter().find(|entry| entry.0 == text) {
                Some((name, text)) => Ok(Source::new(name, text)),
                None => Err(Error::new(format!("there is no built-in scheme `{text}`"))
                    .help("`knotary list` shows them")
                    .suggest(&text, BUILT_IN.iter().map(|entry| entry.0))),
            },
            Origin::Toml => Ok(Source::new("toml", &text)),
            Origin::Equation => Ok(Source::new("equation", &text)),
        };
        source.map_err(at(self.text.span()))
    }

    /// An item that makes the compiler rebuild when the file changes.
    pub fn watch(&self) -> Option<TokenStream> {
        let path = self.path().to_string_lossy().into_owned();
        (self.origin == Origin::File).then(|| {
            quote!(
                const _: &[u8] = ::core::include_bytes!(#path);
            )
        })
    }

    pub fn scheme(&self, options: &Options) -> syn::Result<Scheme> {
        let derived = match (self.origin, options.keep.first()) {
            (Origin::Equation, _) => {
                let keep = options
                    .keep
                    .iter()
                    .map(name)
                    .collect::<syn::Result<Vec<_>>>()?;
                Scheme::from_equation(&self.source()?, &keep)
            }
            (_, Some(kept)) => {
                return Err(syn::Error::new(
                    kept.span(),
                    "in a scheme file, `keep` is a key of each relation",
                ));
            }
            (_, None) => Scheme::derive(&self.source()?),
        };
        let mut scheme = derived.map_err(at(self.text.span()))?;
        for (parameter, formula) in &options.set {
            let value: Value = formula.value().parse().map_err(at(formula.span()))?;
            scheme
                .substitute(&name(parameter)?, &value)
                .map_err(at(parameter.span()))?;
        }
        Ok(scheme)
    }
}
