// One generated fleet document as the text of each kind of model file. Every member is written out.
import { stringify } from 'yaml';

const capitalised = (word) => word[0].toUpperCase() + word.slice(1);

/** Members are given as links, as a person would write them. */
const links = (value) => (Array.isArray(value) ? `[${value.map(links).join(', ')}]` : value);

function attribute([key, value]) {
  if (['vms', 'groups', 'hosts', 'host'].includes(key)) return [`${key} ${links(value)};`];
  if (['labels', 'where'].includes(key))
    return Object.entries(value).map(([label, text]) => `${key}:${label} ${JSON.stringify(text)};`);
  return [`${key} ${JSON.stringify(value)};`];
}

const component = (name, prototype, attributes) =>
  `  ${name} extends ${prototype} { ${Object.entries(attributes).flatMap(attribute).join(' ')} }`;

const smartFrog = ({ name, hosts, vms, rules }) =>
  [
    '#include "/sf/fleet.sf"',
    'sfConfig extends Fleet {',
    `  name ${JSON.stringify(name)};`,
    ...Object.entries(hosts).map(([host, attributes]) => component(host, 'Host', attributes)),
    ...Object.entries(vms).map(([vm, attributes]) => component(vm, 'VM', attributes)),
    ...Object.entries(rules).map(([rule, { type, ...attributes }]) => component(rule, capitalised(type), attributes)),
    '}\n',
  ].join('\n');

/** By the ending of the file's name. */
export const FORMATS = {
  json: (model) => JSON.stringify(model),
  yaml: (model) => stringify(model, { aliasDuplicateObjects: false }),
  sf: smartFrog,
};
