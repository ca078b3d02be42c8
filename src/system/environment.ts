// Sets a variable for the runtime itself to read.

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

/** The variable is unset afterwards, so that commands do not inherit it. */
export function withVariable(name: string, value: string, work: () => void): void {
  const environment = environmentUnderBun();
  const cName = Buffer.from(`${name}\0`);
  process.env[name] = value;
  environment?.setenv(cName, Buffer.from(`${value}\0`), 1);
  work();
  environment?.unsetenv(cName);
  delete process.env[name];
}
