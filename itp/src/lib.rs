//! Proof trimming, checking and Craig interpolation for drupe.
