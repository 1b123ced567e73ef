//! How the threads' options differ, so that they do not all learn the same clauses.

use crate::search::Cdcl;

/// The values of the option `stable`.
const FOCUSED: u32 = 0;
const IN_TURNS: u32 = 1;
const STABLE: u32 = 2;

/// The modes of the threads in turn, unless the caller has asked for one mode.
const MODES: [u32; 4] = [IN_TURNS, STABLE, FOCUSED, STABLE];
/// One thread in this many starts afresh, from the opposite phases.
const CONTRARY_ONE_IN: usize = 3;

/// Changes the options and phases of a helper's copy of the solver. It must be at the root.
pub(crate) fn diversify(cdcl: &mut Cdcl, thread: usize) {
    let options = cdcl.options_mut();
    // Two threads must not define the same variable in two ways.
    options.factor(false).parity(false).counting(false);
    options.seed = options.seed.wrapping_add(thread as u32);
    if options.stable == IN_TURNS {
        options.stable = MODES[thread % MODES.len()];
    }
    if (thread + 1).is_multiple_of(CONTRARY_ONE_IN) {
        options.phase = !options.phase;
        let phase = options.phase;
        cdcl.vars().for_each(|var| cdcl.overwrite_phase(var.lit(phase)));
    }
}
