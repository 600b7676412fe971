import { quoted, type Span } from '../../diagnostics/index.js';
import {
  CONS,
  deref,
  integerOf,
  isArray,
  isGround,
  isStruct,
  listOf,
  NIL,
  Opaque,
  Real,
  shown,
} from '../../logic/index.js';
import { splitList, Struct, Var, type Term } from '../../logic/index.js';
import { checkNesting } from '../limits.js';
import { failed } from '../link/failed.js';
import type { Machine } from '../link/machine.js';
import { shortestNumber } from '../print/numbers.js';
import { valueText } from '../print/text.js';
import type { Component } from '../tree/component.js';
import { attributePath } from '../tree/lineage.js';
import { vectorOf } from '../tree/measure.js';
import { is, wholeOf, type Failed, type Located, type Outcome, type Unknown, type Vector } from '../tree/value.js';
import type { Group } from './group.js';
import type { Solver } from './solver.js';

const NULL = new Opaque(null, 'NULL');
/** A vector's item takes about as much memory as this many attributes. */
const ITEM_COST = 1 / 4;

export function componentIn(term: Term): Component | undefined {
  const value = term instanceof Opaque ? (term.payload as Outcome) : undefined;
  return is('component', value) ? value : undefined;
}

/** Values as the logic engine sees them, and back. */
export class Terms {
  private readonly opaques = new Map<unknown, Opaque>();
  private readonly constantVectors = new WeakMap<Vector, Term>();

  constructor(
    private readonly machine: Machine,
    private readonly solver: Solver,
  ) {}

  /** `groups` gains those of the variables in it that have no value yet. */
  termOf(value: Outcome, origin: Span, groups: Group[], depth = 0): Term {
    if (typeof value === 'bigint') return integerOf(value);
    if (typeof value !== 'object') return value;
    if (value === null) return NULL;
    switch (value.kind) {
      case 'Float':
      case 'Double':
        return wholeOf(value) ?? new Real(shortestNumber(value));
      case 'vector':
        return this.constantVectors.get(value) ?? this.listFrom(value, origin, groups, depth);
      case 'unknown': {
        const { whole } = value.group;
        this.machine.depend(whole.influence);
        if (whole.damaged || !isGround(this.solver.engine, value.term)) groups.push(whole);
        return value.term;
      }
      case 'component':
        this.solver.resolveInTheEnd(value);
        return this.opaque(value, value, value.name);
      case 'failed':
        return new Opaque(value, 'an error');
      default:
        return this.opaque(valueText(value), value, valueText(value));
    }
  }

  private listFrom(vector: Vector, origin: Span, groups: Group[], depth: number): Term {
    checkNesting(depth, origin);
    this.solver.engine.spend(vector.items.length);
    const list = listOf(vector.items.map(({ value }) => this.termOf(value, origin, groups, depth + 1)));
    const isConstant = ({ value }: Located): boolean =>
      typeof value !== 'object' || (is('vector', value) && this.constantVectors.has(value));
    if (vector.items.every(isConstant)) this.constantVectors.set(vector, list);
    return list;
  }

  private opaque(identity: unknown, value: Outcome, text: string): Opaque {
    let opaque = this.opaques.get(identity);
    if (!opaque) this.opaques.set(identity, (opaque = new Opaque(value, text)));
    return opaque;
  }

  /** As much as is known of it: itself, if nothing is. */
  valueOf(unknown: Unknown): Outcome {
    if (unknown.group.whole.damaged) return failed(undefined, true);
    if (is('component', unknown.result)) this.solver.noteSelecting(unknown.group.whole.influence);
    return unknown.result === undefined ? this.convert(unknown.term, unknown, 0) : unknown.result;
  }

  private convert(given: Term, within: Unknown, depth: number): Outcome {
    const term = deref(given);
    const part = (): Unknown => (given === within.term ? within : { ...within, term });
    if (term instanceof Var) return part();
    if (componentIn(term)) this.solver.noteSelecting(within.group.whole.influence);
    if (term instanceof Opaque) return term.payload as Outcome;
    if (term instanceof Real) return decimalOf(term.value);
    if (typeof term === 'string' || typeof term === 'boolean') return term;
    if (typeof term === 'number') return term === (term | 0) ? term : BigInt(term);
    if (typeof term === 'bigint')
      return term === BigInt.asIntN(64, term)
        ? term
        : refused(within, term, 'is too large for a Long', 'use smaller numbers');
    const { items, tail } = isArray(term) ? { items: term.args, tail: NIL } : splitList(term);
    if (tail instanceof Var) return part();
    if (tail !== NIL) return refused(within, term, 'is no SmartFrog value', adviseOn(term));
    const { origin } = within.source;
    checkNesting(depth, origin);
    this.machine.budget.spend(items.length * ITEM_COST, origin);
    const located: Located[] = [];
    for (const item of items) {
      const value = this.convert(item, within, depth + 1);
      if (is('failed', value)) return value;
      located.push({ value, origin });
    }
    return vectorOf(located);
  }
}

/** A Float, as it would be if it were written, unless that would lose digits. */
function decimalOf(value: number): Outcome {
  const float = { kind: 'Float', value: Math.fround(value) } as const;
  return Number.isFinite(float.value) && shortestNumber(float) === value ? float : { kind: 'Double', value };
}

function adviseOn(term: Term): string {
  return term instanceof Struct && !isStruct(term, CONS, 2) && !/^\p{L}/u.test(term.name)
    ? "`=` does not calculate: write `is` or `eq` for that, and put text with signs in quotes, as in 'web-1'"
    : 'give it a number, a boolean, a text, a list or a component';
}

function refused({ source }: Unknown, term: Term, why: string, hint: string): Failed {
  const message = `${quoted(attributePath(source))} is given ${shown(term)}, which ${why}`;
  return failed({ message, span: source.declared.valueSpan, about: source, explain: () => ({ hint }) }, true);
}
