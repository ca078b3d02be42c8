// A command line with placeholders. Nothing else in it is rewritten, and no shell sees it.
import { sep } from 'node:path';
import type { Block } from '../core/block';
import type { Clock } from '../core/clock';
import { OptionError } from '../core/errors';
import type { FieldSet } from '../core/metadata';
import { DASH_GUARD } from '../core/root-path';
import { Template } from '../print/template';

export class Command {
  private readonly words: readonly Template[];
  /** Of the first word that has a placeholder. */
  private readonly position: number;

  constructor(typed: readonly string[], takesMany: boolean) {
    const words = typed.map(Template.ofWord);
    const holders = words.filter((word) => !word.isFixed).length;
    if (!typed[0]) throw new OptionError('expected a command');
    if (takesMany && (holders > 1 || !words[0].isFixed)) {
      throw new OptionError(
        'only one argument, and not the command itself, may have a placeholder; use --exec',
      );
    }
    this.words = holders > 0 ? words : [...words, Template.ofWord('{}')];
    this.position = this.words.findIndex((word) => !word.isFixed);
  }

  /** Whether every match runs the same program. */
  get hasFixedProgram(): boolean {
    return this.position > 0;
  }

  fields(clock: Clock): FieldSet {
    return this.words.reduce((fields, word) => fields | word.fields(clock), 0);
  }

  wordsFor(block: Block, index: number, clock: Clock): string[] {
    return this.words.map((_, position) => this.word(position, block, index, clock));
  }

  /** The one argument that a match adds to a batch. */
  argumentFor(block: Block, index: number, clock: Clock): string {
    return this.word(this.position, block, index, clock);
  }

  wordsAround(many: readonly string[]): string[] {
    return this.words.flatMap((word, position) => (position === this.position ? many : word.text));
  }

  private word(position: number, block: Block, index: number, clock: Clock): string {
    const template = this.words[position];
    const word = template.fill(block, index, clock);
    if (!template.startsWithName) return word;
    // A file's name must not be taken for an option, nor be looked up on the PATH.
    const isMistakable =
      word.startsWith('-') || (position === 0 && !word.includes('/') && !word.includes(sep));
    return isMistakable ? DASH_GUARD + word : word;
  }
}
