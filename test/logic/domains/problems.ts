// Small random problems. Each piece has its text as a goal, and its meaning in plain JavaScript.
import fc from 'fast-check';

const NAMES = ['A', 'B', 'C', 'D'];

/** An undefined value, as of a division by zero, is NaN. */
const power = (a, b) => (b >= 0 || Math.abs(a) === 1 ? a ** Math.abs(b) : NaN);
const OPERATIONS = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '//': (a, b) => (b ? Math.trunc(a / b) : NaN),
  div: (a, b) => (b ? Math.floor(a / b) : NaN),
  rem: (a, b) => a % b,
  mod: (a, b) => ((a % b) + b) % b,
};
const COMPARISONS = [
  ['#=', 'eq', (a, b) => a === b],
  ['#\\=', 'neq', (a, b) => a < b || a > b],
  ['#<', 'lt', (a, b) => a < b],
  ['#=<', 'lte', (a, b) => a <= b],
  ['#>', 'gt', (a, b) => a > b],
  ['#>=', 'gte', (a, b) => a >= b],
];
const CONNECTIVES = [
  ['#/\\', 'and', (a, b) => a && b],
  ['#\\/', 'or', (a, b) => a || b],
  ['#==>', 'implies', (a, b) => !a || b],
  ['#<==>', '#<=>', (a, b) => a === b],
];

const literal = (value, text = String(value)) => ({ text, value: () => value });
const named = (name) => ({ text: name, value: (values) => values[name] });
const call = (name, args, f) => ({
  text: `${name}(${args.map(({ text }) => text).join(', ')})`,
  value: (values) => f(...args.map(({ value }) => value(values))),
});
const infix = (name, left, right, f) => ({
  ...call(name, [left, right], f),
  text: `(${left.text} ${name} ${right.text})`,
});
const list = (items) => ({
  ...call('', items, (...all) => all),
  text: `[${items.map(({ text }) => text).join(', ')}]`,
});

class Dice {
  private at = 0;
  constructor(private readonly numbers) {}
  between = (low, high) => low + (this.numbers[this.at++ % this.numbers.length] % (high - low + 1));
  pick = (items) => items[this.between(0, items.length - 1)];
  some = (low, high, make) => Array.from({ length: this.between(low, high) }, make);
}

