// The saved bytecode must be used only with the source and the runtime that made it.
// scripts/check-installs runs the package on other releases of Node.
import { appendFileSync, copyFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { commandFor, PROJECT } from '../support/command';
import { tree } from '../support/tree';

const { shell } = commandFor('');

/** A copy of the command, with a script that reports whether V8 was given bytecode and took it. */
function installedCopy() {
  const spy = `const vm = require('node:vm');
    vm.Script = class extends vm.Script {
      constructor(source, options) {
        super(source, options);
        console.error(this.cachedDataRejected === false ? 'bytecode' : 'source');
      }
    };`;
  const top = tree(['spy.js', spy]);
  for (const part of ['bin', 'dist']) cpSync(PROJECT + part, `${top}/${part}`, { recursive: true });
  return top;
}

const start = (top, node = 'node') => shell(top, `${node} -r ./spy.js bin/tsfind.js missing`);

test('the runtime that built the command starts from bytecode', () => {
  expect(start(installedCopy()).stderr).toMatch(/^bytecode\n.*no such file/);
});

test('a changed source of the same length is compiled anew', () => {
  const top = installedCopy();
  const source = readFileSync(`${top}/dist/cli.js`, 'utf8');
  writeFileSync(`${top}/dist/cli.js`, source.replace('to search for it', 'TO SEARCH FOR IT'));
  expect(start(top).stderr).toMatch(/^source\n.*TO SEARCH FOR IT/);
});

test('another build of the same release compiles the source', () => {
  const top = installedCopy();
  copyFileSync(process.execPath, `${top}/node`);
  appendFileSync(`${top}/node`, '\0');
  expect(start(top, './node').stderr).toMatch(/^source\n.*no such file/);
});
