// Reads a pipe on the event loop. Node and Bun need different code for this job.
import { closeSync } from 'node:fs';
import type net from 'node:net';

declare const Bun: { file(fd: number): { stream(): AsyncIterable<Uint8Array> } };

/**
 * Reads a pipe with Bun's file stream, since Bun's Socket cannot read pipes. The stream uses a copy
 * of the descriptor.
 */
async function* chunksUnderBun(pipe: number): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of Bun.file(pipe).stream())
      yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  } finally {
    closeSync(pipe);
  }
}

/** Yields the data from a pipe, and closes the pipe at the end of the data. */
export function chunksOf(pipe: number): AsyncIterable<Buffer> {
  if (process.versions.bun) return chunksUnderBun(pipe);
  const { Socket } = require('node:net') as typeof net;
  return new Socket({ fd: pipe, writable: false });
}
