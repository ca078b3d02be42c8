import { TypeCode, type TypeSet } from '../core/entry-type';
import type { Listing } from '../core/listing';
import type { FieldSet } from '../core/metadata';
import type { Inquiry } from '../core/question';
import type { Review, Rule } from '../core/review';
import { type Filter, Need, type Settings, type Test } from './filter';
import { type Judge, judgeOf, NO } from './judge';
import { leavesOf, type Step, testsLeftFor, toStep } from './steps';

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
 * How a filter is applied to listings. First come the tests that cost no I/O. Then, need by need, it
 * fetches for just the entries whose fate still hangs on that need, and judges those again.
 */
export class FilterPlan {
  readonly label: string;
  readonly step: Step;
  readonly fields: FieldSet;
  private readonly firstJudge: Judge;
  private readonly metadataJudge: Judge;
  private readonly rounds: readonly Round[];

  constructor(filter: Filter, settings: Settings) {
    this.step = toStep(filter, settings);
    this.label = filter.name;
    const leaves = leavesOf(this.step).filter((leaf) => leaf.kind === 'test');
    this.fields = leaves.reduce((fields, { test }) => fields | (test.fields ?? 0), 0);
    this.firstJudge = judgeOf(this.step, Need.path);
    this.metadataJudge = judgeOf(this.step, Need.metadata);
    this.rounds = [Need.metadata, Need.target, Need.contents]
      .map((need) => ({
        need,
        tests: leaves.filter((leaf) => leaf.need === need).map(({ test }) => test),
        judge: judgeOf(this.step, need),
      }))
      .filter(({ tests }) => tests.length > 0);
  }

  get fetches(): boolean {
    return this.rounds.length > 0;
  }

  /** Whether what `rule` keeps has still to pass a caller's own test. */
  get asksCaller(): boolean {
    return this.step.need === Need.caller;
  }

  /** Types for which no name can spare the stat, so that it may as well come with the listing. */
  typesNeedingMetadata(neededOfMatches: TypeSet): TypeSet {
    let types = 0;
    for (const type of Object.values(TypeCode)) {
      const left = testsLeftFor(this.step, type);
      const isCertain =
        typeof left === 'boolean'
          ? left && (neededOfMatches & (1 << type)) !== 0
          : Math.min(...left.map(({ need }) => need)) === Need.metadata;
      if (isCertain) types |= 1 << type;
    }
    return types;
  }

  why(listing: Listing, index: number): string {
    // A test whose need was never met would seem to fail too, so the cheapest failure is the one.
    const needs = [Need.path, Need.metadata, Need.target, Need.contents];
    const met =
      needs.find((need) => judgeOf(this.step, need)(listing, index) === NO) ?? Need.contents;
    const failures = (step: Step): string[] => {
      if (!('steps' in step)) return [step.label];
      const failing = step.steps.filter((member) => judgeOf(member, met)(listing, index) === NO);
      return (step.kind === 'all' ? failing.slice(0, 1) : failing).flatMap(failures);
    };
    return `fails the filter ${[...new Set(failures(this.step))].join(', and the alternative ')}`;
  }

  describe(): string[] {
    const rounds = this.rounds.map(({ need }) => {
      const labels = leavesOf(this.step)
        .filter((leaf) => leaf.need === need)
        .map(({ label }) => label);
      return `fetch ${FETCHED[need]}, where it decides, for: ${labels.join(', ')}`;
    });
    return [`filter: ${this.step.label}`, ...rounds];
  }

  readonly rule: Rule = (review) => {
    const { listing, present } = review;
    const matches: number[] = [];
    let open: number[] | undefined;
    for (let position = 0; position < present.length; position++) {
      const index = present[position];
      const judge = listing.metadata?.has(index) ? this.metadataJudge : this.firstJudge;
      const verdict = judge(listing, index);
      if (verdict === NO) continue;
      matches.push(index);
      if (verdict < Need.metadata || verdict === Need.caller) continue;
      open ??= new Array<number>(listing.count).fill(-1);
      open[index] = verdict;
    }
    review.matches = matches;
    return open && this.settle(review, open);
  };

  private *settle(review: Review, verdicts: number[]): Inquiry {
    for (const { need, tests, judge } of this.rounds) {
      const waiting = review.matches?.filter((index) => verdicts[index] === need) ?? [];
      if (waiting.length === 0) continue;
      if (need === Need.metadata) yield* review.fetchMetadata(waiting);
      for (const { fetch } of tests) if (fetch) yield* fetch(review, waiting);
      for (const index of waiting) verdicts[index] = judge(review.listing, index);
    }
    review.matches = review.matches?.filter((index) => verdicts[index] !== NO);
  }
}
