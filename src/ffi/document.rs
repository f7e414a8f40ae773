//! `shoptune_document`: JSON and the reports.
//!
//! A library with `std` always has these calls, so that its exports do not depend on its features.
#![cfg_attr(not(feature = "documents"), expect(unused_variables))]

use core::ffi::{c_char, c_void};

use super::labels::shoptune_labels;
use super::problem::shoptune_problem;
use super::solver::shoptune_solver;
use super::status::{shoptune_error, shoptune_status};
#[cfg(feature = "documents")]
use {
    super::handle::{CHANGE, READ, lend},
    super::pointers::{Array, Out, check_number, input, sized},
    super::problem::{read_problem, write_problem},
    super::texts::{Explainer, copy_text, read_names, read_text},
    crate::document::{Document, Labels, ResultFormat},
    crate::error::{Error, Result, Subject},
    std::boxed::Box,
};

/// A problem with its names and its clock, on the heap. Threads may share one. Its calls need the Cargo feature
/// `documents`. Text is UTF-8, and is copied with a final zero, which `count` includes.
#[derive(Debug)]
pub struct shoptune_document(#[cfg(feature = "documents")] Document);

/// The body of a call, which gets an [`Explainer`].
macro_rules! call_with_documents {
    ($error:expr, $body:expr) => {
        // SAFETY: the header's conventions.
        unsafe {
            cfg_select! {
                feature = "documents" => Explainer::call($error, $body),
                _ => super::status::call_explained($error, || {
                    Err(crate::error::Error::unsupported("document", "this build lacks the Cargo feature documents"))
                }),
            }
        }
    };
}

/// Reads a JSON problem of `length` bytes. The document must be released in the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_document_from_json(
    json: *const c_void,
    length: usize,
    document: *mut *mut shoptune_document,
    error: *mut shoptune_error,
) -> shoptune_status {
    call_with_documents!(error, |explainer| {
        let (document, json) =
            (Out::required("document", document)?, input("json", json.cast(), length)?);
        document
            .put(explainer.note(Error::problem("json", ""), Document::from_json(json)).map(open))
    })
}

/// Copies a problem that the host has built, and its `labels`, which may be NULL. The document must be released in
/// the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_document_new(
    problem: *const shoptune_problem,
    labels: *const shoptune_labels,
    document: *mut *mut shoptune_document,
    error: *mut shoptune_error,
) -> shoptune_status {
    call_with_documents!(error, |explainer| {
        let (document, problem) = (Out::required("document", document)?, read_problem(problem)?);
        problem.validate()?;
        let c = if labels.is_null() { core::mem::zeroed() } else { sized("labels", labels)? };
        let labels = Labels {
            jobs: &read_names("jobs", c.jobs, problem.jobs)?,
            machines: &read_names("machines", c.machines, problem.machines)?,
            families: &read_names("families", c.families, problem.families)?,
            resources: &read_names("resources", c.resources, problem.resource_capacity.len())?,
            operations: &read_names("operations", c.operations, problem.operation_count())?,
            unit: read_text("unit", c.unit)?,
            ticks_per_unit: c.ticks_per_unit,
            start: read_text("start", c.start)?,
            zone: read_text("zone", c.zone)?,
        };
        let made = Document::new(&problem, &labels);
        document.put(explainer.note(Error::problem("document", ""), made).map(open))
    })
}

/// Frees the document. No solver of its `shoptune_document_problem` may be used afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_document_release(
    document: *mut shoptune_document,
) -> shoptune_status {
    call_with_documents!(core::ptr::null_mut(), |_| read(document)
        .map(drop)
        .map(|()| drop(Box::from_raw(document))))
}

/// Describes the problem, for a solver. Its arrays last as long as the document. `problem->size` must be set, and
/// must cover every field that this problem uses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_document_problem(
    document: *const shoptune_document,
    problem: *mut shoptune_problem,
) -> shoptune_status {
    call_with_documents!(core::ptr::null_mut(), |_| write_problem(
        &read(document)?.problem(),
        problem
    ))
}

/// Copies the name of the `shoptune_subject` of that number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_document_name(
    document: *const shoptune_document,
    subject: u32,
    number: u32,
    text: *mut c_char,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    call_with_documents!(core::ptr::null_mut(), |_| {
        let subjects = [Subject::Job, Subject::Machine, Subject::Resource];
        check_number("subject", subject, subjects.len() - 1)?;
        let name = read(document)?.name(subjects[subject as usize], number);
        copy_text(
            name.ok_or(Error::argument("number", "is unknown"))?,
            Array(text, capacity, count),
        )
    })
}

/// Copies the JSON problem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_document_to_json(
    document: *const shoptune_document,
    text: *mut c_char,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    call_with_documents!(core::ptr::null_mut(), |_| copy_text(
        &read(document)?.to_json(),
        Array(text, capacity, count)
    ))
}

/// Copies what `solver` has found so far in a `shoptune_format`, after the plain checker has passed it. Its problem
/// must have the document's jobs, operations and machines, and may have been replanned. A search that could go on
/// is written as cancelled.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_document_result(
    document: *const shoptune_document,
    solver: *const shoptune_solver,
    format: u32,
    solution: usize,
    text: *mut c_char,
    capacity: usize,
    count: *mut usize,
    error: *mut shoptune_error,
) -> shoptune_status {
    call_with_documents!(error, |explainer| {
        let formats =
            [ResultFormat::Json, ResultFormat::Html, ResultFormat::Svg, ResultFormat::Csv];
        check_number("format", format, formats.len() - 1)?;
        let (document, format) = (read(document)?, formats[format as usize]);
        let written = lend(solver, READ, |solver| {
            explainer.note(Error::argument("solver", ""), document.result(solver, format, solution))
        })?;
        copy_text(&written, Array(text, capacity, count))
    })
}

/// Gives `solver` the solutions of a JSON result as a warm start. Jobs and machines are matched by name, and some
/// may have come or gone. If a solution cannot be used that is refused, though the others are taken.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_document_warm_start(
    document: *const shoptune_document,
    solver: *mut shoptune_solver,
    json: *const c_void,
    length: usize,
    error: *mut shoptune_error,
) -> shoptune_status {
    call_with_documents!(error, |explainer| {
        let (document, json) = (read(document)?, input("json", json.cast(), length)?);
        lend(solver, CHANGE, |solver| {
            explainer.note(Error::argument("json", ""), document.warm_start(solver, json))
        })
    })
}

#[cfg(feature = "documents")]
fn open(document: Document) -> *mut shoptune_document {
    Box::into_raw(Box::new(shoptune_document(document)))
}

#[cfg(feature = "documents")]
unsafe fn read<'c>(document: *const shoptune_document) -> Result<&'c Document> {
    // SAFETY: the caller's promise is passed on.
    Ok(&unsafe { input("document", document, 1)? }[0].0)
}
