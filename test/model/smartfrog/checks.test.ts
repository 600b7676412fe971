import { describe, expect, it } from 'vitest';
import { textAt } from '../../language/evaluate.js';
import { dataOf, messagesOf, read } from './read.js';

const SCHEMA = 'schema extends Schema { cpu extends Integer; }';
const assertion = (condition, phase = 'dynamic') =>
  `checks extends Assertions { sfAssertionPhase "${phase}"; small ${condition}; }`;
const ASSERT =
  'check ASSERT { sfFunctionClass "org.smartfrog.sfcore.languages.sf.functions.LT"; left LAZY cpu; right 4; }';
const vm = (body) => `db extends VM { ${body} }`;

describe('a check in a fleet', () => {
  it.each([
    ['a VM', (check) => vm(`cpu 2; ${check}`)],
    ['the fleet itself', (check) => `[sfTemp] cpu 2; ${vm('cpu 2;')} ${check}`],
  ])('leaves no trace in %s when it passes', (_, around) => {
    const checks = [SCHEMA, assertion('(cpu < 4)'), assertion('(LAZY cpu < 4)'), ASSERT];
    expect(checks.map((check) => dataOf(around(check)))).toEqual(checks.map(() => dataOf(around(''))));
  });

  it('is no setting, when it stands among the settings', () => {
    const data = dataOf(vm(`settings extends { cpu 2; ${SCHEMA} ${assertion('(cpu < 4)')} ${ASSERT} }`));
    expect(data.vms.db.settings).toEqual({ cpu: 2 });
  });

  it('gets a warning beside sfConfig, unless it is extended', () => {
    const { problems } = read(vm('cpu 2; -- extends Used;'), `Used extends Schema; ${assertion('false')}`);
    expect(problems).toMatchObject([{ severity: 'warning', message: 'the check `checks` is never made' }]);
  });

  it.each([
    [SCHEMA, '`sfConfig:db` lacks `cpu`, which its schema requires'],
    [`cpu 1.5; ${SCHEMA}`, '`cpu` must be an Integer, but is a Float'],
    [`cpu 8; ${assertion('(cpu < 4)')}`, 'the assertion `small` does not hold'],
  ])('fails for %s', (body, message) => {
    expect(messagesOf(vm(body))).toEqual([message]);
  });

  it('in a template judges each VM that extends it', () => {
    const template = `Small extends VM { ${SCHEMA} }`;
    const { problems } = read('a extends Small { cpu 1; } b extends Small { cpu "two"; }', template);
    expect(problems.map(({ span }) => textAt(span))).toEqual(['"two"']);
  });
});

describe('a check with a LAZY link', () => {
  it.each([
    [assertion('(LAZY cpu < 4)'), 'the assertion `small` does not hold'],
    [ASSERT, 'this assertion does not hold'],
    [`[sfTemp] mine extends { ${ASSERT} }`, 'this assertion does not hold'],
    [`settings extends { env extends { ${ASSERT} } }`, 'this assertion does not hold'],
    [assertion('(LAZY gone < 4)'), 'cannot find `gone`'],
  ])('is made as the model loads: %s', (check, message) => {
    expect(messagesOf(vm(`cpu 8; ${check}`))).toEqual([message]);
  });

  it('is dropped in the phase staticLazy', () => {
    expect(dataOf(vm(`cpu 8; ${assertion('(LAZY cpu < 4)', 'staticLazy')}`))).toEqual(dataOf(vm('cpu 8;')));
  });
});

describe('a fleet is the same on every run', () => {
  it.each(['date;', 'userinput { default "x"; }', 'random;'])('so it refuses %s', (call) => {
    expect(messagesOf(vm(`settings:stamp extends ${call}`))).toEqual([
      expect.stringMatching(/^a model must give the same plan every time, so .* is not supported$/),
    ]);
  });

  it('so it takes random with a seed', () => {
    expect(dataOf(vm('settings:share extends random { seed 42; }')).vms.db.settings).toEqual({ share: 0.7275637 });
  });
});
