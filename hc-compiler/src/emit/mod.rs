//! Writes Rust: the user's structs, their trait impls, the tables and the kernels.

mod code;
mod docs;
mod model;
mod structs;

use crate::call::Heading;
use crate::describe::{Description, Finished};
use crate::expand::Signature;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
pub use structs::field_name;

/// The Rust names of a signature's fields, in its order.
#[derive(Default)]
pub struct Names {
    pub unknowns: Vec<Ident>,
    pub parameters: Vec<Ident>,
    pub outputs: Vec<Ident>,
}

/// `root` is the path of the `homotopy` crate. After a mistake the items are a stub, so that their uses give no further errors.
pub fn system(
    root: &TokenStream,
    heading: &Heading,
    signature: &Signature,
    names: &Names,
    finished: syn::Result<Finished>,
) -> TokenStream {
    let (error, finished) = (finished.as_ref().err().map(syn::Error::to_compile_error), finished.as_ref().ok());
    let name = heading.name.to_string();
    let summary = finished.map(|finished| docs::summary(signature, finished)).unwrap_or_default();
    let structs = structs::Structs { heading, signature, names };
    let (definitions, impls) = (structs.definitions(&summary), structs.impls(&quote!(#root::__private), finished));
    let (model, kernels) = match finished {
        Some(finished) => {
            (model::statics(&Description::new(&name, signature, finished)), code::kernels(&finished.compiled))
        }
        None => (quote! { pub static MODEL: rt::Model<'static> = rt::Model::STUB; }, code::table_kernels()),
    };
    let shapes = model::shapes(signature, finished);
    let allowances = crate::attributes::allowances(&heading.attributes);
    quote! {
        #error
        #definitions
        #allowances
        const _: () = {
            // A module sees none of the user's names, so none can clash.
            mod __homotopy {
                use #root::__private as rt;
                #model
                #kernels
                #shapes
            }
            #impls
        };
    }
}
