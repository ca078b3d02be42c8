/** Exit statuses. An interrupt is left to end the process, which a shell reports as 130. */
export const Status = { complete: 0, incomplete: 1, notFound: 1, usage: 2, undecided: 3 } as const;
