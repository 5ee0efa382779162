//! Compares an archive with the checksum in its listing.

use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};
use sha2::digest::DynDigest;
use sha2::{Sha256, Sha384, Sha512};

use super::listing::Distribution;

/// A digest under way, and what it should come to.
pub struct Checksum {
    hasher: Hasher,
    expected: String,
}

enum Hasher {
    Sha2(Box<dyn DynDigest>),
    /// Its digest is written in base 64 under `integrity`, and in hexadecimal under `shasum`.
    Sha1(sha1_smol::Sha1),
}

impl Checksum {
    /// The strongest that is listed.
    pub fn of(listed: &Distribution) -> Option<Self> {
        let under = |prefix: &str, hasher: Hasher| {
            let mut entries = listed.integrity.as_deref()?.split_whitespace();
            let digest = entries.find_map(|entry| entry.strip_prefix(prefix))?;
            Some(Self { hasher, expected: digest.split(['=', '?']).next()?.to_owned() })
        };
        let sha1 = || Hasher::Sha1(sha1_smol::Sha1::new());
        under("sha512-", Hasher::Sha2(Box::new(Sha512::default())))
            .or_else(|| under("sha384-", Hasher::Sha2(Box::new(Sha384::default()))))
            .or_else(|| under("sha256-", Hasher::Sha2(Box::new(Sha256::default()))))
            .or_else(|| under("sha1-", sha1()))
            .or_else(|| Some(Self { hasher: sha1(), expected: listed.shasum.clone()? }))
    }

    pub fn update(&mut self, bytes: &[u8]) {
        match &mut self.hasher {
            Hasher::Sha2(hasher) => hasher.update(bytes),
            Hasher::Sha1(hasher) => hasher.update(bytes),
        }
    }

    pub fn holds(self) -> bool {
        let is_expected = |digest: &[u8]| BASE64_STANDARD_NO_PAD.encode(digest) == self.expected;
        match self.hasher {
            Hasher::Sha2(hasher) => is_expected(&hasher.finalize()),
            Hasher::Sha1(hasher) => {
                let digest = hasher.digest();
                is_expected(&digest.bytes())
                    || digest.to_string().eq_ignore_ascii_case(&self.expected)
            }
        }
    }
}
