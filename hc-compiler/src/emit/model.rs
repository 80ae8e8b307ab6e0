//! A system's description as statics, and the lengths of what is tracked as types.

use crate::describe::{
    BlockDescription, Constant, Description, FacesDescription, Finished, Rational, TranslationDescription,
};
use crate::expand::{Signature, count};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

pub fn statics(description: &Description) -> TokenStream {
    let (count, constants) = (description.constants.len(), description.constants.iter().map(constant));
    let model = model(description, &quote!(&CONSTANTS));
    quote! {
        pub static CONSTANTS: [rt::Constant<'static>; #count] = [#(#constants),*];
        pub static MODEL: rt::Model<'static> = #model;
    }
}

fn model(description: &Description, constants: &TokenStream) -> TokenStream {
    let Description { name, unknown_names, parameter_names, degrees, translation, bytes, blocks, faces, .. } =
        description;
    let faces = faces.as_deref().map(with_faces);
    let blocks = blocks.iter().map(|BlockDescription { rows, unknowns, inputs, description }| {
        let constants = description.constants.iter().map(constant);
        let model = model(description, &quote!(&[#(#constants),*]));
        quote!(rt::Block { rows: &[#(#rows),*], unknowns: &[#(#unknowns),*], inputs: &[#(#inputs),*], model: #model })
    });
    let bytes = Literal::byte_string(bytes);
    let translation = translation.as_ref().map_or(quote!(::core::option::Option::None), |translation| {
        let TranslationDescription { unknown_names, checked_names, constants, bytes } = translation;
        let (constants, bytes) = (constants.iter().map(constant), Literal::byte_string(bytes));
        quote! {
            ::core::option::Option::Some(&rt::Translation::decode(
                rt::Names::Static(&[#(#unknown_names),*]), rt::Names::Static(&[#(#checked_names),*]), &[#(#constants),*], #bytes,
            ))
        }
    });
    quote! {
        rt::Model::decode(
            #name, rt::Names::Static(&[#(#unknown_names),*]), rt::Names::Static(&[#(#parameter_names),*]), &[#(#degrees),*],
            #constants, #translation, #bytes,
        ).with_blocks(&[#(#blocks),*]) #faces
    }
}

fn with_faces(FacesDescription { description, names, constants, bytes }: &FacesDescription) -> TokenStream {
    let [own, of_model] = [constants, &description.constants].map(|constants| constants.iter().map(constant));
    let (model, bytes) = (model(description, &quote!(&[#(#of_model),*])), Literal::byte_string(bytes));
    quote!(.with_faces(&rt::Faces::decode(#model, rt::Names::Static(&[#(#names),*]), &[#(#own),*], #bytes)))
}

fn constant(Constant { re, im, rounding }: &Constant) -> TokenStream {
    let [re, im] = [re, im].map(|Rational { high, low, exact }| {
        let (high, low) = (high.to_bits(), low.to_bits());
        quote!(rt::Rational::new(#high, #low, #exact))
    });
    quote!(rt::Constant { re: #re, im: #im, rounding: #rounding })
}

pub fn shapes(signature: &Signature, finished: Option<&Finished>) -> TokenStream {
    let (unknowns, parameters, outputs) =
        (count(&signature.unknowns), count(&signature.parameters), count(&signature.outputs));
    let [point, tracked_parameters, rows] =
        finished.map_or([unknowns, parameters, unknowns], |Finished { tracked, .. }| {
            [tracked.unknowns.len(), tracked.parameters.len(), tracked.equations.len().max(tracked.unknowns.len())]
        });
    let translation = finished.and_then(|finished| finished.tracked.translation.as_ref());
    let extras = translation.map_or(outputs, |translation| translation.formulas.extras.results.len());
    let report = if translation.is_some() { unknowns + extras } else { 0 };
    let faces = finished.and_then(|finished| finished.faces.as_ref());
    let [has_faces, face_point, face_report] =
        faces.map_or([0; 3], |(faces, _)| [1, faces.tracked.unknowns.len(), faces.layout.multipliers().end + 2]);
    quote! {
        impl rt::Shapes for Code {
            type Point = [rt::Complex64; #point];
            type Parameters = [rt::Complex64; #tracked_parameters];
            type Rows = [rt::Complex64; #rows];
            type Extras = [rt::Complex64; #extras];
            type Report = [rt::Complex64; #report];
            type IfFaces<T: rt::Blank> = [T; #has_faces];
            type FacePoint = [rt::Complex64; #face_point];
            type FaceReport = [rt::Complex64; #face_report];
            type SearchSpace = [rt::Complex64; rt::search_words(&MODEL).div_ceil(2)];
        }
    }
}
