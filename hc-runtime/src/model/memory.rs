//! Working memory whose size follows from a system's description.

/// Declares a struct of slices, each with its length, and of other such structs. From that one list come both `take`,
/// which carves it from an arena, and `words`, which says at compile time how much that uses.
macro_rules! memory {
    (
        $(#[$doc:meta])*
        $vis:vis struct $name:ident $(<$lanes:ident: $bound:ident>)? for $model:ident {
            $(use $part_vis:vis $part:ident: $part_kind:ty,)*
            $($(#[$field_doc:meta])* let $field_vis:vis $field:ident: [$kind:ty; $count:expr],)*
        }
    ) => {
        $(#[$doc])*
        $vis struct $name<'m $(, $lanes: $bound)?> {
            $($part_vis $part: $part_kind,)*
            $($(#[$field_doc])* $field_vis $field: &'m mut [$kind],)*
        }

        impl<'m $(, $lanes: $bound)?> $name<'m $(, $lanes)?> {
            pub const fn words($model: &$crate::model::description::Model) -> usize {
                0 $(+ <$part_kind>::words($model))* $(+ $crate::math::arena::Arena::words::<$kind>($count))*
            }

            pub fn take($model: &$crate::model::description::Model, arena: &mut $crate::math::arena::Arena<'m>) -> Self {
                Self { $($part: <$part_kind>::take($model, arena),)* $($field: arena.take($count),)* }
            }
        }
    };
}
pub(crate) use memory;
