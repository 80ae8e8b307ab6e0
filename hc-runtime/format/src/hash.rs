//! Two ways to scramble bits. Stored files depend on their values, so they can never change.

/// Advances the state of Steele, Lea and Flood's SplitMix64, and gives its next number.
#[inline]
pub const fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// A running 64-bit FNV-1a hash.
#[derive(Clone, Copy, Debug)]
pub struct Fnv(u64);

impl Default for Fnv {
    fn default() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }
}

impl Fnv {
    /// Takes in some bytes.
    pub fn bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }

    /// Takes in a word, least significant byte first.
    pub fn word(&mut self, word: u64) {
        self.bytes(&word.to_le_bytes());
    }

    /// The hash of everything so far.
    pub fn finish(self) -> u64 {
        self.0
    }
}

#[test]
fn both_match_their_published_test_vectors() {
    assert_eq!(split_mix(&mut 1_234_567), 6_457_827_717_110_365_317);
    let mut hash = Fnv::default();
    hash.bytes(b"foobar");
    assert_eq!(hash.finish(), 0x8594_4171_f739_67e8);
}
