import { BANDWIDTH_PATH, LIMITS_BPS } from '../bandwidth-limit';
import { find } from './dom';
import { formatBitrate } from './labels';

/** Ties the slider to the server's limit, which all the demo's tabs share. */
export function bindBandwidthSlider(): void {
  const slider = find('#bandwidth', HTMLInputElement);
  const readout = find('#bandwidth-value', HTMLElement);
  const show = (text: string): void => void (slider.ariaValueText = readout.textContent = text);
  const getWantedBps = (): number => LIMITS_BPS[slider.valueAsNumber]!;
  const showWanted = (): void => show(getWantedBps() === Infinity ? 'No limit' : formatBitrate(getWantedBps()));
  const showFailure = (): void => show('Unavailable');

  // One request at a time, so that the last value is the one that holds.
  let requests = ask().then((limitBps) => {
    slider.max = String(LIMITS_BPS.length - 1);
    slider.valueAsNumber = LIMITS_BPS.indexOf(limitBps);
    slider.disabled = false;
    showWanted();
  }, showFailure);
  slider.addEventListener('input', () => {
    showWanted();
    requests = requests.then(() => ask({ method: 'PUT', body: String(getWantedBps()) })).then(showWanted, showFailure);
  });
}

async function ask(init?: RequestInit): Promise<number> {
  const response = await fetch(BANDWIDTH_PATH, init);
  if (!response.ok) throw new Error(`The server answered ${response.status}`);
  return Number(await response.text());
}
