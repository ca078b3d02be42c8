import { readFileSync } from 'node:fs';
import type { Ora } from 'ora';
import type { CopyProgress } from '../content/duplicates';
import { bar } from '../print/bars';
import { humanSize } from '../print/records';
import type { Progress } from '../scan/plan';
import { printable } from '../system/escaping';
import { addCleanUp, type CleanUp, removeCleanUp } from '../system/signals';
import { usesUnicode } from './terminal';

const DELAY_MS = 300;
const UPDATE_MS = 100;
const BAR_WIDTH = 24;

/**
 * Whether tsfind is the terminal's foreground job. A background job's spinner would overwrite what
 * the user types.
 */
function isInForeground(): boolean {
  try {
    const [, , group, , , foregroundGroup] =
      readFileSync('/proc/self/stat', 'latin1').split(') ').at(-1)?.split(' ') ?? [];
    return foregroundGroup === '-1' || group === foregroundGroup;
  } catch {
    return true;
  }
}

/**
 * Returns as much of the end of `text` as fits in `columns`. A character above U+10FF counts as two
 * columns.
 */
function endOf(text: string, columns: number): string {
  const characters = [...text.slice(-2 * columns)];
  let start = characters.length;
  for (let used = 1; start > 0; start--) {
    used += characters[start - 1] > '\u10ff' ? 2 : 1;
    if (used > columns) return columns > 1 ? `…${characters.slice(start).join('')}` : '';
  }
  return text;
}

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.ceil(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function describeReading({ bytesRead, bytesToGo }: CopyProgress, startTime: number): string {
  const share = bar(bytesRead / (bytesRead + bytesToGo || 1), BAR_WIDTH, usesUnicode());
  const seconds = (Date.now() - startTime) / 1000;
  const left = bytesRead > 0 ? `, ${duration((seconds * bytesToGo) / bytesRead)} left` : '';
  return `[${share}] ${humanSize(bytesRead)} read, ${humanSize(bytesToGo)} to go${left}`;
}

/** Shows a long scan's progress on stderr. */
export class Spinner {
  private timer: NodeJS.Timeout;
  private ora: Ora | undefined = undefined;
  private readonly startTime = Date.now();
  private readonly cleanUp: CleanUp = { run: () => this.stop(), isCosmetic: true };

  constructor(
    private readonly progress: Progress,
    /** Returns extra counters to show, keyed by their labels. */
    private readonly counts: () => Record<string, number>,
    private readonly colored: boolean,
  ) {
    this.timer = setTimeout(() => this.show(), DELAY_MS);
  }

  /** Erases the spinner so that a line can be printed. The spinner reappears with its next frame. */
  clear(): void {
    if (this.ora?.isSpinning) this.ora.clear();
  }

  stop(): void {
    clearTimeout(this.timer);
    if (this.ora?.isSpinning) this.ora.stop();
    removeCleanUp(this.cleanUp);
  }

  private show(): void {
    if (!isInForeground()) return;
    // Load the spinner package, ora, only now, so that short runs never load it.
    const { default: ora } = require('ora') as typeof import('ora');
    // On a terminal that reports no size, ora would clear lines forever.
    process.stderr.columns ||= 80;
    // The cursor stays visible, so that a SIGKILL or Ctrl-Z cannot leave it hidden.
    this.ora = ora({
      isEnabled: true,
      discardStdin: false,
      hideCursor: false,
      color: this.colored && 'cyan',
    });
    addCleanUp(this.cleanUp);
    this.ora.start(this.describe());
    this.timer = setInterval(() => {
      if (!isInForeground()) this.stop();
      else if (this.ora) this.ora.text = this.describe();
    }, UPDATE_MS);
  }

  private describe(): string {
    // Leave room for the ^C that the terminal echoes. If the line wrapped, only part of it would be
    // erased.
    const width = process.stderr.columns - '- '.length - '^C'.length - 1;
    const { copies } = this.progress;
    if (copies.startTime && !copies.extra)
      return describeReading(copies, copies.startTime).slice(0, width);

    const { directories, entries, current } = this.progress;
    const rate = humanSize(Math.round((entries * 1000) / (Date.now() - this.startTime)));
    const counts = Object.entries({ directories, ...this.counts() });
    const figures = `${counts.map(([name, count]) => `${count} ${name}, `).join('')}${rate} entries/s  `;
    return figures.slice(0, width) + endOf(printable(current?.path ?? ''), width - figures.length);
  }
}
