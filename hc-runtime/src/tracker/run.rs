//! One pass over some paths of one homotopy.

use super::job::{Frames, HomotopyKind};
use super::policy::Policy;
use crate::model::kernels::Program;
use crate::options::Options;

/// What all paths of a run share.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub program: Program<'a>,
    pub kind: HomotopyKind<'a>,
    pub options: Options,
    pub policy: Policy,
    pub frames: Frames<'a>,
}
