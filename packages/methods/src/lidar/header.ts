// The header of a LAS or LAZ file, versions 1.0 to 1.4, and the records that follow it.
import { InvalidInputError } from '@verdigrid/core/errors';
import { validate } from '@verdigrid/core/input/validate';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import { withoutSecrets } from '@verdigrid/core/storage/http';
import { type Reader, readExactly } from '@verdigrid/core/storage/storage';
import * as z from 'zod';

/** In bytes: that of LAS 1.0 to 1.2, and that of 1.4. */
const SHORTEST_HEADER = 227;
const LONGEST_HEADER = 375;
/** Byte offsets in the public header block of ASPRS's LAS specification. The last three came with LAS 1.4. */
const FIELD = {
  globalEncoding: 6,
  minorVersion: 25,
  creationDay: 90,
  creationYear: 92,
  headerBytes: 94,
  pointsStart: 96,
  records: 100,
  format: 104,
  recordBytes: 105,
  legacyCount: 107,
  scale: 131,
  offset: 155,
  maxX: 179,
  minX: 187,
  maxY: 195,
  minY: 203,
  extendedRecordsStart: 235,
  extendedRecords: 243,
  count: 247,
};
const MOST_RECORDS = 1000;
/** By point format. */
const RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
const WANTED_RECORDS = /^(LASF_Projection|laszip encoded)\//;

const three = (number: z.ZodNumber): z.ZodTuple<[z.ZodNumber, z.ZodNumber, z.ZodNumber], null> =>
  z.tuple([number, number, number]);
const DAMAGED = 'the header is damaged. Download the file again.';
const headerSchema = z
  .object({
    format: z.int().max(RECORD_BYTES.length - 1, DAMAGED),
    recordBytes: z.int(),
    count: z.int(DAMAGED).min(1, 'it holds no points.'),
    scale: three(z.number(DAMAGED).positive(DAMAGED)),
    offset: three(z.number(DAMAGED)),
    bounds: z.tuple([z.number(DAMAGED), z.number(DAMAGED), z.number(DAMAGED), z.number(DAMAGED)]),
  })
  .refine(
    ({ format, recordBytes, bounds }) =>
      recordBytes >= (RECORD_BYTES[format] ?? 0) && bounds[0] <= bounds[2] && bounds[1] <= bounds[3],
    DAMAGED,
  );

export interface PointFile extends z.output<typeof headerSchema> {
  /** For messages. */
  name: string;
  size: number;
  version: string | undefined;
  pointsStart: number;
  isCompressed: boolean;
  /** Its points' times count from 1980, not from the start of a week. */
  hasFullTimes: boolean;
  /** The day on which it was written, if it says. */
  created: string | undefined;
  /** By owner and number, as in LASF_Projection/34735. */
  records: Map<string, Buffer>;
  read(offset: number, length: number): Promise<Buffer>;
}

async function readRecords(
  read: PointFile['read'],
  start: number,
  count: number,
  isExtended: boolean,
): Promise<[string, Buffer][]> {
  const records: [string, Buffer][] = [];
  for (let n = 0, offset = start; n < count; n++) {
    // A variable-length record's header has its owner at byte 2, its number at 18 and its data's length at 20.
    const head = await read(offset, isExtended ? 60 : 54);
    const length = isExtended ? Number(head.readBigUInt64LE(20)) : head.readUInt16LE(20);
    const key = `${head.toString('latin1', 2, 18).replace(/\0.*/s, '')}/${head.readUInt16LE(18)}`;
    if (WANTED_RECORDS.test(key) && length > 0 && length <= LIMITS.tagBytes)
      records.push([key, await read(offset + head.length, length)]);
    offset += head.length + length;
  }
  return records;
}

export async function openPointFile(reader: Reader, href: string): Promise<PointFile> {
  const name = withoutSecrets(href);
  const { bytes, size, version } = await reader.read(href, { range: { offset: 0, length: LONGEST_HEADER } });
  const head = Buffer.concat([bytes], LONGEST_HEADER);
  if (bytes.length < SHORTEST_HEADER || head.toString('latin1', 0, 4) !== 'LASF')
    throw new InvalidInputError(`${name} is not a LAS or LAZ file. Check its name, or download it again.`);
  const read = async (offset: number, length: number): Promise<Buffer> => {
    if (!(offset >= 0 && length >= 0 && offset + length <= size))
      throw new InvalidInputError(`${name} is cut short or damaged. Download it again.`);
    const part = await readExactly(reader, href, { range: { offset, length }, version });
    return Buffer.from(part.buffer, part.byteOffset, part.length);
  };

  const isExtended = head.readUInt8(FIELD.minorVersion) >= 4;
  const doubles = (...offsets: number[]): number[] => offsets.map((offset) => head.readDoubleLE(offset));
  const stated = {
    // LAZ marks compression in this byte's top two bits.
    format: head.readUInt8(FIELD.format) & 0x3f,
    recordBytes: head.readUInt16LE(FIELD.recordBytes),
    count: (isExtended && Number(head.readBigUInt64LE(FIELD.count))) || head.readUInt32LE(FIELD.legacyCount),
    scale: doubles(FIELD.scale, FIELD.scale + 8, FIELD.scale + 16),
    offset: doubles(FIELD.offset, FIELD.offset + 8, FIELD.offset + 16),
    bounds: doubles(FIELD.minX, FIELD.minY, FIELD.maxX, FIELD.maxY),
  };
  const header = validate(headerSchema, stated, name);
  const [plain, extended] = [
    head.readUInt32LE(FIELD.records),
    isExtended ? head.readUInt32LE(FIELD.extendedRecords) : 0,
  ];
  enforceLimit(`${name}: records in the header`, plain + extended, MOST_RECORDS, 'Download it again.');
  const [day, year] = [head.readUInt16LE(FIELD.creationDay), head.readUInt16LE(FIELD.creationYear)];
  return {
    ...header,
    name,
    size,
    version,
    pointsStart: head.readUInt32LE(FIELD.pointsStart),
    isCompressed: head.readUInt8(FIELD.format) > 0x3f,
    // Formats 0 and 2 have no times at all.
    hasFullTimes: (head.readUInt16LE(FIELD.globalEncoding) & 1) === 1 && ![0, 2].includes(header.format),
    created:
      year > 1990 && year < 2200
        ? new Date(Date.UTC(year, 0, Math.max(1, day % 367))).toISOString().slice(0, 10)
        : undefined,
    records: new Map([
      ...(await readRecords(read, head.readUInt16LE(FIELD.headerBytes), plain, false)),
      ...(await readRecords(read, Number(head.readBigUInt64LE(FIELD.extendedRecordsStart)), extended, true)),
    ]),
    read,
  };
}
