// Text with placeholders, for --format and for the words of a command.
import { dirname, extname } from 'node:path';
import type { Block } from '../model/block';
import { typeName } from '../model/entry';
import { Field, type FieldSet, fieldSet, fieldsOfTime, type TimeField } from '../model/metadata';
import { OptionError } from '../system/errors';
import { dateOf, numberOf } from './values';

interface Placeholder {
  value(block: Block, index: number, timeField: TimeField): string;
  /** Whether its value comes from file names, and so may contain any character. */
  readonly isName?: true;
  fields?(timeField: TimeField): FieldSet;
}

function extensionOf(block: Block, index: number): string {
  return extname(block.name(index)).slice(1);
}

function withoutExtension(text: string, extension: string): string {
  return extension ? text.slice(0, -extension.length - 1) : text;
}

const PLACEHOLDERS = new Map<string, Placeholder>([
  ['{}', { isName: true, value: (block, index) => block.path(index) }],
  ['{/}', { isName: true, value: (block, index) => block.name(index) }],
  ['{//}', { isName: true, value: (block, index) => dirname(block.path(index)) }],
  [
    '{.}',
    {
      isName: true,
      value: (block, index) => withoutExtension(block.path(index), extensionOf(block, index)),
    },
  ],
  [
    '{/.}',
    {
      isName: true,
      value: (block, index) => withoutExtension(block.name(index), extensionOf(block, index)),
    },
  ],
  ['{ext}', { isName: true, value: extensionOf }],
  [
    '{size}',
    {
      fields: () => fieldSet(Field.size),
      value: (block, index) => String(numberOf(block, index, Field.size) ?? ''),
    },
  ],
  [
    '{time}',
    {
      fields: fieldsOfTime,
      value: (block, index, timeField) => dateOf(block, index, timeField)?.toISOString() ?? '',
    },
  ],
  ['{type}', { value: (block, index) => typeName(block.type(index)) }],
  ['{depth}', { value: (block, index) => String(block.depth(index)) }],
]);

const ESCAPES = new Map(Object.entries({ '{{': '{', '}}': '}', '\\t': '\t', '\\n': '\n' }));

export const PLACEHOLDER_NAMES = [...PLACEHOLDERS.keys()];

/** Stands for a name in a template's shape. No word of a command can hold it. */
export const NAME_MARK = '\0';

export class Template {
  private constructor(
    /** As typed. */
    readonly text: string,
    private readonly parts: readonly (string | Placeholder)[],
  ) {}

  static ofFormat(text: string): Template {
    const pieces = text.match(/\{\{|\}\}|\\[tn]|\{[^{}]*\}|[^{}\\]+|./gs) ?? [];
    const parts = pieces.map((piece) => {
      const part = PLACEHOLDERS.get(piece) ?? ESCAPES.get(piece);
      if (part || !/[{}]/.test(piece)) return part ?? piece;
      throw new OptionError(
        `${piece} is no placeholder; there are ${PLACEHOLDER_NAMES.join(' ')}, and {{ or }} for a brace`,
      );
    });
    return new Template(text, parts);
  }

  /**
   * For a word of a command. It may be a script, so its braces, backslashes and variables are kept.
   */
  static ofWord(text: string): Template {
    const pieces = text.split(/(\$\{[a-z]+\}|\{[^{}]*\})/).filter((piece) => piece !== '');
    return new Template(
      text,
      pieces.map((piece) => PLACEHOLDERS.get(piece) ?? piece),
    );
  }

  get isFixed(): boolean {
    return this.parts.every((part) => typeof part === 'string');
  }

  get startsWithName(): boolean {
    const [first] = this.parts;
    return typeof first === 'object' && first.isName === true;
  }

  /** The text with NAME_MARK for each placeholder that comes from file names. */
  get shape(): string {
    return this.parts
      .map((part) => (typeof part === 'string' ? part : part.isName ? NAME_MARK : '0'))
      .join('');
  }

  fields(timeField: TimeField): FieldSet {
    return this.parts.reduce(
      (fields, part) => fields | (typeof part === 'string' ? 0 : (part.fields?.(timeField) ?? 0)),
      0,
    );
  }

  /** `escapeName` is applied only to values that come from file names. */
  fill(
    block: Block,
    index: number,
    timeField: TimeField,
    escapeName?: (text: string) => string,
  ): string {
    let text = '';
    for (const part of this.parts) {
      const value = typeof part === 'string' ? part : part.value(block, index, timeField);
      text += escapeName && typeof part !== 'string' && part.isName ? escapeName(value) : value;
    }
    return text;
  }
}
