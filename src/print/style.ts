// How a name is shown: escaped, coloured and hyperlinked, according to the options.
import { hostname } from 'node:os';
import { sep } from 'node:path';
import type { Block } from '../model/block';
import { TypeCode } from '../model/entry';
import { printable } from '../system/escaping';
import { absolutePath, realDirectory } from '../system/paths';
import { type ByteString, toByteString } from '../system/text';
import { Palette } from './palette';
import { targetOf } from './values';

interface StyleOptions {
  readonly forTerminal: boolean;
  readonly forXargs: boolean;
  readonly colored: boolean;
  readonly linked: boolean;
}

export class Style {
  private readonly palette: Palette | undefined;
  private readonly directory: ByteString;
  private readonly host: string;

  constructor(private readonly options: StyleOptions) {
    this.palette = options.colored ? new Palette(process.env.LS_COLORS) : undefined;
    this.directory = options.linked ? realDirectory('') : '';
    this.host = options.linked ? encodeURIComponent(hostname()) : '';
  }

  /** Whether every name stays exactly as it is. */
  get isRaw(): boolean {
    return !Object.values(this.options).includes(true);
  }

  readonly text = (text: string): string => {
    const escaped = this.options.forXargs ? text.replace(/[ \t-\r"'\\]/g, '\\$&') : text;
    return this.options.forTerminal ? printable(escaped) : escaped;
  };

  faint(text: string): string {
    return this.palette?.faint(text) ?? text;
  }

  /** `text` in the colour of this type, as a link to `path`. */
  label(text: string, type: number, path: string): string {
    return this.link(this.paint(text, type), path);
  }

  path(block: Block, index: number, mode?: number): string {
    const path = block.path(index);
    const name = block.name(index);
    if (!this.palette) return this.link(this.text(path), path);
    return this.link(
      this.paint(path.slice(0, -name.length), TypeCode.dir) +
        this.paint(name, block.type(index), mode),
      path,
    );
  }

  /** The ` -> target` after a symbolic link's name, or nothing for other entries. */
  arrow(block: Block, index: number): string {
    const target = targetOf(block, index);
    return target === undefined ? '' : ` -> ${this.text(target)}`;
  }

  private paint(text: string, type: number, mode?: number): string {
    // chalk would rewrite a newline or an escape in a name, so it gets only the text between them.
    const paint = this.palette?.paintFor(type, text, mode);
    // biome-ignore lint/suspicious/noControlCharactersInRegex: the escape is what must be found
    return paint ? this.text(text).replace(/[^\n\x1b]+/g, (run) => paint(run)) : this.text(text);
  }

  private link(shown: string, path: string): string {
    if (!this.options.linked) return shown;
    const absolute = absolutePath(this.directory, toByteString(path))
      .replaceAll(sep, '/')
      .replace(/^(?!\/)/, '/');
    const encoded = absolute.replace(
      /[^\w/.:~-]/g,
      (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()}`,
    );
    return `\x1b]8;;file://${this.host}${encoded}\x1b\\${shown}\x1b]8;;\x1b\\`;
  }
}
