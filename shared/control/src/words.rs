//! A table as words for a PLC's registers.
//!
//! | Words | Hold |
//! |---|---|
//! | 1 | The version of this layout |
//! | 2 | The plant that the table is for |
//! | 2 | A stamp, which tells it from an equal table of another day |
//! | 2 | Its lifetime in rows: the multiples of 32,768, and the rest |
//! | 2 for each stage of each row | The start level and the stop level |
//! | 2 | The checksum of all before |
//!
//! No word is above 32,767, so each means the same in a signed register and in an unsigned one.
//! Nothing limits the levels: the guard holds under any.

use crate::settings::{Table, WordFormat};

const VERSION: u16 = 1;
/// The words before the levels, and after.
pub(crate) const HEAD: usize = 7;
const TAIL: usize = 2;
/// Every word is below this.
const BASE: u32 = 32_768;
/// For each word of a checksum, a factor and a prime. A step of either fits 32 bits with a sign.
const HASHES: [[u32; 2]; 2] = [[12_347, 32_749], [23_459, 32_719]];

/// A table that was loaded.
#[derive(Debug, Clone)]
pub(crate) struct Loaded {
    pub(crate) table: Table,
    pub(crate) lifetime: f64,
    pub(crate) checksum: [u16; 2],
}

/// Two words that differ, but for one chance in a thousand million, if the numbers or their order do.
pub fn checksum(numbers: impl IntoIterator<Item = u16> + Clone) -> [u16; 2] {
    HASHES.map(|[factor, prime]| {
        let add = |sum: u32, number: u16| (sum * factor + u32::from(number)) % prime;
        numbers.clone().into_iter().fold(1, add) as u16
    })
}

impl WordFormat {
    /// How many words a table for so many pumps on duty has.
    pub fn count(&self, duty: usize) -> usize {
        HEAD + 2 * self.rows * duty + TAIL
    }

    /// The words for some levels, given in units above the bottom, that last for so many rows.
    pub fn encode(&self, stamp: [u16; 2], lifetime: u32, levels: &[[u16; 2]]) -> Vec<u16> {
        let lifetime = lifetime.min(BASE * BASE - 1);
        let mut words = vec![VERSION];
        words.extend(self.plant);
        words.extend(stamp);
        words.extend([lifetime / BASE, lifetime % BASE].map(|part| part as u16));
        words.extend(levels.iter().flatten());
        words
            .iter_mut()
            .for_each(|word| *word = (*word).min(BASE as u16 - 1));
        words.extend(checksum(words.iter().copied()));
        words
    }

    /// The table in some words, unless they are torn, damaged or for another plant.
    pub(crate) fn decode(&self, words: &[u16], duty: usize) -> Option<Loaded> {
        let (body, &sums) = words.split_last_chunk::<TAIL>()?;
        let (head, levels) = body.split_first_chunk::<HEAD>()?;
        let is_sound = self.rows > 0
            && words.len() == self.count(duty)
            && words.iter().all(|word| u32::from(*word) < BASE)
            && head[..3] == [VERSION, self.plant[0], self.plant[1]]
            && sums == checksum(body.iter().copied());
        if !is_sound {
            return None;
        }
        let level = |word: &u16| self.bottom + f64::from(*word) * self.unit;
        let start_level = |word: &u16| {
            if *word == 0 {
                self.no_start
            } else {
                level(word)
            }
        };
        let table = Table {
            times: Vec::from_iter((0..=self.rows).map(|row| row as f64 * self.row_length)),
            start: levels.iter().step_by(2).map(start_level).collect(),
            stop: levels.iter().skip(1).step_by(2).map(level).collect(),
            format: *self,
        };
        let rows = u32::from(head[5]) * BASE + u32::from(head[6]);
        Some(Loaded {
            table,
            lifetime: f64::from(rows) * self.row_length,
            checksum: sums,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FORMAT: WordFormat = WordFormat {
        plant: [5, 6],
        rows: 3,
        row_length: 8.0,
        bottom: 10.0,
        unit: 0.5,
        no_start: 9.0,
    };

    #[test]
    fn words_give_back_their_levels_and_their_lifetime() {
        let words = FORMAT.encode([1, 2], 40_000, &[[0, 0], [4, 8], [1, 2]]);
        // Exported code depends on these very numbers.
        assert_eq!(words[..13], [1, 5, 6, 1, 2, 1, 7232, 0, 0, 4, 8, 1, 2]);
        assert_eq!(checksum([1, 2]), [14163, 14562]);
        let loaded = FORMAT.decode(&words, 1).unwrap();
        assert_eq!(loaded.table.start, [9.0, 12.0, 10.5]);
        assert_eq!(loaded.table.stop, [10.0, 14.0, 11.0]);
        assert_eq!(loaded.lifetime, 320_000.0);
    }

    #[test]
    fn no_flipped_bit_swap_tear_or_other_plant_is_taken() {
        let words = FORMAT.encode([1, 2], 4, &[[3, 9], [4, 8], [7, 12]]);
        let older = FORMAT.encode([0, 2], 4, &[[2, 7], [5, 9], [6, 11]]);
        let mut spoilt = vec![vec![0; words.len()], [&words[..], &[0]].concat()];
        for place in 0..words.len() {
            for bit in 0..16 {
                let mut flipped = words.clone();
                flipped[place] ^= 1 << bit;
                spoilt.push(flipped);
            }
            let mut swapped = words.clone();
            swapped.swap(place, (place + 1) % words.len());
            spoilt.extend([swapped, words[..place].to_vec()]);
            spoilt.extend((place > 3).then(|| [&words[..place], &older[place..]].concat()));
        }
        assert!(spoilt.iter().all(|words| FORMAT.decode(words, 1).is_none()));
        let other = WordFormat {
            plant: [6, 5],
            ..FORMAT
        };
        assert!(other.decode(&words, 1).is_none());
    }
}
