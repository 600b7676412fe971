import { counted, quoted } from '../../diagnostics/index.js';
import { listOf, struct, type Term } from '../../logic/index.js';
import type { Invocation } from '../functions/invocation.js';
import type { Attribute } from '../tree/component.js';

const TAGS = { tag: 'sfTag', array: 'sfSource', prefix: 'sfPrefix', card: 'sfCard', pred: 'sfProp' } as const;
const QUANTIFIERS = ['ForAll', 'Exists', 'MoreThan', 'FewerThan', 'Exactly'];
const ARITIES = new Map(
  Object.entries({ Atomic: 1, NotProposition: 1, ImpliesProposition: 2, IfProposition: 2, IffProposition: 2 }),
);

export const isQuantifier = ({ label }: Invocation): boolean => QUANTIFIERS.includes(label);

/** In either spelling. */
export function partOf({ scope }: Invocation, name: keyof typeof TAGS): Attribute | undefined {
  return scope.attributes.find(({ tags }) => tags.includes(TAGS[name])) ?? scope.find(name);
}

/** Those tagged `sfProp`, if there are any; the rest are then mere values. */
export function operandsIn(call: Invocation): Attribute[] {
  const { attributes } = call.scope;
  const tagged = attributes.filter(({ tags }) => tags.includes(TAGS.pred));
  const named = call.label === 'Atomic' ? call.scope.find('pred') : undefined;
  const others = named
    ? [named]
    : attributes.filter(({ key, tags }) => !/^sf[A-Z]/.test(key) && !tags.includes('sfTemp'));
  const operands = tagged.length > 0 ? tagged : others;
  const arity = ARITIES.get(call.label) ?? operands.length;
  if (operands.length === arity) return operands;
  return call.refuse(
    `takes ${counted(arity, 'operand')}, but has ${operands.length}`,
    'tag the operands `[sfProp]`, if other attributes stand beside them',
  );
}

/** A comparison that holds if the proposition does, given the truths of its operands. */
export function formulaOf(
  call: Invocation,
  truths: readonly Term[],
  card: number | undefined,
): { formula: Term; meaning: string } {
  const [first = 0, second = 0] = truths;
  const counting = (comparison: string, bound: number): Term =>
    struct(comparison, struct('sum', listOf(truths)), bound);
  const cardOf = (): number => card ?? call.lacks('card');
  const formulas: Readonly<Record<string, () => Term>> = {
    Atomic: () => counting('#=', 1),
    NotProposition: () => counting('#=', 0),
    AndProposition: () => counting('#=', truths.length),
    ForAll: () => counting('#=', truths.length),
    OrProposition: () => counting('#>', 0),
    Exists: () => counting('#>', 0),
    MoreThan: () => counting('#>', cardOf()),
    FewerThan: () => counting('#<', cardOf()),
    Exactly: () => counting('#=', cardOf()),
    ImpliesProposition: () => struct('#=<', first, second),
    IfProposition: () => struct('#>=', first, second),
    IffProposition: () => struct('#=', first, second),
  };
  const formula = Object.hasOwn(formulas, call.label) ? formulas[call.label]?.() : undefined;
  if (formula === undefined)
    return call.refuse('says nothing by itself', 'extend `Atomic`, `ForAll` or another kind of proposition');
  const what = quoted(card === undefined ? call.label : `${call.label} ${card}`);
  return {
    formula,
    meaning: `${what} cannot be met with ${counted(truths.length, isQuantifier(call) ? 'member' : 'operand')}`,
  };
}
