/**
 * The event that the command emits on `process` after a successful search. launch.ts listens for
 * it, to decide whether to save the bytecode cache.
 */
export const SEARCHED: string = 'tsfind:searched';
