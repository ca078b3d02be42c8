// Reads a pipe on the event loop, which Node and Bun each do in a way of their own.
import { closeSync } from 'node:fs';
import type net from 'node:net';

declare const Bun: { file(fd: number): { stream(): AsyncIterable<Uint8Array> } };

/** Bun's Socket never reads from a pipe. Its own stream does, through a copy of the descriptor. */
async function* chunksUnderBun(pipe: number): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of Bun.file(pipe).stream())
      yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  } finally {
    closeSync(pipe);
  }
}

/** Closes the pipe at its end. */
export function chunksOf(pipe: number): AsyncIterable<Buffer> {
  if (process.versions.bun) return chunksUnderBun(pipe);
  const { Socket } = require('node:net') as typeof net;
  return new Socket({ fd: pipe, writable: false });
}
