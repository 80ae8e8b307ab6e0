//! A finished system as plain data. The macro writes it into a `static`, and `dynamic` takes it as it is.
//!
//! The runtime's `model/decode.rs` reads the bytes, in the order in which they are written here.

use crate::algebra::number::{Number, Rounded};
use crate::expand::{Signature, count, entry_names};
use crate::kernels::blocks::Block;
use crate::kernels::lu::LuPlan;
use crate::kernels::slots::Layout;
use crate::kernels::{Compiled, Kernels};
use crate::optimum::Faces;
use crate::symmetry::{Image, Symmetries};
use crate::translate::formulas::{Formula, Formulas};
use crate::translate::{Tracked, Translation};
use hc_format::instruction::{Instruction, Op, encode_indices};
use num_rational::BigRational;

/// A system that has been through all stages.
pub struct Finished {
    pub tracked: Tracked,
    pub compiled: Compiled,
    pub blocks: Vec<Block>,
    pub symmetries: Symmetries,
    pub faces: Option<(Faces, Compiled)>,
    pub has_cost: bool,
}

/// The runtime's `Model` says what each field is.
pub struct Description {
    pub name: String,
    pub unknown_names: Vec<String>,
    pub parameter_names: Vec<String>,
    pub degrees: Vec<usize>,
    pub constants: Vec<Constant>,
    pub translation: Option<TranslationDescription>,
    /// All that is only integers.
    pub bytes: Vec<u8>,
    pub blocks: Vec<BlockDescription>,
    pub faces: Option<Box<FacesDescription>>,
}

pub struct FacesDescription {
    pub description: Description,
    pub names: Vec<String>,
    pub constants: Vec<Constant>,
    pub bytes: Vec<u8>,
}

pub struct BlockDescription {
    pub rows: Vec<usize>,
    pub unknowns: Vec<usize>,
    pub inputs: Vec<usize>,
    pub description: Description,
}

pub struct TranslationDescription {
    pub unknown_names: Vec<String>,
    pub checked_names: Vec<String>,
    pub constants: Vec<Constant>,
    pub bytes: Vec<u8>,
}

pub struct Constant {
    pub re: Rational,
    pub im: Rational,
    pub rounding: f32,
}

pub struct Rational {
    pub high: f64,
    pub low: f64,
    pub exact: String,
}

impl Description {
    pub(crate) fn new(
        name: &str,
        signature: &Signature,
        Finished { tracked, compiled, blocks, symmetries, faces, .. }: &Finished,
    ) -> Self {
        let faces = faces.as_ref().map(|(faces, compiled)| FacesDescription {
            description: Self::translated(name, &faces.signature, &faces.tracked, compiled, &Symmetries::default()),
            names: faces.names.clone(),
            constants: constants(&faces.constants, compiled),
            bytes: Words::default().faces(faces),
        });
        let all_names = [&tracked.unknowns[..], &tracked.parameters].concat();
        let block = |Block { rows, unknowns, inputs, compiled }: &Block| {
            let names = [unknowns, inputs].map(|slots| slots.iter().map(|&slot| all_names[slot].clone()).collect());
            BlockDescription {
                rows: rows.clone(),
                unknowns: unknowns.clone(),
                inputs: inputs.clone(),
                description: Self::plain(name, names, compiled, &Symmetries::default()),
            }
        };
        Self {
            blocks: blocks.iter().map(block).collect(),
            faces: faces.map(Box::new),
            ..Self::translated(name, signature, tracked, compiled, symmetries)
        }
    }

    fn translated(
        name: &str,
        signature: &Signature,
        tracked: &Tracked,
        compiled: &Compiled,
        symmetries: &Symmetries,
    ) -> Self {
        let translation = tracked.translation.as_ref().map(|translation| TranslationDescription {
            unknown_names: entry_names(&signature.unknowns),
            checked_names: translation.checked_names.clone(),
            constants: constants(&translation.constants, compiled),
            bytes: Words::default().translation(signature, translation),
        });
        Self {
            translation,
            ..Self::plain(name, [tracked.unknowns.clone(), tracked.parameters.clone()], compiled, symmetries)
        }
    }

    pub(crate) fn plain(
        name: &str,
        [unknown_names, parameter_names]: [Vec<String>; 2],
        compiled: &Compiled,
        symmetries: &Symmetries,
    ) -> Self {
        Self {
            name: name.to_owned(),
            unknown_names,
            parameter_names,
            degrees: compiled.degrees.clone(),
            constants: constants(&compiled.constants, compiled),
            translation: None,
            bytes: Words::default().model(compiled, symmetries),
            blocks: Vec::new(),
            faces: None,
        }
    }
}

fn constants(numbers: &[Number], compiled: &Compiled) -> Vec<Constant> {
    numbers.iter().map(|number| constant(number, compiled.roundings.of(number))).collect()
}

fn constant(number: &Number, rounding: f64) -> Constant {
    let part = |value: &BigRational| {
        let Rounded { high, low } = Rounded::new(value);
        Rational { high, low, exact: value.to_string() }
    };
    let exact = number.exact();
    Constant { re: part(&exact.re), im: part(&exact.im), rounding: rounding as f32 }
}

/// For each instruction, what [`Instruction::is_chained`] is to say.
fn chains(kernel: &[Instruction], layout: &Layout) -> Vec<bool> {
    let mut is_needed: Vec<bool> = (0..layout.end).map(|slot| !layout.temporaries.contains(&slot)).collect();
    let mut chains = vec![false; kernel.len()];
    for position in (1..kernel.len()).rev() {
        let (result, next) = (kernel[position - 1].to, kernel[position]);
        is_needed[next.to] = false;
        let is_addend =
            matches!(next.op, Op::MulAdd | Op::MulSub) && next.c == result && next.a != result && next.b != result;
        chains[position - 1] = is_addend && !is_needed[result];
        next.reads().for_each(|slot| is_needed[slot] = true);
    }
    chains
}