/** `dialect` is `clpfd`, which SWI-Prolog reads too, `ic` or `words`. */
function integerPieces(dice, dialect, hasRanges) {
  const spelling = Number(dialect === 'words');
  const variable = () => named(dice.pick(NAMES));
  const number = (low = -4, high = 6) => {
    const value = dice.between(low, high);
    return literal(value, value < 0 ? `(${value})` : String(value));
  };
  const leaf = () => (dice.between(0, 3) ? variable() : number());
  const expression = (depth) => {
    if (depth === 0 || dice.between(0, 4) === 0) return leaf();
    const inner = () => expression(depth - 1);
    // The clpfd of SWI-Prolog 9.0 loses solutions of `//` and `div` when the divisor is negative.
    const right = (name) =>
      ['//', 'div'].includes(name) && dialect === 'clpfd' ? call('abs', [inner()], Math.abs) : inner();
    const binary = (name) => infix(name, inner(), right(name), OPERATIONS[name]);
    const shared = [
      () => binary(dice.pick(['+', '-'])),
      () => infix('+', infix('*', number(), variable(), OPERATIONS['*']), inner(), OPERATIONS['+']),
      () => binary(dice.pick(Object.keys(OPERATIONS))),
      () => binary(dice.pick(Object.keys(OPERATIONS))),
      () => call('abs', [inner()], Math.abs),
      () => call('-', [inner()], (a) => -a),
      () => dice.pick([call('min', [inner(), inner()], Math.min), call('max', [inner(), inner()], Math.max)]),
      () => infix('^', leaf(), number(0, 3), power),
    ];
    const ours = [
      () => call('sum', [list(dice.some(0, 3, inner))], (all) => all.reduce((a, b) => a + b, 0)),
      () => call('min', [list(dice.some(1, 3, inner))], (all) => Math.min(...all)),
      () => call('eval', [comparison(0)], Number),
      () =>
        dialect === 'ic' ? infix('^', number(-2, 2), infix('rem', leaf(), literal(5), OPERATIONS.rem), power) : leaf(),
      () => (dialect === 'ic' ? infix('^', leaf(), infix('rem', leaf(), literal(4), OPERATIONS.rem), power) : leaf()),
    ];
    return dice.pick(dialect === 'clpfd' ? shared : [...shared, ...ours])();
  };
  // Quarters are exact as floats too.
  const fraction = () =>
    dice.pick([
      infix('/', expression(1), literal(dice.pick([2, 4, -2])), (a, b) => a / b),
      infix('/', leaf(), variable(), (a, b) => (b ? a / b : NaN)),
      infix('*', leaf(), literal(1.5), OPERATIONS['*']),
      literal(dice.between(0, 4) + 0.5),
      literal(2, '2.0'),
    ]);
  const comparison = (depth) => {
    const row = dice.pick(COMPARISONS);
    const side = () => expression(dice.between(0, depth));
    if (dialect !== 'words' || dice.between(0, 2) > 0) return infix(row[spelling], side(), side(), row[2]);
    // A bare variable without a range would be given the float itself.
    const other = hasRanges ? side() : infix('+', side(), literal(0), OPERATIONS['+']);
    const [left, right] = dice.pick([
      [other, fraction()],
      [fraction(), other],
    ]);
    return infix(row[spelling], left, right, row[2]);
  };
  const membership = () => {
    const [subject, low, high] = [variable(), dice.between(-3, 2), dice.between(2, 5)];
    return {
      text: `(${subject.text} in ${low} .. ${high})`,
      value: (at) => subject.value(at) >= low && subject.value(at) <= high,
    };
  };
  return { leaf, variable, atom: () => (dice.between(0, 7) ? comparison(2) : membership()), expression, spelling };
}

function formula(dice, pieces, depth) {
  if (depth === 0 || dice.between(0, 2) === 0) return pieces.atom();
  const inner = () => formula(dice, pieces, depth - 1);
  if (dice.between(0, 3) === 0) return call(pieces.spelling ? 'nt' : '#\\', [inner()], (a) => !a);
  const row = dice.pick(CONNECTIVES);
  return infix(row[pieces.spelling], inner(), inner(), row[2]);
}

function sharedGoals(dice, pieces) {
  const { leaf, variable } = pieces;
  return [
    () => pieces.atom(),
    () => formula(dice, pieces, 2),
    () => formula(dice, pieces, 3),
    () => call('all_different', [list(dice.some(2, 3, leaf))], (all) => new Set(all).size === all.length),
    () => infix('=', variable(), variable(), (a, b) => a === b),
  ];
}

const element = (index, items, result) =>
  call('element', [index, list(items), result], (at, all, it) => all[at - 1] === it);

function integerProblem(dice, dialect, hasRanges) {
  const pieces = integerPieces(dice, dialect, hasRanges);
  const { leaf, variable } = pieces;
  // A wide range with gaps is kept in another form than a narrow one.
  const values = () => [
    ...dice.some(3, 7, () => dice.between(-4, 6)),
    ...dice.some(0, 1, () => dice.pick([-35, 27, 28, 40])),
  ];
  const domains = NAMES.map(() => [...new Set(values())].sort((a, b) => a - b));
  const goals = [
    ...sharedGoals(dice, pieces),
    () => element(variable(), dice.some(2, 6, leaf), leaf()),
    () => infix('#\\=', leaf(), infix('-', leaf(), literal(dice.between(0, 3)), OPERATIONS['-']), (a, b) => a !== b),
    () =>
      element(
        variable(),
        dice.some(2, 6, () => literal(dice.between(0, 4))),
        variable(),
      ),
  ];
  if (dialect === 'ic')
    goals.push(
      () =>
        call(
          'occurrences',
          [leaf(), list(dice.some(0, 4, leaf)), leaf()],
          (it, all, n) => all.filter((each) => each === it).length === n,
        ),
      () => call('maxlist', [list(dice.some(1, 3, leaf)), leaf()], (all, most) => Math.max(...all) === most),
      () => call('#<', [leaf(), leaf(), variable()], (a, b, truth) => Number(a < b) === truth),
    );
  const ranges = domains.map(
    (domain, index) => `${NAMES[index]} in ${domain.map((value) => `(${value})`).join(' \\/ ')}`,
  );
  return { domains, ranges, goals: dice.some(1, 3, () => dice.pick(goals)()), cost: pieces.expression(2) };
}

