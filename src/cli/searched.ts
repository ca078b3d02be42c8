/** The event on `process` by which the command tells the launcher that a search has succeeded. */
export const SEARCHED: string = 'tsfind:searched';
