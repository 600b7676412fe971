import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { didYouMean, DISK, displayPath, Failure, listed, namesIn, quoted } from '../../diagnostics/index.js';
import type { Files, SourceFile, Span } from '../../diagnostics/index.js';
import { atomName, consult, Halted, isAtom, typeError } from '../../logic/index.js';
import type { Engine, LogicText, Natives, Term } from '../../logic/index.js';

const EXTENSIONS = ['.ecl', '.pl', '.pro'];
export const isLogicFile = (path: string): boolean => EXTENSIONS.includes(extname(path).toLowerCase());

function pathIn(term: Term | undefined): string {
  if (term !== undefined && isAtom(term)) return atomName(term);
  throw typeError('atom', 'a path', term ?? '', "put it in quotes: 'rules.ecl'");
}

export function programOf(file: SourceFile): LogicText {
  return { text: file.text, locate: (start, end) => ({ file, start, end }) };
}

/** The only way from a goal to the disk. It reads logic files, as programs, and gives goals no text of theirs. */
export class LogicFiles {
  /** By real path. A file is loaded once, and backtracking does not unload it. */
  readonly loaded = new Map<string, SourceFile>();
  private readonly folders = new Set<string>();

  constructor(private readonly files: Files = DISK) {}

  readonly natives: Natives = {
    'source/1': (engine, [name]) => this.source(engine, pathIn(name)),
    'add_path/1': ({ place }, [folder]) => {
      for (const base of this.basesOf(place)) this.folders.add(resolve(base, pathIn(folder)));
      return true;
    },
  };

  private basesOf(place: Span | undefined): string[] {
    return [...(place ? [dirname(place.file.path)] : []), process.cwd()];
  }

  private source(engine: Engine, name: string): boolean {
    const { place } = engine;
    const path = this.find(name, place);
    // A file that has been kept may be gone from the disk.
    const real = existsSync(path) ? realpathSync(path) : path;
    if (!isLogicFile(real) || statSync(real, { throwIfNoEntry: false })?.isFile() === false) throw notLogic(name);
    if (this.loaded.has(real)) return true;
    let file: SourceFile;
    try {
      file = { ...this.files.read(path), includedAt: place };
    } catch (thrown) {
      throw thrown instanceof Failure ? new Halted(thrown.message, thrown.problems[0]?.hint) : thrown;
    }
    this.loaded.set(real, file);
    return consult(engine, programOf(file));
  }

  private find(name: string, place: Span | undefined): string {
    if (extname(name) !== '' && !isLogicFile(name)) throw notLogic(name);
    const folders = [...new Set([...this.basesOf(place), ...this.folders])];
    const names = isLogicFile(name) ? [name] : EXTENSIONS.map((extension) => name + extension);
    const paths = folders.flatMap((folder) => names.map((each) => resolve(folder, each)));
    const found = paths.find((path) => this.files.exists(path));
    if (found !== undefined) return found;
    const neighbours = paths.flatMap((path) => namesIn(dirname(path))).filter(isLogicFile);
    throw new Halted(
      `cannot find the logic file ${quoted(name)} in ${listed(folders.map((each) => quoted(displayPath(each))))}`,
      didYouMean(basename(names[0] ?? name), neighbours) ?? 'correct the name, or add its folder with `add_path`',
    );
  }
}

function notLogic(name: string): Halted {
  const hint = `\`source\` reads only files whose names end in ${listed(EXTENSIONS.map(quoted), { joiner: 'or' })}`;
  return new Halted(`${quoted(name)} is not a logic file`, hint);
}
