// Writes the completions and the man page from the flag table.
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const { outputFiles } = await build({
  entryPoints: ['src/cli/generated.ts'],
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  write: false,
});
const { GENERATED } = await import(
  `data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`
);
for (const [path, text] of Object.entries(GENERATED)) writeFileSync(path, text);
