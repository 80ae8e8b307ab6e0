//! The struct of a system's parameters, the struct of its real points, and their impls.

use super::Names;
use crate::attributes;
use crate::call::Heading;
use crate::describe::Finished;
use crate::expand::{Field, Signature, count};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

/// The Rust name of a variable or parameter, if it can have one. Files may have names such as `x[1]`, `x.1` or `self`.
pub fn field_name(name: &str, span: Span) -> Option<Ident> {
    let name = name.replace(['[', '.'], "_").replace(']', "");
    // `gen` is a keyword only from edition 2024 on, so syn accepts it.
    let spellings = [if name == "gen" { "r#gen" } else { &name }, &format!("r#{name}"), &format!("{name}_")];
    let mut ident: Ident = spellings.iter().find_map(|spelling| syn::parse_str(spelling).ok())?;
    ident.set_span(span);
    Some(ident)
}

pub struct Structs<'a> {
    pub heading: &'a Heading,
    pub signature: &'a Signature,
    pub names: &'a Names,
}

impl Structs<'_> {
    fn point_name(&self) -> Ident {
        format_ident!("{}Point", self.heading.name, span = Span::call_site())
    }

    /// The type parameter must not hide the system's own name.
    fn scalar(&self) -> Ident {
        Ident::new(if self.heading.name == "T" { "Scalar" } else { "T" }, Span::call_site())
    }

    pub fn definitions(&self, summary: &str) -> TokenStream {
        let Heading { attributes, visibility, name, .. } = self.heading;
        let scalar = self.scalar();
        let body = if self.signature.parameters.is_empty() {
            quote!(;)
        } else {
            let fields = declare(&self.signature.parameters, &self.names.parameters, &quote!(#scalar), "parameter");
            quote!(<#scalar = ::core::primitive::f64> { #fields })
        };
        let allowed = attributes::for_struct(visibility);
        let shared = quote! {
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::cmp::PartialEq)]
            #allowed
        };
        let point = self.point_definition(&shared);
        quote! {
            #(#attributes)*
            #[doc = #summary]
            #shared
            #visibility struct #name #body
            #point
        }
    }

    /// `shared` are the attributes of both structs.
    fn point_definition(&self, shared: &TokenStream) -> TokenStream {
        let (visibility, point) = (&self.heading.visibility, self.point_name());
        let doc = format!("A real root of [`{}`].", self.heading.name);
        let f64 = quote!(::core::primitive::f64);
        let fields = declare(&self.signature.unknowns, &self.names.unknowns, &f64, "unknown");
        let outputs = declare(&self.signature.outputs, &self.names.outputs, &f64, "output");
        quote! {
            #[doc = #doc]
            #shared
            #visibility struct #point { #fields #outputs }
        }
    }

    /// `rt` is the path of what generated code needs.
    pub fn impls(&self, rt: &TokenStream, finished: Option<&Finished>) -> TokenStream {
        let (name, point) = (&self.heading.name, self.point_name());
        let (unknowns, parameters) = (count(&self.signature.unknowns), count(&self.signature.parameters));
        let (scalar, f64) = (self.scalar(), quote!(::core::primitive::f64));
        let (generics, problem, entry) = if parameters == 0 {
            (quote!(), quote!(#name), f64.clone())
        } else {
            (quote!(<#scalar: #rt::Scalar>), quote!(#name<#scalar>), quote!(#scalar))
        };
        let equations = finished.map_or(unknowns, |Finished { tracked, .. }| match &tracked.translation {
            Some(translation) => translation.formulas.written.results.len(),
            None => tracked.equations.len(),
        });
        let is_square =
            finished.is_none_or(|Finished { tracked, .. }| tracked.equations.len() == tracked.unknowns.len());
        let square = is_square.then(|| quote!(impl #rt::Square for #name {}));
        let objective =
            finished.is_none_or(|finished| finished.has_cost).then(|| quote!(impl #rt::Objective for #name {}));
        let (fields, names) = (&self.signature.parameters, &self.names.parameters);
        let from_flat = fill(fields, names, &mut 0);
        let problem_conversions = conversions(&generics, &problem, &entry, &quote!(Self { #from_flat }), fields, names);
        let (fields, names) = (&self.signature.unknowns, &self.names.unknowns);
        let by_name = quote!(<#name as #rt::System>::real_point(&__flat.map(::core::convert::From::from)));
        let point_conversions = conversions(&quote!(), &quote!(#point), &f64, &by_name, fields, names);
        let (mut next, outputs) = (0, (&self.signature.outputs, &self.names.outputs));
        let (own, outputs) = (fill(fields, names, &mut next), fill(outputs.0, outputs.1, &mut next));
        quote! {
            #problem_conversions
            #point_conversions
            #square
            #objective

            impl #rt::System for #name {
                type Point = [#rt::Complex64; #unknowns];
                type Values = [#rt::Complex64; #equations];
                type Parameters = [#rt::Complex64; #parameters];
                type RealPoint = #point;
                type Internals = #rt::Sizes<
                    __homotopy::Code,
                    { __homotopy::MODEL.layout.value_end },
                    { __homotopy::MODEL.layout.end },
                    { #rt::single_workspace_words(&__homotopy::MODEL) },
                    { #rt::workspace_words(&__homotopy::MODEL) },
                    { #rt::formula_slots(&__homotopy::MODEL) },
                    { #rt::anchored_workspace_words(&__homotopy::MODEL) },
                >;

                fn real_point(__point: &Self::Point) -> #point {
                    #rt::real_point::<Self>(__point)
                }

                fn unnamed(__point: &#point) -> Self::Point {
                    let __flat: [#f64; #unknowns] = ::core::convert::From::from(*__point);
                    __flat.map(::core::convert::Into::into)
                }

                fn named(__point: &Self::Point, __extras: &[#rt::Complex64]) -> #point {
                    let __flat: [#f64; #next] = #rt::real_parts(__point, __extras);
                    #point { #own #outputs }
                }
            }

            impl #generics #rt::Problem for #problem {
                type System = #name;

                fn parameters(&self) -> [#rt::Complex64; #parameters] {
                    let __flat: [#entry; #parameters] = ::core::convert::From::from(*self);
                    __flat.map(::core::convert::Into::into)
                }
            }

            #rt::inherent_discover!(#name);
        }
    }
}

fn declare(fields: &[Field], names: &[Ident], entry: &TokenStream, role: &str) -> TokenStream {
    let declare = |(field, name): (&Field, &Ident)| {
        let kind = field.lengths.iter().rev().fold(entry.clone(), |inner, &length| {
            let length = Literal::usize_unsuffixed(length);
            quote!([#inner; #length])
        });
        let docs =
            if field.docs.is_empty() { vec![format!("The {role} `{}`.", field.name.text)] } else { field.docs.clone() };
        quote!(#(#[doc = #docs])* pub #name: #kind,)
    };
    fields.iter().zip(names).map(declare).collect()
}

/// `From` both ways between a struct and its entries in one flat array.
fn conversions(
    generics: &TokenStream,
    kind: &TokenStream,
    entry: &TokenStream,
    from_flat: &TokenStream,
    fields: &[Field],
    names: &[Ident],
) -> TokenStream {
    let length = count(fields);
    let mut entries = Vec::new();
    for (field, name) in fields.iter().zip(names) {
        entries.extend(field.lengths.iter().fold(vec![quote!(__named.#name)], |outer, &length| {
            outer.iter().flat_map(|outer| (0..length).map(move |index| quote!(#outer[#index]))).collect()
        }));
    }
    quote! {
        impl #generics ::core::convert::From<[#entry; #length]> for #kind {
            fn from(__flat: [#entry; #length]) -> Self {
                #from_flat
            }
        }

        impl #generics ::core::convert::From<#kind> for [#entry; #length] {
            fn from(__named: #kind) -> Self {
                [#(#entries),*]
            }
        }
    }
}

/// The fields of a struct's literal, with the entries of `__flat` from `next` on.
fn fill(fields: &[Field], names: &[Ident], next: &mut usize) -> TokenStream {
    let values: Vec<_> = fields.iter().map(|field| nest(&field.lengths, next)).collect();
    quote!(#(#names: #values,)*)
}

/// A nested array of the entries of `__flat` from `next` on.
fn nest(lengths: &[usize], next: &mut usize) -> TokenStream {
    let Some((&length, inner)) = lengths.split_first() else {
        let index = std::mem::replace(next, *next + 1);
        return quote!(__flat[#index]);
    };
    let entries = (0..length).map(|_| nest(inner, next));
    quote!([#(#entries),*])
}
