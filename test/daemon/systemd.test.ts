import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { describeWith } from '../support/on-path.js';
import { ROOT } from '../support/project.js';

describeWith('systemd-analyze', 'the systemd unit', () => {
  test('has nothing that systemd objects to', async () => {
    const { all } = await execa('systemd-analyze', ['verify', join(ROOT, 'templates/systemd/sf-daemon.service')], {
      all: true,
    });
    // It also reports on the machine's own units.
    expect(all).not.toContain('sf-daemon');
  });
});
