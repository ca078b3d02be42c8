import { clockFields } from '../core/clock';
import { typeName } from '../core/entry-type';
import type { Listing } from '../core/listing';
import { Field, fieldSet } from '../core/metadata';
import { replaceUnsafe } from '../core/printable';
import { encode, hasStrayBytes, wellFormed } from '../core/text';
import { dateOf, numberOf, targetOf } from './facts';

export const JSON_FIELDS = fieldSet(Field.size, Field.uid, Field.gid) | clockFields('modified');

function exactBytes(text: string | undefined): string | undefined {
  return text && hasStrayBytes(text) ? encode(text).toString('base64') : undefined;
}

export function asJson(listing: Listing, index: number): string {
  const path = listing.path(index);
  const target = targetOf(listing, index);
  const mode = numberOf(listing, index, Field.mode);
  const line = JSON.stringify({
    path: wellFormed(path),
    name: wellFormed(listing.name(index)),
    type: typeName(listing.type(index)),
    depth: listing.folder.depth,
    size: numberOf(listing, index, Field.size) ?? null,
    modified: dateOf(listing, index, 'modified') ?? null,
    mode: mode === undefined ? null : (mode & 0o7777).toString(8).padStart(4, '0'),
    uid: numberOf(listing, index, Field.uid) ?? null,
    gid: numberOf(listing, index, Field.gid) ?? null,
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
