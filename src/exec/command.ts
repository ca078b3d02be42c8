// A command line with placeholders. Only the placeholders are replaced, and no shell interprets the
// line.
import { sep } from 'node:path';
import type { Block } from '../model/block';
import type { FieldSet, TimeField } from '../model/metadata';
import { Template } from '../print/template';
import { OptionError } from '../system/errors';
import { DASH_GUARD } from '../system/paths';

/** The extra limits that apply when a shell interprets the command's arguments. */
export interface ShellRules {
  /**
   * The space left on the shell's command line for the file names of a batch. Undefined if the
   * shell has no length limit of its own.
   */
  readonly space: number | undefined;
  sizeOf(word: string): number;
  /**
   * Returns the reason why the command must not run for this match, or undefined if the command may
   * run.
   */
  refusal(block: Block, index: number, timeField: TimeField): string | undefined;
}

export class CommandTemplate {
  private readonly words: readonly Template[];
  /** The index of the first word that has a placeholder. */
  private readonly position: number;

  constructor(
    readonly texts: readonly string[],
    isBatch: boolean,
    /**
     * Whether the command runs in each match's directory. Even then, a relative path to the program
     * is resolved from tsfind's working directory.
     */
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

  /**
   * Whether the program name has no placeholder, so that the same program is run for every match.
   */
  get hasFixedProgram(): boolean {
    return this.position > 0;
  }

  /** The command's words, with NAME_MARK in place of each placeholder that becomes a file name. */
  get shape(): string[] {
    return this.words.map((word) => word.shape);
  }

  /**
   * Returns the file names and paths that replace the placeholders in the command's word at
   * `position`.
   */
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

  /** Returns the argument for one match, for a command that takes many matches at once. */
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
    // Prefix `./`, so that the file `-x` is not read as an option, and a file that is run as the
    // program is not looked up on the PATH.
    const isMistakable =
      word.startsWith('-') || (position === 0 && !word.includes('/') && !word.includes(sep));
    return isMistakable ? DASH_GUARD + word : word;
  }
}
