/** What the worklet uses of AudioWorkletGlobalScope, which TypeScript's DOM library lacks. */
export interface WorkletScope {
  readonly AudioWorkletProcessor: new () => { readonly port: MessagePort };
  readonly sampleRate: number;
  registerProcessor(name: string, processor: new () => object): void;
}

/** The audio thread's global object. */
export const scope: WorkletScope = globalThis as unknown as WorkletScope;

/** At the context's sample rate. */
export const FRAMES_PER_MS: number = scope.sampleRate / 1000;
