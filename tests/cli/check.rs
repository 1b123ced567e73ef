//! `drupe check`, on evidence that is right and evidence that is wrong.
