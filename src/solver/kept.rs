//! Options as a workspace holds them: with room only for the settings that were given, and without the
//! objectives, which the search's context has.

use crate::arena::Arena;
use crate::options::{Method, Options, SettingValue};

macro_rules! kept {
    ($($(#[$only:meta])? $field:ident: $type:ty),*) => {
        pub(crate) struct KeptOptions<'a> {
            $($(#[$only])? pub $field: $type,)*
            pub settings: &'a [SettingValue],
        }

        impl<'a> KeptOptions<'a> {
            #[inline(always)]
            pub fn carve(options: &Options, arena: &mut Arena<'a>) -> Self {
                let settings = arena.take(options.settings.len());
                settings.iter_mut().zip(&options.settings).for_each(|(place, given)| *place = *given);
                Self { $($(#[$only])? $field: options.$field,)* settings }
            }

            #[cfg(feature = "std")]
            pub fn with(&self, objectives: crate::options::Objectives) -> Options {
                let settings = self.settings.iter().copied().collect();
                Options { $($field: self.$field,)* objectives, settings, #[cfg(feature = "general")] workspace_limit: 0 }
            }
        }
    };
}

kept! {
    method: Method, priority: bool, seed: u64, work_limit: u64, evaluation_limit: u64, equivalents: u32,
    front_capacity: u32, compact: bool, #[cfg(feature = "std")] back_end: Option<crate::options::BackEnd>
}
