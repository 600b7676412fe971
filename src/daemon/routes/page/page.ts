import { createHash } from 'node:crypto';
import { figure } from '../../../diagnostics/index.js';
import { formatDuration } from '../../../fleet/index.js';
import { doing, hasLooked, movesSpent, ROLE_TONES, roleText, ROUND_TONES, since } from '../../../ui/daemon/facts.js';
import type { DaemonStatus } from '../../../ui/daemon/status.js';
import type { Role } from '../../../ui/text/line.js';
import { duration } from '../../../ui/views/phrases.js';
import { whyUnhealthy } from '../health.js';
import type { Knowledge } from '../messages.js';
import { Markup, tag, type Content } from './markup.js';
import { moment, pill } from './parts.js';
import { SCRIPT } from './script.js';
import { sectionsOf } from './sections.js';
import { STYLE } from './style.js';

const digest = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

export const CONTENT_POLICY = [
  "default-src 'none'",
  `script-src ${digest(SCRIPT)}`,
  `style-src ${digest(STYLE)}`,
  "connect-src 'self'",
  'img-src data:',
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** The icon is empty, so that no browser asks for one. */
const HEAD = new Markup(
  '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">' +
    '<link rel="icon" href="data:,"><noscript><meta http-equiv="refresh" content="10"></noscript>' +
    `<style>${STYLE}</style>`,
);

const alarm = (title: string, why: string | undefined): Content =>
  why !== undefined && tag('div.alarm', [tag('b', title), tag('pre', why)]);

const tile = (title: string, tone: Role, value: string | undefined, remark: string): Markup =>
  tag('div', [
    tag('dt', title),
    tag(`dd.value.${value === undefined ? 'muted' : tone}`, value ?? '–'),
    tag('dd.aside', remark),
  ]);

function tiles(status: DaemonStatus, now: number): Markup {
  const { lastRound: round, vms, moves, started, intervalSeconds } = status;
  const ifKnown = (count: number): string | undefined => (hasLooked(status) ? figure(count) : undefined);
  return tag('dl', [
    round
      ? tile(
          `Round ${figure(round.number)}`,
          ROUND_TONES[round.outcome],
          round.outcome,
          `${since(round.ended, now)} ago, took ${duration(round.seconds)}`,
        )
      : tile('Round', 'muted', undefined, 'none has ended yet'),
    tile(
      'VMs running',
      vms.running < vms.declared ? 'caution' : 'plain',
      ifKnown(vms.running),
      `of ${figure(vms.declared)} declared`,
    ),
    tile(
      'Moves an hour',
      movesSpent(status) ? 'caution' : 'plain',
      ifKnown(moves.lastHour),
      `of ${figure(moves.perHour)} allowed`,
    ),
    tile('Up for', 'plain', since(started, now), `a round every ${formatDuration(intervalSeconds * 1000)}`),
  ]);
}

/** Its parts are always there, in one order, so that a refresh finds each in its place. */
function content(knowledge: Knowledge, status: DaemonStatus, now: number): Content {
  const { fleet, role, model, lastRound } = status;
  const links = ['status', 'metrics', 'healthz', 'readyz'].map((route) => tag('a', route, { href: route }));
  return [
    tag('header', [tag('h1', fleet), pill(ROLE_TONES[role], roleText(status)), tag('span.muted', doing(status, now))]),
    tag('div', [
      alarm('This status is out of date', whyUnhealthy(knowledge)),
      alarm('The last good model is in force', model.error),
      alarm('The last round failed', lastRound?.error),
    ]),
    tiles(status, now),
    sectionsOf(status),
    tag('footer', [tag('span', [model.file, ', loaded ', moment(model.loaded)]), tag('nav', links)]),
  ];
}

export function statusPage(knowledge: Knowledge, now: number): string {
  const { status } = knowledge;
  const starting = tag('header', [tag('h1', 'sf daemon'), pill('muted', 'starting')]);
  const head = tag('head', [HEAD, tag('title', status ? `${status.fleet} · sf daemon` : 'sf daemon')]);
  const body = tag('body', [
    tag('div', [], { id: 'lost', role: 'alert', hidden: '' }),
    tag('main', status ? content(knowledge, status, now) : starting),
    tag('script', new Markup(SCRIPT)),
  ]);
  return `<!doctype html>${tag('html', [head, body], { lang: 'en' }).source}\n`;
}
