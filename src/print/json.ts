import type { Block } from '../core/block';
import { clockFields } from '../core/clock';
import { typeName } from '../core/entry-type';
import { Field, fieldSet } from '../core/metadata';
import { replaceUnsafe } from '../core/printable';
import { encode, hasStrayBytes, wellFormed } from '../core/text';
import { dateOf, numberOf, targetOf } from './facts';

export const JSON_FIELDS = fieldSet(Field.size, Field.uid, Field.gid) | clockFields('modified');

function exactBytes(text: string | undefined): string | undefined {
  return text && hasStrayBytes(text) ? encode(text).toString('base64') : undefined;
}

export function asJson(block: Block, index: number): string {
  const path = block.path(index);
  const target = targetOf(block, index);
  const mode = numberOf(block, index, Field.mode);
  const line = JSON.stringify({
    path: wellFormed(path),
    name: wellFormed(block.name(index)),
    type: typeName(block.type(index)),
    depth: block.depth(index),
    size: numberOf(block, index, Field.size) ?? null,
    modified: dateOf(block, index, 'modified') ?? null,
    mode: mode === undefined ? null : (mode & 0o7777).toString(8).padStart(4, '0'),
    uid: numberOf(block, index, Field.uid) ?? null,
    gid: numberOf(block, index, Field.gid) ?? null,
    target: target && wellFormed(target),
    bytes: exactBytes(path),
    targetBytes: exactBytes(target),
  });
  // JSON's own escapes make the line safe on a terminal, and change no value.
  return replaceUnsafe(
    line,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
