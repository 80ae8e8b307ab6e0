//! What one pass over some paths does, apart from the user's options.

/// The curve that `t` takes from 1 to 0. A bend is the slope at which it leaves the real axis, and comes back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Contour {
    /// The one that all of the problem's paths take.
    Common,
    /// Bent from that, to go around whatever stopped a path before. It may lead to another path's end, which a census
    /// notices only at a regular root, so no other end counts.
    Bent(f64),
    /// The same, but any end counts, and the user is told.
    Detour(f64),
}

/// The `t` at which paths that reach no regular root are compared. Most regular ones land from above it, and f64 still serves there.
pub const WAYPOINT: f64 = 1.0 / 1024.0;
/// A path that has come to rest is this near its end.
pub const AT_REST: f64 = 1e-6;

/// Who has a path. One that sprints goes down this list, and from anywhere in it to the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    /// The sprint, in f32.
    Single,
    /// The sprint, in f64.
    Double,
    /// Newton's method in f64 where the sprint landed, and the check of a root that is plainly regular.
    Polish,
    /// The careful tracker's check of any other.
    Check,
    /// The search for a curve, where a path has come to rest.
    Curve,
    /// The careful tracker, from the path's start or from the waypoint.
    Careful,
}

/// How much a sprint risks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepLength {
    /// Every jump will be seen and repaired.
    Long,
    /// There may be roots that no path should reach, and a jump to one would go unnoticed.
    Medium,
    /// The path may have jumped before.
    Short,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Policy {
    pub tier: Tier,
    pub step_length: StepLength,
    /// Whether paths that reach no regular root are seen at the [`WAYPOINT`], so that their sprint counts too.
    pub has_waypoint: bool,
    /// A path that has landed at no regular root then sprints once more, with no landing.
    pub may_land: bool,
    /// How many times the options are tightened.
    pub care: u8,
    /// Whether each tightening doubles the steps that a path may take.
    pub allows_more_steps: bool,
    /// Whether paths are in double-double from their start, and not only from where they need it.
    pub starts_precise: bool,
    pub contour: Contour,
    /// Whether a path to a curve of roots is followed to its own limit, and not just until it is near some point of the curve.
    pub seeks_limits: bool,
}

impl Policy {
    pub const FIRST: Self = Self {
        tier: Tier::Careful,
        step_length: StepLength::Long,
        has_waypoint: false,
        may_land: true,
        care: 0,
        allows_more_steps: false,
        starts_precise: false,
        contour: Contour::Common,
        seeks_limits: false,
    };

    /// The policy of a retry, counted from 1.
    pub const fn retry(number: u8) -> Self {
        Self { care: number, allows_more_steps: true, starts_precise: number > 1, ..Self::FIRST }
    }

    pub const fn bent(bend: f64) -> Self {
        Self { care: 1, contour: Contour::Bent(bend), ..Self::FIRST }
    }

    pub const fn detour(bend: f64) -> Self {
        Self { contour: Contour::Detour(bend), ..Self::FIRST }
    }
}
