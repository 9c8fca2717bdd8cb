//! The solver through its public interface, on problems whose solutions are known.

mod best;
mod failures;
mod growth;
mod history;
mod known;
mod published;
