// Sets up --delete or --move-to: checks the search's options, and builds the objects that handle
// each entry.

import type { FilterPlan } from '../filter/apply-filter';
import { Cost } from '../filter/filter';
import type { EntryRef } from '../model/block';
import { Batch } from '../model/flow';
import { fieldsOfTime, IDENTITY_FIELDS } from '../model/metadata';
import type { Needs } from '../model/needs';
import type { Consumer } from '../print/output';
import { OptionError } from '../system/errors';
import type { ByteString } from '../system/text';
import { type Disposal, needsGuard, type RemovalContext } from './context';
import { Deleter } from './deleter';
import { EmptiedDirectories } from './emptied';
import { Interruption } from './interruption';
import type { ProvingDisposal } from './proof';
import { type Approval, Remover } from './remover';
import { RemovalRoots } from './roots';
import { Wholes } from './wholes';

interface RemovalOptions {
  readonly search: RemovalContext;
  /** The destination of --move-to as the user gave it. Undefined for --delete. */
  readonly moveTo: ByteString | undefined;
  /** In a dry run, prints the entries that would be removed. Undefined in a real run. */
  readonly printer: Consumer | undefined;
  /** Asks the user before each removal. Never set in a dry run. */
  readonly approval: Approval | undefined;
  report(message: string): void;
}

export interface Removal {
  readonly remover: Remover;
  readonly needs: Needs;
  readonly proof: ProvingDisposal | undefined;
}

/**
 * Throws if a removal has no filter, or has a custom sort order. Neither check applies with
 * --extra-copies, which uses the sort order to choose the copy to keep, and selects only duplicates
 * even without a filter.
 */
function checkSearch(
  { options }: RemovalContext,
  filters: FilterPlan | undefined,
  moves: boolean,
): void {
  if (options.copies) return;
  const [flag, verb] = moves ? ['--move-to', 'move'] : ['--delete', 'remove'];
  if (!filters) throw new OptionError(`${flag} needs a filter; to ${verb} everything, add -n '*'`);
  const { sort = 'path', reverse, childrenFirst, unsorted } = options;
  const [order] = [
    sort !== 'path' && `--sort ${sort}`,
    reverse && '--reverse',
    childrenFirst && '--children-first',
    unsorted && '--unsorted',
  ].filter(Boolean);
  if (order) throw new OptionError(`${flag} cannot be used with ${order}`);
}

function previewOf(printer: Consumer, wholes: Wholes | undefined): Disposal {
  return {
    async dispose(entries) {
      if (!wholes?.holds(entries.block)) await printer.take(entries);
      return entries.indexes().map(() => 'done');
    },
  };
}

function disposalFor(
  { search, moveTo, printer }: RemovalOptions,
  interruption: Interruption,
  wholes: Wholes | undefined,
): Disposal {
  const preview = printer && previewOf(printer, wholes);
  if (moveTo === undefined) return preview ?? new Deleter(search.requester);
  const { Destination } = require('./destination') as typeof import('./destination');
  const { Mover } = require('./mover') as typeof import('./mover');
  const top = search.protectedFolders?.destination as ByteString;
  const destination = new Destination(top, moveTo, preview !== undefined);
  return new Mover({ search, destination, interruption, preview });
}

/**
 * Wraps an approval so that under --whole the user is asked once for a directory, and not for each
 * entry inside.
 */
function exceptInWholes(approval: Approval, wholes: Wholes): Approval {
  return {
    get isAsking() {
      return approval.isAsking;
    },
    get hasQuit() {
      return approval.hasQuit;
    },
    allows: (entry) => wholes.holds(entry.block) || approval.allows(entry),
  };
}

function needsOfWholes(
  { printer, approval }: RemovalOptions,
  wholes: Wholes,
  remover: Remover,
): Needs {
  const announce = async ({ block, index }: EntryRef): Promise<boolean> => {
    // Finish the earlier removals first, so that their output appears before this directory is
    // printed or the user is asked about it.
    if (printer || approval) await remover.idle();
    await printer?.take(new Batch(block, [index]));
    return approval?.allows({ block, index }) ?? true;
  };
  return {
    contents: true,
    inWholes: wholes,
    aroundWhole: (whole, contents) => wholes.take(whole, contents, remover, announce),
  };
}

export function planRemoval(options: RemovalOptions): Removal {
  const { search, printer, approval, report } = options;
  const { copies, gitignore, whole } = search.options;
  const moves = options.moveTo !== undefined;
  const filters = search.planFilters();
  checkSearch(search, filters, moves);

  const roots = new RemovalRoots(search.roots);
  const emptied =
    !copies && filters?.reads(Cost.entries)
      ? new EmptiedDirectories(search.planFilters(true) as FilterPlan)
      : undefined;
  const interruption = new Interruption();
  const wholes = whole ? new Wholes(search.roots, roots) : undefined;
  const disposal = disposalFor(options, interruption, wholes);
  let proof: ProvingDisposal | undefined;
  if (needsGuard(search)) {
    const { ProvingDisposal } = require('./proof') as typeof import('./proof');
    const verb = moves ? 'moving' : 'removing';
    proof = new ProvingDisposal({
      search,
      disposal,
      verb,
      interruption: printer ? undefined : interruption,
    });
  }

  // Finish the search before acting on any result if the action could change what the search finds.
  // Removing one entry may affect whether another is listed, a move adds entries, and the checks in
  // proof.ts rename entries.
  const mayInterfere =
    roots.mayBeAmongResults || filters?.dependsOnOtherEntries || gitignore || moves || proof;
  const needs = {
    ...printer?.needs,
    fields:
      (roots.mayBeAmongResults ? IDENTITY_FIELDS : 0) | (moves ? fieldsOfTime('modified') : 0),
    beforeFilters: emptied,
    finishesFirst: !copies && Boolean(mayInterfere),
  };
  const isDryRun = printer !== undefined;
  const remover = new Remover({
    disposal: proof ?? disposal,
    isDryRun,
    isSerial: isDryRun || moves,
    approval: approval && wholes ? exceptInWholes(approval, wholes) : approval,
    emptied,
    wholes,
    roots,
    report,
  });
  return {
    remover,
    needs: { ...needs, ...(wholes && needsOfWholes(options, wholes, remover)) },
    proof,
  };
}