/// Little-endian 32-bit words.
#[derive(Default)]
struct Words(Vec<u8>);

impl Words {
    fn numbers<const COUNT: usize>(&mut self, numbers: [usize; COUNT]) {
        encode_indices(numbers, &mut self.0);
    }

    /// A list has its length in front.
    fn list(&mut self, entries: impl IntoIterator<Item = usize>) {
        let entries: Vec<usize> = entries.into_iter().collect();
        self.numbers([entries.len()]);
        encode_indices(entries, &mut self.0);
    }

    fn table(&mut self, kernel: &[Instruction], layout: &Layout) {
        self.numbers([kernel.len() * Instruction::WORDS]);
        for (instruction, is_chained) in kernel.iter().zip(chains(kernel, layout)) {
            self.numbers(instruction.encode(is_chained));
        }
    }

    fn model(mut self, compiled: &Compiled, symmetries: &Symmetries) -> Vec<u8> {
        let Compiled { kernels, layout, lu, fixed_lu, order, degrees, fingerprint, gradings, .. } = compiled;
        self.0.extend(fingerprint.to_le_bytes());
        self.list(order.iter().copied());
        let by_slot =
            (0..layout.residual + degrees.len()).flat_map(|slot| gradings.iter().map(move |powers| powers[slot]));
        self.list(by_slot.map(|power| power as u32 as usize));
        self.symmetries(symmetries);
        let &Layout { residual, value_end, lu: factors, velocity, series, solution, surplus, end, .. } = layout;
        self.numbers([
            residual,
            layout.temporaries.start,
            value_end,
            factors,
            velocity,
            series,
            solution,
            surplus,
            end,
        ]);
        self.lu_plan(lu);
        self.numbers([fixed_lu.is_some().into()]);

        let Kernels { prepare, value, jacobian, surplus, forward_substitution, back_substitution, taylor } = kernels;
        let others = [prepare, value, jacobian, surplus, forward_substitution, back_substitution];
        others.into_iter().chain(taylor).for_each(|kernel| self.table(kernel, layout));
        let sprint = fixed_lu.as_ref().map_or([&[][..]; 2], |lu| [&lu.table.factor, &lu.table.substitute]);
        sprint.into_iter().for_each(|kernel| self.table(kernel, layout));
        self.0
    }

    fn symmetries(&mut self, Symmetries { generators, shifts }: &Symmetries) {
        let words = |&Image { source, turns }: &Image| [source, *turns.numer() as usize, *turns.denom() as usize];
        self.list(generators.iter().flatten().flat_map(words));
        let word = |slot: usize| (1..).zip(shifts).map(|(number, shift)| number * i32::from(shift[slot])).sum::<i32>();
        self.list((0..shifts.first().map_or(0, Vec::len)).map(|slot| word(slot) as u32 as usize));
    }

    fn lu_plan(&mut self, plan: &LuPlan) {
        self.list(plan.stages.iter().map(|stage| stage.width));
        self.list(plan.stages.iter().map(|stage| stage.rivals));
        self.list(plan.entries.iter().map(|entry| entry.row));
        self.list(plan.entries.iter().map(|entry| entry.column));
        self.list(plan.targets.iter().copied());
        self.list(plan.occupied.iter().flat_map(|&slot| [slot, plan.entries[slot].row, plan.entries[slot].column]));
        self.list(plan.diagonal.iter().copied());
        self.list(plan.forward.iter().flat_map(|update| [update.slot, update.from, update.to]));
    }

    fn translation(mut self, signature: &Signature, translation: &Translation) -> Vec<u8> {
        let Translation { formulas, angles, groups, ranged, fixed, halves, poles, tracks_square_root, .. } =
            translation;
        let Formulas { derive, lift, read, conditions, extras, written } = formulas;
        let all = [derive, lift, read, conditions, extras, written];
        let slots = all.iter().map(|formula| formula.inputs + formula.steps.len()).max().unwrap_or(0);
        self.numbers([count(&signature.parameters), *poles, (*tracks_square_root).into(), slots]);
        self.list(angles.iter().copied());
        self.list(groups.iter().flat_map(|group| [group.start, group.end]));
        self.list(ranged.iter().copied());
        self.list(fixed.iter().copied());
        self.list(halves.iter().flatten().copied());
        all.into_iter().for_each(|formula| self.formula(formula));
        self.0
    }

    fn formula(&mut self, Formula { inputs, steps, results }: &Formula) {
        self.numbers([*inputs]);
        self.list(steps.iter().flat_map(|step| step.encode()));
        self.list(results.iter().copied());
    }

    fn faces(
        mut self,
        Faces { layout, maximizes, constraints, logic, angles, ranged, residues, formula, .. }: &Faces,
    ) -> Vec<u8> {
        self.numbers([layout.unknowns, layout.radicals, layout.parameters, layout.constraints, (*maximizes).into()]);
        self.list(constraints.iter().flat_map(|constraint| constraint.encode()));
        [logic, angles, ranged].into_iter().for_each(|list| self.list(list.iter().copied()));
        self.list(residues.iter().flat_map(|&residue| [residue as u32 as usize, (residue >> 32) as usize]));
        self.formula(formula);
        self.0
    }
}
