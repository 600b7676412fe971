/** The names, each after those among them that it depends on. A cycle, which old marks could form, is cut anywhere. */
export function inDependencyOrder(names: readonly string[], dependsOn: (name: string) => readonly string[]): string[] {
  const unvisited = new Set(names);
  const order: string[] = [];
  const path: { name: string; next: Iterator<string, undefined> }[] = [];
  const visit = (name: string): void => {
    if (unvisited.delete(name)) path.push({ name, next: dependsOn(name)[Symbol.iterator]() });
  };
  for (const name of names) {
    visit(name);
    for (let top; (top = path.at(-1));) {
      const { done, value } = top.next.next();
      if (!done) visit(value);
      else {
        order.push(top.name);
        path.pop();
      }
    }
  }
  return order;
}
