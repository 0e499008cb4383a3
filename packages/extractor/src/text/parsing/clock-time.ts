const CLOCK_TIME = /^(-?)(?:(?:(\d{1,6}):)?(\d{1,4}):)?(\d{1,6})(?:[.,:](\d{1,9}))?$/;

/**
 * Reads `[[hours:]minutes:]seconds[.fraction]` as microseconds. The fraction is a decimal one of any length, after a
 * dot, a comma or a third colon.
 */
export function parseClockTime(text: string): number | undefined {
  const match = CLOCK_TIME.exec(text.replace(/[ \t]/g, ''));
  if (!match) return undefined;
  const [, sign, hours, minutes, seconds, fraction = '0'] = match;
  // Sixty itself comes of careless rounding.
  if ((minutes !== undefined && Number(seconds) > 60) || (hours !== undefined && Number(minutes) > 60))
    return undefined;
  const whole = Number(hours ?? 0) * 3600 + Number(minutes ?? 0) * 60 + Number(seconds);
  const timeUs = whole * 1e6 + Math.round(Number(`0.${fraction}`) * 1e6);
  return sign ? 0 - timeUs : timeUs;
}
