// Text with placeholders, for --format and for the words of a command.
import { isAbsolute, sep } from 'node:path';
import { kindOf } from '../content/kinds';
import type { Block } from '../model/block';
import { mimeTypes } from '../model/columns';
import type { Directory } from '../model/directory';
import { typeName } from '../model/entry';
import { Field, type FieldSet, fieldSet, fieldsOfTime, type TimeField } from '../model/metadata';
import { groups, users } from '../system/accounts';
import { OptionError } from '../system/errors';
import { absolutePath, realDirectory } from '../system/paths';
import { fromByteString, toByteString } from '../system/text';
import { dirname, extname } from '../system/text-paths';
import type { Formatter } from './output';
import { dateOf, octalMode, originalOf, shownSize, targetOf } from './values';

interface Placeholder {
  value(block: Block, index: number, timeField: TimeField): string;
  /** Whether the value can contain any character, as a file name or a user name can. */
  readonly isName?: true;
  /**
   * Whether the placeholder's value is a path, and so is printed with the separator that the user
   * chose.
   */
  readonly isPath?: true;
  fields?(timeField: TimeField): FieldSet;
}

function extensionOf(block: Block, index: number): string {
  return extname(block.name(index)).slice(1);
}

function withoutExtension(format: Formatter): Formatter {
  return (block, index) => {
    const extension = extensionOf(block, index);
    return format(block, index).slice(0, extension ? -extension.length - 1 : undefined);
  };
}

function pathPlaceholder(value: Formatter): Placeholder {
  return { isName: true, isPath: true, value };
}

/** Makes a placeholder from metadata fields. Its value is empty if the entry's stat failed. */
function metadataPlaceholder(
  fields: number[],
  format: (...values: number[]) => string | number | bigint,
): Placeholder {
  return {
    fields: () => fieldSet(...fields),
    value: ({ metadata }, index) =>
      metadata?.has(index)
        ? String(format(...fields.map((field) => metadata.get(index, field))))
        : '',
  };
}

function rootOf(block: Block, index: number): string {
  let top = block.parent(index);
  while (top.depth > 1) top = top.parent as Directory;
  return top.depth > 0 ? top.path : block.path(index);
}

