/** A form whose fields take different values from one list. A field with one value left has it. */
export function fakeForm({ paths = ['e:x', 'e:y', 'e:z'], values = ['one', 'two', 'three'], listed = true } = {}) {
  const answers = new Map();
  const left = () => values.filter((value) => ![...answers.values()].includes(value));
  return {
    title: 'e',
    fields: () =>
      paths.map((path) => ({
        path,
        value: answers.get(path) ?? (left().length === 1 ? left()[0] : undefined),
        answered: answers.has(path),
        possible: `[${left().join(', ')}]`,
        choices: listed ? left() : undefined,
      })),
    set(path, text) {
      if (!left().includes(text)) return `${text} is not possible`;
      answers.set(path, text);
      return undefined;
    },
    undo: () => answers.delete([...answers.keys()].at(-1)),
    answers: () => answers,
  };
}
