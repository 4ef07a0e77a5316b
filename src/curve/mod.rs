//! Curves through or near points.
