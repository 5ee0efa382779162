//! The hash of a record's key. `build.rs` uses it too, so it must be the same on every platform.

/// Multiplies as FNV does, but four bytes at a time.
pub fn of(key: &str) -> u32 {
    let mix = |hash: u32, word: u32| (hash ^ word).wrapping_mul(0x0100_0193).rotate_left(13);
    let (words, rest) = key.as_bytes().as_chunks();
    let words = words.iter().map(|word| u32::from_le_bytes(*word));
    words.chain(rest.iter().map(|&byte| byte.into())).fold(0x811C_9DC5, mix)
}
