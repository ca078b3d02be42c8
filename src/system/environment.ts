// Sets environment variables so that both the runtime and child processes see the change.

interface CEnvironment {
  setenv(name: Buffer, value: Buffer, overwrite: number): void;
  unsetenv(name: Buffer): void;
}

interface BunFfi {
  dlopen(library: string, functions: object): { symbols: CEnvironment };
}

declare const Bun: { FFI: BunFfi };

/**
 * Under Bun, returns the C library's `setenv` and `unsetenv`. Bun's `process.env` is only a copy,
 * and Bun itself reads the C library's environment.
 */
function environmentUnderBun(): CEnvironment | undefined {
  if (!process.versions.bun) return undefined;
  try {
    return Bun.FFI.dlopen(process.platform === 'darwin' ? 'libc.dylib' : 'libc.so.6', {
      setenv: { args: ['ptr', 'ptr', 'int'] },
      unsetenv: { args: ['ptr'] },
    }).symbols;
  } catch {
    return undefined; // The C library has a different file name on this system.
  }
}

/**
 * Sets a variable in `process.env` and in the C library, from which commands get their environment.
 * A value of undefined unsets the variable.
 */
export function setVariable(name: string, value: string | undefined): void {
  const cName = Buffer.from(`${name}\0`);
  if (value === undefined) {
    delete process.env[name];
    environmentUnderBun()?.unsetenv(cName);
  } else {
    process.env[name] = value;
    environmentUnderBun()?.setenv(cName, Buffer.from(`${value}\0`), 1);
  }
}

/** Runs `work` with a variable set, and then unsets the variable so that commands do not inherit it. */
export function withVariable(name: string, value: string, work: () => void): void {
  setVariable(name, value);
  work();
  setVariable(name, undefined);
}
