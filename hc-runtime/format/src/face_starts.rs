//! The start roots of a feasible set's faces, as bytes. They all are of one generic problem, but for the parameters that choose the face.
//!
//! There are five little-endian words: the fingerprint, the unknowns, the inputs, the faces, and whether there are curves. The inputs
//! follow. Then each face has its set in two words and the number of roots up to its last in one, in the order of the sets. The roots come
//! last.

use crate::faces::Set;
use crate::start::NUMBER_BYTES;

const ENTRY_BYTES: usize = 24;

/// A view of those bytes.
#[derive(Clone, Copy, Debug)]
pub struct FaceStarts<'a> {
    /// That of the system of all faces.
    pub fingerprint: u64,
    /// Its unknowns.
    pub unknowns: usize,
    /// Whether a generic problem may have curves of critical points off all edges.
    pub has_curves: bool,
    /// Its inputs.
    pub inputs: &'a [u8],
    entries: &'a [[u8; ENTRY_BYTES]],
    roots: &'a [u8],
}

fn decode(entry: &[u8; ENTRY_BYTES]) -> (Set, usize) {
    let word = |at: usize| u64::from_le_bytes(entry.as_chunks().0[at]);
    (Set::from(word(0)) | Set::from(word(1)) << 64, word(2) as usize)
}

impl<'a> FaceStarts<'a> {
    /// `None` if there are no bytes.
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        let (head, rest) = bytes.split_first_chunk::<40>()?;
        let word = |at: usize| u64::from_le_bytes(head.as_chunks().0[at]);
        let (inputs, rest) = rest.split_at_checked(word(2) as usize * NUMBER_BYTES)?;
        let (entries, roots) = rest.split_at_checked(word(3) as usize * ENTRY_BYTES)?;
        Some(Self {
            fingerprint: word(0),
            unknowns: word(1) as usize,
            has_curves: word(4) != 0,
            inputs,
            entries: entries.as_chunks().0,
            roots,
        })
    }

    /// The bytes of faces, which are in order, with their roots.
    #[cfg(feature = "std")]
    pub fn pack(
        fingerprint: u64,
        unknowns: usize,
        has_curves: bool,
        inputs: &[u8],
        faces: &[(Set, Vec<u8>)],
    ) -> Vec<u8> {
        let head =
            [fingerprint, unknowns as u64, (inputs.len() / NUMBER_BYTES) as u64, faces.len() as u64, has_curves.into()];
        let (mut bytes, mut count) = ([head.map(u64::to_le_bytes).as_flattened(), inputs].concat(), 0);
        for (set, roots) in faces {
            count += (roots.len() / (unknowns * NUMBER_BYTES)) as u64;
            bytes.extend(set.to_le_bytes().into_iter().chain(count.to_le_bytes()));
        }
        bytes.extend(faces.iter().flat_map(|(_, roots)| roots));
        bytes
    }

    fn face(&self, position: usize) -> (Set, &'a [u8]) {
        let (first, (set, end)) = (
            position.checked_sub(1).map_or(0, |before| decode(&self.entries[before]).1),
            decode(&self.entries[position]),
        );
        (set, &self.roots[first * self.unknowns * NUMBER_BYTES..end * self.unknowns * NUMBER_BYTES])
    }

    /// Each face with its roots.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = (Set, &'a [u8])> {
        (0..self.entries.len()).map(|position| self.face(position))
    }

    /// Those of one face.
    pub fn roots(&self, active: Set) -> Option<&'a [u8]> {
        self.entries.binary_search_by_key(&active, |entry| decode(entry).0).ok().map(|position| self.face(position).1)
    }

    /// The roots of the face that has most.
    pub fn most_paths(bytes: &[u8]) -> usize {
        FaceStarts::new(bytes)
            .and_then(|own| own.faces().map(|(_, roots)| roots.len() / (own.unknowns * NUMBER_BYTES)).max())
            .unwrap_or(0)
    }
}
