//! `auto` for any shop, rules and objectives. Every move is timed by [`ShopState`](crate::schedule::ShopState).

mod params;
mod surrogate;
mod temperature;
mod neighbourhood;
mod crossover;
mod sequence;
mod one_machine;
mod job_shop;
mod parallel;
pub(super) mod search;
