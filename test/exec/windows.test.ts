// The decisions behind commands on Windows. scripts/check-foreign runs the commands themselves.
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { CommandTemplate } from '../../src/exec/command';
import { findProgram, windowsRules } from '../../src/exec/windows';
import { batchArguments, quoteForBatch } from '../../src/exec/windows-shells';
import { TypeCode } from '../../src/model/entry';
import { singleEntryBlock } from '../../src/model/packing';
import { utf8 } from '../support/tree';

const FILES = String.raw`C:\a\tool C:\a\tool.cmd C:\a\both.cmd C:\a\both.exe C:\a\script.js
  C:\b\tool.exe C:\b\v1.2.bat .\here.exe here.exe bin\here.exe .\100%.cmd .\a&b.cmd`.split(/\s+/);
const exists = (path) => FILES.includes(path);
const rulesOf = (words) => windowsRules(new CommandTemplate(words, false), exists);

beforeEach(() => {
  vi.stubEnv('PATH', String.raw`.;;bin;C:\a;"C:\b"`);
  vi.stubEnv('PATHEXT', '.COM;.EXE;.BAT;.CMD;.JS');
  vi.stubEnv('OS', 'Windows_NT');
});
afterEach(() => vi.unstubAllEnvs());

test.each([
  ['tool', String.raw`C:\a\tool.cmd`],
  ['tool.exe', String.raw`C:\b\tool.exe`],
  ['both', String.raw`C:\a\both.exe`],
  ['v1.2', String.raw`C:\b\v1.2.bat`],
  ['./here', String.raw`.\here.exe`],
  ['here', undefined],
  ['script', undefined],
])('%s is the program %s', (name, file) => expect(findProgram(name, exists)).toBe(file));

test.each([
  [String.raw`a\b.txt`, String.raw`a\b.txt`],
  ['', '""'],
  ['x&ver&.log', '"x&ver&.log"'],
  ['a,b=c', '"a,b=c"'],
  ['^!(a)', '"^!(a)"'],
  ['" & ver', '""" & ver"'],
  ['a\\b c\\', '"a\\b c\\\\"'],
  ['a\\"b', '"a\\\\""b"'],
  ['%OS%', '"%%cd:~,%OS%%cd:~,%"'],
])('a batch file gets %s as %s', (word, quoted) => expect(quoteForBatch(word)).toBe(quoted));

test('the whole line has quotes of its own, which /s strips', () =>
  expect(batchArguments(['a b.cmd', 'c'])).toBe('/d /e:on /v:off /s /c ""a b.cmd" c"'));

test.each([
  // The command, names that it runs for, and names that it refuses.
  ['both', ['x&ver', '%OS%'], []],
  ['tool', ['x&ver', '^!(a) b'], ['%OS%', '100%', 'a\nb']],
  ['tool|%OS%', ['a'], []],
  ['{}', ['a&b.cmd'], ['100%.cmd']],
  [
    'cmd|/c|type',
    ['a(1)', 'R&D notes', 'a%20b%20c', 'hi!', "it's"],
    ['x&ver', 'a^b', '%OS%', 'a %cd%', '!OS!'],
  ],
  ['C:/Windows/CMD.EXE|/C|type {}', ['a b'], ['R&D notes']],
  ['cmd|/c|my tool|{}', ['a b'], ['R&D notes']],
  ['cmd|/c|echo|"|{}', ['a b'], ['R&D notes']],
  ['cmd|/c|(echo|{})', ['a'], ['a)']],
  ['cmd|/v:on|/c|echo', ['a'], ['hi!']],
  ['cmd|/c|echo|%OS{}', ['a'], ['%']],
  ['cmd|/c|{}', ['my job.bat'], ['ver,.bat', 'ver x.txt', 'a &ver.bat']],
  ['cmd|/c|powershell|-c|gi', ['a'], ['a;ver', 'a&ver']],
  ['powershell|-c|gi', ['a-b.txt', '100%'], ['a;ver', '$(ver)', '(ver)', 'a b', "it's", '@a']],
  ['powershell|gi', ['a'], ['a;ver']],
  ["pwsh|-Command|gi '{}'", ['a; $(b) & c'], ["a';ver;'", 'a\u2019;ver']],
  ['pwsh|-c|gi "{}"', ["it's; (a)"], ['$(ver)', 'a\u201d;ver']],
  ["pwsh|-c|echo 'a' {}", ['a'], ['a;ver']],
  ['pwsh|-c|echo "it\'s" {}', ['a'], ['a;ver']],
  ['pwsh|-c|echo "$(gi {})"', ['a'], ['a;ver']],
  ['pwsh|-c|gi|-f', ['a'], ['a;ver']],
  ['powershell|-File|a.ps1|-c', ['a;ver'], []],
  ['powershell|-NoProfile|del|-f', ['a'], ['a;ver']],
  ['powershell|-ExecutionPolicy|Bypass|-f|a.ps1', ['a;ver'], []],
  ['pwsh|a.ps1', ['a;ver'], []],
])('%s', (command, accepted, refused) => {
  const rules = rulesOf(command.split('|'));
  const isRefused = (name) =>
    rules.refusal(singleEntryBlock(utf8(name), TypeCode.file, 0), 0, 'modified') !== undefined;
  expect([...accepted, ...refused].filter(isRefused)).toEqual(refused);
});

test('only a line that cmd.exe reads has its limit', () => {
  expect(rulesOf(['tool']).space).toBeLessThan(8191);
  expect(rulesOf(['cmd', '/c', 'del']).space).toBeLessThan(8191);
  expect(rulesOf(['both']).space).toBeUndefined();
});
