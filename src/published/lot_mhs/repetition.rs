//! The repetition matrix, and the memory's consensus sequence.

use crate::arena::Arena;
use crate::harmony::Note;
use crate::problem::Work;

pub(super) struct RepetitionMatrix<'a> {
    size: usize,
    /// `[later][earlier]`: the sequences in which the two operations come in that order.
    counts: &'a mut [u16],
    /// The paper's index matrix: for each operation, a bit for each that is fixed before it.
    before: &'a mut [u32],
}

impl<'a> RepetitionMatrix<'a> {
    pub fn carve(size: usize, arena: &mut Arena<'a>) -> Self {
        Self {
            size,
            counts: arena.unset_table(size, size),
            before: arena.table(size, size.div_ceil(32)),
        }
    }

    /// The work of counting `sequences` and finding their consensus.
    pub fn work(&self, sequences: usize) -> Work {
        let size = self.size as Work;
        size * size * (sequences as Work + 4 + size / 16)
    }

    pub fn clear(&mut self) {
        self.counts.fill(0);
    }

    pub fn count(&mut self, sequence: &[Note]) {
        for (position, &later) in sequence.iter().enumerate() {
            let row = &mut self.counts[usize::from(later) * self.size..];
            sequence[..position].iter().for_each(|&earlier| row[usize::from(earlier)] += 1);
        }
    }

    /// Fixes the order of one pair after another, the most repeated first, and closes it
    /// transitively. An operation's position is then the number of those fixed before it.
    pub fn consensus(&mut self, sequences: usize, sequence: &mut [Note]) {
        let (size, words) = (self.size, self.size.div_ceil(32));
        self.before.fill(0);
        for most in (sequences.div_ceil(2)..=sequences).rev() {
            for at in 0..self.counts.len() {
                if usize::from(self.counts[at]) == most {
                    self.fix(at % size, at / size);
                }
            }
        }
        for (operation, row) in self.before.chunks_exact(words).enumerate() {
            let position: u32 = row.iter().map(|word| word.count_ones()).sum();
            sequence[position as usize] = operation as Note;
        }
    }

    fn is_before(&self, earlier: usize, later: usize) -> bool {
        self.before[later * self.size.div_ceil(32) + earlier / 32] >> (earlier % 32) & 1 == 1
    }

    fn fix(&mut self, earlier: usize, later: usize) {
        if self.is_before(earlier, later) || self.is_before(later, earlier) {
            return;
        }
        let words = self.size.div_ceil(32);
        for other in 0..self.size {
            if (other == later || self.is_before(later, other)) && !self.is_before(earlier, other) {
                for word in 0..words {
                    self.before[other * words + word] |= self.before[earlier * words + word];
                }
                self.before[other * words + earlier / 32] |= 1 << (earlier % 32);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_memory_of_the_papers_figure_7_gives_the_sequence_of_its_figure_8() {
        let [o11, o12, o13, o21, o22, o23] = [0, 1, 2, 3, 4, 5];
        let memory = [
            [o21, o11, o22, o12, o13, o23],
            [o21, o22, o11, o23, o12, o13],
            [o11, o21, o12, o13, o22, o23],
            [o11, o12, o21, o22, o13, o23],
            [o21, o22, o11, o23, o12, o13],
            [o21, o22, o11, o23, o12, o13],
            [o21, o11, o12, o22, o23, o13],
            [o21, o22, o11, o12, o23, o13],
            [o11, o12, o13, o21, o22, o23],
            [o11, o12, o21, o22, o13, o23],
        ];
        let (mut buffer, mut sequence) = ([0xa5; 256], [0; 6]);
        let mut matrix = RepetitionMatrix::carve(6, &mut Arena::new(&mut buffer));
        matrix.clear();
        memory.iter().for_each(|member| matrix.count(member));
        let row =
            |earlier: Note| [0, 1, 2, 3, 4].map(|it| matrix.counts[it * 6 + earlier as usize]);
        assert_eq!([row(o11), row(o12)], [[0, 10, 10, 4, 6], [0, 0, 10, 3, 5]]);
        assert_eq!([row(o21), row(o22)], [[6, 7, 9, 0, 10], [4, 5, 8, 0, 0]]);
        matrix.consensus(memory.len(), &mut sequence);
        assert_eq!(sequence, [o21, o11, o22, o12, o23, o13]);
    }
}
