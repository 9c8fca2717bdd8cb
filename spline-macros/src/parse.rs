//! The arguments of the macros.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use spline_symbolic::emit::Precision;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Ident, Lit, LitStr, Result, Token, Visibility, parenthesized};

/// Where a scheme's text comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    File,
    BuiltIn,
    Toml,
    Equation,
}

pub struct Input {
    pub origin: Origin,
    pub text: LitStr,
}

#[derive(Default)]
pub struct Options {
    pub precision: Precision,
    /// Each parameter, and the formula for its value.
    pub set: Vec<(Ident, LitStr)>,
    /// Each as `name=low..high`.
    pub ranges: Vec<LitStr>,
    pub keep: Vec<Ident>,
}

/// `pub mod name,` with any attributes.
pub struct Heading {
    pub attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
}

/// `key = "text"`.
pub struct Claims {
    pub input: Input,
}

/// `mod name, key = "text"`.
pub struct Tests {
    pub heading: Heading,
    pub input: Input,
}

/// `pub mod name, key = "text", options`.
pub struct Module {
    pub heading: Heading,
    pub input: Input,
    pub options: Options,
}

/// `"equation", options`.
pub struct Stencil {
    pub input: Input,
    pub options: Options,
}

impl Parse for Input {
    fn parse(stream: ParseStream<'_>) -> Result<Input> {
        const EXPECTED: &str =
            "expected `file`, `built_in`, `toml` or `equation`, as in `file = \"scheme.toml\"`";
        let key: Ident = stream
            .parse()
            .map_err(|error| Error::new(error.span(), EXPECTED))?;
        let origin = match key.to_string().as_str() {
            "file" => Origin::File,
            "built_in" => Origin::BuiltIn,
            "toml" => Origin::Toml,
            "equation" => Origin::Equation,
            _ => return Err(Error::new(key.span(), EXPECTED)),
        };
        stream.parse::<Token![=]>()?;
        Ok(Input {
            origin,
            text: stream.parse()?,
        })
    }
}

/// `theta = "pi/4"` or `r = -0.5`. A decimal is the fraction that it spells.
fn setting(stream: ParseStream<'_>) -> Result<(Ident, LitStr)> {
    let name = Ident::parse_any(stream)?;
    stream.parse::<Token![=]>()?;
    let expected = |span| {
        Error::new(
            span,
            "expected a number, or a formula in quotes such as \"pi/4\"",
        )
    };
    let value = match stream.parse().map_err(|error| expected(error.span()))? {
        Lit::Str(text) => text,
        Lit::Int(number) => LitStr::new(number.base10_digits(), number.span()),
        Lit::Float(number) => LitStr::new(number.base10_digits(), number.span()),
        other => return Err(expected(other.span())),
    };
    if stream.is_empty() || stream.peek(Token![,]) {
        Ok((name, value))
    } else {
        Err(expected(value.span()))
    }
}

/// `theta = -2..2`, `theta = 0.0..=1.5` or `theta = "0..pi/2"`.
fn range(stream: ParseStream<'_>) -> Result<LitStr> {
    let name = Ident::parse_any(stream)?;
    stream.parse::<Token![=]>()?;
    let span = stream.span();
    let expected = || Error::new(span, "expected a range, such as `-2..2` or \"0..pi/2\"");
    let number = || match stream.parse().map_err(|_| expected())? {
        Lit::Int(number) => Ok(number.base10_digits().to_owned()),
        Lit::Float(number) => Ok(number.base10_digits().to_owned()),
        _ => Err(expected()),
    };
    let ends = if stream.peek(LitStr) {
        stream.parse::<LitStr>()?.value()
    } else {
        let low = number()?;
        stream.parse::<Token![..]>().map_err(|_| expected())?;
        stream.parse::<Option<Token![=]>>()?;
        format!("{low}..{}", number()?)
    };
    Ok(LitStr::new(&format!("{}={ends}", name.unraw()), span))
}

impl Parse for Options {
    fn parse(stream: ParseStream<'_>) -> Result<Options> {
        let (mut options, mut seen) = (Options::default(), Vec::new());
        while !stream.is_empty() {
            stream.parse::<Token![,]>()?;
            if stream.is_empty() {
                break;
            }
            let key: Ident = stream.parse()?;
            if seen.contains(&key) {
                return Err(Error::new(key.span(), format!("`{key}` is given twice")));
            }
            let list;
            match key.to_string().as_str() {
                "float" => {
                    stream.parse::<Token![=]>()?;
                    options.precision = match stream.parse::<Ident>()? {
                        kind if kind == "f64" => Precision::Double,
                        kind if kind == "f32" => Precision::Single,
                        kind => return Err(Error::new(kind.span(), "expected `f64` or `f32`")),
                    };
                }
                "set" => {
                    parenthesized!(list in stream);
                    options
                        .set
                        .extend(list.parse_terminated(setting, Token![,])?);
                }
                "range" => {
                    parenthesized!(list in stream);
                    options
                        .ranges
                        .extend(list.parse_terminated(range, Token![,])?);
                }
                "keep" => {
                    parenthesized!(list in stream);
                    options
                        .keep
                        .extend(list.parse_terminated(Ident::parse_any, Token![,])?);
                }
                _ => {
                    return Err(Error::new(
                        key.span(),
                        "expected `float = f32`, `set(name = value)`, `range(name = low..high)` or `keep(name)`",
                    ));
                }
            }
            seen.push(key);
        }
        Ok(options)
    }
}

impl Parse for Heading {
    fn parse(stream: ParseStream<'_>) -> Result<Heading> {
        let (attributes, visibility) = (stream.call(Attribute::parse_outer)?, stream.parse()?);
        let unnamed =
            |error: Error| Error::new(error.span(), "expected `mod NAME, file = \"scheme.toml\"`");
        stream.parse::<Token![mod]>().map_err(unnamed)?;
        let name = stream.parse()?;
        stream.parse::<Token![,]>().map_err(unnamed)?;
        Ok(Heading {
            attributes,
            visibility,
            name,
        })
    }
}

impl ToTokens for Heading {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Heading {
            attributes,
            visibility,
            name,
        } = self;
        tokens.extend(quote!(#(#attributes)* #visibility mod #name));
    }
}

impl Parse for Module {
    fn parse(stream: ParseStream<'_>) -> Result<Module> {
        Ok(Module {
            heading: stream.parse()?,
            input: stream.parse()?,
            options: stream.parse()?,
        })
    }
}

impl Parse for Claims {
    fn parse(stream: ParseStream<'_>) -> Result<Claims> {
        let input: Input = stream.parse()?;
        if !matches!(input.origin, Origin::File | Origin::Toml) {
            let message =
                "claims come from `file` or `toml`; `knotary show NAME` prints a built-in paper";
            return Err(Error::new(input.text.span(), message));
        }
        stream.parse::<Option<Token![,]>>()?;
        Ok(Claims { input })
    }
}

impl Parse for Tests {
    fn parse(stream: ParseStream<'_>) -> Result<Tests> {
        Ok(Tests {
            heading: stream.parse()?,
            input: stream.parse::<Claims>()?.input,
        })
    }
}

impl Parse for Stencil {
    fn parse(stream: ParseStream<'_>) -> Result<Stencil> {
        Ok(Stencil {
            input: Input {
                origin: Origin::Equation,
                text: stream.parse()?,
            },
            options: stream.parse()?,
        })
    }
}
