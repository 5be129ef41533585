//! Why a net is bounded, safe or live, or is not.
