import { seededNoise, seededRandom } from './random';

export const WIDTH: number = 1280;
export const HEIGHT: number = 720;

type Color = readonly [number, number, number];
type Palette = readonly [zenith: Color, sky: Color, horizon: Color, land: Color, cloud: Color];

const SHORE: number = 500;
const TURN: number = 2 * Math.PI;

/** The light at even steps through the day, from dawn. */
const PALETTES: readonly Palette[] = [
  '1d2760 8a5a9e ffab85 16132f ffa9a0',
  '2f62b5 8fb4e0 ffe0b0 12283f fff0dc',
  '1f6fd0 62b4f0 d9f2ff 0c3340 ffffff',
  '2a5cb0 86aedb ffdf9e 142c3a fff0d0',
  '2b1e66 c2487e ffa040 1c0d2b ff9a70',
  '0b1038 2d2a70 8c4a86 080a1e 4a3a7c',
  '030818 0a1c40 1b4468 030812 14284a',
  '080e30 1f2660 55488c 070a1c 35356c',
].map((line) => line.split(' ').map((hex) => [...Buffer.from(hex, 'hex')]) as unknown as Palette);

const mix = (a: Color, b: Color, t: number): Color => [
  a[0] + (b[0] - a[0]) * t,
  a[1] + (b[1] - a[1]) * t,
  a[2] + (b[2] - a[2]) * t,
];
const clamp = (value: number): number => (value < 0 ? 0 : value > 1 ? 1 : value);

/** A skyline as heights above the shore. It slides by its own length in a day, so longer ones seem nearer. */
function skyline(seed: number, length: number, base: number, relief: number, treeHeight: number): Float32Array {
  const noise = seededNoise(seed, Math.round(length / 330), treeHeight ? 3 : 6);
  const ground = Float32Array.from({ length }, (_, x) => base + relief * (0.5 - 2 * Math.abs(noise(x / length) - 0.5)));
  const heights = ground.slice();
  const random = seededRandom(seed);
  for (let x = 0; treeHeight && x < length; x += 2 + Math.floor(random() * treeHeight * 0.4)) {
    const top = treeHeight * (0.45 + 0.55 * random());
    for (let dx = -Math.ceil(top / 3); dx <= top / 3; dx++) {
      const at = (x + dx + length) % length;
      heights[at] = Math.max(heights[at]!, ground[x]! + top - Math.abs(dx) * 3.6);
    }
  }
  return heights;
}

const RIDGES: readonly { heights: Float32Array; depth: number; isStill?: boolean }[] = [
  { heights: skyline(11, WIDTH, 175, 170, 0), depth: 0.22, isStill: true },
  { heights: skyline(5, 1300, 112, 120, 0), depth: 0.42 },
  { heights: skyline(23, 1900, 58, 80, 11), depth: 0.66 },
  { heights: skyline(8, 2900, 8, 56, 38), depth: 0.97 },
];

const CLOUDS: Float32Array = ((noise): Float32Array =>
  Float32Array.from({ length: WIDTH * SHORE }, (_, index) => {
    const y = Math.floor(index / WIDTH) / SHORE;
    return clamp((noise((index % WIDTH) / WIDTH, y * 2.2) - 0.52) * 4) * Math.sin(Math.PI * clamp(y * 1.35)) * 0.75;
  }))(seededNoise(3, 4, 6));

const SUN_GLOW: Float32Array = Float32Array.from({ length: 2 * WIDTH }, (_, distance) => Math.exp(-distance / 150));

/** Draws a lake among mountains as RGB, at a time of day from 0 (dawn) to 1, which looks the same as 0. */
export function drawLandscape(day: number): Uint8ClampedArray {
  const step = day * PALETTES.length;
  const [from, to] = [0, 1].map((next) => PALETTES[(Math.floor(step) + next) % PALETTES.length]!);
  const palette = from!.map((color, index) => mix(color, to![index]!, step % 1)) as unknown as Palette;
  const pixels = new Uint8ClampedArray(WIDTH * HEIGHT * 3);
  const night = clamp((-Math.sin(TURN * day) - 0.2) * 1.6);
  drawSky(pixels, palette, day);
  if (night > 0) drawNight(pixels, day, night);
  drawRidges(pixels, palette, day);
  drawLake(pixels, palette, day);
  return pixels;
}

