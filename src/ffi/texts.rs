//! Text to and from C: labels, documents, and refusals that are put into words at run time.

use core::ffi::{CStr, c_char};
use std::string::{String, ToString};
use std::vec::Vec;

use super::pointers::{Array, optional_input};
use super::status::{call_explained, reword, shoptune_error, shoptune_status};
use crate::document::DocumentError;
use crate::error::{Error, Result};

/// Keeps a document's refusal, for the caller's `error`.
pub(super) struct Explainer(Option<String>);

impl Explainer {
    pub unsafe fn call(
        error: *mut shoptune_error,
        body: impl FnOnce(&mut Self) -> Result,
    ) -> shoptune_status {
        let mut explainer = Self(None);
        // SAFETY: the caller's promise is passed on.
        unsafe {
            let status = call_explained(error, || body(&mut explainer));
            explainer.0.inspect(|message| reword(error, message));
            status
        }
    }

    /// A refusal gets its status and its field from `kind`.
    pub fn note<T>(&mut self, kind: Error, result: Result<T, DocumentError>) -> Result<T> {
        result.inspect_err(|refusal| self.0 = Some(refusal.to_string())).or(Err(kind))
    }
}

pub(super) unsafe fn copy_text(text: &str, array: Array<c_char>) -> Result {
    let byte = |at| text.as_bytes().get(at).map_or(0, |&byte: &u8| byte as c_char);
    // SAFETY: the caller's promise is passed on.
    unsafe { array.fill_from("text", (0..text.len() + 1).map(byte)) }
}

/// `None` for NULL.
pub(super) unsafe fn read_text<'c>(
    field: &'static str,
    text: *const c_char,
) -> Result<Option<&'c str>> {
    // SAFETY: the caller's promise that the text ends with a zero.
    let text = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_str());
    text.transpose().or(Err(Error::argument(field, "is not UTF-8")))
}

/// Empty for NULL.
pub(super) unsafe fn read_names<'c>(
    field: &'static str,
    names: *const *const c_char,
    count: usize,
) -> Result<Vec<&'c str>> {
    // SAFETY: the caller's promise is passed on.
    unsafe {
        let name = |&name| read_text(field, name)?.ok_or(Error::argument(field, "a name is NULL"));
        optional_input(field, names, count)?.iter().map(name).collect()
    }
}