/** Returns the placeholders that can be used in a command's arguments. */
function wordPlaceholders(pathOf: Formatter): Map<string, Placeholder> {
  const nameOf: Formatter = (block, index) => block.name(index);
  return new Map<string, Placeholder>([
    ['{}', pathPlaceholder(pathOf)],
    ['{/}', { isName: true, value: nameOf }],
    ['{//}', pathPlaceholder((block, index) => dirname(pathOf(block, index)))],
    ['{.}', pathPlaceholder(withoutExtension(pathOf))],
    ['{/.}', { isName: true, value: withoutExtension(nameOf) }],
    ['{ext}', { isName: true, value: extensionOf }],
    [
      '{size}',
      {
        fields: () => fieldSet(Field.size),
        value: (block, index) => String(shownSize(block, index) ?? ''),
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
}

const IN_WORDS = wordPlaceholders((block, index) => block.path(index));

/**
 * The placeholders for a command that runs in the match's directory, where `{}` is `./name`. If the
 * match is a file system's root, which has no name, `{}` is its absolute path.
 */
const IN_MATCH_DIRECTORY = wordPlaceholders((block, index) =>
  isAbsolute(block.name(index)) ? block.name(index) : `.${sep}${block.name(index)}`,
);

/**
 * The placeholders of --format: those that --exec accepts, plus extra ones such as {mode}. The
 * extra ones are not replaced in a command, because existing scripts may use them as plain text.
 */
const IN_FORMATS = new Map<string, Placeholder>([
  ...IN_WORDS,
  ['{mode}', metadataPlaceholder([Field.mode], octalMode)],
  ['{owner}', { ...metadataPlaceholder([Field.uid], (id) => users.nameOf(id)), isName: true }],
  ['{group}', { ...metadataPlaceholder([Field.gid], (id) => groups.nameOf(id)), isName: true }],
  [
    '{inode}',
    metadataPlaceholder(
      [Field.inodeHigh, Field.inodeLow],
      (high, low) => (BigInt(high >>> 0) << 32n) + BigInt(low >>> 0),
    ),
  ],
  ['{links}', metadataPlaceholder([Field.links], (count) => count)],
  ['{target}', { isName: true, value: (block, index) => targetOf(block, index) ?? '' }],
  ['{root}', pathPlaceholder(rootOf)],
  [
    '{relative}',
    pathPlaceholder((block, index) =>
      block.depth(index) > 0 ? block.pathBelowRoot(index).replaceAll('/', sep) : '',
    ),
  ],
  ['{kind}', { value: (block, index) => kindOf(block, index) ?? '' }],
  ['{mime}', { value: (block, index) => mimeTypes.get(block, index) ?? '' }],
]);

/**
 * The placeholder for the file that a duplicate is a copy of. Without --extra-copies, the
 * placeholder is not replaced.
 */
const ORIGINAL = '{original}';
const ORIGINAL_AS_PRINTED = pathPlaceholder((block, index) => originalOf(block, index) ?? '');
/**
 * The value of {original} as an absolute path, for a command that runs in the duplicate's
 * directory.
 */
const ORIGINAL_ABSOLUTE = pathPlaceholder((block, index) =>
  fromByteString(absolutePath(realDirectory(''), toByteString(originalOf(block, index) ?? ''))),
);

const ESCAPES = new Map(Object.entries({ '{{': '{', '}}': '}', '\\t': '\t', '\\n': '\n' }));

export const PLACEHOLDER_NAMES = [...IN_FORMATS.keys(), ORIGINAL];

/** Marks the place of a file name in `Template.shape`. No argument of a command can contain a NUL. */
export const NAME_MARK = '\0';

export class Template {
  private constructor(
    /** The template as the user typed it. */
    readonly text: string,
    private readonly parts: readonly (string | Placeholder)[],
  ) {}

  static ofFormat(text: string, hasOriginals = false): Template {
    const pieces = text.match(/\{\{|\}\}|\\[tn]|\{[^{}]*\}|[^{}\\]+|./gs) ?? [];
    const parts = pieces.map((piece) => {
      if (piece === ORIGINAL) return hasOriginals ? ORIGINAL_AS_PRINTED : piece;
      const part = IN_FORMATS.get(piece) ?? ESCAPES.get(piece);
      if (part || !/[{}]/.test(piece)) return part ?? piece;
      throw new OptionError(
        `${piece} is no placeholder; there are ${PLACEHOLDER_NAMES.join(' ')}, and {{ or }} for a brace`,
      );
    });
    return new Template(text, parts);
  }

  /**
   * Parses one argument of a command. The argument may be a shell script, so backslashes, shell
   * variables and braces that are not placeholders stay as they are.
   */
  static ofWord(text: string, isInMatchDirectory = false, hasOriginals = false): Template {
    const original = isInMatchDirectory ? ORIGINAL_ABSOLUTE : ORIGINAL_AS_PRINTED;
    const placeholders = isInMatchDirectory ? IN_MATCH_DIRECTORY : IN_WORDS;
    const pieces = text.split(/(\$\{[a-z]+\}|\{[^{}]*\})/).filter((piece) => piece !== '');
    return new Template(
      text,
      pieces.map((piece) =>
        hasOriginals && piece === ORIGINAL ? original : (placeholders.get(piece) ?? piece),
      ),
    );
  }

  get isFixed(): boolean {
    return this.parts.every((part) => typeof part === 'string');
  }

  uses(placeholder: string): boolean {
    return this.parts.includes(IN_FORMATS.get(placeholder) as Placeholder);
  }

  get startsWithName(): boolean {
    const [first] = this.parts;
    return typeof first === 'object' && first.isName === true;
  }

  /** The template's text, with NAME_MARK in place of each placeholder that becomes a file name. */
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

  /**
   * Fills in the placeholders for an entry. `escapeName` is applied only to values that can contain
   * any character, such as paths and user names.
   */
  fill(
    block: Block,
    index: number,
    timeField: TimeField,
    escapeName?: (text: string, isPath: boolean) => string,
  ): string {
    let text = '';
    for (const part of this.parts) {
      const value = typeof part === 'string' ? part : part.value(block, index, timeField);
      text +=
        escapeName && typeof part !== 'string' && part.isName
          ? escapeName(value, part.isPath === true)
          : value;
    }
    return text;
  }
}
