// Finds a process's shard in the variables that Slurm gives it.
import { OptionError } from '../system/errors';

interface SlurmShard {
  readonly number: number;
  readonly count: number;
  /** Set if the job may not search what was meant. */
  readonly warning?: string | undefined;
}

function variable(name: string): number | undefined {
  const text = process.env[`SLURM_${name}`];
  if (!text) return undefined;
  if (!/^\d+$/.test(text)) throw new OptionError(`SLURM_${name} is not a whole number`);
  return Number(text);
}

function fromArray(id: number): SlurmShard {
  const [first, last, count] = ['MIN', 'MAX', 'COUNT'].map((name) =>
    variable(`ARRAY_TASK_${name}`),
  );
  if (first === undefined || last === undefined)
    throw new OptionError('SLURM_ARRAY_TASK_MIN or SLURM_ARRAY_TASK_MAX is not set');
  const step = variable('ARRAY_TASK_STEP') || 1;
  const steps = Math.floor((last - first) / step) + 1;
  if ((count ?? steps) !== steps || (id - first) % step !== 0 || id < first || id > last)
    throw new OptionError("the array's indexes are not evenly spaced; use a range, or give I/N");

  let warning: string | undefined;
  if (steps === 1 && id > 1)
    warning =
      'an array of one task is the whole search; to run one shard again, use scontrol requeue or give I/N';
  if ((variable('STEP_NUM_TASKS') ?? 1) > 1)
    warning = "the array chooses the shard, so srun's tasks all search the same one";
  return { number: (id - first) / step + 1, count: steps, warning };
}

/** A job array counts first, and then the tasks of srun. */
export function slurmShard(): SlurmShard {
  const arrayId = variable('ARRAY_TASK_ID');
  if (arrayId !== undefined) return fromArray(arrayId);

  const rank = variable('PROCID');
  const count = variable('STEP_NUM_TASKS') ?? variable('NTASKS');
  // A batch script has both variables, but runs once however many tasks its job has.
  const isBatchScript = 'SLURMD_NODENAME' in process.env && !('SLURM_STEP_ID' in process.env);
  if (rank === undefined || count === undefined || (isBatchScript && count > 1))
    throw new OptionError('this is no task of a job array or of srun');
  return { number: rank + 1, count };
}
