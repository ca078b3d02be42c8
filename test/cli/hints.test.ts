// A hint for one of find's words must give a spelling that lists what find lists.
import { linkSync, lstatSync, lutimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { split } from '../support/command';
import { inProcessUnderBothEngines } from '../support/in-process';
import { tree } from '../support/tree';

inProcessUnderBothEngines("hints for find's words", ({ list, refusal }, { spawn, run }) => {
  test.each([
    ['-mime', 'time', '-m ime'],
    ['-inode', 'ODE', '-n ode'],
    ['-nowarn', 'owarn', '-n owarn'],
  ])('%s keeps the meaning that it had in 1.0.0, with a warning', (word, name, meaning) => {
    expect(run(tree(name, 'other'), word)).toMatchObject({
      status: 0,
      lines: [name],
      stderr: `tsfind: ${word}: with one dash, this ends in ${meaning}\n`,
    });
  });

  test.each([
    ['-xtype l', '--broken', ''],
    ['-ilname *D/?', '--ignore-case --link-target GLOB', '*D/?'],
    ['-samefile d/f', '--same-file FILE', 'd/f'],
    ['-inum INODE', '--inode N', 'INODE'],
    ['-anewer d/f', '--time accessed --newer-file FILE', 'd/f'],
    ['-readable', '--readable', ''],
    ['-true', "--name '*'", ''],
  ])('%s', async (finds, spelling, value) => {
    const top = tree('d/f', 'd/old', 'd/good -> ../d/f', 'd/bad -> nowhere');
    linkSync(`${top}/d/f`, `${top}/d/second`);
    lutimesSync(`${top}/d/f`, 2000, 2000);
    lutimesSync(`${top}/d/old`, 1000, 3000);
    const real = (words) => words.replace('INODE', lstatSync(`${top}/d/f`).ino);
    expect(await refusal(finds)).toMatch(new RegExp(`: use ${spelling.replace('*', '\\*')}$`));
    const ours = spelling.replace(/ [A-Z]+$/, ` ${value}`).replaceAll("'", '');
    const judge = spawn(top, split(real(`find d -mindepth 1 ${finds}`))).lines.sort();
    expect(judge).not.toEqual([]);
    expect(await list(top, real(`d ${ours}`))).toEqual(judge);
  });

  test.each([
    ['-ok rm {} ;', 'use --confirm --exec CMD'],
    ['-okdir rm {} ;', 'use --confirm --exec-dir --exec CMD'],
    ['-execdir rm {} ;', 'use --exec-dir --exec CMD'],
    ['-delete', 'use --delete'],
    ['-e c -and -e h', 'use --and'],
    ['-nouser', 'no counterpart for just one; --unowned is -nouser -o -nogroup'],
    ['-xtype d', 'no counterpart'],
    ['-executable', 'no counterpart'],
    ['-newermc x', 'no counterpart'],
    ['-used 1', 'no counterpart'],
  ])('%s', async (words, message) => {
    expect(await refusal(words)).toContain(message);
  });
});
