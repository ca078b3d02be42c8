import { COMMAND, type Flag } from '../flags/flag';

/** What a shell should offer as a flag's value. `text` is a value for which it has nothing. */
export type Offer = 'choices' | 'files' | 'directories' | 'commands' | 'text';

const OFFERS: Record<string, Offer> = {
  FILE: 'files',
  PATH: 'files',
  DIR: 'directories',
  [COMMAND]: 'commands',
};

export function offerFor({ value, choices }: Flag): Offer | undefined {
  return value === undefined ? undefined : choices ? 'choices' : (OFFERS[value] ?? 'text');
}

/** The first sentence of its help, since a menu has little room. */
export function hintFor({ help }: Flag): string {
  return help.split(/[.;] /)[0];
}
