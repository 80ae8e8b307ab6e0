//! The part of a system's rustdoc that the compiler writes.

use crate::describe::Finished;
use crate::expand::{Field, Signature};
use crate::fault::counted;
use hc_format::instruction::Instruction;

pub fn summary(signature: &Signature, Finished { tracked, compiled, .. }: &Finished) -> String {
    let declaration = |field: &Field| {
        let lengths: String = field.lengths.iter().map(|length| format!("[{length}]")).collect();
        format!("`{}{lengths}`", field.name.text)
    };
    let unknowns: Vec<String> = signature.unknowns.iter().map(declaration).collect();
    let degrees: Vec<String> = compiled.degrees.iter().map(usize::to_string).collect();
    let operations = |kernel: &Vec<Instruction>| kernel.iter().filter(|step| step.op.flops() > 0).count();
    let kernels = compiled.kernels.map(operations);
    let counts = format!("{} in {}", counted(degrees.len(), "equation"), counted(tracked.unknowns.len(), "unknown"));
    let mut lines = vec![String::new()];
    match &tracked.translation {
        None => lines.push(format!("A system of {counts}: {}.", unknowns.join(", "))),
        Some(translation) => {
            lines.push(format!(
                "A system in {}. It is tracked as {counts}: `{}`.",
                unknowns.join(", "),
                tracked.unknowns.join("`, `")
            ));
            lines.extend([String::new(), "```text".to_owned()]);
            lines.extend(translation.listing.iter().cloned().chain(["```".to_owned()]));
        }
    }
    lines.extend([
        String::new(),
        format!(
            "Degrees, as {}: {}.",
            if tracked.translation.is_some() { "tracked" } else { "written" },
            degrees.join(", ")
        ),
        String::new(),
        "| Kernel | Complex operations |".to_owned(),
        "|---|---|".to_owned(),
        format!("| Terms in the parameters alone | {} |", kernels.prepare),
        format!("| Value | {} |", kernels.value),
        format!("| Value and Jacobian | {} |", kernels.jacobian),
        format!("| Taylor coefficients 1 to {} | {} |", kernels.taylor.len(), kernels.taylor.iter().sum::<usize>()),
        format!("| LU multiply-adds | {} |", compiled.lu.targets.len()),
    ]);
    // Doc comments start with a space, and rustdoc strips only the indent that all lines share.
    lines.iter().map(|line| format!(" {line}\n")).collect()
}
