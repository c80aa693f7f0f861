//! Local search from a checklist, on any [`crate::tour::Tour`].

pub mod chain;
pub mod checklist;
pub mod two_opt;
