//! Remembers states from which the rest cannot be placed. Keys are stored whole, never as hashes, so
//! a hit is a proof; a collision only forgets an older state.

/// The bits that a key may have. The rest of an entry is the cost spent.
pub const KEY_BITS: u32 = 112;
const COST_BITS: u32 = u128::BITS - KEY_BITS;
/// 64 MiB.
const MOST_ENTRIES: usize = 1 << 22;

pub struct Memo {
    entries: Vec<u128>,
    stored: usize,
}

impl Memo {
    pub fn new() -> Self {
        Self { entries: vec![0; 1 << 10], stored: 0 }
    }

    /// Whether this state failed with no more than `spent` spent. A key is never 0.
    pub fn has_failed(&self, key: u128, spent: u16) -> bool {
        let entry = self.entries[self.slot(key)];
        entry >> COST_BITS == key && entry as u16 <= spent
    }

    pub fn record(&mut self, key: u128, spent: u16) {
        self.stored += 1;
        if 2 * self.stored > self.entries.len() && self.entries.len() < MOST_ENTRIES {
            let larger = vec![0; 4 * self.entries.len()];
            for entry in std::mem::replace(&mut self.entries, larger).into_iter().filter(|&entry| entry != 0) {
                let slot = self.slot(entry >> COST_BITS);
                self.entries[slot] = entry;
            }
        }
        let slot = self.slot(key);
        self.entries[slot] = key << COST_BITS | u128::from(spent);
    }

    fn slot(&self, key: u128) -> usize {
        let folded = (key as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29) ^ (key >> 64) as u64;
        (folded.wrapping_mul(0xD6E8_FEB8_6659_FD93) >> (u64::BITS - self.entries.len().ilog2())) as usize
    }
}
