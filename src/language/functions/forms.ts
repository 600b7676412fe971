export const CLASS_PREFIX = 'org.smartfrog.sfcore.languages.sf.functions.';

/** The function that each sign or keyword is short for. */
export const FORM_FUNCTIONS: ReadonlyMap<string, string> = new Map([
  ['+', 'Sum'],
  ['-', 'Minus'],
  ['*', 'Product'],
  ['/', 'Divide'],
  ['%', 'Mod'],
  ['<', 'LT'],
  ['<=', 'LE'],
  ['>', 'GT'],
  ['>=', 'GE'],
  ['==', 'EQ'],
  ['!=', 'NE'],
  ['&&', 'And'],
  ['||', 'Or'],
  ['x|', 'Xor'],
  ['->', 'Implies'],
  ['!', 'Not'],
  ['++', 'Concatenate'],
  ['<>', 'Append'],
  ['[', 'Vector'],
  ['IF', 'IfThenElse'],
  ['SWITCH', 'Switch'],
]);
