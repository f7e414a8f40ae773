//! `auto` for any shop, rules and objectives. Every move is timed by [`ShopState`](crate::schedule::ShopState).

mod params;
mod surrogate;
mod temperature;
mod neighbourhood;
mod dispatch;
mod crossover;
mod block_insertion;
mod sequence;
mod job_shop;
mod parallel;
pub(super) mod search;
