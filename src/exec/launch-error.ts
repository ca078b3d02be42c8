/** The system would not start a command. */
export class LaunchError extends Error {
  constructor(
    program: string,
    readonly code: string,
    reason: string,
  ) {
    super(
      `cannot run ${program}: ${code === 'ENOENT' && !program.includes('/') ? 'command not found' : reason}`,
    );
  }
}
