/** React picks its slow development build unless told otherwise as it loads. Workloads must not inherit the setting. */
export async function loadInk<Module>(load: () => Promise<Module>): Promise<Module> {
  const unset = process.env.NODE_ENV === undefined;
  if (unset) process.env.NODE_ENV = 'production';
  try {
    // In the bundled CLI, a module can use an ES package only once that has been imported like this.
    await import('ink');
    return await load();
  } finally {
    if (unset) delete process.env.NODE_ENV;
  }
}