function enumeratedProblem(dice) {
  const words = ['red', 'green', 'blue', true, 1, 2];
  const variable = () => named(dice.pick(NAMES));
  const leaf = () => (dice.between(0, 2) ? variable() : literal(dice.pick(words)));
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
  const atom = () => {
    const [left, right] = dice.between(0, 3) ? [leaf(), leaf()] : [list([leaf(), leaf()]), list([leaf(), leaf()])];
    if (dice.between(0, 5) === 0)
      return infix('::', variable(), list(dice.some(1, 4, () => literal(dice.pick(words)))), (it, all) =>
        all.includes(it),
      );
    const name = dice.pick(['eq', 'neq', '&=', '~=']);
    return infix(name, left, right, (a, b) => same(a, b) === (name === 'eq' || name === '&='));
  };
  const domains = NAMES.map(() => [...new Set(dice.some(2, 6, () => dice.pick(words)))]);
  const goals = sharedGoals(dice, { leaf, variable, atom, spelling: 1 });
  goals.push(() => {
    const [items, result, index] = [dice.some(1, 3, leaf), leaf(), `_I${dice.between(0, 1e6)}`];
    const text = `element(${index}, ${list(items).text}, ${result.text})`;
    return { text, value: (at) => list(items).value(at).includes(result.value(at)), last: `once(indomain(${index}))` };
  });
  const ranges = domains.map((domain, index) => `${NAMES[index]} :: [${domain.join(', ')}]`);
  return { domains, ranges, goals: dice.some(1, 4, () => dice.pick(goals)()) };
}

/** Each has the goal that `posts` it, and its `solutions` by brute force, in the order of its ranges. */
export function problems(dialect, count, seed) {
  const rolls = fc.sample(fc.noBias(fc.array(fc.nat(), { minLength: 400, maxLength: 400 })), { numRuns: count, seed });
  return rolls.map((numbers) => {
    const dice = new Dice(numbers);
    // Some ranges come after the constraints.
    const early = dialect === 'clpfd' ? NAMES.length : dice.pick([0, 2, 4, 4]);
    const {
      domains,
      ranges,
      goals,
      cost = undefined,
    } = {
      ...(dialect === 'enumerations' ? enumeratedProblem(dice) : integerProblem(dice, dialect, early === NAMES.length)),
    };

    const posts = [...ranges.slice(0, early), ...goals.map(({ text }) => text), ...ranges.slice(early)].join(', ');
    const solutions = domains
      .reduce(
        (rows, domain, index) => rows.flatMap((row) => domain.map((value) => ({ ...row, [NAMES[index]]: value }))),
        [{}],
      )
      .filter((values) => goals.every(({ value }) => value(values)));
    const search = ['labeling([], [A, B, C, D])', ...goals.flatMap(({ last }) => last ?? [])].join(', ');
    return { posts, search, solutions, cost };
  });
}

export const answerText = (values) => NAMES.map((name) => `${name} = ${values[name]}`).join(', ');
/** Mentions the variables in the order of `answerText`. */
export const IN_ORDER = `_ = [${NAMES.join(', ')}]`;
