// A Slurm cluster of one node on the loopback address, with its own configuration, key and ports.
import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

function configuration(home, [controllerPort, nodePort]) {
  const { username } = userInfo();
  return `ClusterName=test
SlurmctldHost=${hostname().split('.')[0]}(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthInfo=socket=${home}/munge.socket
StateSaveLocation=${home}/state
SlurmdSpoolDir=${home}/spool
SlurmctldPidFile=${home}/slurmctld.pid
SlurmdPidFile=${home}/slurmd.pid
SlurmctldLogFile=${home}/log
SlurmdLogFile=${home}/log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MessageTimeout=60
ReturnToService=2
NodeName=node NodeAddr=127.0.0.1 CPUs=8
PartitionName=all Nodes=node Default=YES
`;
}

/** Returns the variables for its clients, and the function that stops it. */
export async function startSlurm(home) {
  chmodSync(home, 0o755);
  for (const name of ['state', 'spool']) mkdirSync(`${home}/${name}`);
  writeFileSync(`${home}/munge.key`, randomBytes(128), { mode: 0o600 });
  writeFileSync(`${home}/slurm.conf`, configuration(home, await freePorts(2)));
  const variables = { SLURM_CONF: `${home}/slurm.conf` };
  // The daemons must not inherit a sanitizer's runtime.
  const env = { PATH: `${process.env.PATH}:/usr/sbin`, ...variables };

  const daemons = [];
  const start = (program, ...words) => {
    const daemon = spawn(program, words, { env, stdio: 'ignore' });
    daemons.unshift({ daemon, ended: once(daemon, 'exit') });
  };
  const stop = async () => {
    for (const { daemon, ended } of daemons) {
      daemon.kill();
      await ended;
    }
  };
  const until = async (isReady) => {
    for (const deadline = Date.now() + 90_000; !isReady(); await sleep(100)) {
      if (Date.now() < deadline) continue;
      await stop();
      throw new Error(
        `Slurm did not start:\n${existsSync(`${home}/log`) && readFileSync(`${home}/log`)}`,
      );
    }
  };

  const files = ['socket', 'key-file', 'pid-file', 'seed-file'].map(
    (name) => `--${name}=${home}/munge.${name.split('-')[0]}`,
  );
  start('munged', '--foreground', '--force', ...files);
  await until(() => existsSync(`${home}/munge.socket`));
  start('slurmctld', '-D');
  start('slurmd', '-D', '-N', 'node');
  await until(
    () => spawnSync('sinfo', ['-ho', '%t'], { env, encoding: 'utf8' }).stdout === 'idle\n',
  );
  return { variables, stop };
}
