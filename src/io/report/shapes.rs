//! The elements that the picture is made of.

use crate::io::prelude::*;
use crate::io::printable;

/// A generous mean width of a letter, since a picture cannot measure its text.
pub(super) const LETTER: f64 = 6.8;
const LONGEST_NAME: usize = 24;

/// `text` as XML character data.
pub(super) fn escaped(text: &str) -> String {
    let markup = printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    markup.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// Letters from Hangul on are mostly twice as wide.
pub(super) fn text_width(text: &str) -> f64 {
    printable(text).chars().map(|c| if c < '\u{1100}' { LETTER } else { 2.0 * LETTER }).sum()
}

pub(super) fn shortened(name: &str) -> String {
    match name.char_indices().nth(LONGEST_NAME) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.to_owned(),
    }
}

pub(super) fn text(class: &str, x: f64, middle: f64, words: &str) -> String {
    format!(r#"<text class="{class}" x="{x:.1}" y="{:.1}">{}</text>"#, middle + 4.0, escaped(words))
}

pub(super) fn rectangle(paint: &str, (left, right): (f64, f64), top: f64, height: f64) -> String {
    let width = (right - left).max(0.3);
    format!(r#"<rect {paint} x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}"/>"#)
}

pub(super) fn patterned(id: &str) -> String {
    format!(r#"class="{id}" fill="url(#{id})""#)
}

pub(super) fn due_mark(x: f64, top: f64, late: bool) -> String {
    let class = if late { "missed" } else { "met" };
    format!(r#"<path class="{class}" d="M{:.1} {top:.1}h9l-4.5 8z"/>"#, x - 4.5)
}

pub(super) const LATE: &str = r#"class="late""#;
pub(super) const OUTLINE: &str = r#"class="outline""#;
pub(super) const BLOCKED: &str = r#"class="quiet" opacity="0.6""#;

/// A bracket that closes at `x`.
pub(super) fn deadline_mark(x: f64, top: f64, height: f64) -> String {
    format!(r#"<path class="deadline" d="M{:.1} {top:.1}h5v{height:.1}h-5"/>"#, x - 5.0)
}

pub(super) fn pin_mark(x: f64, top: f64) -> String {
    format!(r#"<circle class="pin" cx="{x:.1}" cy="{top:.1}" r="3.5"/>"#)
}

pub(super) fn link_line((x, y): (f64, f64), (to_x, to_y): (f64, f64)) -> String {
    format!(r#"<path class="link" d="M{x:.1} {y:.1}L{to_x:.1} {to_y:.1}"/>"#)
}
