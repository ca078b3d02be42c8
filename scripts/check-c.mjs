// Compiles both of the addon's ways to read a directory, with warnings as errors.
import { compileAddon } from './compile.mjs';

const output = `${process.argv[2]}/check.node`;
for (const flags of [['-Werror'], ['-Werror', '-DTSFIND_READDIR']]) {
  if (!compileAddon({ output, flags })) process.exit(1);
}
