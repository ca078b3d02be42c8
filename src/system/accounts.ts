// Looks up users and groups, for which Node has no API. The addon calls the C library. Without the
// addon, the answer comes from the files in /etc, and then from the system's programs.
import type childProcess from 'node:child_process';
import { readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { HAS_UNIX_FUNCTIONS, loadAddon } from '../native/addon';
import { isShortage } from './errors';
import { fromByteString, toByteString } from './text';

type Database = 'passwd' | 'group';
/** The name or the numeric ID of a user or group. */
type Key = string | number;
type AccountSource = (database: Database, key: Key) => Account[];

interface Account {
  readonly name: string;
  readonly id: number;
  readonly home?: string;
}

function parseTable(text: string): Account[] {
  return text
    .split('\n')
    .map((line) => line.split(':'))
    .filter(([, , id]) => /^\d+$/.test(id))
    .map(([name, , id, , , home]) => ({ name, id: Number(id), home }));
}

function outputOf(program: string, ...words: Key[]): string {
  // Do not run the program on Windows, because Windows would look for it in the working directory.
  if (process.platform === 'win32') return '';
  const { execFileSync } = require('node:child_process') as typeof childProcess;
  return execFileSync(program, words.map(String), { encoding: 'utf8', stdio: 'pipe' });
}

// Reads /etc/passwd or /etc/group. Windows is skipped, because on Windows `/etc/passwd` would be an
// ordinary file on the current drive, which any user could have written.
const fromFile: AccountSource = (database) =>
  process.platform === 'win32' ? [] : parseTable(readFileSync(`/etc/${database}`, 'utf8'));

const fromNode: AccountSource = (database) => {
  const { username, uid, homedir } = userInfo();
  return database === 'passwd' ? [{ name: username, id: uid, home: homedir }] : [];
};

const fromGetent: AccountSource = (database, key) =>
  parseTable(outputOf('getent', '--', database, key));

/**
 * Looks up an account with dscacheutil, which macOS has instead of getent. dscacheutil prints one
 * `field: value` line for each field.
 */
const fromDirectoryService: AccountSource = (database, key) => {
  const [category, idField] = database === 'passwd' ? ['user', 'uid'] : ['group', 'gid'];
  const text = outputOf(
    'dscacheutil',
    '-q',
    category,
    '-a',
    typeof key === 'string' ? 'name' : idField,
    key,
  );
  const [name, id, home] = ['name', idField, 'dir'].map(
    (field) => new RegExp(`^${field}: (.*)`, 'm').exec(text)?.[1],
  );
  return name && id ? [{ name, id: Number(id), home }] : [];
};

/**
 * Looks up an account with the `id` command, which every POSIX system has. `id` cannot look up
 * groups, and does not report a user's home directory.
 */
const fromId: AccountSource = (database, key) => {
  if (database !== 'passwd') return [];
  const [, id, name] = /^uid=(\d+)\((.+?)\) gid=/.exec(outputOf('id', '--', key)) ?? [];
  return name ? [{ name, id: Number(id) }] : [];
};

function findWithoutAddon(database: Database, key: Key): Account | undefined {
  for (const source of [fromFile, fromNode, fromGetent, fromDirectoryService, fromId]) {
    try {
      const account = source(database, key).find(({ name, id }) => name === key || id === key);
      if (account) return account;
    } catch (error) {
      if (isShortage((error as NodeJS.ErrnoException).code)) throw error;
      // Exit status 2 from getent means that the account does not exist. Any other failure may only
      // mean a missing program or file.
      if (source === fromGetent && (error as { status?: number }).status === 2) break;
    }
  }
  return undefined;
}

function find(database: Database, key: Key): Account | undefined {
  if (String(key).includes('\0')) return undefined;
  const addon = HAS_UNIX_FUNCTIONS ? loadAddon() : undefined;
  if (!addon || addon instanceof Error) return findWithoutAddon(database, key);
  const found = addon.findAccount(
    database === 'group',
    typeof key === 'string' ? toByteString(key) : key,
  );
  if (found === undefined) return undefined;
  const [name, id, home] = fromByteString(found).split('\0');
  return { name, id: Number(id), home };
}

class Accounts {
  private readonly names = new Map<number, string | undefined>();

  constructor(private readonly database: Database) {}

  idOf(name: string): number | undefined {
    return find(this.database, name)?.id;
  }

  homeOf(name: string): string | undefined {
    return find(this.database, name)?.home;
  }

  hasName(id: number): boolean {
    if (!this.names.has(id)) this.names.set(id, find(this.database, id)?.name);
    return this.names.get(id) !== undefined;
  }

  /** Returns the name of a user or group, or the ID as text if there is no name. */
  nameOf(id: number): string {
    return this.hasName(id) ? (this.names.get(id) as string) : String(id);
  }
}

export const users = new Accounts('passwd');
export const groups = new Accounts('group');
