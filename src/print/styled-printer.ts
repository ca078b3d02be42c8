// A fast printer for styled paths, whose output equals that of `Style.path`. Most names are
// printable ASCII and need only a colour, so the directory prefix and the colour codes are encoded
// once and reused for each line.
import { type Block, NAME_PADDING } from '../model/block';
import { TypeCode } from '../model/entry';
import type { Batch } from '../model/flow';
import { encode } from '../system/text';
import type { Consumer, Output } from './output';
import type { Paint } from './palette';
import { copy } from './raw-printer';
import type { Style } from './style';

/** Encoded text, followed by padding because `copy` may read past the end. */
class Padded {
  readonly view: DataView;
  readonly length: number;

  constructor(text: string) {
    const bytes = encode(text + '\0'.repeat(NAME_PADDING));
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.length = bytes.length - NAME_PADDING;
  }
}

/**
 * The bytes that surround a name: the colour code before it, and the reset code and line ending
 * after it.
 */
interface Frame {
  readonly opening: Padded;
  readonly closing: Padded;
}

function isPrintableAscii(block: Block, index: number): boolean {
  const { bytes } = block.memory;
  for (let at = block.nameStart(index), end = block.nameEnd(index); at < end; at++)
    if (bytes[at] < 0x20 || bytes[at] > 0x7e) return false;
  return true;
}

export class StyledPrinter implements Consumer {
  private readonly frames = new Map<Paint | undefined, Frame>();

  constructor(
    private readonly output: Output,
    private readonly terminator: string,
    private readonly style: Style,
  ) {}

  take(batch: Batch): void {
    for (const run of batch.byDirectory()) this.printRun(run);
  }

  /** Prints a batch whose entries all share one directory. */
  private printRun({ block, selection, start, end }: Batch): void {
    const { output, style, terminator } = this;
    const directory = block.parent(selection[start]);
    // The fast path copies a directory prefix and then a name. It cannot print a search root, which
    // must appear as the user typed it. It also cannot print a name that has no directory prefix,
    // because such a name needs `./` if it starts with a dash.
    const mayCopy = style.keepsPlainNames && directory.depth > 0 && directory.prefixLength > 0;
    const prefix = mayCopy ? new Padded(style.prefix(directory.prefix)) : undefined;
    for (let position = start; position < end; position++) {
      const index = selection[position];
      // Links take the slow path, because a link's colour may depend on its target.
      if (prefix && block.type(index) !== TypeCode.link && isPrintableAscii(block, index))
        this.copyLine(prefix, block, index);
      else output.write(style.path(block, index) + terminator);
    }
  }

  private copyLine(prefix: Padded, block: Block, index: number): void {
    const { output } = this;
    const paint = this.style.palette?.paintForAscii(block.type(index), block.rawName(index));
    const { opening, closing } = this.frames.get(paint) ?? this.addFrame(paint);
    const nameStart = block.nameStart(index);
    const nameEnd = block.nameEnd(index);
    const size = prefix.length + opening.length + nameEnd - nameStart + closing.length;
    output.reserve(size + NAME_PADDING);
    const { view } = output;
    let at = copy(prefix.view, 0, prefix.length, view, output.length);
    at = copy(opening.view, 0, opening.length, view, at);
    at = copy(block.memory.view, nameStart, nameEnd, view, at);
    output.length = copy(closing.view, 0, closing.length, view, at);
  }

  private addFrame(paint: Paint | undefined): Frame {
    const [opening, closing] = (paint?.('\0') ?? '\0').split('\0');
    const frame = { opening: new Padded(opening), closing: new Padded(closing + this.terminator) };
    this.frames.set(paint, frame);
    return frame;
  }
}
