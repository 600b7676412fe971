// Which processes are a run's. A pid or a group id alone proves nothing, since the system hands them out again.
import type { Run } from '../record.js';
import { processTable, type ProcessInfo } from './table.js';

export type Identity = Pick<ProcessInfo, 'pid' | 'start'>;

const identityKey = ({ pid, start }: Identity): string => `${pid} ${start}`;
const isThisBoot = async (run: Run): Promise<boolean> => run.boot === (await processTable().bootId());

/**
 * The run's live processes: every group with a member that is proved to be the run's. That takes in children that
 * have made groups of their own. `known` are processes that an earlier call has found.
 */
export async function findMembers(run: Run, log: string, known: readonly Identity[] = []): Promise<ProcessInfo[]> {
  if (!(await isThisBoot(run))) return [];
  const table = processTable();
  const { leader } = run;
  const all = await table.list();
  const candidates = all.filter(({ start }) => start >= (leader?.start ?? 0));
  const identities = new Set([...known, ...(leader ? [leader] : [])].map(identityKey));
  const proved = [
    ...candidates.filter((info) => identities.has(identityKey(info))),
    ...(await table.withVariable(candidates, `SF_RUN_ID=${run.id}`)),
    // Servers that set their process title overwrite their environment, but still write to the log.
    ...candidates.filter(({ pid, group }) => group === (leader?.pid ?? pid) && table.writesTo(pid, log)),
  ];
  // To kill(2), the groups 0 and 1 mean the caller's own and everybody's.
  const groups = new Set(proved.map(({ group }) => group).filter((group) => group > 1));
  return all.filter(({ alive, group }) => alive && groups.has(group));
}

/** The process that the run began with, if it is alive. */
export async function findLeader(run: Run, log: string): Promise<ProcessInfo | undefined> {
  if (!run.leader) {
    const leaders = (await findMembers(run, log)).filter(({ pid, group }) => pid === group);
    return leaders.sort((a, b) => a.start - b.start)[0];
  }
  const found = (await isThisBoot(run)) ? await processTable().find(run.leader.pid) : undefined;
  return found?.alive && found.start === run.leader.start ? found : undefined;
}
