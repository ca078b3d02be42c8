import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseRuleFile } from '../../src/ignore/rule-file';
import { Scope } from '../../src/ignore/scope';
import { holds, textOf } from '../support/reference';

test('after any rules at all, a last one that spells a name decides for it', () => {
  const garbage = textOf([...'ab*?[]!^-:/\\# \n\r\0\xff', '**', '[:alpha:]'], 30);
  const name = textOf([...'ab*?[]!#\\ \xff'], 6).filter(Boolean);
  holds(2000, garbage, name, fc.boolean(), (rules, text, negated) => {
    const file = parseRuleFile(
      `${rules}\n${negated ? '!' : ''}${text.replace(/./gs, '\\$&')}`,
      'file',
      false,
    );
    const rule = new Scope().with(0, file).below('a').ruleFor(text, false);
    expect(rule).toMatchObject({ negated, line: rules.split('\n').length + 1 });
  });
});
