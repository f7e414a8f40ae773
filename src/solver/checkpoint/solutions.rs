//! The section of a checkpoint that every later release reads.
//!
//! ```text
//! u32 count, whose highest bit says that they have explicit times, then for each solution
//!   shop:        u16 notes: the order of jobs, then the choices of mode
//!   with times:  u16 notes: an entry for each operation that has not started
//!   lot sizing:  [machines][periods] of u32 job, index;  u32 count;  lots of u32 job, index,
//!                machine, period, u64 quantity
//! ```

use super::format::ByteReader;
use crate::persist::{Persist, Tape};
use crate::problem::{Kind, Lot, SetupState};
use crate::schedule::plant::{ENTRY_NOTES, TimedEntry};
use crate::solver::Solver;

const LOT_BYTES: usize = 24;
const HAS_TIMES: u32 = 1 << 31;

pub(super) fn write(solver: &Solver, tape: &mut Tape) {
    let cx = &solver.state.cx;
    let points = 0..cx.archive.len();
    let count = points.clone().map(|point| cx.archive.count(point)).sum::<usize>() as u32;
    (count | if cx.shop.is_plant() { HAS_TIMES } else { 0 }).persist(tape);
    for point in points {
        if cx.shop.is(Kind::LotSizing) {
            write_plan(solver, point, tape);
        } else {
            cx.archive.solutions(point).for_each(|notes| write_notes(notes, tape));
        }
    }
}

/// A tape takes mutable items, so the notes pass through a small copy.
fn write_notes(notes: &[u16], tape: &mut Tape) {
    let mut copy = [0; 32];
    for part in notes.chunks(copy.len()) {
        copy[..part.len()].copy_from_slice(part);
        tape.first(&mut copy, part.len());
    }
}

fn write_plan(solver: &Solver, point: usize, tape: &mut Tape) {
    let plan = (solver.state_rows(point), solver.lot_rows(point), solver.lot_count(point));
    let (Ok(states), Ok(lots), Ok(mut count)) = plan else { return tape.require(false) };
    states.for_each(|state| [state.job, state.index].persist(tape));
    count.persist(tape);
    for mut lot in lots {
        [lot.job, lot.index, lot.machine, lot.period].persist(tape);
        lot.quantity.persist(tape);
    }
}

/// Reads the section, and with `offer` takes each solution as a warm start. `None` if the section
/// has the wrong shape; any values are safe.
pub(super) fn read(solver: &mut Solver, section: &[u8], offer: bool) -> Option<()> {
    let mut reader = ByteReader(section);
    let count = reader.u32()?;
    for _ in 0..count & !HAS_TIMES {
        let shop = &solver.state.cx.shop;
        if shop.is(Kind::LotSizing) {
            let states = reader.rows(2 * shop.capacity.len())?;
            let count = reader.u32()? as usize;
            let lots = reader.rows::<LOT_BYTES>(count)?;
            if offer {
                let mut lots = lots.iter().filter_map(|row| read_lot(ByteReader(row)));
                let word = |at: usize| u32::from_le_bytes(states[at]);
                let state = |cell| SetupState { job: word(2 * cell), index: word(2 * cell + 1) };
                solver.start_from_rows(&mut lots, &state);
            }
        } else if count & HAS_TIMES != 0 {
            let open = shop
                .job_ids()
                .flat_map(|job| shop.route_of(job))
                .filter(|&it| shop.started(it).is_none());
            let entries = reader.rows::<{ 2 * ENTRY_NOTES }>(open.count())?;
            if entries.is_empty() {
                break;
            } else if offer {
                let notes = |bytes: &[u8]| {
                    core::array::from_fn(|at| {
                        u16::from_le_bytes([bytes[2 * at], bytes[2 * at + 1]])
                    })
                };
                _ = solver.warm_start_entries(
                    entries.iter().map(|bytes| TimedEntry::read(&notes(bytes))),
                );
            }
        } else {
            let notes = reader.rows(shop.order_note_count())?;
            if offer {
                // The problem is the same, so only a forged solution can fail to decode.
                _ = solver.warm_start_notes(&|at| u16::from_le_bytes(notes[at]));
            }
        }
    }
    reader.0.is_empty().then_some(())
}

fn read_lot(mut row: ByteReader) -> Option<Lot> {
    let (job, index, machine, period) = (row.u32()?, row.u32()?, row.u32()?, row.u32()?);
    Some(Lot { job, index, machine, period, quantity: row.u64()? as i64 })
}
