import { expect, test } from 'vitest';
import { singleEntryBlock } from '../../src/model/packing';
import { Template } from '../../src/print/template';
import { OptionError } from '../../src/system/errors';
import { holds, textOf } from '../support/reference';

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
