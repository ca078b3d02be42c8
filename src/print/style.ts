// How a name is shown: escaped, coloured and hyperlinked, according to the options.
import { hostname } from 'node:os';
import { sep } from 'node:path';
import type { Block } from '../model/block';
import { targetModes } from '../model/columns';
import { TypeCode } from '../model/entry';
import { Field, type FieldSet, fieldSet } from '../model/metadata';
import { printable } from '../system/escaping';
import { absolutePath, realDirectory } from '../system/paths';
import { type ByteString, toByteString } from '../system/text';
import { type Paint, Palette } from './palette';
import { encodePath, windowsUrl } from './urls';
import { numberOf, targetOf } from './values';

interface StyleOptions {
  readonly forTerminal: boolean;
  readonly forXargs: boolean;
  readonly colored: boolean;
  readonly linked: boolean;
  /** The separator to print between the names in a path. Undefined means the system's separator. */
  readonly separator: string | undefined;
}

export class Style {
  readonly palette: Palette | undefined;
  private readonly directory: ByteString;
  private readonly host: string;

  constructor(private readonly options: StyleOptions) {
    this.palette = options.colored ? new Palette(process.env.LS_COLORS) : undefined;
    this.directory = options.linked ? realDirectory('') : '';
    this.host = options.linked ? encodeURIComponent(hostname()) : '';
  }

  /**
   * Whether paths are printed unchanged: without escapes, colour, hyperlinks or --path-separator.
   */
  get isRaw(): boolean {
    return !Object.values(this.options).some(Boolean);
  }

  /** Whether a name of printable ASCII is printed unchanged, apart from its colour. */
  get keepsPlainNames(): boolean {
    return !this.options.forXargs && !this.options.linked && !this.options.separator;
  }

  readonly text = (text: string): string => {
    const escaped = this.options.forXargs ? text.replace(/[ \t-\r"'\\]/g, '\\$&') : text;
    return this.options.forTerminal ? printable(escaped) : escaped;
  };

  separated(path: string): string {
    const { separator } = this.options;
    return separator ? path.split(sep).join(separator) : path;
  }

  /** Escapes the value of a placeholder in a --format template. */
  readonly value = (text: string, isPath: boolean): string =>
    this.text(isPath ? this.separated(text) : text);

  faint(text: string): string {
    return this.palette?.faint(text) ?? text;
  }

  /** Whether colouring needs the file mode of each symbolic link's target. */
  needsTargetModes(showsTargets: boolean): boolean {
    return this.palette?.needsTargetModes(showsTargets) ?? false;
  }

  /** The metadata fields that colouring needs in addition to the file mode. */
  get fields(): FieldSet {
    return this.palette?.countsHardLinks ? fieldSet(Field.links) : 0;
  }

  /** Returns `text` in the colour of this entry type and, if hyperlinks are on, linked to `path`. */
  label(text: string, type: number, path: string, targetMode?: number): string {
    return this.link(
      this.paint(this.separated(text), this.palette?.paintFor(type, text, { targetMode })),
      path,
    );
  }

  /**
   * Returns an entry's styled path. If `mode` is given, the colour also depends on metadata, and
   * `block` must already hold the metadata that `this.fields` lists.
   */
  path(block: Block, index: number, mode?: number): string {
    const { palette } = this;
    const path = block.path(index);
    if (!palette) return this.link(this.text(this.separated(path)), path);
    const name = block.name(index);
    const details = {
      mode,
      links: mode && palette.countsHardLinks ? numberOf(block, index, Field.links) : undefined,
      targetMode: targetModes.get(block, index),
    };
    return this.link(
      this.prefix(path.slice(0, -name.length)) +
        this.paint(this.separated(name), palette.paintFor(block.type(index), name, details)),
      path,
    );
  }

  /** Styles the directory part of a path, which comes before the name. */
  prefix(text: string): string {
    return this.paint(this.separated(text), this.palette?.paintFor(TypeCode.dir, ''));
  }

  /** The ` -> target` after a symbolic link's name, or nothing for other entries. */
  arrow(block: Block, index: number, mode?: number): string {
    const target = targetOf(block, index);
    if (target === undefined) return '';
    const details = { mode, targetMode: targetModes.get(block, index) };
    return ` -> ${this.paint(target, this.palette?.paintForTarget(target, details))}`;
  }

  private paint(text: string, paint: Paint | undefined): string {
    // chalk would rewrite a newline or an escape character in a name, so only the text around those
    // characters is painted.
    // biome-ignore lint/suspicious/noControlCharactersInRegex: the escape is what must be found
    return paint ? this.text(text).replace(/[^\n\x1b]+/g, (run) => paint(run)) : this.text(text);
  }

  private link(shown: string, path: string): string {
    if (!this.options.linked) return shown;
    const absolute = absolutePath(this.directory, toByteString(path));
    const url = sep === '/' ? `file://${this.host}${encodePath(absolute)}` : windowsUrl(absolute);
    return `\x1b]8;;${url}\x1b\\${shown}\x1b]8;;\x1b\\`;
  }
}
