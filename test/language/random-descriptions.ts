import fc from 'fast-check';

const name = fc.constantFrom('a', 'b', 'c', 'd', 'left');
const path = fc.oneof(
  { arbitrary: name, weight: 6 },
  fc
    .tuple(fc.constantFrom('k', 'PARENT', 'THIS', 'ROOT', 'ROOT:T', 'PARENT:PARENT'), name)
    .map((steps) => steps.join(':')),
  name.map((each) => `ATTRIB ${each}`),
  fc.constantFrom('k', 'ROOT:T'),
);
const number = fc.constantFrom('0', '1', '7', '-3', '2147483647', '5000000000L', '0.1', '2.5D');
const text = fc.constantFrom('""', '"x"', 'NULL', 'true');

const { value, body } = fc.letrec((tie) => {
  const operation = (signs) =>
    fc.tuple(tie('value'), fc.constantFrom(...signs), tie('value')).map((parts) => `(${parts.join(' ')})`);
  return {
    value: fc.oneof(
      { maxDepth: 3, depthIdentifier: 'value' },
      { arbitrary: number, weight: 4 },
      { arbitrary: path.map((each) => `OPTIONAL(4) ${each}`), weight: 3 },
      { arbitrary: path, weight: 2 },
      { arbitrary: operation(['+', '*', '-', '++', '++']), weight: 3 },
      text,
      fc.tuple(fc.constantFrom('LAZY', 'DATA'), path).map((parts) => parts.join(' ')),
      fc.constantFrom('(extends next)', '(extends ROOT:T)', '(extends sum { x LAZY a; [sfTemp] y 2; })'),
      fc.array(tie('value'), { maxLength: 2 }).map((items) => `[${items.join(', ')}]`),
      fc
        .tuple(operation(['==', '!=', '<']), tie('value'), tie('value'))
        .map(([c, a, b]) => `IF ${c} THEN ${a} ELSE ${b} FI`),
    ),
    body: fc
      .array(fc.tuple(fc.constantFrom('', '', '', '[sfTemp]', '[sfLocal]', '[sfIgnoreLink]'), name, tie('value')), {
        maxLength: 3,
      })
      .map((attributes) => attributes.map((parts) => `${parts.join(' ')};`).join(' ')),
  };
});

/** Few names, so that links often meet. Many of these have errors, cycles among them. */
export const tangledDescription = fc
  .tuple(body, body, body, value)
  .map(
    ([template, inner, outer, placed]) =>
      `a 1; b 2; c 3; d 4; T extends { ${template} }\nsfConfig extends { ${outer} k extends T { ${inner} } k:d ${placed}; }`,
  );
