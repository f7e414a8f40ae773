#[path = "../../tests/suite/common/processor.rs"]
mod processor;

use std::vec::Vec;

use self::processor::on_each_back_end;
use super::*;
use crate::harmony::Rng;

/// A platform for each back end that the processor has. Each is seen to run its own vectors.
#[track_caller]
pub(crate) fn platforms() -> Vec<Platform> {
    let mut platforms = Vec::new();
    on_each_back_end(|back_end| {
        let platform = Platform::detect(Some(back_end));
        platforms.push(platform);
        platform.run(WIDEST, WhichBackEnd)
    });
    platforms
}

/// Tells the back end from the vector type that it is run with.
struct WhichBackEnd;

impl Kernel for WhichBackEnd {
    type Output = BackEnd;

    fn run<N: Narrow, W: Vector<Lane = u32>>(self) -> BackEnd {
        match N::LANES {
            _ if core::any::type_name::<N>().contains("Portable") => BackEnd::Scalar,
            32 => BackEnd::Avx512,
            16 => BackEnd::Avx2,
            _ => BackEnd::Neon,
        }
    }
}

#[test]
fn a_fallback_to_the_portable_code_fails_the_test() {
    let has_vectors = platforms().len() > 1;
    let fallback = std::panic::catch_unwind(|| on_each_back_end(|_| BackEnd::Scalar));
    assert_eq!(fallback.is_err(), has_vectors);
}

struct Primitives(Rng);

impl Primitives {
    fn draw<V: Vector>(&mut self) -> V {
        let top = V::Lane::MAX.min(i32::MAX as u32);
        let mut vector = V::zeroed();
        for lane in vector.lanes_mut() {
            *lane = V::Lane::wrap([0, 1, top / 2 + 1, top, self.0.bits() & top][self.0.below(5)]);
        }
        vector
    }

    fn check<V: Vector>(&mut self) {
        let (a, b, bits, max) = (self.draw::<V>(), self.draw::<V>(), self.0.bits(), V::Lane::MAX);
        for lane in 0..V::LANES {
            let at = |vector: V| -> u32 { vector.lanes()[lane].into() };
            let (x, y) = (at(a), at(b));
            assert_eq!(at(V::splat(bits)), bits & max);
            assert_eq!(at(V::splat_word(V::Lane::repeat(x + y))), (x + y).min(max));
            assert_eq!(
                at(V::from_bits(bits).select(a, b)),
                if bits >> lane & 1 == 1 { x } else { y }
            );
            assert_eq!(a.at_most_bits(b) >> lane & 1 == 1, x <= y);
            assert_eq!(at(a.at_most(b)), if x <= y { max } else { 0 });
            assert_eq!((at(a.add(b)), at(a.wrapping_add(b))), ((x + y).min(max), (x + y) & max));
            assert_eq!((at(a.saturating_sub(b)), at(a.not())), (x.saturating_sub(y), !x & max));
        }
        assert_eq!(u64::from(a.at_most_bits(b)) >> V::LANES, 0);
    }
}

impl Kernel for Primitives {
    type Output = ();

    fn run<N: Narrow, W: Vector<Lane = u32>>(mut self) {
        for _ in 0..100 {
            self.check::<N>();
            self.check::<W>();
            let (a, b) = (self.draw::<N>(), self.draw::<N>());
            for (lane, &high) in a.mul_high(b).lanes().iter().enumerate() {
                assert_eq!(
                    u32::from(high),
                    (u32::from(a.lanes()[lane]) * u32::from(b.lanes()[lane])) >> 16
                );
            }
        }
    }
}

#[test]
fn each_back_end_computes_what_plain_integers_do() {
    for platform in platforms() {
        for candidates in [1, WIDEST] {
            platform.run(candidates, Primitives(Rng::new(1)));
        }
    }
}
