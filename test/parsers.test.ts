// Fuzzes ignore rules, fixed texts, templates and git's configuration. Sizes and times are in values.test.ts.
import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseConfig } from '../src/ignore/config-syntax';
import { parseRuleFile } from '../src/ignore/rule-file';
import { Scope } from '../src/ignore/scope';
import { Name } from '../src/ignore/wildcards';
import { singleEntryBlock } from '../src/model/block';
import { literalSelector } from '../src/model/literals';
import { Template } from '../src/print/template';
import { OptionError } from '../src/system/errors';
import { seeded } from './support/reference';
import { raw } from './support/tree';

const textOf = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' }).map((parts) => parts.join(''));
const holds = (runs, ...parts) => fc.assert(fc.property(...parts), seeded(runs));

test('after any rules at all, a last one that spells a name decides for it', () => {
  const garbage = textOf([...'ab*?[]!^-:/\\# \n\r\0\xff', '**', '[:alpha:]'], 30);
  const name = textOf([...'ab*?[]!#\\ \xff'], 6).filter(Boolean);
  holds(2000, garbage, name, fc.boolean(), (rules, text, negated) => {
    const file = parseRuleFile(
      `${rules}\n${negated ? '!' : ''}${text.replace(/./gs, '\\$&')}`,
      'file',
      false,
    );
    const rule = new Scope()
      .with(0, file)
      .below('a')
      .ruleFor(new Name(raw(text)), false);
    expect(rule).toMatchObject({ negated, line: rules.split('\n').length + 1 });
  });
});

test('a fixed text is found in a name wherever a string search finds it', () => {
  const [text, name] = [textOf([...'abA'], 4).filter(Boolean), textOf([...'abAB\xe1'], 12)];
  holds(3000, text, name, fc.boolean(), (typed, bytes, caseSensitive) => {
    const [wanted, within] = [typed, bytes].map((s) => (caseSensitive ? s : s.toLowerCase()));
    const finds = (placement) =>
      literalSelector([{ text: typed, placement }], caseSensitive)(
        singleEntryBlock(bytes, 8, 1),
        [0],
      ).length === 1;
    expect(['whole', 'prefix', 'suffix', 'anywhere'].map(finds)).toEqual([
      within === wanted,
      within.startsWith(wanted),
      within.endsWith(wanted),
      within.includes(wanted),
    ]);
  });
});

test('a template is refused or keeps its own text', () => {
  const entry = singleEntryBlock('NAME', 8, 1);
  const fill = (template) => template.fill(entry, 0, 'modified');
  holds(3000, textOf([...'{}$x\\ ,', '{}'], 8), (text) => {
    expect(fill(Template.ofWord(text))).toBe(text.replaceAll('{}', 'NAME'));
    expect(fill(Template.ofFormat(text.replace(/[{}]/g, '$&$&')))).toBe(text);
    try {
      expect(fill(Template.ofFormat(text)).replace(/NAME|[{}]/g, '')).toBe(
        text.replace(/[{}]/g, ''),
      );
    } catch (error) {
      expect(error).toBeInstanceOf(OptionError);
    }
  });
});

test('a configuration is read, or refused, as git does', () => {
  const value = textOf([...'xY  #;=[', '"', '" "', '\\\\', '\\"', '\\n', '\\\n', '\\q'], 5);
  const line = fc.oneof(
    fc.constantFrom(
      '[a]',
      '[A.B]',
      '[a "B c"]',
      '[a "\\"\\q"]',
      '[a b]',
      '[a',
      '# c',
      '',
      'Flag',
      'f ;',
      '1x=1',
    ),
    ...['k=', ' K-2 = ', '[b]k ='].map((start) => value.map((text) => start + text)),
  );
  const config = fc
    .tuple(fc.array(line, { maxLength: 4 }), fc.constantFrom('\n', '\r\n'))
    .map(([lines, end]) => ['[s]', ...lines].join(end));
  holds(500, config, (input) => {
    const git = spawnSync('git', ['config', '--file', '-', '--list', '-z'], {
      input,
      encoding: 'latin1',
    });
    const settings = parseConfig(input);
    if (git.status !== 0) expect(settings).toBeTypeOf('number');
    else
      expect(
        settings
          .map(({ key, value }) => `${key}${value === undefined ? '' : `\n${value}`}\0`)
          .join(''),
      ).toBe(git.stdout);
  });
});
