import { ffmpeg } from './ffmpeg';
import { FRAME_RATE, SOUND_IN } from './film';
import { perform, SAMPLE_RATE } from './music';
import { ALBUM_SCORE } from './scores';

/** An ad for something that does not exist. `media/ads/breaks.xml` states the same lengths. */
interface Spot {
  readonly name: string;
  readonly brand: string;
  readonly slogan: string;
  readonly colours: readonly [string, string];
  readonly seconds: number;
}

const SPOTS: readonly Spot[] = [
  { name: 'coffee', brand: 'JETTY COFFEE', slogan: 'Up before the sun', colours: ['c2410c', '451a03'], seconds: 4 },
  { name: 'canoes', brand: 'LOON CANOES', slogan: 'See the other shore', colours: ['0d9488', '083344'], seconds: 8 },
  { name: 'cabins', brand: 'AURORA CABINS', slogan: 'Stay for the stars', colours: ['7c3aed', '1e1b4b'], seconds: 4 },
];

/** Writes each ad: words that slide in over a turning gradient, with a few bars of the album. */
export async function makeAds(): Promise<void> {
  const sound = perform(ALBUM_SCORE);
  for (const [index, { name, brand, slogan, colours, seconds }] of SPOTS.entries()) {
    const picture = [
      `gradients=s=640x360:r=${FRAME_RATE}:c0=0x${colours[0]}:c1=0x${colours[1]}:x0=0:y0=0:x1=639:y1=359:speed=0.004`,
      `drawtext=font=Sans:text=${brand}:fontsize=54:fontcolor=white:x=(w-tw)/2-w*exp(-7*t):y=116`,
      `drawtext=font=DejaVu Serif:text=${slogan}:fontsize=28:fontcolor=white:alpha='clip(2*t-1,0,1)':x=(w-tw)/2:y=192`,
      'scale=out_color_matrix=bt709,format=yuv420p',
    ];
    // ffmpeg closes its input once it has enough, so it is given no more.
    const start = index * 8 * SAMPLE_RATE * 2;
    await ffmpeg(
      [sound.subarray(start, start + seconds * SAMPLE_RATE * 2)],
      `${SOUND_IN} -t ${seconds} -af afade=d=0.1,afade=t=out:st=${seconds - 0.5}:d=0.5 -c:a aac -b:a 40k
        -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -c:v libx264 -threads 1 -crf 30
        -movflags +faststart -fflags +bitexact -filter_complex`,
      picture.join(','),
      `ads/${name}.mp4`,
    );
  }
}
