/** The `nal_unit_type` values that matter here. */
export const NAL_TYPE = { slice: 1, idrSlice: 5, sequenceParameters: 7, pictureParameters: 8 } as const;

/** The `nal_unit_type` of a unit. */
export function nalType(unit: Uint8Array): number {
  return (unit[0] ?? 0) & 0x1f;
}

/**
 * Views of a sample's units, which have length prefixes of `lengthSize` bytes, or start codes if that is undefined.
 * Throws a RangeError if one overruns the sample.
 */
export function splitUnits(data: Uint8Array, lengthSize: number | undefined): Uint8Array[] {
  if (lengthSize === undefined) return splitAtStartCodes(data);
  const units: Uint8Array[] = [];
  for (let offset = 0; offset < data.length; offset += lengthSize + units.at(-1)!.length) {
    units.push(prefixedUnit(data, offset, lengthSize));
  }
  return units;
}

/** The reverse of `splitUnits`. Throws a RangeError if a unit is too long for its prefix. */
export function joinUnits(units: readonly Uint8Array[], lengthSize: number | undefined): Uint8Array {
  const prefixSize = lengthSize ?? 4;
  const data = new Uint8Array(units.reduce((size, unit) => size + prefixSize + unit.length, 0));
  let offset = 0;
  for (const unit of units) {
    const prefix = lengthSize === undefined ? 1 : unit.length;
    if (prefix >= 256 ** prefixSize) throw new RangeError('a NAL unit is too long');
    for (let i = prefixSize - 1; i >= 0; i--) data[offset++] = prefix >>> (8 * i);
    data.set(unit, offset);
    offset += unit.length;
  }
  return data;
}

/** The parameter sets in an `avcC` record. */
export function configurationUnits(record: Uint8Array): Uint8Array[] {
  const units: Uint8Array[] = [];
  let offset = 5;
  for (const countMask of [0x1f, 0xff]) {
    for (let count = (record[offset++] ?? 0) & countMask; count > 0; count--) {
      units.push(prefixedUnit(record, offset, 2));
      offset += 2 + units.at(-1)!.length;
    }
  }
  return units;
}

/** Removes the bytes that keep a unit from containing a start code. */
export function unescapeUnit(unit: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(unit.length);
  let length = 0;
  for (let i = 0; i < unit.length; i++) {
    if (unit[i] !== 3 || unit[i - 1] !== 0 || unit[i - 2] !== 0) bytes[length++] = unit[i]!;
  }
  return bytes.subarray(0, length);
}

/** The reverse of `unescapeUnit`, for bytes that do not end in a zero. */
export function escapeUnit(bytes: Uint8Array): Uint8Array {
  const unit = new Uint8Array(Math.ceil(bytes.length * 1.5));
  let length = 0;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i]! <= 3 && unit[length - 1] === 0 && unit[length - 2] === 0) unit[length++] = 3;
    unit[length++] = bytes[i]!;
  }
  return unit.subarray(0, length);
}

function prefixedUnit(data: Uint8Array, offset: number, lengthSize: number): Uint8Array {
  const start = offset + lengthSize;
  const end = start + data.subarray(offset, start).reduce((length, byte) => length * 256 + byte, 0);
  if (end > data.length) throw new RangeError('a NAL unit is cut short');
  return data.subarray(start, end);
}

function splitAtStartCodes(data: Uint8Array): Uint8Array[] {
  const starts: number[] = [];
  for (let i = data.indexOf(1, 2); i >= 0; i = data.indexOf(1, i + 1)) {
    if (data[i - 1] === 0 && data[i - 2] === 0) starts.push(i + 1);
  }
  return starts.map((start, index) => {
    const unit = data.subarray(start, (starts[index + 1] ?? Infinity) - 3);
    return unit.subarray(0, unit.findLastIndex((byte) => byte !== 0) + 1);
  });
}
