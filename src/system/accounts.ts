// Looks up users and groups, for which Node has no API.
import type childProcess from 'node:child_process';
import { readFileSync } from 'node:fs';
import { userInfo } from 'node:os';

interface Account {
  readonly name: string;
  readonly id: number;
  readonly home?: string;
}

function parseAccounts(text: string): Account[] {
  return text
    .split('\n')
    .map((line) => line.split(':'))
    .filter(([, , id]) => /^\d+$/.test(id))
    .map(([name, , id, , , home]) => ({ name, id: Number(id), home }));
}

function orEmpty(read: () => Account[]): Account[] {
  try {
    return read();
  } catch {
    return []; // Not every system has every source.
  }
}

class Accounts {
  private local: Account[] | undefined = undefined;
  private readonly names = new Map<number, string>();

  constructor(
    private readonly database: 'passwd' | 'group',
    private readonly currentAccount: () => Account[],
  ) {}

  idOf(name: string): number | undefined {
    return this.find(name, (account) => account.name === name)?.id;
  }

  homeOf(name: string): string | undefined {
    return this.find(name, (account) => account.name === name)?.home;
  }

  /** Returns the id as text if it has no name. */
  nameOf(id: number): string {
    const name =
      this.names.get(id) ??
      this.find(String(id), (account) => account.id === id)?.name ??
      String(id);
    this.names.set(id, name);
    return name;
  }

  private find(key: string, isWanted: (account: Account) => boolean): Account | undefined {
    this.local ??= [
      ...orEmpty(() => parseAccounts(readFileSync(`/etc/${this.database}`, 'utf8'))),
      ...orEmpty(this.currentAccount),
    ];
    return this.local.find(isWanted) ?? orEmpty(() => this.runGetent(key)).find(isWanted);
  }

  private runGetent(key: string): Account[] {
    if (process.platform === 'win32') return []; // Windows would look for getent in the working directory.
    const { execFileSync } = require('node:child_process') as typeof childProcess;
    return parseAccounts(
      execFileSync('getent', ['--', this.database, key], { encoding: 'utf8', stdio: 'pipe' }),
    );
  }
}

export const users = new Accounts('passwd', () => [
  { name: userInfo().username, id: userInfo().uid },
]);
export const groups = new Accounts('group', () => []);
