import { instantiationError, Var, type Engine, type Natives, type Term } from '../../logic/index.js';
import { isLogicFile } from './logic-files.js';

const TESTS = ['==', '\\=='];

const isOpen = (term: Term): boolean => term instanceof Var && term.external;

/**
 * In Prolog, `x \== 1` holds while `x` has no value, and does not stop it from becoming 1. In a constraint string that
 * is an error, for the description's own variables.
 */
export function passiveTests(engine: Engine): Natives {
  return Object.fromEntries(
    TESTS.map((name): [string, Natives[string]] => {
      const standard = engine.database.procedure(name, 2).native;
      const hint = 'give it a value first, or write `eq` or `neq`: those wait for values, while `==` and `\\==` do not';
      return [
        `${name}/2`,
        (_, args) => {
          const isInString = !isLogicFile(engine.place?.file.path ?? '');
          if (isInString && args[0] !== args[1] && args.some(isOpen)) throw instantiationError(hint);
          return standard?.(engine, args) ?? false;
        },
      ];
    }),
  );
}
