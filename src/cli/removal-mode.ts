// The output of --delete and --move-to: the confirmation prompts, the dry run and the final
// summary. The rules about what may be removed are in src/remove.
import { sep } from 'node:path';
import { TypeCode } from '../model/entry';
import { type Consumer, recordPrinter } from '../print/output';
import { originalOf } from '../print/values';
import { planRemoval, type Removal } from '../remove/removal';
import type { Approval } from '../remove/remover';
import { fromByteString } from '../system/text';
import { Confirmation } from './confirm';
import { describeSize, whatStays } from './messages';
import { type OutputContext, type OutputMode, paths } from './output-modes';
import { isTerminal, STDOUT } from './terminal';

type Action = 'delete' | 'move';

const VERBS = { delete: 'remove', move: 'move' } as const;

function dryRunPrinter(context: OutputContext): Consumer {
  const { flags, search, output, style } = context;
  if (!search.options.copies || !isTerminal(STDOUT)) return paths.create(context);
  return recordPrinter(
    output,
    flags.terminator,
    (block, index) =>
      style.path(block, index) +
      style.faint(style.value(whatStays([originalOf(block, index)]), true)),
  );
}

function approvalFor(action: Action): Approval {
  const confirmation = new Confirmation();
  return {
    get isAsking() {
      return confirmation.isAsking;
    },
    get hasQuit() {
      return confirmation.hasQuit;
    },
    allows({ block, index }) {
      const path = block.path(index) + (block.type(index) === TypeCode.dir ? sep : '');
      return confirmation.allows(
        `${VERBS[action]} ${path}${whatStays([originalOf(block, index)])}`,
      );
    },
  };
}

/**
 * Summarizes what was removed or moved. Returns undefined for a plain --delete, which prints
 * nothing, as in find.
 */
function describeWork(
  action: Action,
  { flags, search }: OutputContext,
  { remover, proof }: Removal,
): string | undefined {
  const { copies, moveTo } = search.options;
  if (!copies && moveTo === undefined) return undefined;
  const { count, bytes } = remover.done;
  const [one, many] = copies ? ['extra copy', 'extra copies'] : ['entry', 'entries'];
  const what = `${count} ${count === 1 ? one : many}${copies ? ` (${describeSize(bytes)})` : ''}`;
  const where = moveTo === undefined ? '' : ` to ${fromByteString(moveTo)}`;
  if (!flags.dryRun) return `${VERBS[action]}d ${what}${where}`;
  const untested = proof?.untested
    ? `; ${proof.untested} on a mount must first prove to be copies`
    : '';
  return `dry run: would ${VERBS[action]} ${what}${where}${untested}`;
}

export function removal(action: Action): OutputMode {
  return {
    name: action,
    worksInBackground: true,
    create(context) {
      const { flags, search, report } = context;
      const planned = planRemoval({
        search,
        moveTo: search.options.moveTo,
        printer: flags.dryRun ? dryRunPrinter(context) : undefined,
        approval: flags.confirm && !flags.dryRun ? approvalFor(action) : undefined,
        report,
      });
      const { remover, needs } = planned;
      return {
        needs,
        take: (batch) => remover.take(batch),
        finish: (isComplete) => remover.finish(isComplete),
        idle: () => remover.idle(),
        describeWork: () => describeWork(action, context, planned),
        get failures() {
          return remover.failures;
        },
        get hasQuit() {
          return remover.hasQuit;
        },
        get counts() {
          return { [`${VERBS[action]}d`]: flags.dryRun ? 0 : remover.done.count };
        },
      };
    },
  };
}
