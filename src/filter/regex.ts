import type { Block } from '../core/block';
import { OptionError } from '../core/errors';
import { selectorOf } from '../core/selection';
import { type Filter, Need, requireText, type Settings, textFilter } from './filter';
import {
  comparableName,
  comparablePath,
  composed,
  flagsFor,
  limitLength,
  mindsCase,
} from './text-check';

function compile(pattern: string | RegExp, settings: Settings): RegExp {
  // These two flags would make each test start where the last one stopped.
  if (pattern instanceof RegExp)
    return new RegExp(composed(pattern.source), pattern.flags.replace(/[gy]/g, ''));
  requireText('a regular expression', [pattern]);
  limitLength(pattern);
  try {
    return new RegExp(composed(pattern), flagsFor(mindsCase(pattern, settings)));
  } catch (error) {
    const cause = (error as Error).message.split(': ').pop()?.toLowerCase();
    const advice = pattern.startsWith('*')
      ? 'for a glob, use --name'
      : 'for plain text, use --match';
    throw new OptionError(`not a regular expression (${cause}); ${advice}`);
  }
}

function regexFilter(
  label: string,
  need: number,
  pattern: string | RegExp,
  subject: (block: Block, index: number) => string,
): Filter {
  compile(pattern, {});
  return textFilter(`${label}(${pattern})`, need, (settings) => {
    const compiled = compile(pattern, settings);
    return selectorOf((block, index) => compiled.test(subject(block, index)));
  });
}

/** Names in which the expression matches anywhere. A RegExp keeps its own flags. */
export function regex(pattern: string | RegExp): Filter {
  return regexFilter('regex', Need.name, pattern, comparableName);
}

/** The same for the path below the root. */
export function pathRegex(pattern: string | RegExp): Filter {
  return regexFilter('pathRegex', Need.path, pattern, comparablePath);
}
