// Sets environment variables, such that the runtime itself and commands see them.

interface CEnvironment {
  setenv(name: Buffer, value: Buffer, overwrite: number): void;
  unsetenv(name: Buffer): void;
}

interface BunFfi {
  dlopen(library: string, functions: object): { symbols: CEnvironment };
}

declare const Bun: { FFI: BunFfi };

/** Bun's `process.env` is a copy, and Bun itself reads the C library's. */
function environmentUnderBun(): CEnvironment | undefined {
  if (!process.versions.bun) return undefined;
  try {
    return Bun.FFI.dlopen(process.platform === 'darwin' ? 'libc.dylib' : 'libc.so.6', {
      setenv: { args: ['ptr', 'ptr', 'int'] },
      unsetenv: { args: ['ptr'] },
    }).symbols;
  } catch {
    return undefined; // The C library has another name.
  }
}

/** Also for the C library, from which commands get their environment. Undefined unsets it. */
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

/** The variable is unset afterwards, so that commands do not inherit it. */
export function withVariable(name: string, value: string, work: () => void): void {
  setVariable(name, value);
  work();
  setVariable(name, undefined);
}
