//! The kernels as Rust functions, generic over the arithmetic.

use crate::kernels::fixed_lu::FixedLu;
use crate::kernels::{Compiled, Form, Kernels};
use hc_format::instruction::{Instruction, Op};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// LLVM's time grows faster than a function's length, so kernels are cut into pieces of this many
/// instructions, which it must not inline again. Each cut costs some loads and stores.
const PIECE_LENGTH: usize = 64;

/// An impl that keeps the trait's own methods, which read the tables.
pub fn table_kernels() -> TokenStream {
    kernels_impl(&quote!())
}

fn kernels_impl(methods: &TokenStream) -> TokenStream {
    quote! {
        pub struct Code;
        impl rt::Kernels for Code {
            const MODEL: &'static rt::Model<'static> = &MODEL;
            #methods
        }
    }
}

pub fn kernels(compiled: &Compiled) -> TokenStream {
    if compiled.form == Form::Tables {
        return table_kernels();
    }
    let Compiled {
        kernels: Kernels { prepare, value, jacobian, forward_substitution, back_substitution, taylor, .. },
        layout,
        ..
    } = compiled;
    let mut writer =
        Writer { temporaries: layout.temporaries.clone(), numbers: quote!(rt::Arithmetic), pieces: Vec::new() };
    let [prepare, value] = [prepare, value].map(|kernel| writer.calls(kernel, layout.value_end));
    let [jacobian, forward, back] =
        [jacobian, forward_substitution, back_substitution].map(|kernel| writer.calls(kernel, layout.end));
    let taylor: Vec<_> = taylor.iter().map(|kernel| writer.calls(kernel, layout.end)).collect();
    writer.numbers = quote!(rt::Field);
    let fixed_lu = compiled.fixed_lu.as_ref().and_then(|lu| lu.code.as_ref()).map(|lu| {
        let FixedLu { factor, substitute } = lu.map(|kernel| writer.calls(kernel, layout.end));
        quote! {
            fn fixed_factor<A: rt::Field>(a: A, m: &mut [A::Slot]) { #factor }
            fn fixed_substitute<A: rt::Field>(a: A, m: &mut [A::Slot]) { #substitute }
        }
    });
    let (orders, pieces) = (1..=taylor.len(), writer.pieces);
    let methods = kernels_impl(&quote! {
        const IS_CODE: bool = true;
        fn prepare<A: rt::Arithmetic>(a: A, m: &mut [A::Slot]) { #prepare }
        fn value<A: rt::Arithmetic>(a: A, m: &mut [A::Slot]) { #value }
        fn jacobian<A: rt::Arithmetic>(a: A, m: &mut [A::Slot]) { #jacobian }
        fn forward_substitution<A: rt::Arithmetic>(a: A, m: &mut [A::Slot]) { #forward }
        fn back_substitution<A: rt::Arithmetic>(a: A, m: &mut [A::Slot]) { #back }
        fn taylor<A: rt::Arithmetic>(a: A, m: &mut [A::Slot], order: usize) {
            match order { #(#orders => { #taylor })* _ => {} }
        }
        #fixed_lu
    });
    quote!(#methods #(#pieces)*)
}

struct Writer {
    temporaries: Range<usize>,
    /// The trait that the next pieces are generic over.
    numbers: TokenStream,
    pieces: Vec<TokenStream>,
}

impl Writer {
    /// Writes the pieces of a kernel, and gives the calls that run them.
    fn calls(&mut self, kernel: &[Instruction], slots: usize) -> TokenStream {
        let length = kernel.len().div_ceil(kernel.len().div_ceil(PIECE_LENGTH).max(1)).max(1);
        let must_store = self.stores(kernel, length);
        let mut calls = quote!(let m = rt::slot_array::<_, #slots>(m); let _ = (a, &m););
        for (instructions, must_store) in kernel.chunks(length).zip(must_store.chunks(length)) {
            let name = format_ident!("piece{}", self.pieces.len());
            let (body, numbers) = (piece(instructions, must_store), &self.numbers);
            self.pieces.push(quote! {
                #[inline(never)]
                fn #name<A: #numbers>(a: A, m: &mut [A::Slot; #slots]) {
                    a.enter(#[inline(always)] move || { #body });
                }
            });
            calls.extend(quote!(#name(a, m);));
        }
        calls
    }

    /// For each instruction, whether its result is needed outside its piece.
    fn stores(&self, kernel: &[Instruction], length: usize) -> Vec<bool> {
        let (mut last_reader, mut next_writer) = (HashMap::new(), HashMap::new());
        let mut must_store = vec![true; kernel.len()];
        for (position, instruction) in kernel.iter().enumerate().rev() {
            let is_read_later = last_reader.remove(&instruction.to).is_some_and(|piece| piece > position / length);
            let is_overwritten = next_writer.insert(instruction.to, position / length) == Some(position / length);
            must_store[position] = is_read_later || !(is_overwritten || self.temporaries.contains(&instruction.to));
            for slot in instruction.reads() {
                last_reader.entry(slot).or_insert(position / length);
            }
        }
        must_store
    }
}

fn local(slot: usize) -> Ident {
    format_ident!("v{slot}")
}

fn piece(instructions: &[Instruction], must_store: &[bool]) -> TokenStream {
    let (mut body, mut in_locals) = (TokenStream::new(), HashSet::new());
    for (instruction, &must_store) in instructions.iter().zip(must_store) {
        for slot in instruction.reads().filter(|&slot| in_locals.insert(slot)) {
            let (name, slot) = (local(slot), Literal::usize_unsuffixed(slot));
            body.extend(quote!(let #name = A::load(a, &m[#slot]);));
        }
        let (name, value, slot) =
            (local(instruction.to), operation(instruction), Literal::usize_unsuffixed(instruction.to));
        in_locals.insert(instruction.to);
        body.extend(quote!(let #name = #value;));
        body.extend(must_store.then(|| quote!(A::store(a, &mut m[#slot], #name);)));
    }
    body
}

fn operation(instruction: &Instruction) -> TokenStream {
    let [x, y, z] = [instruction.a, instruction.b, instruction.c].map(local);
    let k = Literal::usize_unsuffixed(instruction.b);
    match instruction.op {
        Op::Constant => quote!(A::constant(a, &CONSTANTS[#k])),
        Op::Copy => quote!(#x),
        Op::Neg => quote!(A::neg(a, #x)),
        Op::Add => quote!(A::add(a, #x, #y)),
        Op::Sub => quote!(A::sub(a, #x, #y)),
        Op::Mul => quote!(A::mul(a, #x, #y)),
        Op::Square => quote!(A::square(a, #x)),
        Op::MulAdd => quote!(A::mul_add(a, #x, #y, #z)),
        Op::MulSub => quote!(A::mul_sub(a, #x, #y, #z)),
        Op::Scale => quote!(A::scale(a, #x, &CONSTANTS[#k])),
        Op::Reciprocal => quote!(A::reciprocal(a, #x)),
        Op::ScaleAdd => quote!(A::scale_add(a, #x, &CONSTANTS[#k], #z)),
    }
}
