// Works out which shard this process should search, from Slurm's environment variables.
import { OptionError } from '../system/errors';

interface SlurmShard {
  readonly number: number;
  readonly count: number;
  /**
   * A message that names the Slurm task and its shard. tsfind cannot tell whether every shard gets
   * searched, so the user may need to look for each shard in the job's logs.
   */
  readonly description: string;
  /** A warning to print if the job probably does not search what the user meant. */
  readonly warning?: string | undefined;
}

/**
 * The highest id of an ordinary Slurm job step. Higher ids are special, and stand for a batch
 * script, the shell of salloc, and the like.
 */
const MAX_STEP_ID = 0xfffffff0;

function variable(name: string): number | undefined {
  const text = process.env[`SLURM_${name}`];
  if (!text) return undefined;
  if (!/^\d+$/.test(text)) throw new OptionError(`SLURM_${name} is not a whole number`);
  return Number(text);
}

/**
 * Whether this process runs in a Slurm batch script or in the shell that salloc starts. Both get
 * the environment variables of a Slurm task, although they run once for the job, not once per task.
 */
function runsOnceForJob(): boolean {
  const id = process.env.SLURM_STEP_ID;
  if (id === undefined) return 'SLURMD_NODENAME' in process.env;
  // Slurm prints the special step ids, those above MAX_STEP_ID, sometimes as negative numbers and
  // sometimes as unsigned numbers.
  return !/^\d+$/.test(id) || Number(id) > MAX_STEP_ID;
}

function fromArray(id: number): SlurmShard {
  const [first, last, taskCount] = ['MIN', 'MAX', 'COUNT'].map((name) =>
    variable(`ARRAY_TASK_${name}`),
  );
  if (first === undefined || last === undefined)
    throw new OptionError('SLURM_ARRAY_TASK_MIN or SLURM_ARRAY_TASK_MAX is not set');
  const step = variable('ARRAY_TASK_STEP') || 1;
  const count = Math.floor((last - first) / step) + 1;
  // Reject a job array that is given as a list with gaps, even an evenly spaced list. Slurm sets
  // the same variables for 1,3,5 as for 1,2,5, so a task cannot know its position in the list.
  if ((taskCount ?? count) !== count || (id - first) % step !== 0 || id < first || id > last)
    throw new OptionError(
      'the array is a list with gaps, and Slurm does not tell a task its place in a list; use one range, such as 1-8 or 1-5:2, or give I/N',
    );

  const number = (id - first) / step + 1;
  const range = `${first}-${last}${step > 1 ? `:${step}` : ''}`;
  let description = `task ${id} of the array ${range} is shard ${number}/${count}`;
  if (first > 1 && count > 1) description += '; to repeat shards of a larger array, give I/N';

  let warning: string | undefined;
  if (count === 1 && id > 1)
    warning =
      'an array of one task is the whole search; to run one shard again, use scontrol requeue or give I/N';
  if ((variable('STEP_NUM_TASKS') ?? 1) > 1 && !runsOnceForJob())
    warning = "the array chooses the shard, so srun's tasks all search the same one";
  return { number, count, description, warning };
}

function fromSrun(): SlurmShard {
  const rank = variable('PROCID');
  const count = variable('STEP_NUM_TASKS') ?? variable('NTASKS');
  if (rank === undefined || count === undefined || (runsOnceForJob() && count > 1))
    throw new OptionError('this is no task of a job array or of srun');
  const description = `task ${rank} of srun is shard ${rank + 1}/${count}`;
  const warning =
    count > 1 && 'SLURM_PTY_PORT' in process.env
      ? 'a command typed under srun --pty runs in one task only, so the other shards are not searched'
      : undefined;
  return { number: rank + 1, count, description, warning };
}

/**
 * Returns this process's shard. The shard comes from the Slurm job array if there is one, even
 * under srun. Otherwise it comes from the srun task's rank.
 */
export function slurmShard(): SlurmShard {
  const arrayId = variable('ARRAY_TASK_ID');
  return arrayId === undefined ? fromSrun() : fromArray(arrayId);
}
