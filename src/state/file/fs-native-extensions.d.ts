// The package stays at 1.5, which ships no types, because 1.6 crashes Node 20 as it loads.
declare module 'fs-native-extensions' {
  /** Takes an exclusive lock on the whole file, unless it is held through another open file. */
  export function tryLock(fd: number): boolean;
}
