//! Keeps a racer's lanes busy with a schedule's paths, and passes each on where it stops.

use super::racer::{Racer, RacerMemory};
use super::way::{Straight, StraightMemory, Way};
use crate::math::arena::Arena;
use crate::math::field::Field;
use crate::math::lanes::{Lanes, MOST_LANES, Mask, Real};
use crate::model::kernels::Kernels;
use crate::model::memory::memory;
use crate::tracker::job::{Ending, Frames, Job, Relay, Schedule};
use crate::tracker::policy::Tier;
use crate::tracker::record::Effort;
use bytemuck::Zeroable;
use num_complex::Complex64;

/// A path that has not landed by this `t` is on its way to infinity or to a singular end.
const DEEPEST: f64 = 1e-9;
/// The steps that a path may take in each precision, if the user allows as many.
const MOST_STEPS: f64 = 1000.0;

memory! {
    pub struct HeatMemory<F: Field> for model {
        use racer: RacerMemory<'m, F>,
        let point: [Complex64; model.unknowns()],
        let route: [Complex64; 2 * model.inputs()],
    }
}

memory! {
    pub struct StraightHeatMemory<F: Field> for model {
        use way: StraightMemory<'m, F>,
        use heat: HeatMemory<'m, F>,
    }
}

/// One pass of the sprint, in one precision.
pub struct Heat<'a> {
    pub frames: Frames<'a>,
    pub max_steps: u32,
    pub budget: &'a mut u64,
    pub schedule: &'a mut dyn Schedule,
}

/// Runs a heat between two problems of the family `K`. This is what each `Solver` compiles for itself.
pub fn run_straight<K: Kernels, F: Field>(math: F, workspace: &mut [f64], heat: Heat<'_>) -> Ending {
    let StraightHeatMemory { way, heat: memory } = StraightHeatMemory::take(K::MODEL, &mut Arena::new(workspace));
    heat.run(math, Straight::<F, K>::new(math, way), memory)
}

struct Marshal<'a, 'm, F: Field, W> {
    heat: Heat<'a>,
    racer: Racer<'m, F, W>,
    point: &'m mut [Complex64],
    route: &'m mut [Complex64],
    numbers: [usize; MOST_LANES],
    /// The steps that each lane's path has paid for.
    paid: <F::Lanes as Lanes>::Array,
    busy: Mask,
}

impl Heat<'_> {
    pub fn run<F: Field, W: Way<F>>(self, math: F, way: W, memory: HeatMemory<'_, F>) -> Ending {
        let HeatMemory { racer, point, route } = memory;
        let (racer, numbers, paid) = (Racer::new(math, way, racer), [0; MOST_LANES], Zeroable::zeroed());
        let mut marshal = Marshal { heat: self, racer, point, route, numbers, paid, busy: Mask::NONE };
        (0..F::Lanes::WIDTH).for_each(|lane| marshal.refill(lane));
        while marshal.busy.any() {
            let stopped = math.lanes().enter(
                #[inline(always)]
                || marshal.race(math.lanes()),
            );
            let Some(stopped) = stopped else { return marshal.abandon() };
            stopped.lanes().for_each(|lane| marshal.pass_on(lane));
        }
        Ending::Finished
    }
}

impl<F: Field, W: Way<F>> Marshal<'_, '_, F, W> {
    /// So many of these steps cost as much as one of the careful tracker's, and count as one.
    const STEPS_FOR_ONE: f64 = if F::Lanes::IS_SINGLE { 4.0 } else { 2.0 };

    /// Takes steps until some lanes' paths stop, and gives those. `None` if the budget runs out first.
    #[inline(always)]
    fn race(&mut self, lanes: F::Lanes) -> Option<Mask> {
        let most_steps = MOST_STEPS.min((self.heat.max_steps / 2).into());
        loop {
            let paid = lanes.load(&self.paid);
            let owing = self.busy & paid.at_most(lanes.load(&self.racer.pace.steps));
            *self.heat.budget = self.heat.budget.checked_sub(owing.count() as u64)?;
            self.paid = lanes.store((paid + lanes.splat(Self::STEPS_FOR_ONE)).or_else(owing, paid));
            self.racer.step(self.busy);
            let stopped = self.busy & (self.racer.pace.below(DEEPEST) | self.racer.pace.stuck(most_steps));
            if stopped.any() {
                return Some(stopped);
            }
        }
    }

    fn refill(&mut self, lane: usize) {
        self.busy.set(lane, false);
        while let Some(number) = self.heat.schedule.next() {
            let mut job = Job::new(self.point, self.route);
            self.heat.schedule.load(number, &mut job);
            // The careful tracker would take another curve, and so often reach another end.
            if job.bend != 0.0 {
                self.heat.schedule.pass_on(
                    number,
                    self.point,
                    Relay { to: Tier::Careful, t: 1.0, effort: Effort::NONE },
                );
                continue;
            }
            self.racer.pace.start(lane, job.t);
            self.racer.way.load(lane, self.route);
            for (unknown, &value) in self.point.iter().enumerate() {
                let [from, to] = self.heat.frames.axes(unknown);
                self.racer.place(lane, unknown, value, from.unit.min(to.unit));
            }
            F::Lanes::set_lane(&mut self.paid, lane, 0.0);
            self.numbers[lane] = number;
            return self.busy.set(lane, true);
        }
    }

    fn read_point(&mut self, lane: usize) {
        self.point.iter_mut().enumerate().for_each(|(unknown, x)| *x = self.racer.coordinate(lane, unknown));
    }

    fn effort(&self, lane: usize) -> Effort {
        let (paid, steps) = (F::Lanes::lane(&self.paid, lane), F::Lanes::lane(&self.racer.pace.steps, lane));
        Effort { steps: (paid / Self::STEPS_FOR_ONE) as u32, newton_iterations: 2 * steps as u32, ..Effort::NONE }
    }

    /// A path that has landed in f32 is polished by its one step in f64.
    fn pass_on(&mut self, lane: usize) {
        self.read_point(lane);
        let t = F::Lanes::lane(&self.racer.pace.t, lane);
        let to = match t {
            0.0 if !F::Lanes::IS_SINGLE => Tier::Check,
            _ if F::Lanes::IS_SINGLE && (t == 0.0 || t > DEEPEST) => Tier::Double,
            _ => Tier::Careful,
        };
        let relay = Relay { to, t, effort: self.effort(lane) };
        self.heat.schedule.pass_on(self.numbers[lane], self.point, relay);
        self.refill(lane);
    }

    fn abandon(&mut self) -> Ending {
        for lane in self.busy.lanes() {
            self.read_point(lane);
            let effort = self.effort(lane);
            self.heat.schedule.abandon(self.numbers[lane], self.point, effort);
        }
        Ending::BudgetSpent
    }
}
