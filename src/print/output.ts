import { encode, hasStrayBytes } from '../core/text';

/** What a pipe holds on Linux: a larger write would wait for the reader halfway. */
const CAPACITY = 64 * 1024;
const LONGEST_UTF8_PER_UNIT = 3;

/** A buffer in front of a sink. Printers on the hot path write into `view` themselves. */
export class Output {
  length = 0;
  bytes: Buffer;
  view: DataView;

  constructor(
    private readonly sink: (bytes: Buffer, length: number) => void,
    capacity = CAPACITY,
  ) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Makes room for `size` more bytes. It may flush, and it may replace `bytes` and `view`. */
  reserve(size: number): void {
    if (this.length + size <= this.bytes.length) return;
    this.flush();
    if (size <= this.bytes.length) return;
    this.bytes = Buffer.allocUnsafeSlow(size * 2);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Writes decoded text as the bytes that it came from. */
  write(text: string): void {
    this.reserve(text.length * LONGEST_UTF8_PER_UNIT);
    this.length += hasStrayBytes(text)
      ? encode(text).copy(this.bytes, this.length)
      : this.bytes.write(text, this.length);
  }

  flush(): void {
    const { length } = this;
    this.length = 0;
    if (length > 0) this.sink(this.bytes, length);
  }
}
