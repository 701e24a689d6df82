/// Quick, and the same on every platform.
pub(crate) type Rng = rand::rngs::Xoshiro256PlusPlus;
