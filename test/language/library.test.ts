import { describe, expect, it } from 'vitest';
import { resolveDescription } from '../../src/language/index.js';
import { evaluate, inConfig, jsonOf, OPTIONS, valueOf } from './evaluate.js';

const FUNCTIONS = `Function Constraint LazyConstraint Var AutoVar UserVar DefaultVar LabellingPoint Array ArrayGenerator
  Aggregator AggregateSpecifier AggregateSpecifierArrayPath UpdateSpecifier PrettyPrint AllocatorList ResourceAllocator
  Effect ApplyEffects PolicyEffects DynamicPolicyEvaluation PolicyEvaluation sum concat Set random`;
const PREDICATES = 'Assertions Schema SchemaElement Compulsory Optional String OptionalCD';
const PRIM = 'Prim UpdatablePrim WorkflowPrim PrimSchema WorkflowPrimSchema OptionalIntegerVector';
const COMPOUND = 'Compound UpdatableCompound CompoundSchema';
const PROPOSITIONS = `Proposition Atomic AndProposition OrProposition NotProposition ImpliesProposition IffProposition
  IfProposition ForAll Exists MoreThan FewerThan Exactly`;

describe('the standard library', () => {
  it.each([
    ['functions.sf', FUNCTIONS],
    ['predicates.sf', PREDICATES],
    ['sfcore/prim/prim.sf', PRIM],
    ['sfcore/compound/compound.sf', COMPOUND],
    ['components.sf', [FUNCTIONS, PREDICATES, PRIM, COMPOUND].join(' ')],
    ['sfcore/languages/sf/constraints/propositions/components.sf', PROPOSITIONS],
  ])('has %s, which needs no other include', (path, names) => {
    const copies = names.split(/\s+/).map((name) => `My${name} extends ${name};`);
    const text = `#include "/org/smartfrog/${path}" ${copies.join(' ')} ${inConfig('')}`;
    expect(resolveDescription({ path: '/main.sf', text }, OPTIONS).problems).toEqual([]);
  });

  it('sets sfCodeBase', () => {
    expect(valueOf('ROOT:sfCodeBase')).toBe('"default"');
  });

  it.each(['Prim', 'UpdatablePrim', 'WorkflowPrim', 'Compound', 'UpdatableCompound'])(
    'adds nothing to a %s',
    (name) => {
      const schemas = 'a extends PrimSchema; b extends WorkflowPrimSchema; c extends CompoundSchema;';
      expect(evaluate(`sfConfig extends ${name} { n 1; ${schemas} }`)).toEqual({ n: 1 });
    },
  );

  it.each(['sum', 'product', 'ref', 'Var', 'Long', 'Vector', 'String'])('does not depend on the name %s', (name) => {
    const text = `#include "/org/smartfrog/components.sf" ${name} "mine"; ${inConfig(`a ${name};`)}`;
    expect(jsonOf(resolveDescription({ path: '/main.sf', text }, OPTIONS))).toEqual({ a: 'mine' });
  });

  it.each(['LazyConstraint', 'PolicyEffects', 'DynamicPolicyEvaluation'])('keeps a %s for run time', (name) => {
    expect(valueOf(`(extends ${name} { guard gone; })`)).toMatch(/^LAZY APPLY .* guard gone; }$/);
  });

  it('may be redefined, which leaves the operators alone', () => {
    const text = `#include "/org/smartfrog/functions.sf" sum extends { mine true; } ${inConfig('a extends sum; b (1 + 2);')}`;
    expect(jsonOf(resolveDescription({ path: '/main.sf', text }, OPTIONS))).toEqual({ a: { mine: true }, b: 3 });
  });
});
