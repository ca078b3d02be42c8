import { groups, users } from '../../system/accounts';
import { OptionError } from '../../system/errors';

interface Owner {
  readonly uid: number | undefined;
  readonly gid: number | undefined;
}

const MAX_ID = 2 ** 32 - 1;

function parseId(text: string, what: 'user' | 'group'): number | undefined {
  if (text === '') return undefined;
  if (text.startsWith('!')) throw new OptionError('to negate it, put --not before the flag');
  const number = /^\d+$/.test(text) ? Number(text) : undefined;
  const id = number ?? (what === 'user' ? users : groups).idOf(text);
  if (id === undefined)
    throw new OptionError(
      `there is no ${what} "${text}"; give a name or a number, as in root or 0`,
    );
  if (id > MAX_ID) throw new OptionError(`a ${what}'s number goes up to ${MAX_ID}`);
  return id;
}

export function parseOwner(input: string): Owner {
  const [user, group = '', ...more] = input.split(':').map((part) => part.trim());
  if (more.length > 0 || user + group === '')
    throw new OptionError('expected USER, USER:GROUP or :GROUP');
  return { uid: parseId(user, 'user'), gid: parseId(group, 'group') };
}
