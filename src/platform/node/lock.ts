// Node has no file locks, so each would-be writer leaves a claim, a file whose name says who made it, and
// then looks for other claims. Whoever finds a live one withdraws. Of two rivals at least one sees the other, and
// a dead writer's claim has a name that nobody else will use, so removing it is never a race.
import { createHash, randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, readlinkSync, rmSync, statSync, utimes, writeFileSync } from 'node:fs';
import { hostname, networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { AiredaleError, systemCode } from '../../common/errors.js';
import type { WriterLock } from '../directory.js';

/** Groups: the space of process ids, the process id, and when that process started. */
const CLAIM = /^airedale-([0-9a-f]{8})-(\d+)-(\d+)-[0-9a-f]{8}\.lock$/;
const THREAD = /^(\d+\/task\/\d+) ([1-9]\d*)\n$/;
const HEARTBEAT_MS = 2000;
/** A writer on another machine or in another container counts as dead after this long without a heartbeat. */
const STALE_MS = 30_000;
const TRIES = 4;
const MAX_PAUSE_MS = 40;
/** In /proc/PID/stat, the place of the start time among the fields that follow the command's name. */
const START_TIME_FIELD = 19;

function orElse<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

/** Host names repeat, as among clones of one image. Linux draws an id at each boot; elsewhere the network cards serve. */
function machine(): string {
  const boot = orElse(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'), '');
  const cards = (): string[] => Object.values(networkInterfaces()).flatMap((list = []) => list.map(({ mac }) => mac));
  return boot || [...new Set(orElse(cards, []))].sort().join();
}

/** Processes that share this value can ask the system about each other. */
function processSpace(): string {
  const namespace = orElse(() => readlinkSync('/proc/self/ns/pid'), '');
  return createHash('sha256').update(`${hostname()} ${machine()} ${namespace}`).digest('hex').slice(0, 8);
}

/**
 * Tells a process, or the thread `PID/task/ID`, from a later one with the same id. It is 0 where the system does
 * not say.
 */
function startTime(task: number | string): string | 'ended' {
  const stat = orElse(() => readFileSync(`/proc/${task}/stat`, 'utf8'), '');
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields[0] === 'Z' ? 'ended' : (fields[START_TIME_FIELD] ?? '0');
}

function processExists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}

/** What a claim holds: the thread that made it, since a worker thread can die while its process lives. */
function ownThread(): string {
  const task = orElse(() => readlinkSync('/proc/thread-self'), '');
  return task.startsWith(`${process.pid}/`) ? `${task} ${startTime(task)}\n` : '';
}

/** A claim that is still being written, or that names no thread, counts for its whole process. */
function threadLives(path: string): boolean {
  const [, task, started] = THREAD.exec(orElse(() => readFileSync(path, 'utf8'), '')) ?? [];
  return task === undefined || startTime(task) === started;
}

function isAlive(path: string, [, space, pid, started]: RegExpExecArray): boolean {
  if (space === processSpace()) {
    if (!processExists(Number(pid))) return false;
    const actual = startTime(Number(pid));
    if (actual !== '0') return actual === started && threadLives(path);
  }
  return Date.now() - orElse(() => statSync(path).mtimeMs, 0) < STALE_MS;
}

/** Removes dead claims, and returns the process id in a live one other than `own`. */
function findRival(folder: string, own: string): string | undefined {
  for (const name of readdirSync(folder)) {
    const claim = name === own ? null : CLAIM.exec(name);
    if (!claim) continue;
    if (isAlive(join(folder, name), claim)) return claim[2];
    rmSync(join(folder, name), { force: true });
  }
  return undefined;
}

function hold(folder: string, path: string): WriterLock {
  const heartbeat = setInterval(() => utimes(path, new Date(), new Date(), () => {}), HEARTBEAT_MS).unref();
  return {
    verify(): void {
      if (!existsSync(path)) throw new AiredaleError('LOCKED', "the writer's lock has been removed", { file: folder });
    },
    release(): void {
      clearInterval(heartbeat);
      rmSync(path, { force: true });
    },
  };
}

export async function lockFolder(folder: string): Promise<WriterLock> {
  for (let tries = 1; ; tries++) {
    const name = `airedale-${processSpace()}-${process.pid}-${startTime(process.pid)}-${randomBytes(4).toString('hex')}.lock`;
    const path = join(folder, name);
    writeFileSync(path, '', { flag: 'wx' });
    // On a full disk the claim stays empty.
    orElse(() => writeFileSync(path, ownThread(), { flag: 'r+' }), undefined);
    const rival = findRival(folder, name);
    if (rival === undefined) return hold(folder, path);
    rmSync(path);
    if (tries === TRIES) {
      throw new AiredaleError('LOCKED', `another writer (process ${rival}) has this index open`, { file: folder });
    }
    await sleep(Math.random() * MAX_PAUSE_MS);
  }
}
