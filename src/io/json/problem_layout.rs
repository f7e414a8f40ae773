//! The keys of the JSON problem.

use serde::Deserialize;

use super::strict::{Either, Int, JsonText, List, Named, Object, Version, present};
use crate::io::prelude::*;
use crate::problem::limits::{
    MAX_JOBS, MAX_LINKS, MAX_MACHINES, MAX_MODES, MAX_OPERATIONS, MAX_RESOURCES, MAX_WINDOWS,
};
use crate::problem::{FORBIDDEN, Time};

pub(super) type Numbers = Either<Int, Vec<Int>>;
pub(super) type JsonWindow<Long = LongWindow> = Either<Vec<Int>, Object<Long>>;
pub(super) type JsonNeeds<'t> = Named<'t, Either<Int, Named<'t, Int>>>;

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 't"))]
pub(super) struct JsonProblem<'t> {
    #[serde(rename = "$schema")]
    _schema: Option<JsonText<'t>>,
    #[serde(rename = "format")]
    _format: Option<Version>,
    pub kind: JsonText<'t>,
    pub machines: List<Object<JsonMachine<'t>>, MAX_MACHINES>,
    pub jobs: List<Object<JsonJob<'t>>, MAX_JOBS>,
    pub families: Option<List<JsonText<'t>, MAX_JOBS>>,
    pub resources: Option<List<Object<JsonResource<'t>>, MAX_RESOURCES>>,
    pub transport: Option<Named<'t, Named<'t, Int>>>,
    pub now: Option<Int>,
    pub periods: Option<Int<usize>>,
    pub lead: Option<Int<u32>>,
    pub ticks_per_unit: Option<Int>,
    pub unit: Option<JsonText<'t>>,
    pub start: Option<JsonText<'t>>,
    pub zone: Option<JsonText<'t>>,
}

#[derive(Deserialize)]
pub(super) struct JsonResource<'t> {
    #[serde(borrow)]
    pub name: JsonText<'t>,
    pub capacity: Int,
    pub reduced: Option<List<JsonWindow<JsonReduction>, MAX_WINDOWS>>,
    pub pauses: Option<bool>,
}

#[derive(Deserialize)]
pub(super) struct JsonMachine<'t> {
    #[serde(borrow)]
    pub name: JsonText<'t>,
    pub ready: Option<Int>,
    pub down: Option<Vec<JsonWindow>>,
    pub breaks: Option<Vec<JsonWindow>>,
    pub setup: Option<Object<JsonSetup<'t>>>,
    pub set_up_for: Option<JsonText<'t>>,
    pub buffer: Option<Int<u32>>,
    pub capacity: Option<Numbers>,
    pub idle_cost: Option<Numbers>,
}

#[derive(Deserialize)]
pub(super) struct LongWindow {
    pub from: Int,
    pub to: Int,
    pub every: Option<Int>,
}

#[derive(Deserialize)]
pub(super) struct JsonReduction {
    pub from: Int,
    pub to: Int,
    pub every: Option<Int>,
    pub by: Option<Int>,
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 't"))]
pub(super) struct JsonSetup<'t> {
    pub first: Option<Vec<Int>>,
    pub after: Vec<Vec<JsonChangeover>>,
    pub needs: Option<Named<'t, Int>>,
    pub attached: Option<bool>,
}

/// A time, or `null` for [`FORBIDDEN`]. It takes no more room than a time.
#[derive(Deserialize)]
#[serde(try_from = "Option<Int>")]
pub(super) struct JsonChangeover(pub Time);

impl TryFrom<Option<Int>> for JsonChangeover {
    type Error = &'static str;

    fn try_from(time: Option<Int>) -> Result<Self, Self::Error> {
        match time {
            Some(Int(FORBIDDEN)) => Err("this setup is too long; null forbids a changeover"),
            _ => Ok(Self(time.map_or(FORBIDDEN, |time| time.0))),
        }
    }
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 't"))]
pub(super) struct JsonJob<'t> {
    pub name: JsonText<'t>,
    pub operations: List<Object<JsonOperation<'t>>, MAX_OPERATIONS>,
    pub family: Option<JsonText<'t>>,
    pub release: Option<Int>,
    pub due: Option<Int>,
    pub deadline: Option<Int>,
    pub weight: Option<Int>,
    pub earliness_weight: Option<Int>,
    pub after: Option<List<JsonText<'t>, MAX_LINKS>>,
    pub ordered: Option<bool>,
    pub needs: Option<JsonNeeds<'t>>,
    pub demand: Option<Vec<Int>>,
}

/// A file may have a million, so what few have is boxed.
#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 't"))]
pub(super) struct JsonOperation<'t> {
    pub on: Option<Named<'t, Either<Int, Object<JsonLotMode>>>>,
    pub modes: Option<Box<List<Object<JsonMode<'t>>, MAX_MODES>>>,
    pub name: Option<Box<JsonText<'t>>>,
    pub after: Option<Box<List<Object<JsonLink<'t>>, MAX_LINKS>>>,
    pub needs: Option<Box<JsonNeeds<'t>>>,
    pub family: Option<Box<JsonText<'t>>>,
    pub release: Option<Int>,
    pub deadline: Option<Int>,
    pub pinned: Option<Box<Object<JsonPin<'t>>>>,
    pub planned: Option<Box<Object<JsonPlanned<'t>>>>,
    pub started: Option<Box<Object<JsonStarted<'t>>>>,
    pub holding: Option<Box<Numbers>>,
    pub ratio: Option<Int>,
    pub stock: Option<Int>,
}

#[derive(Deserialize)]
pub(super) struct JsonLotMode {
    pub time: Int,
    pub cost: Option<Int>,
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 't"))]
pub(super) struct JsonMode<'t> {
    pub machine: Option<JsonText<'t>>,
    pub time: Int,
    pub cost: Option<Int>,
    pub needs: Option<JsonNeeds<'t>>,
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 't"))]
pub(super) struct JsonLink<'t> {
    pub job: Option<JsonText<'t>>,
    pub index: Option<Int<u32>>,
    #[serde(rename = "type")]
    pub relation: Option<JsonText<'t>>,
    pub min: Option<Int>,
    pub max: Option<Int>,
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 't"))]
pub(super) struct JsonPlanned<'t> {
    #[serde(deserialize_with = "Option::deserialize")]
    pub machine: Option<JsonText<'t>>,
    pub start: Int,
}

/// Here and in a started operation, a machine that is `null` is not the same as one that is left out.
#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 't"))]
pub(super) struct JsonPin<'t> {
    #[serde(default, deserialize_with = "present")]
    pub machine: Option<Option<JsonText<'t>>>,
    pub start: Option<Int>,
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 't"))]
pub(super) struct JsonStarted<'t> {
    #[serde(default, deserialize_with = "present")]
    pub machine: Option<Option<JsonText<'t>>>,
    pub mode: Option<Int<u32>>,
    pub start: Int,
    pub end: Int,
}
