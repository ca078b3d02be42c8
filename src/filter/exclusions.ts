// Rules that take entries out of the walk: what they exclude is neither listed nor entered.
import { TypeCode } from '../core/entry-type';
import { BASIC_FIELDS } from '../core/metadata';
import type { Inquiry } from '../core/question';
import type { NamedRule, Review } from '../core/review';
import { toByteString } from '../core/text';
import type { Check } from './filter';
import { Glob } from './glob';
import { directoriesOnly, pathGlob } from './path';

const DOT = 0x2e;

function excluding(label: string, objection: string, check: Check): NamedRule {
  return {
    label,
    why: () => objection,
    rule: (review) => review.exclude((index) => check(review.listing, index)),
  };
}

export const excludeHidden = excluding(
  'noHidden',
  'begins with a dot (--no-hidden)',
  (listing, index) => listing.firstByte(index) === DOT,
);

export function excludesOnlyDirectories(pattern: string): boolean {
  return pattern.endsWith('/');
}

/** With no `/` but a trailing one, the glob is for names; else for the path below the root. */
export function excludeGlob(pattern: string, caseSensitive = true): NamedRule {
  const label = `exclude(${pattern})`;
  const objection = `is excluded by "${pattern}" (--exclude)`;
  const bare = pattern.replace(/(?<!\/)\/+$/, '');
  if (bare.includes('/')) return excluding(label, objection, pathGlob(pattern)(caseSensitive));
  const check = new Glob(bare).nameCheck(caseSensitive);
  return excluding(
    label,
    objection,
    excludesOnlyDirectories(pattern) ? directoriesOnly(check) : check,
  );
}

/** Looks the marker up from outside, so that a directory that holds it is never opened. */
export function excludeContaining(marker: string): NamedRule {
  const suffix = `/${toByteString(marker)}`;
  function* lookInside(review: Review): Inquiry {
    const directories = review.ofType(TypeCode.dir);
    if (directories.length === 0) return;
    const names = directories.map((index) => review.listing.rawName(index) + suffix);
    const { metadata } = yield { kind: 'lstat', names, fields: BASIC_FIELDS };
    const marked = new Set(directories.filter((_, row) => metadata.has(row)));
    review.exclude((index) => marked.has(index));
  }
  return {
    label: `excludeContaining(${marker})`,
    why: () => `holds ${marker} (--exclude-containing)`,
    rule: (review) => (review.listing.mayHold(TypeCode.dir) ? lookInside(review) : undefined),
  };
}