function drawSky(pixels: Uint8ClampedArray, [zenith, sky, horizon, , cloud]: Palette, day: number): void {
  const sunX = WIDTH * (0.5 - 0.27 * Math.cos(TURN * day));
  const elevation = Math.sin(TURN * day);
  const sunY = 255 - 165 * elevation + 460 * Math.min(0, elevation) ** 2;
  const strength = clamp((620 - sunY) / 300);
  const drift = Math.round(day * WIDTH);
  for (let y = 0, at = 0; y < SHORE; y++) {
    const height = clamp(y / 370) * 2;
    const [red, green, blue] = height < 1 ? mix(zenith, sky, height) : mix(sky, horizon, height - 1);
    for (let x = 0; x < WIDTH; x++) {
      const distance = Math.sqrt((x - sunX) * (x - sunX) + (y - sunY) * (y - sunY));
      const glow = SUN_GLOW[distance | 0]! * strength;
      const disc = clamp((36 - distance) / 2.5);
      const cover = CLOUDS[y * WIDTH + ((x + drift) % WIDTH)]!;
      pixels[at++] = red + (cloud[0] - red) * cover + glow * 170 + disc * 200;
      pixels[at++] = green + (cloud[1] - green) * cover + glow * 115 + disc * 90;
      pixels[at++] = blue + (cloud[2] - blue) * cover + glow * 30 + disc * 80;
    }
  }
}

function drawNight(pixels: Uint8ClampedArray, day: number, night: number): void {
  const add = (x: number, y: number, red: number, green: number, blue: number): void => {
    const at = (y * WIDTH + x) * 3;
    pixels[at]! += red;
    pixels[at + 1]! += green;
    pixels[at + 2]! += blue;
  };
  const random = seededRandom(7);
  for (let star = 0; star < 420; star++) {
    const [x, y] = [Math.floor(random() * (WIDTH - 1)), Math.floor(random() * 380)];
    const light = night * 230 * random() ** 3 * (0.8 + 0.2 * Math.sin(day * 120 + star));
    for (let corner = 0; corner < 4; corner++) add(x + (corner & 1), y + (corner >> 1), light, light, light);
  }
  const time = day * 32;
  for (let x = 0; x < WIDTH; x++) {
    const hem = 215 + 48 * Math.sin(x / 190 + time * 0.5) + 20 * Math.sin(x / 71 - time * 0.8);
    const rays = 0.75 + 0.13 * Math.sin(x / 13 + 3 * Math.sin(x / 57 + time)) + 0.12 * Math.sin(x / 31 - time * 1.3);
    const strength = night ** 3 * rays * (0.65 + 0.35 * Math.sin(x / 260 - time * 0.4));
    for (let y = 0; y < hem + 40; y++) {
      const above = hem - y;
      const light = strength * (above < 0 ? Math.exp(-(above * above) / 300) : Math.exp(-above / 85));
      add(x, y, light * (20 + Math.max(0, above) * 1.1), light * 215, light * (120 + Math.max(0, above) * 0.9));
    }
  }
}

function drawRidges(pixels: Uint8ClampedArray, [, sky, horizon, land]: Palette, day: number): void {
  const haze = mix(sky, horizon, 0.3);
  for (const { heights, depth, isStill } of RIDGES) {
    const shift = isStill ? 0 : day * heights.length;
    const tops = Float32Array.from({ length: WIDTH }, (_, x) => {
      const [left, right] = [0, 1].map((next) => heights[(Math.floor(x + shift) + next) % heights.length]!);
      return SHORE - (left! + (right! - left!) * (shift % 1));
    });
    const peak = Math.floor(Math.min(...tops));
    for (let y = peak; y < SHORE; y++) {
      // Mist lies in the valleys.
      const mist = ((y - peak) / (SHORE - peak)) ** 1.5 * (1 - depth) * 0.85;
      const [red, green, blue] = mix(mix(haze, land, depth), mix(haze, horizon, 0.6), mist);
      for (let x = 0, at = y * WIDTH * 3; x < WIDTH; x++, at += 3) {
        const cover = clamp((y - tops[x]!) / 1.5);
        if (cover === 0) continue;
        pixels[at]! += (red - pixels[at]!) * cover;
        pixels[at + 1]! += (green - pixels[at + 1]!) * cover;
        pixels[at + 2]! += (blue - pixels[at + 2]!) * cover;
      }
    }
  }
}

function drawLake(pixels: Uint8ClampedArray, [zenith, , , land]: Palette, day: number): void {
  const water = mix(zenith, land, 0.5);
  for (let y = SHORE; y < HEIGHT; y++) {
    const near = (y - SHORE) / (HEIGHT - SHORE);
    const phase = 46 * Math.log(near + 0.12);
    const ripple = Math.sin(phase - TURN * day * 12) + 0.5 * Math.sin(phase * 2.3 + TURN * day * 7);
    const mirrored = Math.min(SHORE - 1, Math.round(SHORE - 1 - (y - SHORE) * 1.55 + ripple * near * 5));
    const sway = Math.round(ripple * (0.6 + near * 7));
    const murk = 0.2 + 0.35 * near;
    for (let x = 0, at = y * WIDTH * 3; x < WIDTH; x++) {
      const source = (mirrored * WIDTH + Math.min(WIDTH - 1, Math.max(0, x + sway))) * 3;
      // The sun and what it lights keep their brightness in the water.
      const glare = pixels[source]! / 255;
      const tint = murk * (1 - 0.8 * glare * glare * glare);
      for (let part = 0; part < 3; part++) pixels[at++] = pixels[source + part]! * (1 - tint) + water[part]! * tint;
    }
  }
}
