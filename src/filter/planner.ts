import type { Block } from '../core/block';
import type { BlockState, Step } from '../core/block-state';
import { TypeCode, type TypeSet } from '../core/entry-type';
import type { FieldSet } from '../core/metadata';
import type { Task } from '../core/request';
import type { Selector } from '../core/selection';
import { NO_STOPS, STOP_WHERE_LINKS_ARE, type Stops } from '../core/stops';
import { type Filter, Need, type Settings, type Test } from './filter';
import { type Judge, judgeOf, NO, preselectorOf } from './judge';
import { leavesOf, type PlanNode, testsLeftFor, toPlanNode } from './plan-tree';

const FETCHED: Record<number, string> = {
  [Need.metadata]: 'metadata',
  [Need.target]: "a link's target",
  [Need.contents]: "a directory's first entry",
};

interface Round {
  readonly need: number;
  readonly tests: readonly Test[];
  readonly judge: Judge;
}

/**
 * How a filter is applied to blocks. First come the tests that cost no I/O. Then, need by need, it
 * fetches for just the entries whose fate still hangs on that need, and judges those again.
 */
export class FilterPlan implements Step {
  readonly label: string;
  readonly node: PlanNode;
  readonly fields: FieldSet;
  private readonly preselect: Selector;
  private readonly firstJudge: Judge;
  private readonly metadataJudge: Judge;
  private readonly rounds: readonly Round[];

  constructor(filter: Filter, settings: Settings) {
    this.node = toPlanNode(filter, settings);
    this.label = filter.name;
    const leaves = leavesOf(this.node).filter((leaf) => leaf.kind === 'test');
    this.fields = leaves.reduce((fields, { test }) => fields | (test.fields ?? 0), 0);
    this.preselect = preselectorOf(this.node);
    this.firstJudge = judgeOf(this.node, Need.path);
    this.metadataJudge = judgeOf(this.node, Need.metadata);
    this.rounds = [Need.metadata, Need.target, Need.contents]
      .map((need) => ({
        need,
        tests: leaves.filter((leaf) => leaf.need === need).map(({ test }) => test),
        judge: judgeOf(this.node, need),
      }))
      .filter(({ tests }) => tests.length > 0);
  }

  get fetches(): boolean {
    return this.rounds.length > 0;
  }

  /** Whether what `run` keeps has still to pass a caller's own test. */
  get asksCaller(): boolean {
    return this.node.need === Need.caller;
  }

  /** Types for which no name can spare the stat, so that it may as well come with the block. */
  typesNeedingMetadata(neededOfMatches: TypeSet): TypeSet {
    let types = 0;
    for (const type of Object.values(TypeCode)) {
      const left = testsLeftFor(this.node, type);
      const isCertain =
        typeof left === 'boolean'
          ? left && (neededOfMatches & (1 << type)) !== 0
          : Math.min(...left.map(({ need }) => need)) === Need.metadata;
      if (isCertain) types |= 1 << type;
    }
    return types;
  }

  why(block: Block, index: number): string {
    // A test whose need was never met would seem to fail too, so the cheapest failure is the one.
    const needs = [Need.path, Need.metadata, Need.target, Need.contents];
    const met =
      needs.find((need) => judgeOf(this.node, need)(block, index) === NO) ?? Need.contents;
    const failures = (node: PlanNode): string[] => {
      if (!('operands' in node)) return [node.label];
      const failing = node.operands.filter((member) => judgeOf(member, met)(block, index) === NO);
      return (node.kind === 'all' ? failing.slice(0, 1) : failing).flatMap(failures);
    };
    return `fails the filter ${[...new Set(failures(this.node))].join(', and the alternative ')}`;
  }

  describe(): string[] {
    const rounds = this.rounds.map(({ need }) => {
      const labels = leavesOf(this.node)
        .filter((leaf) => leaf.need === need)
        .map(({ label }) => label);
      return `fetch ${FETCHED[need]}, where it decides, for: ${labels.join(', ')}`;
    });
    return [`filter: ${this.node.label}`, ...rounds];
  }

  /** A link may lead to a mount that hangs, which must hold up no other directory. */
  stops(): Stops {
    return this.rounds.some(({ need }) => need === Need.target) ? STOP_WHERE_LINKS_ARE : NO_STOPS;
  }

  run(state: BlockState): Task | undefined {
    const { block } = state;
    const candidates = this.preselect(block, state.matches ?? state.kept);
    state.matches = candidates;
    if (!this.fetches) return undefined;

    const matches: number[] = [];
    let open: number[] | undefined;
    for (let position = 0; position < candidates.length; position++) {
      const index = candidates[position];
      const judge = block.metadata?.has(index) ? this.metadataJudge : this.firstJudge;
      const verdict = judge(block, index);
      if (verdict === NO) continue;
      matches.push(index);
      if (verdict < Need.metadata || verdict === Need.caller) continue;
      open ??= new Array<number>(block.count).fill(-1);
      open[index] = verdict;
    }
    state.matches = matches;
    return open && this.settle(state, open);
  }

  private *settle(state: BlockState, verdicts: number[]): Task {
    for (const { need, tests, judge } of this.rounds) {
      const waiting = state.matches?.filter((index) => verdicts[index] === need) ?? [];
      if (waiting.length === 0) continue;
      if (need === Need.metadata) yield* state.fetchMetadata(waiting);
      for (const { fetch } of tests) if (fetch) yield* fetch(state, waiting);
      for (const index of waiting) verdicts[index] = judge(state.block, index);
    }
    state.matches = state.matches?.filter((index) => verdicts[index] !== NO);
  }
}
