//! Witness sets.

use crate::{DOUBLE_CUBIC, ILLUSTRATIVE, variety};
use homotopy::Error;

#[test]
fn a_witness_set_gives_its_component_again() {
    for text in [ILLUSTRATIVE, DOUBLE_CUBIC] {
        for component in variety(text).decompose().unwrap().components() {
            let again = variety(text).restore(&component.witness_set()).unwrap();
            assert_eq!(format!("{again:?}"), format!("{component:?}"));
            assert!(
                again.contains(&component.samples(1).unwrap()[0]).unwrap()
                    && !again.contains(&[0.1, 0.2, 0.3]).unwrap()
            );
            let other = variety("variables x, y, z; y = x^2; z = x^3;");
            assert!(matches!(other.restore(&component.witness_set()), Err(Error::ForeignWitnessSet)));
        }
    }
}
