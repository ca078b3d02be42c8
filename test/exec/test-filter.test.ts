import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { underBothEngines } from '../support/command';
import { asPrinted, IS_WINDOWS } from '../support/system';
import { numbered, tree } from '../support/tree';

const script = (text) => ['--test', 'sh', '-c', text, 'sh', '{}', ';'];

underBothEngines('--test', ({ list, run, refusal, shell }) => {
  test('keeps what the command accepts, discards its stdout and passes on its stderr', () => {
    const top = tree(['a', 'needle'], ['b', 'hay'], 'dir/');
    expect(list(top, '-f --test grep needle ;')).toEqual(['a']);
    expect(list(top, '-f --not --test grep needle')).toEqual(['b']);
    expect(list(top, '-f --test test {size} = 3')).toEqual(['b']);
    expect(run(top, '--test grep needle')).toMatchObject({
      status: 0,
      stderr: 'grep: dir: Is a directory\n',
    });
  });

  test('runs last, and only where it decides', () => {
    const top = tree('d/a.c', ['d/b.c', 'text'], 'd/c.h', 'd/e');
    const words = ['d', ...script('echo "$1" >> log'), '-e', 'c', '-S', '+1', '--or', '-e', 'h'];
    expect(list(top, words)).toEqual(['d/b.c', 'd/c.h']);
    expect(readFileSync(`${top}/log`, 'utf8')).toBe('d/b.c\n');
  });

  test('runs --workers at a time across directories, and keeps the order', () => {
    const top = tree('d/1/a', 'd/2/b', 'd/3/c');
    // Each waits for the next one to end.
    const waits =
      'case $1 in *a) next=b;; *b) next=c;; *) next=d;; esac; until [ -e $next ]; do sleep 0.02; done; touch $(basename $1)';
    expect(list(top, ['d', '-rf', '-j3', ...script(waits)])).toEqual(['d/1/a', 'd/2/b', 'd/3/c']);
  });

  test('never runs more than that', () => {
    const top = tree(...numbered(12, (n) => `d/${n}`));
    const takesLock =
      'mkdir lock1 2>/dev/null && n=1 || { mkdir lock2 && n=2; } && sleep 0.02 && rmdir lock$n';
    expect(list(top, ['d', '-j2', ...script(takesLock)])).toHaveLength(12);
  });

  test('a command that is killed is an error and no "no"', () => {
    const top = tree('a', 'b', 'c');
    expect(run(top, ['--not', ...script('[ $1 = b ] && kill -KILL $$')])).toMatchObject({
      status: 1,
      lines: ['a', 'c'],
      stderr: 'tsfind: b: sh was ended by SIGKILL\n',
    });
  });

  test('so is one that cannot start', () => {
    const top = tree('a', 'b');
    const stderr = 'tsfind: cannot run no-such-program: command not found\n';
    expect(run(top, '--not --test no-such-program')).toMatchObject({
      status: 1,
      stdout: '',
      stderr,
    });
    expect(run(top, '-q --test no-such-program').status).toBe(3);
    const each = run(top, '--not --test {}');
    expect(each).toMatchObject({ status: 1, stdout: '' });
    expect(each.stderr).toMatch(/^tsfind: a: cannot run .*\ntsfind: b: cannot run .*\n$/);
  });

  test('a name never becomes code or an option', () => {
    const top = tree('-rf', 'a;touch hit');
    expect(list(top, '--test ls')).toEqual(['./-rf', 'a;touch hit']);
    expect(run(top, ['--test', 'sh', '-c', 'ls {}'])).toMatchObject({
      status: 1,
      lines: ['./-rf'],
    });
    expect(existsSync(`${top}/hit`)).toBe(false);
  });

  test('it runs under --dry-run, beside other commands, and under --prune', () => {
    const top = tree('a/mark', 'a/b/mark', 'c/d/mark');
    const marked = '-r --dirs-only --test test -e {}/mark ;';
    // A path with a backslash is quoted.
    const below = IS_WINDOWS ? ["rm 'a/b'", "rm 'c/d'"] : ['rm a/b', 'rm c/d'];
    expect(list(top, `${marked} --dry-run -x rm`)).toEqual(['rm a', ...below]);
    expect(list(top, `${marked} --prune -x echo`)).toEqual(['a', 'c/d']);
  });

  test('a result does not wait for later commands, which end with the search', () => {
    const top = tree('d/a', 'd/b');
    const text = `tsfind d -j 2 --limit 1 --test sh -c '
      [ $0 = d/b ] && { echo $$ > pid; exec sleep 100; }; until [ -s pid ]; do sleep 0.02; done' ';'
      kill -0 $(cat pid) 2>/dev/null || echo ended`;
    expect(shell(top, text).lines).toEqual(['d/a', 'ended']);
  });

  test('--why runs it', () => {
    const top = tree(['d/a', 'text'], 'd/b');
    const why = (words) => run(top, `-r --why ${asPrinted(words)}`).stdout;
    expect(why('d/a --test test -s')).toBe('d/a: listed\n');
    expect(why('d/a --prune --test test -d')).toContain('d matches, and so is not entered');
    expect(why('d/b -f --test test -s').replace(/\(.*stand-ins\.mjs'? /, '(')).toBe(
      'd/b: not listed: it fails the filter test(test -s)\n',
    );
  });

  test.each([
    ['--test', 'expected a command'],
    ['--delete --test true --dry-run', 'put it before --test'],
    ['--delete --test true --confirm', 'put it before --test'],
    ['--test true --delete', 'put it before --test'],
  ])('refuses %s', (words, message) => {
    expect(refusal(['no-such-root', ...words.split(' ')])).toContain(message);
  });
});
