//! The search behind the `faco` Python package.
//!
//! [`solve`] reduces a caller's task to a closed, symmetric [`problem`] on integers, finds each
//! node's [`neighbours`], and runs a [`colony`]. A colony's ants each edit a shared source
//! [`tour`] and improve the edit by [`local_search`]. The [`monitor`] keeps the best tour and
//! calls a [`halt`] at the first limit. A few cities are solved by the [`exact`] method instead.

#![forbid(unsafe_code)]

pub mod colony;
pub mod exact;
pub mod halt;
pub mod local_search;
pub mod monitor;
pub mod neighbours;
pub mod problem;
#[cfg(feature = "python")]
mod python;
pub mod random;
pub mod solve;
pub mod tour;
