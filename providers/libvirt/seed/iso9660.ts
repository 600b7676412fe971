// Writes an ISO 9660 volume (ECMA-119) with one folder of files. Joliet's second folder holds their real names.

export interface IsoFile {
  /** At most 64 characters. */
  readonly name: string;
  readonly content: Buffer;
}

interface Extent {
  readonly sector: number;
  readonly bytes: number;
}

interface PlacedFile extends IsoFile {
  readonly extent: Extent;
}

/** One of the two views of the files. Its two path tables and its folder take a sector each. */
interface Tree {
  readonly descriptorType: number;
  readonly descriptorSector: number;
  readonly escapes: string;
  readonly littlePathTable: number;
  readonly bigPathTable: number;
  readonly folder: number;
  encode(text: string): Buffer;
  fileName(name: string): string;
}

const SECTOR = 2048;
const TERMINATOR_SECTOR = 18;
const FIRST_FILE_SECTOR = 25;
const TERMINATOR_TYPE = 255;
const FOLDER_FLAG = 2;
const SELF = Buffer.of(0);
const PARENT = Buffer.of(1);
/** 1 January 1970, so that the same files always give the same bytes. */
const RECORD_DATE = Buffer.of(70, 1, 1, 0, 0, 0, 0);
const NO_VOLUME_DATE = Buffer.from(`${'0'.repeat(16)}\0`, 'latin1');

const PRIMARY: Tree = {
  descriptorType: 1,
  descriptorSector: 16,
  escapes: '',
  littlePathTable: 19,
  bigPathTable: 20,
  folder: 21,
  encode: (text) => Buffer.from(text, 'latin1'),
  fileName: (name) => `${name.toUpperCase().replace(/\W/g, '_').slice(0, 30)}.;1`,
};

const JOLIET: Tree = {
  descriptorType: 2,
  descriptorSector: 17,
  escapes: '%/E',
  littlePathTable: 22,
  bigPathTable: 23,
  folder: 24,
  encode: (text) => Buffer.from(text, 'utf16le').swap16(),
  fileName: (name) => name,
};

/** The folder must fit one sector, which a dozen files always do. */
export function isoImage(label: string, files: readonly IsoFile[]): Buffer {
  let sectors = FIRST_FILE_SECTOR;
  const placed = files.map((file): PlacedFile => {
    const extent = { sector: sectors, bytes: file.content.length };
    // An empty file gets a sector too, since some readers tell files apart by where they start.
    sectors += Math.max(1, Math.ceil(extent.bytes / SECTOR));
    return { ...file, extent };
  });

  const image = Buffer.alloc(sectors * SECTOR);
  const put = (sector: number, data: Buffer): void => image.set(data, sector * SECTOR);
  for (const tree of [PRIMARY, JOLIET]) {
    put(tree.descriptorSector, volumeDescriptor(tree, label, sectors));
    put(tree.littlePathTable, pathTable(tree, littleEndian));
    put(tree.bigPathTable, pathTable(tree, bigEndian));
    put(tree.folder, folder(tree, placed));
  }
  put(TERMINATOR_SECTOR, descriptorHead(TERMINATOR_TYPE));
  for (const file of placed) put(file.extent.sector, file.content);
  return image;
}

function descriptorHead(type: number): Buffer {
  return Buffer.concat([Buffer.of(type), Buffer.from('CD001'), Buffer.of(1)]);
}

function volumeDescriptor(tree: Tree, label: string, sectors: number): Buffer {
  const text = (bytes: number, value = ''): Buffer => tree.encode(value.padEnd(bytes)).subarray(0, bytes);
  return Buffer.concat([
    descriptorHead(tree.descriptorType),
    Buffer.alloc(1),
    text(32), // system
    text(32, label),
    Buffer.alloc(8),
    bothEndian(sectors, 4),
    Buffer.from(tree.escapes.padEnd(32, '\0')),
    bothEndian(1, 2), // volumes in the set
    bothEndian(1, 2), // this one's number
    bothEndian(SECTOR, 2),
    bothEndian(pathTable(tree, littleEndian).length, 4),
    littleEndian(tree.littlePathTable, 4),
    Buffer.alloc(4),
    bigEndian(tree.bigPathTable, 4),
    Buffer.alloc(4),
    rootRecord(tree, SELF),
    text(4 * 128), // set, publisher, preparer, application
    ...[text(37), text(37), text(37)], // the files with copyright, abstract and bibliography
    Buffer.alloc(4 * NO_VOLUME_DATE.length, NO_VOLUME_DATE),
    Buffer.of(1), // version of the file structure
  ]);
}

/** It lists only the root, which is its own parent. */
function pathTable(tree: Tree, number: typeof littleEndian): Buffer {
  return Buffer.concat([Buffer.of(SELF.length, 0), number(tree.folder, 4), number(1, 2), SELF, Buffer.alloc(1)]);
}

function folder(tree: Tree, files: readonly PlacedFile[]): Buffer {
  const entries = files
    .map((file) => ({ name: tree.encode(tree.fileName(file.name)), extent: file.extent }))
    .sort((a, b) => a.name.compare(b.name))
    .map(({ name, extent }) => record(name, extent, 0));
  const records = Buffer.concat([rootRecord(tree, SELF), rootRecord(tree, PARENT), ...entries]);
  if (records.length > SECTOR) throw new RangeError(`${files.length} files are too many for this ISO 9660 writer.`);
  return records;
}

function rootRecord(tree: Tree, name: Buffer): Buffer {
  return record(name, { sector: tree.folder, bytes: SECTOR }, FOLDER_FLAG);
}

function record(name: Buffer, extent: Extent, flags: number): Buffer {
  const body = Buffer.concat([
    Buffer.alloc(1), // no extended attributes
    bothEndian(extent.sector, 4),
    bothEndian(extent.bytes, 4),
    RECORD_DATE,
    Buffer.of(flags, 0, 0), // not interleaved
    bothEndian(1, 2), // the volume's number
    Buffer.of(name.length),
    name,
    Buffer.alloc(1 - (name.length % 2)), // a record's length is even
  ]);
  return Buffer.concat([Buffer.of(body.length + 1), body]);
}

function littleEndian(value: number, bytes: number): Buffer {
  const buffer = Buffer.alloc(bytes);
  buffer.writeUIntLE(value, 0, bytes);
  return buffer;
}

function bigEndian(value: number, bytes: number): Buffer {
  return littleEndian(value, bytes).reverse();
}

function bothEndian(value: number, bytes: number): Buffer {
  return Buffer.concat([littleEndian(value, bytes), bigEndian(value, bytes)]);
}
