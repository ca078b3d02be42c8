// A command line with placeholders. Nothing else in it is rewritten, and no shell sees it.
import { sep } from 'node:path';
import type { Block } from '../model/block';
import type { FieldSet, TimeField } from '../model/metadata';
import { Template } from '../print/template';
import { OptionError } from '../system/errors';
import { DASH_GUARD } from '../system/paths';

/** What to mind where a shell stands between us and the command. */
export interface ShellRules {
  /** What is left of the shell's line for a batch, if it has a limit of its own. */
  readonly space: number | undefined;
  sizeOf(word: string): number;
  /** Why the command must not run for this match, if it must not. */
  refusal(block: Block, index: number, timeField: TimeField): string | undefined;
}

export class CommandTemplate {
  private readonly words: readonly Template[];
  /** The index of the first word that has a placeholder. */
  private readonly position: number;

  constructor(
    readonly texts: readonly string[],
    isBatch: boolean,
    /** Whether it runs in each match's directory. The program is still named from the working one. */
    readonly runsInDirectory = false,
    /** Whether `{original}` is a placeholder. */
    hasOriginals = false,
  ) {
    const words = texts.map((text, at) =>
      Template.ofWord(text, runsInDirectory && at > 0, hasOriginals),
    );
    const withPlaceholders = words.filter((word) => !word.isFixed).length;
    if (!texts[0]) throw new OptionError('expected a command');
    if (isBatch && (withPlaceholders > 1 || !words[0].isFixed)) {
      throw new OptionError(
        'only one argument, and not the command itself, may have a placeholder; use --exec',
      );
    }
    this.words = withPlaceholders > 0 ? words : [...words, Template.ofWord('{}', runsInDirectory)];
    this.position = this.words.findIndex((word) => !word.isFixed);
  }

  /** Whether every match runs the same program. */
  get hasFixedProgram(): boolean {
    return this.position > 0;
  }

  /** The words, with NAME_MARK wherever a name goes. */
  get shape(): string[] {
    return this.words.map((word) => word.shape);
  }

  /** The parts of one word that come from file names. */
  namesIn(position: number, block: Block, index: number, timeField: TimeField): string[] {
    const names: string[] = [];
    this.words[position].fill(block, index, timeField, (name) => {
      names.push(name);
      return name;
    });
    return names;
  }

  fields(timeField: TimeField): FieldSet {
    return this.words.reduce((fields, word) => fields | word.fields(timeField), 0);
  }

  wordsFor(block: Block, index: number, timeField: TimeField): string[] {
    return this.words.map((_, position) => this.word(position, block, index, timeField));
  }

  /** The one argument that a match adds to a batch. */
  argumentFor(block: Block, index: number, timeField: TimeField): string {
    return this.word(this.position, block, index, timeField);
  }

  wordsForBatch(batch: readonly string[]): string[] {
    return this.words.flatMap((word, position) => (position === this.position ? batch : word.text));
  }

  private word(position: number, block: Block, index: number, timeField: TimeField): string {
    const template = this.words[position];
    const word = template.fill(block, index, timeField);
    if (!template.startsWithName) return word;
    // A file's name must not be taken for an option, nor be looked up on the PATH.
    const isMistakable =
      word.startsWith('-') || (position === 0 && !word.includes('/') && !word.includes(sep));
    return isMistakable ? DASH_GUARD + word : word;
  }
}
