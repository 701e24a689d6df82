//! A proof of a bound that is checked by arithmetic alone.

use airtime_conflict::LinkId;
use airtime_radio::Mbps;
use airtime_semidefinite::Certificate;

/// Shows that no feasible set outweighs a limit at a solution's prices. A link's weight is its price
/// times its rate, and may be at most its cap in the certificate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Proof {
    /// The link of each of the certificate's vectors. They include every link that has a price.
    pub links: Vec<LinkId>,
    /// With adaptive rates, a link is listed once for each of its rates, which are here. Otherwise empty.
    pub rates: Vec<Mbps>,
    /// Under pairwise interference its multipliers must be 0.
    pub certificate: Certificate,
}

impl Proof {
    /// A proof from its parts, for [`verify_proof`](crate::verify_proof).
    pub fn new(links: Vec<LinkId>, rates: Vec<Mbps>, certificate: Certificate) -> Self {
        Self { links, rates, certificate }
    }
}
