//! The incremental CDCL engine of drupe, and its proof tracer.
