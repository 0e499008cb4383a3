/** Where the page reads the limit with GET, and sets it with PUT. It is a number of bits a second, as text. */
export const BANDWIDTH_PATH: string = '/bandwidth';

/** The limits that the slider offers, and the server takes. */
export const LIMITS_BPS: readonly number[] = [
  100e3,
  150e3,
  250e3,
  350e3,
  500e3,
  750e3,
  1e6,
  1.5e6,
  2.5e6,
  5e6,
  10e6,
  Infinity,
];
