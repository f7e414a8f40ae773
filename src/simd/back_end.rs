//! Implements `Vector` for a register type from one expression for each primitive.

macro_rules! back_end {
    ($name:ident($register:ty): $lane:ty, |$x:ident, $a:ident, $b:ident| {
        splat: $splat:expr, splat_word: $word:expr, from_bits: $from_bits:expr, at_most_bits: $bits:expr,
        $($binary:ident: $body:expr,)*
    } $(mul_high: $mul_high:expr)?) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        struct $name($register);

        // SAFETY: a vector register is plain bytes, and any bytes are a value.
        unsafe impl bytemuck::Zeroable for $name {}
        // SAFETY: as above.
        unsafe impl bytemuck::Pod for $name {}

        impl crate::simd::vector::Vector for $name {
            type Lane = $lane;

            back_end!(@from splat($x) $splat);
            back_end!(@from splat_word($x) $word);
            back_end!(@from from_bits($x) $from_bits);
            back_end!(@binary at_most_bits($a, $b) -> u32, $bits);
            $(back_end!(@binary $binary($a, $b) -> Self, Self($body));)*
        }

        $(impl crate::simd::vector::Narrow for $name {
            back_end!(@binary mul_high($a, $b) -> Self, Self($mul_high));
        })?
    };
    (@from $method:ident($x:ident) $body:expr) => {
        #[inline(always)]
        fn $method($x: u32) -> Self {
            // SAFETY: this type is named only where the processor is known to have its instructions.
            Self(unsafe { $body })
        }
    };
    (@binary $method:ident($a:ident, $b:ident) -> $output:ty, $body:expr) => {
        #[inline(always)]
        fn $method(self, other: Self) -> $output {
            let ($a, $b) = (self.0, other.0);
            // SAFETY: this type is named only where the processor is known to have its instructions.
            unsafe { $body }
        }
    };
}
pub(super) use back_end;
