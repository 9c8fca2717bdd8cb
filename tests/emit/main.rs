//! Generated code, compiled and run in each language. These are one program so that the long tests overlap.

mod accuracy;
mod claims;
mod kernel_data;
mod kernels;
mod languages;
mod proved;
mod together;
mod tools;
