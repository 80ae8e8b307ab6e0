//! Whether the crate that calls the macro is optimised.
//!
//! If it is not, its kernels are only tables. Those build at once, and the runtime that reads them can be optimised on its own.

use crate::kernels::Form;

impl Form {
    /// No `cfg` has the optimisation level, but a macro runs inside rustc and so sees its arguments.
    pub fn of_this_build() -> Self {
        Self::for_arguments(std::env::args_os().map(|argument| argument.to_string_lossy().into_owned()))
    }

    fn for_arguments(arguments: impl Iterator<Item = String>) -> Self {
        arguments.fold(Self::Tables, |form, argument| {
            let option = argument.trim_start_matches("--codegen=").trim_start_matches("-C");
            match option.strip_prefix("opt-level=").or(option.strip_prefix("opt_level=")) {
                Some("0") => Self::Tables,
                Some(_) => Self::Code,
                // More arguments may be in a file, and then speed is the safer guess.
                None if argument == "-O" || argument.starts_with('@') => Self::Code,
                None => form,
            }
        })
    }
}

#[test]
fn the_last_level_counts() {
    for (arguments, form) in [
        ("rustc --crate-name a -C debuginfo=2", Form::Tables),
        ("rustc -C opt-level=3 -C debug-assertions=on", Form::Code),
        ("rustc -Copt-level=s", Form::Code),
        ("rustc -C opt-level=3 --codegen=opt-level=0", Form::Tables),
        ("rustc -O", Form::Code),
        ("rustc @arguments", Form::Code),
    ] {
        assert_eq!(Form::for_arguments(arguments.split(' ').map(str::to_owned)), form, "{arguments}");
    }
}
